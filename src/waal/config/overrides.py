"""A study under each of its alternatives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from waal.config.agreement import disagreements
from waal.config.topics import TOPICS, Study
from waal.errors import Faults, located
from waal.fleets import under_alias

_REPLACED_WHOLE = ("map", "groups", "to", "offspring", "box")
_CHECKED = ("bycatch", "calibration", "demography", "review")


@dataclass(frozen=True)
class Variant:
    """`absent` lists the data files that the alternative names and that are not there."""

    study: Study
    absent: list[Path]


def _merged(own: Any, override: Any, key: str = "") -> Any:
    if not (isinstance(own, dict) and isinstance(override, dict)) or key in _REPLACED_WHOLE:
        return override
    return own | {name: _merged(own.get(name), value, name) for name, value in override.items()}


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


def _variant(study: Study, name: str) -> Variant:
    absent: list[Path] = []
    topics: dict[str, Any] = {}
    context = {"folder": study.folder, "data_dir": study.data_dir, "absent": absent}
    for topic, override in study.alternatives.alternatives[name]:
        if override:
            values = _merged(study.files[topic].values if topic in study.files else {}, override)
            topics[topic] = study.files["alternatives"].parse(
                TOPICS[topic], context, values, ("alternatives", name, topic)
            )
    if "calibration" in topics:
        topics["calibration"] = with_aliases(topics["calibration"], study.inputs.fleet_aliases)
    changed = replace(study, **topics)
    with located(f"{study.place('alternatives', 'alternatives', name)}: under {name}"):
        Faults(disagreements(changed, _CHECKED)).raise_any()
    return Variant(changed, list(dict.fromkeys(absent)))


def variants(study: Study) -> dict[str, Variant]:
    """Every alternative by name. Faults in all of them are reported together."""
    faults, found = Faults(), {}
    for name in study.alternatives.alternatives:
        with faults.gathered():
            found[name] = _variant(study, name)
    faults.raise_any()
    return found
