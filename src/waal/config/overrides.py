"""A study under each of its alternatives."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from waal.config.agreement import disagreements
from waal.config.topics import TOPICS, Study
from waal.errors import Faults, located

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
