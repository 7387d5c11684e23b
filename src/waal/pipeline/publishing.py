"""Runs one step's work: refuses stale inputs, and publishes the results with their record."""

import platform
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from pydantic_core import to_jsonable_python
from threadpoolctl import threadpool_limits

from waal.errors import StudyError
from waal.pipeline.freshness import Freshness
from waal.pipeline.output_folder import Record


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "waal": metadata.version("waal")}
    for requirement in metadata.requires("waal") or []:
        if "extra" not in requirement:
            with suppress(metadata.PackageNotFoundError):
                name = re.split(r"[^\w-]", requirement)[0]
                found[name] = metadata.version(name)
    return found


def _require_earlier_steps(name: str, freshness: Freshness) -> None:
    for step in freshness.plan.waits_for(name):
        if not freshness.is_usable(step):
            state = "out of date or incomplete" if freshness.folder.record(step) else "missing"
            raise StudyError(
                f"step {name} needs the results of step {step}, which are {state} in {freshness.folder.path}. "
                f"Run scripts/{freshness.plan.tasks[step].script.name} first, or `{freshness.make()}`."
            )


def _read_outside_the_chain(name: str, files: list[str], freshness: Freshness) -> list[str]:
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


def run_and_publish(name: str, work: Callable[[Path], Record], freshness: Freshness) -> Record:
    """`work` writes into the folder that it is given, and returns its own part of the record, with any `files_read`
    and `settings_read`.
    """
    folder = freshness.folder
    with folder.staging(name) as staged:
        with folder.locked():
            _require_earlier_steps(name, freshness)
            at_start = {step: freshness.results(step) for step in freshness.plan.tasks}
        data = freshness.data  # As the files are before the work, as is the code in `freshness.code`.
        freshness.code(name)
        # The matrices are small: threads only slow them, and would make the last digits depend on the machine.
        with threadpool_limits(1):
            record = work(staged)
        record |= {"data": {} if freshness.plan.tasks[name].needs else data, "versions": versions()}
        with folder.locked():
            # Another run may have replaced the earlier results while this step was reading them.
            _require_earlier_steps(name, freshness)
            others = _read_outside_the_chain(name, record.pop("files_read", []), freshness)
            record = to_jsonable_python(record | freshness.stamp(name, record.pop("settings_read", [])))
            record["also_read"] = sorted(set(others))
            record["read"] = {step: at_start[step] for step in (*freshness.plan.waits_for(name), *others)}
            folder.publish(name, staged, record)
    return record
