"""Runs a script without starting another Python."""

import os
import runpy
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any


def run_script(script: Path, arguments: list[str], as_main: bool = True) -> dict[str, Any]:
    """In this process, as if from the command line; or only as far as defining its functions. Returns its names."""
    own_arguments, own_path, folder = sys.argv, sys.path, script.resolve().parent
    sys.argv, sys.path = [str(script), *arguments], [str(folder), *sys.path]
    try:
        with chdir(Path.cwd()):
            return runpy.run_path(str(script), run_name="__main__" if as_main else None)
    finally:
        sys.argv, sys.path = own_arguments, own_path
        # The user's own modules may be edited before the next script, and Python would miss an edit within a second.
        for name, module in list(sys.modules.items()):
            if name != "__main__" and str(getattr(module, "__dict__", {}).get("__file__")).startswith(
                f"{folder}{os.sep}"
            ):
                del sys.modules[name]
                if cached := vars(module).get("__cached__"):
                    Path(cached).unlink(missing_ok=True)
