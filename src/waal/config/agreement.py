"""Checks that the files of a study agree with each other."""

from collections.abc import Iterable, Iterator

from waal.config import ceilings
from waal.config.actions import Mitigate, Selector
from waal.config.life import CLASS_LABELS
from waal.config.regions import ELSEWHERE
from waal.config.scenarios import LatitudeLine
from waal.config.topics import Study
from waal.errors import suggestion

_LEAST_DRAWS_A_MODEL = 2
_POLYGON = "entry under `polygons` in inputs.yaml for"


def _bycatch(study: Study) -> Iterator[str]:
    grid, limit = study.inputs.grid, study.bycatch.north_limit
    for fishery in study.inputs.fisheries:
        if fishery not in study.bycatch.bpue_per_1000_hooks:
            fewer = ", or name only the others as `fishery` under `fishing_from`" * bool(study.inputs.fishing_from)
            yield f"{study.place('bycatch', 'bpue_per_1000_hooks')}: no BPUE for the fishery '{fishery}'; add one{fewer}."
    if not study.demography.takes_wandering_defaults and not study.states("bycatch", "bpue_per_1000_hooks"):
        yield (
            f"{study.folder} has no catch rates of its own, so there is no estimate for its species. Give "
            "`bpue_per_1000_hooks` in its bycatch.yaml."
        )
    if not grid.south < limit <= grid.north:
        yield (
            f"{study.place('bycatch', 'north_limit')}: north_limit is {limit:g}, but the grid in inputs.yaml runs "
            f"from {grid.south:g} to {grid.north:g}. Move the limit onto the grid, or widen the grid."
        )
    anchors = [each for each in study.bycatch.published_estimates if each.anchor]
    place = study.place("bycatch", "published_estimate")
    if len(anchors) > 1:
        yield f"{place}: {len(anchors)} estimates have `anchor: true`. Keep it on one."
    for fishery in anchors[0].bycatch if anchors else ():
        yield from _unknown(place, "fishery", fishery, study.inputs.fisheries)


def _calibration(study: Study) -> Iterator[str]:
    fisheries = study.inputs.fisheries
    for name, group in study.calibration.groups.items():
        place = study.place("calibration", "groups", name)
        yield from _unknown(place, "fishery", group.fishery, fisheries)
        for region in group.region or ():
            yield from _unknown(place, "region", region, [*study.regions.regions, ELSEWHERE])
    for key in ("cryptic_multiplier", "mitigation_in_use"):
        for fishery in getattr(study.bycatch, key):
            yield from _unknown(study.place("bycatch", key), "fishery", fishery, fisheries)


def _demography(study: Study) -> Iterator[str]:
    classes = study.inputs.colony.classes
    used = {name: stage.age_class for name, stage in study.demography.survivors.items() if stage.age_class}
    if study.is_borrowed("demography") and set(used.values()) != set(classes):
        yield (
            f"{study.folder} has no demography.yaml, and the default one is the wandering albatross's, whose classes are "
            f"{', '.join(dict.fromkeys(used.values()))}. Write one for your own classes; config/my_species has a short example."
        )
    for name in study.as_given.get("inputs", study.inputs).colony.classes.keys() - classes.keys():
        if not (study.demography.life and name in CLASS_LABELS):  # Such a class is only empty, which gets a warning.
            yield from _unknown(study.place("inputs", "colony", "classes", name), "class", name, classes)
    for name in classes.keys() & study.inputs.populations.keys():
        yield f"{study.place('inputs', 'populations', name)}: '{name}' is also the name of a class; rename it."
    for stage, name in used.items():
        if name not in classes:
            place = study.place("demography", "stages", stage, "class")
            yield f"{place}: stage {stage} has class '{name}', which inputs.yaml lacks. {suggestion(name, classes)}"
    for name in classes:
        if name not in used.values():
            yield f"{study.place('demography', 'stages')}: no stage has the class '{name}', so its deaths would be lost."


def _unknown(place: str, kind: str, name: str | None, known: Iterable[str]) -> Iterator[str]:
    if name and name not in known:
        yield f"{place}: the study has no {kind} '{name}'. {suggestion(name, known)}"


def _review(study: Study) -> Iterator[str]:
    for name, area in study.regions.regions.items():
        place = study.place("regions", "regions", name)
        yield from _unknown(place, _POLYGON, area.polygon, study.inputs.polygons)
    for at, source in enumerate(study.inputs.observer):
        if source.study:
            place = study.place("inputs", "observer", at, "study")
            yield from _unknown(place, "fishery", source.study.fishery, study.inputs.fisheries)
            yield from _unknown(place, "quality in review.yaml called", source.study.quality, study.review.quality)


def unknown_names(study: Study, place: str, action: Selector) -> Iterator[str]:
    named = [
        ("fishery", action.fishery, study.inputs.fisheries),
        ("region", action.region, [*study.regions.regions, ELSEWHERE]),
    ]
    if isinstance(action, Mitigate) or (isinstance(action, LatitudeLine) and action.efficacy is None):
        named.append(("measure", action.measures, list(study.scenarios.measures)))
    yield from _unknown(place, _POLYGON, action.polygon, study.inputs.polygons)
    for kind, names, known in named:
        for name in names or []:
            yield from _unknown(place, kind, name, known)


def _scenarios(study: Study) -> Iterator[str]:
    yield from unknown_names(study, study.place("scenarios", "planner"), study.scenarios.planner)
    yield from unknown_names(study, study.place("scenarios", "latitude_line"), study.scenarios.latitude_line)
    swept = {name: sweep.actions for name, sweep in study.scenarios.sweeps.items()}
    for key, listed in (("scenarios", study.scenarios.scenarios), ("sweeps", swept)):
        for name, actions in listed.items():
            for at, selector in enumerate(action.settings for action in actions):
                if isinstance(selector, Selector):
                    yield from unknown_names(study, study.place("scenarios", key, name, at), selector)


def _uncertainty(study: Study) -> Iterator[str]:
    settings, cycle = study.uncertainty, study.demography
    rates = {name: ["survival", *getattr(stage, "rates", ())] for name, stage in cycle.survivors.items()}
    if life := cycle.life:
        rates["life"] = list(dict.fromkeys(life.number_behind(name, rate) for name in rates for rate in rates[name]))
    if settings.draws * len(study.scenarios.scenarios) > ceilings.SCENARIO_DRAWS:
        yield f"{study.place('uncertainty', 'draws')}: draws x scenarios is over the limit of {ceilings.SCENARIO_DRAWS:,}."
    if settings.draws < (least := _LEAST_DRAWS_A_MODEL * study.alternatives.model_count):
        yield f"{study.place('uncertainty', 'draws')}: the reference set's models share the draws, and need {least:,} or more."
    for fishery in study.inputs.fisheries:
        if isinstance(settings.bpue_cv, dict) and fishery not in settings.bpue_cv:
            yield f"{study.place('uncertainty', 'bpue_cv')}: no CV for the fishery '{fishery}'; add one."
    for fishery in settings.bpue_range:
        yield from _unknown(study.place("uncertainty", "bpue_range"), "fishery", fishery, study.inputs.fisheries)
    for stage, errors in settings.standard_errors.items():
        place = study.place("uncertainty", "standard_errors", stage)
        yield from _unknown(place, "stage", stage, rates)
        for rate in errors if stage in rates else ():
            yield from _unknown(place, f"rate in stage {stage} called", rate, rates[stage])


def _sizes(study: Study) -> Iterator[str]:
    grid = study.inputs.grid
    draws = study.uncertainty
    bonds = study.pair_bonds
    viability = study.viability
    listed = study.scenarios.scenarios
    area = 360 * (grid.north - grid.south)
    closures = study.scenarios.areas
    bond_years = bonds.years * (len(listed) + 2) + 3 * bonds.run_in_years
    bond_years += bonds.stop_after_years + bonds.recovery_years + 2 * bonds.gain_years
    projected = min(draws.draws, draws.projection_draws) * study.scenarios.projection.years * (len(listed) + 2)
    products = [
        ("uncertainty", "projection_draws x years projected x scenarios", projected, ceilings.PROJECTED_YEARS),
        ("uncertainty", "draws x blocks", draws.draws * area / draws.block_degrees**2, ceilings.DRAWN_BLOCKS),
        (
            "viability",
            "runs x years x cases",
            viability.runs * viability.years * max(len(viability.observed), 1),
            ceilings.VIABILITY_YEARS,
        ),
        (
            "pair_bonds",
            "birds x runs x years of all scenarios",
            bonds.birds * bonds.runs * bond_years * (not bonds.skip),
            ceilings.BIRD_YEARS,
        ),
        ("scenarios", "selected areas x grid cells", len(closures) * area / grid.resolution**2, ceilings.CLOSED_CELLS),
    ]
    for topic, words, size, limit in products:
        if size > limit:
            yield f"{study.place(topic)}: {words} is {size:,.0f}, over the limit of {limit:,}. Lower one of them."


def _hindcast(study: Study) -> Iterator[str]:
    settings, fisheries = study.hindcast, study.inputs.fisheries
    for fishery in settings.leave_out:
        yield from _unknown(study.place("hindcast", "leave_out"), "fishery", fishery, fisheries)
    if settings.leave_out and len(fisheries) == 1:
        yield f"{study.place('hindcast', 'leave_out')}: the study's only fishery cannot be left out."
    if settings.fixed.get("equilibrium_pairs") == 0 or (
        "mitigation_factor" in settings.fixed and not settings.mitigation
    ):
        yield f"{study.place('hindcast', 'fixed')}: equilibrium_pairs must be above 0, and mitigation_factor needs `mitigation`."


def _survival(study: Study) -> Iterator[str]:
    if (model := study.survival.effort_model) and not model.startswith("phi(t)"):
        yield f"{study.place('survival', 'effort_model')}: effort_model must start with phi(t)."
    if study.inputs.covariates and not study.inputs.capture_histories:
        yield f"{study.place('inputs', 'covariates')}: covariates are for capture_histories, and there are none."


_CHECKS = {
    "bycatch": _bycatch,
    "calibration": _calibration,
    "demography": _demography,
    "review": _review,
    "scenarios": _scenarios,
    "uncertainty": _uncertainty,
    "sizes": _sizes,
    "hindcast": _hindcast,
    "survival": _survival,
}


def disagreements(study: Study, topics: Iterable[str] | None = None) -> Iterator[str]:
    """Every fault between the files, or those of some topics."""
    for topic in topics or _CHECKS:
        yield from _CHECKS[topic](study)
