"""Folders and records that an earlier waal made: they serve as they are, unless that would give a wrong number."""

import json
import re
from importlib.metadata import version
from pathlib import Path

from waal.config.bycatch import METHOD_STEPS
from waal.config.scenarios import LatitudeLine
from waal.config.study import Study
from waal.errors import StudyError
from waal.pipeline.folders import FIRST_STEP, REPORT_STEP, SCRIPTS, YIELDING_STEPS, script_path, shipped, workspace
from waal.pipeline.renewal import folder_version, is_renewed, version_numbers

# Every script of the first release has this import, however else it has been edited.
_FIRST_RELEASE_IMPORT = b"waal.pipeline.runner"
_IDLE_STEPS = b"$(digit)%: ; @:)"
_METHODS = ("03", "03b", "03c", "04", "04b")


def first_release_checksums() -> dict[str, str]:
    """Those of the files that the first release copied. It left no manifest of its own."""
    return json.loads(Path(__file__).with_name("first_release.json").read_bytes())


def _old_makefile() -> str:
    """The text of a released Makefile, which starts each script itself. Empty for any other."""
    makefile = workspace() / "Makefile"
    text = makefile.read_text("utf-8", "replace") if makefile.is_file() else ""
    return text if "scripts/$@_*.py" in text else ""


def unknown_to_make(steps: list[str] | None = None) -> list[str]:
    """The steps that a released Makefile lacks. A step that needs one runs it for itself."""
    listed = re.search(r"^STEPS = (.*)", _old_makefile(), re.M)
    return [step for step in (SCRIPTS if steps is None else steps) if step not in listed[1].split()] if listed else []


def refuse_strays(strays: list[Path]) -> None:
    """A released Makefile runs whichever file with a step's number comes first."""
    for stray in strays if _old_makefile() else ():
        if (step := stray.name.partition("_")[0]) in SCRIPTS.keys() - YIELDING_STEPS:
            raise StudyError(
                f"{stray} has the number of step {step}, and this folder's Makefile could run it in that step's place. "
                "Rename it, or run `waal upgrade`."
            )


def _script_has(step: str, sign: bytes) -> bool:
    return script_path(step).is_file() and bool(re.search(sign, script_path(step).read_bytes()))


def _is_older(step: str) -> bool:
    return _script_has(step, _FIRST_RELEASE_IMPORT)


def as_meant(needs: dict[str, list[str]], chosen_method: str) -> dict[str, list[str]]:
    """A released Makefile lists every method where step 05 needs one. The first release's step 07 reads step 06."""
    needs = dict(needs)
    if set(needs.get("05", ())) >= {"03", "03b", "03c", "04b"}:
        others = [step for step in needs["05"] if step not in METHOD_STEPS.values()]
        needs["05"] = [FIRST_STEP, chosen_method, *others]
    if _is_older("07"):
        needs["07"] = [*needs.get("07", ()), "06"]
    return needs


def report_needs() -> list[str]:
    """The steps that the report cannot do without. A released script 12 needs more of them than today's."""
    sizes = [] if _script_has("05", b"bycatch_by_class") else ["03c"]
    return ["05", *sizes, *(["06", "07"] if _script_has(REPORT_STEP, b"coverage_sentences") else [])]


def mend_makefile(folder: Path) -> bool:
    """One release's Makefile has a line by which a goal such as `paper: 05` does not renew step 05. Says if it was there."""
    makefile = folder / "Makefile"
    text = makefile.read_bytes() if makefile.is_file() else b""
    if _IDLE_STEPS in text:
        recipe = b'$(digit)%: ; @exec "$$(PY)" -m waal run --if-outdated $$@ $$(OPTIONS))'
        comment = b"needed but not named has nothing to do", b"needed but not named is brought up to date too"
        makefile.write_bytes(text.replace(_IDLE_STEPS, recipe).replace(*comment))
    return _IDLE_STEPS in text


def upgrade_notice() -> str:
    """Empty once the folder has been upgraded, even if an edited file was kept then."""
    if (workspace() / "Makefile").is_file() and _IDLE_STEPS in (workspace() / "Makefile").read_bytes():
        return (
            "This folder was made by an earlier waal. With its Makefile, a goal of your own such as `paper: 05` uses step "
            "05's old results. `waal upgrade` mends that, and keeps your edits."
        )
    is_checkout = workspace().resolve() == shipped().resolve() or (workspace() / "src/waal").is_dir()
    is_older = folder_version(workspace()) < version_numbers(version("waal"))
    scripts = (f"scripts/{name}" for name in SCRIPTS.values())
    if not is_checkout and (is_older or not is_renewed(shipped(), workspace(), scripts)):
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


def _ignored_settings(step: str, study: Study) -> list[str]:
    """What the folder's own script for this step is too old to know of. These predate `folder_version`."""
    ignored = [name for name, steps in _newer_settings(study).items() if step in steps and _is_older(step)]
    rule = study.scenarios.latitude_line
    for name, is_used, own_step, sign in (
        ("per_km2", study.calibration.per_km2, "04c", b"calibration_birds"),
        ("reference_set", study.alternatives.reference_set, "07", b"pool"),
        ("census_noise", study.uncertainty.census_noise and study.inputs.counts, "07", b"pool"),
        ("latitude_line", study.scenarios.latitude_line != LatitudeLine(), "07", b"pool"),
        ("anchor", study.bycatch.anchor, "07", b"benefit"),
        ("rule's own measures or efficacy", rule.measures or rule.efficacy is not None, "07b", b"rule.efficacy"),
        ("area for the planner", study.scenarios.planner.area, "06", b"planner_effort|best_closure"),
        ("sweeps", study.scenarios.sweeps, "06", b"sweep"),
        ("sweeps", study.scenarios.sweeps, "07", b"sweep"),
        ("counted_in", study.inputs.colony.counted_in, "05b", b"counted_in"),
        ("continues", any(source.continues for source in study.inputs.effort), "05b", b"last_unbroken_year"),
    ):
        if is_used and step == own_step and not _script_has(step, sign):
            ignored.append(name)
    return ignored


def refuse_older_script(step: str, study: Study) -> None:
    for name in _ignored_settings(step, study):
        raise StudyError(
            f"{script_path(step)} is from an earlier waal, and would ignore this study's {name}. Run `waal upgrade`; "
            "if you have edited the script, move your changes into the .new file that it writes, and rename that."
        )
