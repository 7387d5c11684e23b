"""Bytes to text, for YAML files and tables alike."""

import codecs
import re
from collections.abc import Iterator
from mmap import mmap

from waal.errors import StudyError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Two kana or common kanji in a row. Their lead bytes are punctuation, not letters, in Western code pages.
_JAPANESE_PAIR = re.compile(rb"(?:[\x81-\x98][\x40-\xfc]){2}")


# A large file is mapped, not copied into memory.
Bytes = bytes | mmap


def pieces(raw: Bytes) -> Iterator[bytes]:
    return (raw[start : start + 2**16] for start in range(0, len(raw), 2**16))


def _decodes(raw: Bytes, encoding: str) -> bool:
    try:
        str(raw, encoding)
    except UnicodeDecodeError:
        return False
    return True


def _encoding_of(raw: Bytes, place: str, way_out: str) -> str:
    head = raw[:2000]
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if all(piece.isascii() for piece in pieces(raw)):
        return "ascii"
    if _decodes(raw, "utf-8"):
        return "utf-8"
    encoding = "cp932" if _JAPANESE_PAIR.search(raw) and _decodes(raw, "cp932") else "cp1252"
    language = "Japanese" if encoding == "cp932" else "Western European"
    warn(f"{place} is not UTF-8 and was read as {language} text ({encoding}). If names look wrong, {way_out}.")
    return encoding


def to_utf8(raw: Bytes, place: str, encoding: str | None = None, way_out: str = "save it as UTF-8") -> Bytes:
    """The same text in UTF-8, without a byte-order mark."""
    if not encoding:
        encoding = _encoding_of(raw, place, way_out)
        if encoding == "ascii":
            return raw
    try:
        return str(raw, encoding).lstrip("\ufeff").encode()
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise StudyError(f"{place}, line {line}: this is not {encoding} text; {way_out}.") from error
