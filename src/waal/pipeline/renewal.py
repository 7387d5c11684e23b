"""Copies shipped files into a working folder, and never over one that the user has edited."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path

from waal.errors import StudyError

MANIFEST = ".waal-files.json"


def text_checksum(path: Path) -> str:
    """The same for any line endings, which git may change without any edit."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def _manifest(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / MANIFEST).read_bytes())) if (folder / MANIFEST).is_file() else {}
    except (ValueError, TypeError):
        raise StudyError(f"{folder / MANIFEST} is damaged. Delete it, and run the command again.") from None


def folder_version(folder: Path) -> tuple[int, ...]:
    """That of the waal which made the folder, or last renewed it. Empty for those before 0.4.0, which did not say."""
    return version_numbers(_manifest(folder).get("version", ""))


def ever_copied(folder: Path) -> set[str]:
    return set(_manifest(folder))


def is_renewed(source: Path, folder: Path, names: Iterable[str]) -> bool:
    """Whether the folder has been given, or offered, the shipped version of each of these that it was ever given."""
    copied = _manifest(folder)
    given = [name for name in names if name in copied]
    return all(text_checksum(source / name) in (copied[name], copied.get(f"{name}.new")) for name in given)


def version_numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", text)))


def _write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.draft")
    draft.write_bytes(content)
    draft.replace(path)


def renew(source: Path, folder: Path, names: Iterable[str], released: Mapping[str, str]) -> dict[str, str]:
    """Copy these files, and return what became of each that differed: `added`, `renewed` or `kept`.

    A file is unedited if its checksum is the one in the folder's manifest, or in `released`. An edited one is
    kept, and the shipped one goes beside it, ending in .new. Once that has gone and the file has changed, the two are
    taken to have been merged.
    """
    copied, outcomes = _manifest(folder), {}

    def is_edited(name: str) -> bool:
        return (folder / name).exists() and text_checksum(folder / name) not in (copied.get(name), released.get(name))

    def is_merged(name: str, shipped: str) -> bool:
        was_offered = copied.get(f"{name}.new") == shipped and not (folder / f"{name}.new").exists()
        return was_offered and text_checksum(folder / name) != copied.get(f"{name}.kept")

    for name in names:
        shipped = text_checksum(source / name)
        exists = (folder / name).exists()
        if exists and (text_checksum(folder / name) == shipped or (is_edited(name) and is_merged(name, shipped))):
            copied[name] = shipped
        elif not is_edited(name) or copied.get(name) != shipped:
            outcomes[name] = "kept" if is_edited(name) else "renewed" if exists else "added"
            target = f"{name}.new" if is_edited(name) else name
            if is_edited(name):
                copied[f"{name}.kept"] = text_checksum(folder / name)
            if not is_edited(target):
                _write_whole(folder / target, (source / name).read_bytes())
                copied[target] = shipped
    _write_whole(folder / MANIFEST, json.dumps(copied | {"version": version("waal")}, indent=1).encode())
    return outcomes
