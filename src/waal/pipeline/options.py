"""The options that every command shares, and the study that they name."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from waal.config.study import Study, load_study
from waal.errors import StudyError
from waal.pipeline.folders import DEMO_FOLDER, PACKAGE, enclosing_workspace, workspace


def _path(text: str) -> Path:
    return Path(text).expanduser()


def add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", type=_path, metavar="DIR", help="the study's folder (default: config)")
    parser.add_argument("--data", type=_path, metavar="DIR", help="where relative data paths start")
    parser.add_argument("--out", type=_path, metavar="DIR", help="where results go (default: outputs/<study>)")


def named_folders(options: argparse.Namespace) -> dict[str, Path]:
    return {name: path for name in ("config", "data", "out") if (path := getattr(options, name, None))}


def flags_of(options: argparse.Namespace) -> list[str]:
    """Those that name the same study to a script."""
    return [f"--{name}={path}" for name, path in named_folders(options).items()]


@contextmanager
def in_working_folder(options: argparse.Namespace) -> Iterator[None]:
    """From a subfolder, work as from the top one, as git does. The folders in `options` are changed to suit."""
    top = enclosing_workspace()
    if top is None or top == Path.cwd() or top != workspace().resolve():
        yield
        return
    for name, path in named_folders(options).items():
        setattr(options, name, path if path.is_absolute() else Path(os.path.relpath(path, top)))
    print(f"Working in {top}.", file=sys.stderr, flush=True)
    with chdir(top):
        yield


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


def names_a_study(options: argparse.Namespace) -> bool:
    """Whether the folders on the command line are there. If not, the fault is in the command and not in the study."""
    return study_folder(options).is_dir() and (not options.data or options.data.is_dir())


@contextmanager
def giving_north_limit(study: Study) -> Iterator[None]:
    """The maths blames `north_limit` without knowing its value, so this adds it to any such fault."""
    try:
        yield
    except StudyError as fault:
        if "north_limit" not in str(fault):
            raise
        is_own = "north_limit" in study.bycatch.model_fields_set and not study.is_borrowed("bycatch")
        source = (
            "" if is_own or not study.demography.takes_wandering_defaults else ", the wandering albatross's default"
        )
        raise StudyError(f"{fault} north_limit is {study.bycatch.north_limit:g}{source}.") from fault
