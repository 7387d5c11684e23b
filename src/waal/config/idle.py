"""Keys that a study sets to no effect."""

from collections.abc import Iterator

from pydantic import BaseModel

from waal.config.actions import Selector
from waal.config.base import TableOptions
from waal.config.formula import names_in
from waal.config.maps import MixtureMap, PolygonMap, TrackMap, parts
from waal.config.overrides import with_its_variants
from waal.config.sweeps import YEARS
from waal.config.topics import Study
from waal.config.watching import unwatched
from waal.errors import joined

# The topic and the keys that lead to a setting, and why it changes nothing.
Idle = Iterator[tuple[tuple[str | int, ...], str]]
_SPREADS = {
    "bpue": ("bpue_cv", "bpue_range"),
    "pairs": ("pairs_cv",),
    "vital_rates": ("vital_rate_logit_sd", "standard_errors"),
    "efficacy": ("efficacy_logit_sd",),
    "space": ("block_degrees",),
}
_NO_CENSUS, _NO_STUDIES = "there are no `counts`", "there are no studies of catches"


def _changed(settings: BaseModel, keys: tuple[str, ...], why: str, *place: str | int) -> Idle:
    """Those of these keys that are not at their defaults."""
    for key in keys:
        if getattr(settings, key) != type(settings).model_fields[key].get_default(call_default_factory=True):
            yield (*place, key), why


def _maps(study: Study) -> Idle:
    for name, whole in study.inputs.maps.items():
        owner = ("populations", name) if name in study.inputs.populations else ("colony", "classes", name)
        mixed = {id(each) for part in parts(whole) if isinstance(part, MixtureMap) for each in part.mixture}
        for part in parts(whole):
            if id(part) not in mixed:
                yield from _changed(part, ("weight",), "its map is not part of a `mixture`", "inputs", *owner, "map")
            if isinstance(part, PolygonMap) and not part.select:
                yield from _changed(part, ("field",), "there is no `select`", "inputs", *owner, "map")
            if isinstance(part, TrackMap):
                yield from _changed(part, ("hooks_unit",), "tracks have no hooks", "inputs", *owner, "map")


def _inputs(study: Study) -> Idle:
    inputs, settings = study.inputs, study.scenarios
    if not inputs.counts:
        yield from _changed(inputs.colony, ("counted_in",), _NO_CENSUS, "inputs", "colony")
    named = {area.polygon for area in (*study.regions.regions.values(), *settings.areas)}
    for name in [name for name in inputs.polygons if name not in named]:
        yield ("inputs", "polygons", name), "no region or scenario names it"
    for key in ("counts", "capture_histories", "covariates"):
        if isinstance(table := getattr(inputs, key), TableOptions):
            yield from _changed(table, ("hooks_unit",), "no hooks are read from that table", "inputs", key)
    for at, source in enumerate(inputs.observer):
        strata, place = {name for crossed in source.strata for name in crossed}, ("inputs", "observer", at)
        if "latitude_band" not in strata:
            yield from _changed(source, ("band_degrees",), "`strata` has no latitude_band", *place)
        if not source.total_hooks and not source.effort:
            yield from _changed(source, ("individuals",), "there is no `total_hooks` or `effort` to expand to", *place)
        yield from (((*place, "labels", name), "it is not in `strata`") for name in source.labels if name not in strata)


def _rates(study: Study) -> Idle:
    inputs = study.inputs
    for name in [name for name in study.bycatch.bpue_per_1000_hooks if name not in inputs.fisheries]:
        yield ("bycatch", "bpue_per_1000_hooks", name), "no `effort` is of that fishery"
    if inputs.bpue_studies or any(source.study for source in inputs.observer):
        return
    of_observers = ("resamples", "seed") if inputs.observer else ()
    weights = tuple(key for key in type(study.review).model_fields if key not in of_observers)
    yield from _changed(study.review, weights, _NO_STUDIES, "review")
    yield from _changed(study.calibration, ("least_cv", "per_km2"), _NO_STUDIES, "calibration")
    for name, group in study.calibration.groups.items() if study.hindcast.catchability != "by_group" else ():
        yield from _changed(group, ("borrow_from", "factor"), _NO_STUDIES, "calibration", "groups", name)
        if not study.has_mitigation_in_use:
            yield ("calibration", "groups", name), _NO_STUDIES


def _life_cycle(study: Study) -> Idle:
    cycle = study.demography
    for name, stage in cycle.stages.items():
        used = {each for formula in (*stage.to.values(), *stage.offspring.values()) for each in names_in(formula)}
        for rate in [rate for rate in stage.rates if rate not in used]:
            yield ("demography", "stages", name, "rates", rate), "no formula of its stage has it"
    if cycle.life and len(cycle.life.juvenile_survival) > cycle.life.first_breeding:
        yield ("demography", "life", "juvenile_survival", cycle.life.first_breeding), "that age is past first_breeding"
    for name in study.as_given["inputs"].colony.classes.keys() - study.inputs.colony.classes.keys():
        yield ("inputs", "colony", "classes", name), "`life` leaves that class with no birds"
    known = {"survival", *(rate for stage in cycle.stages.values() for rate in stage.rates)}
    for rate in [rate for rate in cycle.rate_labels if rate not in known]:
        yield ("demography", "rate_labels", rate), "no stage has that rate"


def _scenarios(study: Study) -> Idle:
    settings = study.scenarios
    swept = {name: sweep.actions for name, sweep in settings.sweeps.items()}
    for key, listed in (("scenarios", settings.scenarios), ("sweeps", swept)):
        for name, actions in listed.items():
            for at, action in enumerate(actions):
                if (own := action.mitigate or action.rules) and not study.has_mitigation_in_use:
                    yield from _changed(
                        own, ("otherwise",), "no `mitigation_in_use` is set", "scenarios", key, name, at
                    )
    for name, sweep in settings.sweeps.items():
        for axis in sweep.axes.values():
            if axis.keys[-1] in YEARS and axis.keys[-1] != "end_year":
                yield ("scenarios", "sweeps", name, *axis.keys), "a sweep gives only the state that each cell ends in"
    if not settings.rule_measures and settings.latitude_line.efficacy is None:
        keys = ("compliance", *Selector.model_fields)
        yield from _changed(settings.latitude_line, keys, "the rule has no measures", "scenarios", "latitude_line")


def _draws(study: Study) -> Idle:
    settings = study.uncertainty
    for source in [source for source in _SPREADS if source not in settings.vary]:
        yield from _changed(settings, _SPREADS[source], f"`vary` does not list {source}", "uncertainty")
    if study.bycatch.is_calibrated:
        yield from _changed(settings, _SPREADS["bpue"], "a calibrated catchability has its own interval", "uncertainty")
    if not study.inputs.counts:
        yield from _changed(settings, ("weigh_by_later_counts", "census_noise"), _NO_CENSUS, "uncertainty")


def _published_models(study: Study) -> Idle:
    yield from _changed(study.hindcast, ("block_years",), "that is estimated from the residuals", "hindcast")
    if study.pair_bonds.scheduler:
        yield from _changed(study.pair_bonds, ("workers",), "the `scheduler` has workers of its own", "pair_bonds")


_KINDS = (_inputs, _maps, _rates, _life_cycle, _scenarios, _draws, _published_models)


@unwatched()
def idle_keys(study: Study) -> list[str]:
    """One warning, of the keys in the study's own files that change nothing in it, nor in any alternative or model of it."""
    own, *others = (dict(idle for kind in _KINDS for idle in kind(each)) for each in with_its_variants(study))
    sentences = []
    for (topic, *keys), why in own.items():
        place = study.place(str(topic), *keys)
        if place.startswith(str(study.folder / f"{topic}.yaml")) and all((topic, *keys) in each for each in others):
            what = f"value {keys[-1] + 1} of `{keys[-2]}`" if isinstance(keys[-1], int) else f"`{keys[-1]}`"
            sentences.append(f"{place}: {what} has no effect, since {why}. Remove such a key, or add what it needs.")
    return joined(sentences)
