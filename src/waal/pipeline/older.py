"""Workspaces that an earlier waal made: they run as they are, unless that would give a wrong number."""

import re

from waal.config.study import Study
from waal.errors import StudyError
from waal.pipeline.steps import STEPS
from waal.pipeline.workspace import script_path, workspace

# Every script of the first release has this import, however else it has been edited.
_FIRST_RELEASE_IMPORT = b"waal.pipeline.runner"
_METHODS = ("03", "03b", "03c", "04", "04b")


def unknown_to_make() -> list[str]:
    """The steps that the workspace's Makefile lacks. A step that needs one runs it for itself."""
    makefile = workspace() / "Makefile"
    listed = re.search(r"^STEPS = (.*)", makefile.read_text("utf-8", "replace"), re.M) if makefile.is_file() else None
    return [step for step in STEPS if step not in listed[1].split()] if listed else []


def _is_older(step: str) -> bool:
    return _FIRST_RELEASE_IMPORT in script_path(step).read_bytes()


def upgrade_notice() -> str:
    """Empty once the workspace has been upgraded, even if an edited file was kept then."""
    lacks_scripts = any(not (workspace() / "scripts" / spec.script).is_file() for spec in STEPS.values())
    if lacks_scripts or all(map(_is_older, STEPS)):
        return (
            "This folder was made by an earlier waal, and still runs. `waal upgrade` renews it, and keeps your edits."
        )
    return ""


def _newer_settings(study: Study) -> dict[str, tuple[str, ...]]:
    """The study's settings that the first release lacked, each with the steps whose old scripts would ignore it."""
    bycatch = study.bycatch
    settings = {
        "seasonal maps": (study.inputs.has_seasons, ("01", *_METHODS)),
        "cryptic_multiplier": (bycatch.cryptic_multiplier, _METHODS),
        "vital_rate_years or scenario_years": (bycatch.vital_rate_years or bycatch.scenario_years, ("05", "06")),
        "method: calibrated": (bycatch.is_calibrated, ("06",)),
    }
    return {name: steps for name, (is_used, steps) in settings.items() if is_used}


def refuse_older_script(step: str, study: Study) -> None:
    for name, steps in _newer_settings(study).items():
        if step in steps and _is_older(step):
            raise StudyError(
                f"{script_path(step)} is from an earlier waal, and would ignore this study's {name}. Run `waal upgrade`; "
                "if you have edited the script, move your changes into the .new file that it writes, and rename that."
            )
