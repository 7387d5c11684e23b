"""Whether a step's stored results are those of the plan as it now stands."""

import hashlib
import json
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from waal.engine.folder import OutputFolder
from waal.engine.plan import Plan


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=to_jsonable_python).encode()).hexdigest()


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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
    """Two digests describe a step's results.

    The `fingerprint` covers its settings, the contents of the data and the steps before it: a script
    refuses to build on results with another. The `edition` adds the code and the data files' dates:
    `make` reruns a step with another.
    """

    def __init__(self, plan: Plan, folder: OutputFolder) -> None:
        self.plan, self.folder = plan, folder
        self._digests: dict[str, tuple[str, str]] = {}

    @cached_property
    def data(self) -> dict[str, dict[str, Any]]:
        """Size, date and checksum of each data file. The checksum on record is reused while the first two match."""
        known = self.folder.record(next(iter(self.plan.tasks))).get("data", {})
        found = {}
        for path in self.plan.data_files:
            name = str(path.resolve())
            stat = {"bytes": path.stat().st_size, "modified_ns": path.stat().st_mtime_ns}
            unchanged = stat.items() <= known.get(name, {}).items()
            found[name] = known[name] if unchanged else stat | {"sha256": checksum(path)}
        return found

    def settings(self, step: str) -> dict[str, Any]:
        return self.plan.tasks[step].settings

    def with_earlier(self, steps: list[str]) -> list[str]:
        return self.plan.with_earlier(steps)

    def fingerprint(self, step: str) -> str:
        return self._both(step)[0]

    def edition(self, step: str) -> str:
        return self._both(step)[1]

    def is_usable(self, step: str) -> bool:
        record = self.folder.record(step)
        return record.get("fingerprint") == self.fingerprint(step) and self.folder.is_whole(record)

    def is_current(self, step: str) -> bool:
        return self.is_usable(step) and self.folder.record(step)["edition"] == self.edition(step)

    def _both(self, step: str) -> tuple[str, str]:
        if step not in self._digests:
            task = self.plan.tasks[step]
            earlier = [self._both(need) for need in task.needs]
            data = [] if earlier else list(self.data.values())
            contents = [file["sha256"] for file in data] + ([] if earlier else self.plan.data_names)
            fingerprint = digest(step, portable(task.settings), contents, [pair[0] for pair in earlier])
            code = library_digest(self.plan.library), checksum(task.script)
            self._digests[step] = fingerprint, digest(fingerprint, code, data, earlier)
        return self._digests[step]
