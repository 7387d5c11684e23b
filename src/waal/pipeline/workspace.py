"""Where the scripts and the default study are, and the options that every command shares."""

import argparse
import sys
from pathlib import Path

from waal.config.study import DEMO_FOLDER, Study, load_study
from waal.errors import StudyError
from waal.pipeline.steps import STEPS

PACKAGE = Path(__file__).resolve().parents[1]


def shipped() -> Path:
    """The folder with the scripts, configs and Makefile that came with the package: in the wheel, or the checkout."""
    return PACKAGE / "workspace" if (PACKAGE / "workspace").is_dir() else PACKAGE.parents[1]


def is_workspace(folder: Path) -> bool:
    return (folder / "scripts" / STEPS["00"].script).is_file()


def workspace() -> Path:
    """The folder being worked in: the running script's, else the current one, else the shipped one."""
    folders = (Path(sys.argv[0]).resolve().parent.parent, Path.cwd())
    found = next((folder for folder in folders if is_workspace(folder)), shipped())
    return Path() if found == Path.cwd() else found


def script_path(step: str) -> Path:
    """The workspace's own script for a step, or the shipped one if the step is newer than the workspace."""
    own = workspace() / "scripts" / STEPS[step].script
    return own if own.is_file() else shipped() / "scripts" / own.name


def _path(text: str) -> Path:
    return Path(text).expanduser()


def add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", type=_path, metavar="DIR", help="the study's folder (default: config)")
    parser.add_argument("--data", type=_path, metavar="DIR", help="where relative data paths start")
    parser.add_argument("--out", type=_path, metavar="DIR", help="where results go (default: outputs/<study>)")


def study_folder(options: argparse.Namespace) -> Path:
    return options.config or workspace() / "config"


def output_path(options: argparse.Namespace) -> Path:
    folder = study_folder(options).resolve()
    return options.out or Path("outputs", "demo" if folder == (workspace() / "config").resolve() else folder.name)


def open_study(options: argparse.Namespace) -> Study:
    """The study named on the command line, with its demonstration data written if it has any."""
    data = options.data
    if not options.config and not data and PACKAGE in workspace().resolve().parents:
        data = Path("data")
    if data and data.exists() and not data.is_dir():
        raise StudyError(f"{data}: --data must be a folder.")
    study = load_study(study_folder(options), workspace() / "config", data)
    if study.inputs.demonstration:
        from waal.demo.files import ensure_demo_data

        ensure_demo_data(study.data_dir / DEMO_FOLDER, study.inputs.demonstration.seed)
    return study
