"""`waal init` and `waal upgrade`: a folder to work in, with the scripts, studies and Makefile of this version."""

import posixpath
import re
import sys
from pathlib import Path

import yaml

from waal.compat.older import first_release_checksums, mend_makefile
from waal.config.topics import OWN_TOPICS, TOPICS
from waal.errors import StudyError
from waal.pipeline.folders import SCRIPTS, YIELDING_STEPS, is_workspace, shipped
from waal.pipeline.renewal import ever_copied, renew

_PROGRAMS = (*(f"scripts/{name}" for name in SCRIPTS.values()), "Makefile", "data/README.md", "outputs/README.md")


def _shipped_files(pattern: str) -> list[str]:
    return [path.relative_to(shipped()).as_posix() for path in sorted(shipped().glob(pattern)) if path.is_file()]


def initialise(folder: Path) -> None:
    taken = ("scripts", "config", "Makefile", "data/README.md", "python.mk")
    if present := [name for name in taken if (folder / name).exists()]:
        raise StudyError(
            f"{folder} already has {', '.join(present)}. Choose a new folder, or renew this one with `waal upgrade`; "
            "nothing was changed."
        )
    renew(shipped(), folder, [*_PROGRAMS, *_shipped_files("config/**/*")], {})
    (folder / "python.mk").write_text(f"# The Python that has waal installed.\n{_python_line()}\nSETUP =\n", "utf-8")


def _python_line() -> str:
    return "PY = " + sys.executable.replace("$", "$$").replace("#", r"\#")


def _renew_python(folder: Path) -> list[str]:
    """The new scripts need this waal, so make must use the Python that has it."""
    file = folder / "python.mk"
    text = file.read_text("utf-8") if file.is_file() else ""
    if (renewed := re.sub(r"(?m)^PY *:?=.*$", lambda _: _python_line(), text)) == text:
        return []
    file.write_text(renewed, "utf-8")
    return [f"Pointed python.mk at {sys.executable}."]


def _new_examples(folder: Path) -> dict[str, list[str]]:
    """The files of each example study that the folder never had. One that the user has deleted stays away."""
    had = {*ever_copied(folder), *first_release_checksums()}
    studies = [f"config/{path.name}" for path in sorted(shipped().glob("config/*")) if path.is_dir()]
    files = {study: _shipped_files(f"{study}/**/*") for study in studies}
    return {study: own for study, own in files.items() if had.isdisjoint(own) and not (folder / study).exists()}


def _added_example(folder: Path, study: str) -> str:
    inputs = folder / study / "inputs.yaml"
    base = yaml.safe_load(inputs.read_bytes()).get("based_on") if inputs.is_file() else None
    built_on = (
        f" It builds on your own {posixpath.normpath(f'{study}/{base}')}, which is as you left it." if base else ""
    )
    return f"Added the example study {study}.{built_on}"


def upgrade(folder: Path) -> list[str]:
    """Renew the scripts and Makefile, and add missing defaults and examples. Returns a line for each file concerned.

    No YAML file that is there is changed, and none is added to a study that is there, so each keeps its settings.
    """
    if not is_workspace(folder):
        raise StudyError(f"{folder} has no scripts of waal's to renew. `waal init` makes a new folder to work in.")
    if folder.resolve() == shipped().resolve():
        return []
    defaults = [f"config/{topic}.yaml" for topic in TOPICS if topic not in ("inputs", *OWN_TOPICS)]
    missing = [name for name in defaults if not (folder / name).exists()]
    # An example study gets its list of downloads, which changes no result, but none of its other new files.
    lists = _shipped_files("config/*/downloads.yaml")
    missing += [name for name in lists if (folder / name).parent.is_dir() and not (folder / name).exists()]
    taken = [
        step for step in YIELDING_STEPS if {path.name for path in folder.glob(f"scripts/{step}_*.py")} - {SCRIPTS[step]}
    ]
    programs = [name for name in _PROGRAMS if name not in (f"scripts/{SCRIPTS[step]}" for step in taken)]
    examples = _new_examples(folder)
    renew(shipped(), folder, [name for files in examples.values() for name in files], {})
    outcomes = renew(shipped(), folder, [*programs, *missing], first_release_checksums())
    lines = [
        f"Kept {name}, which you have edited. Today's is {name}.new: move your changes into it, then rename it."
        if outcome == "kept"
        else f"{outcome.capitalize()} {name}."
        for name, outcome in outcomes.items()
    ]
    if mend_makefile(folder):
        renew(shipped(), folder, ["Makefile"], {})  # So that this change is not taken for the user's merging.
        lines.append("Mended one line of your Makefile, so that a goal such as `paper: 05` renews step 05 first.")
    return [*lines, *(_added_example(folder, study) for study in examples), *_renew_python(folder)]
