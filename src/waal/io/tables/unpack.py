"""The bytes of a table, taken out of any zip or compression around it."""

import bz2
import gzip
import io
import lzma
import mmap
import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from types import ModuleType

from waal.config import ceilings
from waal.config.decoding import Bytes
from waal.errors import StudyError, suggestion

_ZIP = b"PK\x03\x04"
_COMPRESSIONS = {rb"\x1f\x8b": gzip, rb"BZh\d1AY&SY": bz2, rb"\xfd7zXZ\x00": lzma}
_MAPPED_BYTES = 200_000
_TABLE_ENDINGS = (
    *(".csv", ".tsv", ".txt", ".tab", ".dat", ".inp"),
    *(".xlsx", ".xls", ".ods", ".parquet", ".rds", ".rda", ".rdata"),
)


def _check_size(size: int, place: str) -> None:
    if size > ceilings.UNPACKED_BYTES:
        raise StudyError(f"{place}: unpacks to more than the limit of {ceilings.UNPACKED_BYTES:,} bytes.")


def is_workbook(raw: Bytes) -> bool:
    """For bytes that are already unpacked, so that a zip can only be a workbook."""
    return raw[:4] in (b"\xd0\xcf\x11\xe0", _ZIP)


def _member(archive: zipfile.ZipFile, place: str, wanted: str | None, usual: Sequence[str]) -> str:
    names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
    tables = [name for name in names if name.lower().endswith(_TABLE_ENDINGS)] or names
    if wanted:
        found = [name for name in names if wanted in (name, PurePosixPath(name).name)]
        if len(found) != 1:
            raise StudyError(f"{place}: holds no single member '{wanted}'. {suggestion(wanted, tables)}")
        return found[0]
    for pattern in (*usual, "*"):
        found = [name for name in tables if PurePosixPath(name.lower()).match(pattern)]
        if len(found) == 1:
            return found[0]
    raise StudyError(f"{place}: set `member` to the file to read. It holds: {', '.join(tables) or 'nothing'}.")


def _unzipped(raw: bytes, place: str, member: str | None, usual: Sequence[str]) -> tuple[bytes, str]:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            _check_size(sum(entry.file_size for entry in archive.infolist()), place)
            return raw, place
        name = _member(archive, place, member, usual)
        _check_size(archive.getinfo(name).file_size, place)
        inner = archive.read(name)
        place = f"{place}, {PurePosixPath(name).name}"
    return _unzipped(inner, place, None, ()) if inner.startswith(_ZIP) else (inner, place)


def _decompressed(raw: bytes, place: str, codec: ModuleType) -> bytes:
    # Such a file does not state a size that can be trusted, so it is measured before any of it is kept.
    size = 0
    with codec.open(io.BytesIO(raw)) as stream:
        while chunk := stream.read(1 << 24):
            size += len(chunk)
            _check_size(size, place)
    return codec.decompress(raw)


def unpacked(path: Path, member: str | None = None, usual_members: Sequence[str] = ()) -> tuple[Bytes, str]:
    """The table's bytes, and its name for messages. `usual_members` are patterns to try when no member is named."""
    place = str(path)
    try:
        _check_size(path.stat().st_size, place)
        with path.open("rb") as file:
            raw: Bytes = (
                mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
                if path.stat().st_size > _MAPPED_BYTES
                else file.read()
            )
        for mark, codec in _COMPRESSIONS.items():
            if re.match(mark, raw[:10], re.S):
                raw = _decompressed(raw[:], place, codec)
        return _unzipped(raw[:], place, member, usual_members) if raw[:4] == _ZIP else (raw, place)
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError) as error:
        raise StudyError(f"{place}: cannot be read ({error}). If it was downloaded, download it again.") from error
