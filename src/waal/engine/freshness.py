"""Whether a step's stored results are those of the plan as it now stands."""

import hashlib
import json
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from waal.engine.folder import OutputFolder, Record, checksum
from waal.engine.plan import Plan


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=to_jsonable_python).encode()).hexdigest()


@cache
def library_digest(library: Path) -> str:
    return digest([checksum(path) for path in sorted(library.rglob("*.*")) if path.suffix != ".pyc"])


def portable(value: Any) -> Any:
    """Settings without their defaults or folders, so that neither a new key nor a move makes results stale."""
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True, exclude={"data_dir"})
    if isinstance(value, dict):
        return {key: portable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [portable(item) for item in value]
    return value.name if isinstance(value, Path) else value


class PlanFreshness:
    """Three things in a step's record say whether its results still stand.

    The `fingerprint` covers its settings, those of the steps before it, and the contents of the data. `read` has a digest
    of each earlier step's results as they were when it read them. A script refuses to build on results for which either
    has changed. The `edition` adds the code: `make` reruns a step with another.
    """

    def __init__(self, plan: Plan, folder: OutputFolder) -> None:
        self.plan, self.folder = plan, folder
        self._fingerprints: dict[str, str] = {}
        self._editions: dict[str, str] = {}

    @cached_property
    def data(self) -> dict[str, dict[str, Any]]:
        """Size, date and checksum of each data file."""
        return {
            str(path.resolve()): {
                "bytes": path.stat().st_size,
                "modified_ns": path.stat().st_mtime_ns,
                "sha256": checksum(path),
            }
            for path in self.plan.data_files
        }

    def make(self, goal: str = "all") -> str:
        """The command that brings this goal up to date, for a message."""
        return f"make {goal}"

    def settings(self, step: str) -> dict[str, Any]:
        return self.plan.tasks[step].settings

    def with_earlier(self, steps: list[str]) -> list[str]:
        return self.plan.with_earlier(steps)

    def sources(self, step: str) -> list[str]:
        """The steps whose results it needs, or read when it last ran."""
        return list(dict.fromkeys([*self.with_earlier([step])[:-1], *self.folder.record(step).get("read", ())]))

    def fingerprint(self, step: str) -> str:
        if step not in self._fingerprints:
            task = self.plan.tasks[step]
            contents = [] if task.needs else [*map(checksum, self.plan.data_files), *self.plan.data_names]
            earlier = [self.fingerprint(need) for need in task.needs]
            self._fingerprints[step] = digest(step, portable(task.settings), contents, earlier)
        return self._fingerprints[step]

    def edition(self, step: str) -> str:
        if step not in self._editions:
            task = self.plan.tasks[step]
            code = library_digest(self.plan.library), checksum(task.script)
            self._editions[step] = digest(self.fingerprint(step), code, portable(task.extras))
        return self._editions[step]

    def results(self, step: str) -> str:
        """A digest of all that the step has stored and said."""
        record = self.folder.record(step)
        return digest([record.get(key) for key in ("status", "checksums", "headlines", "warnings")])

    def has_same_settings(self, step: str, record: Record) -> bool:
        return record.get("fingerprint") == self.fingerprint(step)

    def is_usable(self, step: str) -> bool:
        record = self.folder.record(step)
        read_the_same = all(self.results(earlier) == then for earlier, then in record.get("read", {}).items())
        return self.has_same_settings(step, record) and read_the_same and self.folder.is_whole(record)

    def due(self, goals: list[str] | None = None) -> list[str]:
        """Of the goals and the steps that they need, those that are out of date or that come after one which is."""
        due: list[str] = []
        for step in self.plan.in_turn(goals or list(self.plan.tasks)):
            record = self.folder.record(step)
            follows_one = not {*self.plan.tasks[step].needs, *record.get("read", ())}.isdisjoint(due)
            if follows_one or record.get("edition") != self.edition(step) or not self.is_usable(step):
                due.append(step)
        return due

    def is_current(self, step: str) -> bool:
        return step not in self.due([step])
