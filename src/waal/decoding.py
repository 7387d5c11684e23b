"""Bytes to text, for YAML files and tables alike."""

import codecs
import re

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


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _encoding_of(raw: bytes, place: str, way_out: str) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if raw.isascii() or _decodes(raw, "utf-8"):
        return "utf-8"
    encoding = "cp932" if _JAPANESE_PAIR.search(raw) and _decodes(raw, "cp932") else "cp1252"
    language = "Japanese" if encoding == "cp932" else "Western European"
    warn(f"{place} is not UTF-8 and was read as {language} text ({encoding}). If names look wrong, {way_out}.")
    return encoding


def to_utf8(raw: bytes, place: str, encoding: str | None = None, way_out: str = "save it as UTF-8") -> bytes:
    """The same text in UTF-8, without a byte-order mark."""
    encoding = encoding or _encoding_of(raw, place, way_out)
    if encoding == "utf-8" and raw.isascii():
        return raw
    try:
        return raw.decode(encoding).lstrip("\ufeff").encode()
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise StudyError(f"{place}, line {line}: this is not {encoding} text; {way_out}.") from error
