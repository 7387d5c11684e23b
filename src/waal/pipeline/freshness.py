"""Whether a step's stored results are those of the study as it now stands."""

import hashlib
import json
from functools import cache, cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from waal.config.study import Study
from waal.io.provenance import DEMO_MARKER, data_files
from waal.pipeline.folder import OutputFolder
from waal.pipeline.steps import STEPS
from waal.pipeline.workspace import PACKAGE, workspace


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=to_jsonable_python).encode()).hexdigest()


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _library_digest() -> str:
    return _digest([_checksum(path) for path in sorted(PACKAGE.rglob("*.*")) if path.suffix != ".pyc"])


def _companions(path: Path) -> list[Path]:
    """A data file, and the files beside it that change how it is read."""
    sidecars = [path.with_suffix(end) for end in (".dbf", ".prj")] if path.suffix.lower() == ".shp" else []
    return [file for file in (path, *sidecars, path.parent / DEMO_MARKER) if file.is_file()]


class Freshness:
    """Two digests describe a step's results.

    The `fingerprint` covers its settings, the contents of the data and the steps before it: a script
    refuses to build on results with another. The `edition` adds the code and the data files' dates:
    `make` reruns a step with another.
    """

    def __init__(self, study: Study, folder: OutputFolder) -> None:
        self.study, self.folder = study, folder
        self._digests: dict[str, tuple[str, str]] = {}

    @cached_property
    def data(self) -> dict[str, dict[str, Any]]:
        """Size, date and checksum of each data file. The checksum on record is reused while the first two match."""
        known, found = self.folder.record("00").get("data", {}), {}
        for path in (file for named in data_files(self.study.inputs) for file in _companions(named)):
            name, stat = str(path.resolve()), {"bytes": path.stat().st_size, "modified_ns": path.stat().st_mtime_ns}
            unchanged = stat.items() <= known.get(name, {}).items()
            found[name] = known[name] if unchanged else stat | {"sha256": _checksum(path)}
        return found

    def settings(self, step: str) -> dict[str, Any]:
        return {name: attrgetter(name)(self.study) for name in STEPS[step].settings}

    def fingerprint(self, step: str) -> str:
        return self._both(step)[0]

    def edition(self, step: str) -> str:
        return self._both(step)[1]

    def is_usable(self, step: str) -> bool:
        record = self.folder.record(step)
        return record.get("fingerprint") == self.fingerprint(step) and self.folder.is_whole(record)

    def is_current(self, step: str) -> bool:
        return self.is_usable(step) and self.folder.record(step)["edition"] == self.edition(step)

    def with_earlier(self, steps: list[str]) -> list[str]:
        """These steps and all that they need, in order."""
        wanted = set(steps)
        for step in reversed(STEPS):
            if step in wanted:
                wanted.update(STEPS[step].needs(self.study))
        return [step for step in STEPS if step in wanted]

    def _portable(self, value: Any) -> Any:
        """Settings without their defaults or folders, so that neither a new key nor a move makes results stale."""
        if isinstance(value, BaseModel):
            value = value.model_dump(exclude_defaults=True, exclude={"data_dir"})
        if isinstance(value, dict):
            return {key: self._portable(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._portable(item) for item in value]
        return value.name if isinstance(value, Path) else value

    def _both(self, step: str) -> tuple[str, str]:
        if step not in self._digests:
            earlier = [self._both(need) for need in STEPS[step].needs(self.study)]
            data = [] if earlier else list(self.data.values())
            contents = [file["sha256"] for file in data]
            fingerprint = _digest(step, self._portable(self.settings(step)), contents, [pair[0] for pair in earlier])
            script = workspace() / "scripts" / STEPS[step].script
            code = _library_digest(), _checksum(script) if script.is_file() else None
            self._digests[step] = fingerprint, _digest(fingerprint, code, data, earlier)
        return self._digests[step]
