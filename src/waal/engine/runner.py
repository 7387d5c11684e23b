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


@cache
def _keep_freed_memory() -> None:
    """glibc hands large arrays back to the system as they are freed, and asking for them again can double a fit's time.

    It stops doing so for any size up to the largest block that it has freed, so one is freed here, untouched.
    """
    bytes(30_000_000)


def _require_earlier_steps(name: str, freshness: PlanFreshness) -> None:
    for step in freshness.plan.waits_for(name):
        if not freshness.is_usable(step):
            state = "out of date or incomplete" if freshness.folder.record(step) else "missing"
            raise StudyError(
                f"step {name} needs the results of step {step}, which are {state} in {freshness.folder.path}. "
                f"Run scripts/{freshness.plan.tasks[step].script.name} first, or `make all`."
            )


def run_and_publish(name: str, work: Callable[[Path], Record], freshness: PlanFreshness) -> Record:
    """`work` writes into the folder that it is given, and returns its own part of the step's record."""
    folder = freshness.folder
    _keep_freed_memory()
    with folder.staging(name) as staged:
        with folder.locked():
            _require_earlier_steps(name, freshness)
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
            folder.publish(name, staged, record)
    return record
