"""The records that an earlier waal stored."""

from typing import Any

from waal.config.study import Study
from waal.config.uncertainty import Uncertainty
from waal.pipeline.digests import portable
from waal.pipeline.folders import FIRST_STEP
from waal.pipeline.output_folder import Record
from waal.pipeline.settings import value_of

# Keys that an older fingerprint may lack, with the first steps that they change.
_LATER_KEYS = {
    "bycatch.cryptic_multiplier": ("03", "03b", "03c", "04"),
    "bycatch.vital_rate_years": ("05",),
    "bycatch.scenario_years": ("05",),
}


def _with_former_default(settings: Uncertainty) -> dict[str, object]:
    """A fingerprint leaves out defaults, and that of `projection_draws` was 1000 until `census_noise` came."""
    is_set = "projection_draws" in settings.model_fields_set and settings.projection_draws != 1000
    kept = {*portable(settings)} - {"projection_draws"} | ({"projection_draws"} if is_set else set())
    return {key: portable(value) for key, value in settings if key in kept}


def settings_as_stored(record: Record, study: Study) -> dict[str, Any]:
    """Today's values of the settings in its fingerprint, in the form that they had there."""
    step, settings = record["step"], {name: value_of(study, name) for name in record.get("settings", ())}
    if "uncertainty" in settings and "census_noise" not in record["settings"]["uncertainty"]:
        settings["uncertainty"] = _with_former_default(settings["uncertainty"])
    if settings.get("alternative files") == [[]] and record["settings"]["alternative files"] == {}:
        settings["alternative files"] = {}  # As one release wrote none.
    if "inputs" in settings and (step != FIRST_STEP or "read" not in record):  # These took in the title too.
        settings["inputs"] = study.inputs
    for name, steps in _LATER_KEYS.items():
        if step in steps and (value := value_of(study, name)):
            settings.setdefault(name, value)
    return settings
