"""The output folder: results reach it whole, one step at a time, each with a record."""

import filecmp
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from filelock import FileLock

from waal.errors import StudyError
from waal.pipeline.digests import checksum

FORMAT_VERSION = 1
Record = dict[str, Any]


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


_parsed = lru_cache(64)(json.loads)  # A run reads its records thousands of times.


class OutputFolder:
    """A step writes into a staging folder, and `publish` moves the files into place.

    The step's record lists its files. While they move, it says `unfinished`, so after an interruption
    nothing takes them as current, and the next run or `clean` still knows which they are.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._private = path / ".waal"
        self._locks: dict[int, FileLock] = {}  # By process, since a fork may not use its parent's.

    def record(self, step: str) -> Record:
        """The step's record, or an empty one."""
        file = self.path / "records" / f"{step}.json"
        try:
            record = _parsed(file.read_text(encoding="utf-8"))
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return {}
        if not isinstance(record, dict) or "format_version" not in record:
            return {}
        if record["format_version"] > FORMAT_VERSION:
            raise StudyError(f"{file}: written by a later version of waal. Upgrade, or choose another output folder.")
        return dict(record)

    def is_whole(self, record: Record) -> bool:
        """Whether the step finished, and every file that it wrote is still there as it wrote it."""
        if record.get("status") not in ("done", "skipped"):
            return False
        files = ((self.path / name, size) for name, size in record["files"].items())
        is_there = all(file.is_file() and file.stat().st_size == size for file, size in files)
        return is_there and all(checksum(self.path / name) == sha for name, sha in record.get("checksums", {}).items())

    def steps(self) -> list[str]:
        """Those that have a record."""
        return [file.stem for file in sorted(self.path.glob("records/*.json")) if self.record(file.stem)]

    def writer_of(self, name: str) -> str | None:
        """The step whose record lists this file."""
        return next((step for step in self.steps() if name in self.record(step)["files"]), None)

    @contextmanager
    def locked(self) -> Iterator[None]:
        self._private.mkdir(parents=True, exist_ok=True)
        with self._locks.setdefault(os.getpid(), FileLock(self._private / "folder.lock")):
            yield

    @contextmanager
    def staging(self, step: str) -> Iterator[Path]:
        """An empty folder for the step's files. A second run of the same step waits here for the first."""
        folder = self._private / step
        self._private.mkdir(parents=True, exist_ok=True)
        with FileLock(self._private / f"{step}.lock"):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            try:
                yield folder
            finally:
                shutil.rmtree(folder, ignore_errors=True)

    def publish(self, step: str, staged: Path, record: Record) -> None:
        files = [file for file in sorted(staged.rglob("*")) if file.is_file()]
        sizes = {file.relative_to(staged).as_posix(): file.stat().st_size for file in files}
        for file in files:
            _flush(file)
        with self.locked():
            old = self.record(step)
            self._refuse_to_overwrite(step, staged, [name for name in sizes if name not in old.get("files", {})])
            (self._private / f"{step}.files").write_text("\n".join([*sizes, f"records/{step}.json"]), "utf-8")
            self._write_record(step, {"status": "unfinished", "files": old.get("files", {}) | sizes})
            # The same results again replace the old in place, so a reader never finds one missing.
            same = sizes if all(old.get(key) == record.get(key) for key in ("fingerprint", "edition", "read")) else {}
            self._remove([name for name in old.get("files", {}) if name not in same])
            for name in sizes:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                (staged / name).replace(self.path / name)
            checksums = {name: checksum(self.path / name) for name in sizes}
            self._write_record(step, record | {"files": sizes, "checksums": checksums})

    def _refuse_to_overwrite(self, step: str, staged: Path, names: list[str]) -> None:
        """A file that no record lists is the user's. A private list outlives a damaged record."""
        for other in set(self.steps()) - {step}:
            if both := sorted(self.record(other)["files"].keys() & set(names)):
                raise StudyError(f"step {step} writes {both[0]}, which is step {other}'s. Give it another name.")
        listed = self._private / f"{step}.files"
        ours = set(listed.read_text("utf-8").splitlines()) if listed.is_file() else set()
        taken = [self.path / name for name in names if name not in ours and os.path.lexists(self.path / name)]
        taken = [
            path
            for path in taken
            if not path.is_file() or not filecmp.cmp(path, staged / path.relative_to(self.path), False)
        ]
        record = self.path / "records" / f"{step}.json"
        if not ours and record.exists() and not self.record(step):
            taken.append(record)
        if taken:
            raise StudyError(
                f"{taken[0]} was not written by waal, and would be overwritten. Move it, or choose another output folder."
            )

    def amend(self, step: str, name: str, change: Callable[[bytes], bytes]) -> bool:
        """Rewrite one of a step's files, if it is there. Its size no longer matches the record, so the step will run again."""
        if name not in self.record(step).get("files", {}) or not (self.path / name).is_file():
            return False
        with self.locked():
            content = (self.path / name).read_bytes()
            if (changed := change(content)) != content:
                draft = self._private / "amended"
                draft.write_bytes(changed)
                draft.replace(self.path / name)
        return True

    def withdraw(self, step: str) -> int:
        """Remove a step's results and its record. Returns the number of results."""
        with self.locked():
            names = list(self.record(step).get("files", {}))
            self._remove([*names, f"records/{step}.json"])
        return len(names)

    def clean(self) -> int:
        """Remove what the records list and nothing else. Returns the number of results removed."""
        count = sum(self.withdraw(step) for step in self.steps())
        shutil.rmtree(self._private, ignore_errors=True)
        with suppress(OSError):
            self.path.rmdir()
        return count

    def _remove(self, names: list[str]) -> None:
        inside = [Path(name) for name in names if not Path(name).is_absolute() and ".." not in Path(name).parts]
        for name in inside:
            (self.path / name).unlink(missing_ok=True)
        for folder in {name.parent for name in inside} - {Path()}:
            with suppress(OSError):
                (self.path / folder).rmdir()

    def _write_record(self, step: str, record: Record) -> None:
        draft = self._private / f"{step}.json"
        draft.write_text(json.dumps({"format_version": FORMAT_VERSION, "step": step} | record, indent=1), "utf-8")
        _flush(draft)
        (self.path / "records").mkdir(exist_ok=True)
        draft.replace(self.path / "records" / draft.name)
