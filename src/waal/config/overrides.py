"""A study under each of its alternatives, and as each model of its reference set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import product
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from waal.config.agreement import disagreements
from waal.config.alternatives import Override
from waal.config.completion import completed
from waal.config.files import data_context
from waal.config.fleets import under_alias
from waal.config.topics import TOPICS, Study
from waal.config.yaml_file import merged
from waal.errors import Faults, StudyError, located
from waal.memo import remembered

_CHECKED = ("bycatch", "calibration", "demography", "review")


@dataclass(frozen=True)
class Variant:
    """`absent` lists the data files that the alternative names and that are not there. A model has `levels`, by axis."""

    study: Study
    absent: list[Path]
    levels: dict[str, str] = field(default_factory=dict)


def with_aliases(value: Any, aliases: Mapping[str, Sequence[str]]) -> Any:
    """Settings in which every `fleet` goes by its name under `fleet_aliases`."""
    if isinstance(value, BaseModel):
        changes = {key: with_aliases(getattr(value, key), aliases) for key in value.model_fields_set}
        if changes.get("fleet"):
            changes["fleet"] = [under_alias(name, aliases) for name in changes["fleet"]]
        return value.model_copy(update=changes)
    if isinstance(value, dict):
        return {key: with_aliases(item, aliases) for key, item in value.items()}
    return [with_aliases(item, aliases) for item in value] if isinstance(value, list) else value


def _variant(study: Study, overrides: Sequence[Override], keys: tuple[str, ...], name: str, parsed: dict) -> Variant:
    """`keys` place it in alternatives.yaml. `parsed` keeps each file under each set of changes, since models share them."""
    absent: list[Path] = []
    folders = data_context(study.files["inputs"], study.data_dir)
    topics: dict[str, Any] = {}
    for topic in Override.model_fields:
        if not (changes := [getattr(each, topic) for each in overrides if getattr(each, topic)]):
            continue
        if (key := (topic, repr(changes))) not in parsed:
            context = {**folders, "absent": (lacking := list[Path]())}
            values = reduce(merged, changes, study.files[topic].values if topic in study.files else {})
            parsed[key] = study.files["alternatives"].parse(TOPICS[topic], context, values, (*keys, topic)), lacking
        topics[topic] = parsed[key][0]
        absent += parsed[key][1]
    if "calibration" in topics:
        topics["calibration"] = with_aliases(topics["calibration"], study.inputs.fleet_aliases)
    with located(f"{study.place('alternatives', *keys)}: under {name}"):
        changed = completed(replace(study, **study.as_given | topics))
        Faults(disagreements(changed, _CHECKED)).raise_any()
    return Variant(changed, list(dict.fromkeys(absent)))


def variants(study: Study) -> dict[str, Variant]:
    """Every alternative by name. Faults in all of them are reported together."""
    return _alternatives(study) if study.alternatives.alternatives else {}


def reference_models(study: Study) -> dict[str, Variant]:
    """Every model of the reference set, named by its levels. With no set there are none."""
    return _models(study) if study.alternatives.reference_set else {}


def with_its_variants(study: Study) -> list[Study]:
    return [study, *(each.study for each in (*variants(study).values(), *reference_models(study).values()))]


@remembered
def _alternatives(study: Study) -> dict[str, Variant]:
    faults, found = Faults(), {}
    for name, override in study.alternatives.alternatives.items():
        with faults.gathered():
            found[name] = _variant(study, [override], ("alternatives", name), name, {})
    faults.raise_any()
    return found


@remembered
def _models(study: Study) -> dict[str, Variant]:
    axes, found = study.alternatives.reference_set, {}
    parsed: dict = {}
    # Those with fewest changes are made first, so that a fault is placed at the level that causes it.
    combinations = [dict(zip(axes, levels, strict=True)) for levels in product(*axes.values())]
    changes = [
        [(axis, level) for axis, level in levels.items() if axes[axis][level] != Override()] for levels in combinations
    ]
    for levels, changed in sorted(zip(combinations, changes, strict=True), key=lambda pair: len(pair[1])):
        name, keys = " / ".join(levels.values()), ("reference_set", *(changed[-1] if changed else ()))
        variant = _variant(study, [axes[axis][level] for axis, level in changed], keys, name, parsed)
        if (variant.study.inputs.counts, variant.study.vital_rate_years) != (
            study.inputs.counts,
            study.vital_rate_years,
        ):
            raise StudyError(
                f"{study.place('alternatives', *keys)}: {name} changes the counts or the vital rates' years. The same "
                "counts must weigh every model, so make that an alternative."
            )
        if list(variant.study.inputs.colony.classes) != list(study.inputs.colony.classes):
            raise StudyError(
                f"{study.place('alternatives', *keys)}: {name} has other classes of birds than the study. The models are pooled "
                "by class, so make that an alternative."
            )
        found[name] = replace(variant, levels=levels)
    return {name: found[name] for name in (" / ".join(levels.values()) for levels in combinations)}
