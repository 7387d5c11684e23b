"""Where the scripts are: in the folder being worked in, and in the package."""

import shlex
import sys
from collections.abc import Mapping
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
DEMO_FOLDER = "demo"
FIRST_STEP, REPORT_STEP = "00", "12"
SCRIPTS = {
    name.partition("_")[0]: f"{name}.py"
    for name in (
        *("00_prepare_inputs", "01_overlap", "02_population_proportions"),
        *("03_bycatch_overlap", "03b_bycatch_catchability", "03c_bycatch_local_share"),
        *("04_bpue_review", "04b_bycatch_regional", "04c_bycatch_calibrated"),
        *("05_projection", "05b_years", "06_scenarios", "06b_alternatives", "07_uncertainty", "07b_monitoring"),
        *("08_hindcast", "09_pair_bonds", "10_survival", "11_viability", "12_report"),
    )
}
# No other step needs these, and a folder may have had its own under the number before they were shipped.
YIELDING_STEPS = ("07b",)


def shipped() -> Path:
    """The folder with the scripts, configs and Makefile that came with the package: in the wheel, or the checkout."""
    return PACKAGE / "workspace" if (PACKAGE / "workspace").is_dir() else PACKAGE.parents[1]


def is_workspace(folder: Path) -> bool:
    return (folder / "scripts" / SCRIPTS[FIRST_STEP]).is_file()


def enclosing_workspace() -> Path | None:
    """The current folder or the nearest above it that has waal's scripts."""
    return next((folder for folder in (Path.cwd(), *Path.cwd().parents) if is_workspace(folder)), None)


def workspace() -> Path:
    """The folder being worked in: the running script's, else the enclosing one, else the shipped one."""
    scripts = Path(sys.argv[0]).resolve().parent.parent
    found = scripts if is_workspace(scripts) else enclosing_workspace() or shipped()
    return Path() if found == Path.cwd() else found


def script_path(step: str) -> Path:
    """The workspace's own script for a step, or the shipped one if the step is newer than the workspace."""
    own = workspace() / "scripts" / SCRIPTS[step]
    return own if own.is_file() else shipped() / "scripts" / own.name


def make_command(goal: str, folders: Mapping[str, Path | None]) -> str:
    """For advice in a message: with the study's `config`, `data` and `out`, as far as the user named them."""
    return shlex.join(["make", *goal.split(), *(f"{name.upper()}={path}" for name, path in folders.items() if path)])
