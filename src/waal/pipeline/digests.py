"""Digests of files and settings, by which a change is noticed."""

import hashlib
import json
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python


@lru_cache(4096)
def _checksum(path: Path, *version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def checksum(path: Path) -> str:
    """Each process reads a file for itself, and again if the system has noted any change to it since."""
    stat = path.stat()
    return _checksum(path, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)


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
