"""Runs one step's work: refuses stale inputs, and publishes the results with their record."""

import os
import platform
import re
import runpy
import sys
from collections.abc import Callable
from contextlib import chdir, suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python
from threadpoolctl import threadpool_limits

from waal.engine.folder import Record
from waal.engine.freshness import PlanFreshness
from waal.errors import StudyError


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "waal": metadata.version("waal")}
    for requirement in metadata.requires("waal") or []:
        if "extra" not in requirement:
            with suppress(metadata.PackageNotFoundError):
                name = re.split(r"[^\w-]", requirement)[0]
                found[name] = metadata.version(name)
    return found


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


def _require_earlier_steps(name: str, freshness: PlanFreshness) -> None:
    for step in freshness.plan.waits_for(name):
        if not freshness.is_usable(step):
            state = "out of date or incomplete" if freshness.folder.record(step) else "missing"
            raise StudyError(
                f"step {name} needs the results of step {step}, which are {state} in {freshness.folder.path}. "
                f"Run scripts/{freshness.plan.tasks[step].script.name} first, or `{freshness.make()}`."
            )


def _read_outside_the_chain(name: str, files: list[str], freshness: PlanFreshness) -> list[str]:
    """The steps that wrote these files, where this one is not listed after them. They must be current."""
    earlier = freshness.with_earlier([name])
    known = {file for step in earlier for file in freshness.folder.record(step).get("files", ())}
    writers = {file: step for file in files if file not in known and (step := freshness.folder.writer_of(file))}
    for file, step in writers.items():
        if step not in freshness.plan.tasks or not freshness.is_current(step):
            raise StudyError(
                f"step {name} reads {file}, which is out of date. Add the line `{name}: {step}` to the Makefile."
            )
    return list(writers.values())


def run_and_publish(name: str, work: Callable[[Path], Record], freshness: PlanFreshness) -> Record:
    """`work` writes into the folder that it is given, and returns its own part of the record, with any `files_read`."""
    folder = freshness.folder
    with folder.staging(name) as staged:
        with folder.locked():
            _require_earlier_steps(name, freshness)
            at_start = {step: freshness.results(step) for step in freshness.plan.tasks}
        record: Record = {"fingerprint": freshness.fingerprint(name), "edition": freshness.edition(name)}
        # The matrices are small: threads only slow them, and would make the last digits depend on the machine.
        with threadpool_limits(1):
            record |= work(staged)
        data = {} if freshness.plan.tasks[name].needs else freshness.data
        record = to_jsonable_python(
            record | {"settings": freshness.settings(name), "data": data, "versions": versions()}
        )
        with folder.locked():
            # Another run may have replaced the earlier results while this step was reading them.
            _require_earlier_steps(name, freshness)
            others = _read_outside_the_chain(name, record.pop("files_read", []), freshness)
            record["also_read"] = sorted(set(others))
            record["read"] = {step: at_start[step] for step in (*freshness.plan.waits_for(name), *others)}
            folder.publish(name, staged, record)
    return record
