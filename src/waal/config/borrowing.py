"""Which numbers about the wandering albatross a study of another species has not replaced."""

from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path

from waal.config.completion import LIMITS_FROM_CYCLE
from waal.config.topics import ALBATROSS_STAGES, Study
from waal.config.yaml_file import YamlFile

# What a study that is based on one of ours takes from it, unless it gives its own or sets them to null.
_INHERITED = {
    "inputs": ("bpue_studies", "observer", "counts", "capture_histories"),
    "bycatch": ("vital_rate_years", "published_estimate"),
    "alternatives": ("reference_set",),
}


def _is_own_cycle(file: Path) -> bool:
    values = YamlFile(file).values if file.is_file() else {}
    return bool(values.get("life") or set(values.get("stages") or ()) - ALBATROSS_STAGES)


def folders_of_the_species(lineage: list[Path]) -> list[Path]:
    """Those as far back as the first that has a life cycle of its own; or all, if none has."""
    with_cycle = [at for at, folder in enumerate(lineage) if _is_own_cycle(folder / "demography.yaml")]
    return lineage[: with_cycle[-1] + 1] if with_cycle else lineage


def _in_use(study: Study) -> Iterator[tuple[tuple[str, ...], list[str]]]:
    """Each block of settings that a step will read, with its keys that describe a species."""
    yield ("bycatch", "bpue_per_1000_hooks"), study.inputs.fisheries
    if study.demography.takes_wandering_defaults:
        yield ("bycatch",), [] if study.bycatch.is_calibrated else ["north_limit"]
        yield ("scenarios", "limits"), list(LIMITS_FROM_CYCLE)
        yield ("viability",), [] if "11" in study.inputs.skip else ["maximum_age"]
    if study.inputs.counts and "08" not in study.inputs.skip and not study.why_not_inherited("hindcast"):
        yield ("hindcast", "biology"), list(type(study.hindcast.biology).model_fields)
        yield ("hindcast",), ["box"]
    if has_pair_bonds(study):
        yield ("pair_bonds", "life"), list(type(study.pair_bonds.life).model_fields)


def has_pair_bonds(study: Study) -> bool:
    return not (study.pair_bonds.skip or "09" in study.inputs.skip or study.why_not_inherited("pair_bonds"))


def borrowed_values(study: Study) -> dict[str, str]:
    """For a study with a life cycle of its own: by what it lacks, the wandering albatross's values that it uses."""
    if not study.is_another_species and "Bird Island" in study.demography.source:
        return {}
    found = {}
    for place, keys in _in_use(study):
        block = dict(attrgetter(".".join(place))(study))
        if lacking := [key for key in keys if not study.states(*place, key)]:
            name = place[-1] if lacking == keys and place[1:] else "` or `".join(lacking)
            found[f"`{name}` in {place[0]}.yaml"] = ", ".join(
                f"{key} {block[key]}".removesuffix(".0") for key in lacking
            )
    for topic, keys_of_birds in _INHERITED.items():
        for key in keys_of_birds:
            if getattr(getattr(study, topic), key) and not study.states(topic, key):
                found[f"`{key}` in {topic}.yaml"] = f"{key}, through `based_on`"
    return found


def inherited_values(study: Study) -> list[str]:
    """One warning of them all, if there are any."""
    if not (values := borrowed_values(study)):
        return []
    lacks = "; ".join(f"no {key} ({words})" for key, words in values.items())
    hooks_alone = " To take only another study's hooks, use `fishing_from` in place of `based_on`."
    return [
        f"This study has a life cycle of its own, but takes the wandering albatross's values, since it has {lacks}. Give it "
        f"its own, or the same ones if they suit it.{hooks_alone * bool(study.inputs.based_on)}"
    ]
