"""Where the scripts are: in the folder being worked in, and in the package."""

import sys
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
DEMO_FOLDER = "demo"
FIRST_STEP, REPORT_STEP = "00", "12"
SCRIPTS = {
    name.partition("_")[0]: f"{name}.py"
    for name in (
        *("00_prepare_inputs", "01_overlap", "02_population_proportions"),
        *("03_bycatch_overlap", "03b_bycatch_catchability", "03c_bycatch_local_share"),
        *("04_bpue_review", "04b_bycatch_regional", "04c_bycatch_calibrated"),
        *("05_projection", "05b_years", "06_scenarios", "06b_alternatives", "07_uncertainty"),
        *("08_hindcast", "09_pair_bonds", "10_survival", "11_viability", "12_report"),
    )
}


def shipped() -> Path:
    """The folder with the scripts, configs and Makefile that came with the package: in the wheel, or the checkout."""
    return PACKAGE / "workspace" if (PACKAGE / "workspace").is_dir() else PACKAGE.parents[1]


def is_workspace(folder: Path) -> bool:
    return (folder / "scripts" / SCRIPTS[FIRST_STEP]).is_file()


def workspace() -> Path:
    """The folder being worked in: the running script's, else the current one, else the shipped one."""
    folders = (Path(sys.argv[0]).resolve().parent.parent, Path.cwd())
    found = next((folder for folder in folders if is_workspace(folder)), shipped())
    return Path() if found == Path.cwd() else found


def script_path(step: str) -> Path:
    """The workspace's own script for a step, or the shipped one if the step is newer than the workspace."""
    own = workspace() / "scripts" / SCRIPTS[step]
    return own if own.is_file() else shipped() / "scripts" / own.name
