"""`waal init`: a folder to work in, with the scripts, studies and Makefile that came with the package."""

import shutil
import sys
from pathlib import Path

from waal.errors import StudyError
from waal.pipeline.workspace import shipped

_COPIED = ("scripts", "config", "Makefile", "data/README.md")


def initialise(folder: Path) -> None:
    if present := [name for name in (*_COPIED, "python.mk") if (folder / name).exists()]:
        raise StudyError(f"{folder} already has {', '.join(present)}. Choose a new folder; nothing was changed.")
    (folder / "data").mkdir(parents=True, exist_ok=True)
    for name in _COPIED:
        if (shipped() / name).is_dir():
            shutil.copytree(shipped() / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copyfile(shipped() / name, folder / name)
    python = sys.executable.replace("$", "$$").replace("#", r"\#")
    (folder / "python.mk").write_text(f"# The Python that has waal installed.\nPY = {python}\nSETUP =\n", "utf-8")
