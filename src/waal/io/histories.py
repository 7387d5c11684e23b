"""Capture histories from MARK .inp files, `ch` tables and tables with a column for each year. They stay text."""

import re
import statistics
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from waal.config.survival import CaptureHistories
from waal.decoding import to_utf8
from waal.errors import StudyError, warn
from waal.io.tables import Table, read_table
from waal.io.tables.cells import Cells
from waal.io.tables.headings import Layout
from waal.io.tables.unpack import unpacked
from waal.survival.histories import Histories

_OCCASION = re.compile(r"[^\d]*((?:1[89]|2\d)\d\d)(?:\s*[-/_]\s*\d+)?\D?")
_FEWEST_OCCASIONS, _MOST_OCCASIONS, _MOST_STATES = 3, 200, 9


def _years(headings: Sequence[str]) -> dict[str, int]:
    return {heading: int(match[1]) for heading in headings if (match := _OCCASION.fullmatch(heading.strip()))}


class _HistoryLayout(Layout):
    def lacking(self, row: Sequence[str]) -> list[str]:
        """Columns headed by years will do in place of `ch`."""
        return [need for need in super().lacking(row) if need != "ch" or len(_years(row)) < _FEWEST_OCCASIONS]


_TABLE = _HistoryLayout(
    {
        "ch": ["history", "capture_history"],
        "freq": ["frequency", "count", "n"],
        "group": ["sex"],
        "age": ["age_at_first_capture"],
    },
    required=["ch"],
    keep_others=True,
)


def _inp_table(file: CaptureHistories) -> Table:
    """A row for each record and group."""
    raw, place = unpacked(file.path, file.member)
    text = str(to_utf8(raw, place, file.encoding, "set `encoding` for it in inputs.yaml"), "utf-8").rstrip("\x1a")
    text = re.sub(
        r"/\*.*?\*/", lambda comment: " " + "\n" * comment[0].count("\n"), re.sub(r"\r\n?", "\n", text), flags=re.S
    )
    records, line = [], 1
    for record in text.split(";"):
        if record.strip():
            records.append((line + record[: len(record) - len(record.lstrip())].count("\n"), record.split()))
        line += record.count("\n")
    if not records:
        raise StudyError(f"{place}: the file holds no histories.")
    width = statistics.mode(len(fields) for _, fields in records)
    for line, fields in records:
        if len(fields) != width or width <= len(file.groups or "1") or "/*" in "".join(fields):
            raise StudyError(
                f"{place}, line {line}: each record needs a history and a frequency for every group, and ends with a "
                "semicolon. Look for a missing one, or a comment left open."
            )
    groups = file.groups or [str(number) for number in range(1, width)]
    if len(groups) > 1 and not file.groups:
        warn(
            f"{place}: its {len(groups)} columns of numbers were read as groups. Name them under `groups`, leaving "
            "out any covariates."
        )
    rows = [
        (line, fields[0], freq, group)
        for line, fields in records
        for group, freq in zip(groups, fields[1:], strict=False)
    ]
    lines, *columns = zip(*rows, strict=True)
    cells = {name: pa.chunked_array([values]) for name, values in zip(("ch", "freq", "group"), columns, strict=True)}
    return Table(Cells(place, cells, np.array(lines), " "), file, {})


def _event(text: str) -> str:
    text = {"true": "1", "false": "0"}.get(text.lower(), re.sub(r"[.,]0+$", "", text))
    if len(text) != 1:
        raise ValueError("write 0 for not seen, and 1 or a state's letter for seen")
    return text


def _joined_years(table: Table, first_year: int | None) -> pd.Series:
    years = dict(sorted(_years(table.names).items(), key=lambda item: item[1]))
    found = list(years.values())
    if found != list(range(first_year or found[0], (first_year or found[0]) + len(found))):
        raise StudyError(
            f"{table.place}: its year columns, {found[0]} to {found[-1]}, must follow each other from first_year. "
            "For a year without fieldwork, add a column of zeros."
        )
    return pd.Series(np.sum([table.parsed(name, _event, dtype=object) for name in years], axis=0), dtype="str")


def _checked(table: Table, ch: pd.Series, name: str) -> pd.Series:
    table.refuse(
        ~ch.str.fullmatch("[0-9A-Za-z]+") | ch.str.fullmatch(r"\d+[eE]\d{1,2}"),
        name,
        "a history is a string of 0, 1 or states' letters. If a spreadsheet made a number of it, format the column as text",
    )
    longest = ch.str.len().max()
    table.refuse(
        ch.str.len() < longest,
        name,
        f"others have {longest} occasions. A spreadsheet may have dropped its leading zeros; save the column as text",
    )
    table.refuse(ch.str.fullmatch("0+"), name, "this bird was never seen")
    if not _FEWEST_OCCASIONS <= longest <= _MOST_OCCASIONS or len(set("".join(ch.unique())) - {"0"}) > _MOST_STATES:
        raise StudyError(
            f"{table.place}: histories need {_FEWEST_OCCASIONS} to {_MOST_OCCASIONS} occasions, and at most "
            f"{_MOST_STATES} states."
        )
    return ch


def _whole(table: Table, name: str, read: Callable[[str], np.ndarray], default: int) -> np.ndarray:
    values = read(name) if name in table else np.full(len(table), default)
    table.refuse(values % 1 != 0, name, "it must be a whole number")
    return values.astype(int)


def read_histories(file: CaptureHistories) -> Histories:
    is_inp = ".inp" in [suffix.lower() for suffix in Path(file.member or file.path).suffixes]
    table = _inp_table(file) if is_inp else read_table(file, _TABLE)
    if "ch" in table:
        ch = _checked(table, pd.Series(table.text("ch").astype(str)).str.lstrip("'"), "ch")
    else:
        ch = _checked(table, _joined_years(table, file.first_year), next(iter(_years(table.names))))
    freq, age = _whole(table, "freq", partial(table.number, is_count=True), 1), _whole(table, "age", table.count, 0)
    if not (freq * (ch.str.count("[^0]") > 1)).any():
        raise StudyError(f"{table.place}: no bird was seen twice, so survival cannot be estimated.")
    group = (
        pd.Series(table.text("group", loosely=True).astype(str)).replace("", "not recorded")
        if "group" in table
        else "all"
    )
    return Histories.of(ch, freq, group, age)
