"""Program MARK's .inp files."""

import re
import statistics

import numpy as np
import pandas as pd
import pyarrow as pa

from waal.config.decoding import to_utf8
from waal.config.survival import CaptureHistories
from waal.errors import StudyError, warn
from waal.io.tables import Table
from waal.io.tables.cells import Cells
from waal.io.tables.unpack import unpacked


def _refuse_possible_covariates(records: list[list[str]], place: str) -> None:
    """The columns are surely all groups only if each record is in one, or each history is listed once with its counts."""
    table = pd.DataFrame(records).set_index(0).apply(pd.to_numeric, errors="coerce")
    in_one_group = ((table != 0).sum(axis=1) <= 1).all()
    is_summary = (
        table.index.is_unique and table.iloc[:, 0].abs().max() > 1 and table.max().max() < 20 * table.iloc[:, 0].max()
    )
    if (table % 1 != 0).any(axis=None) or not (in_one_group or is_summary):
        raise StudyError(
            f"{place}: some of its {table.shape[1]} columns of numbers may be covariates. "
            "A frequency counts birds, so it must be "
            "a whole number. Name each column of frequencies under `groups`, as in `groups: [all]`; the others are not used."
        )


def inp_table(file: CaptureHistories) -> Table:
    """A row for each record and group."""
    if file.where or file.name_column or file.distinct or not file.path.is_file():
        raise StudyError(f"{file.path}: a .inp file is read whole and alone, without `where`, `distinct` or a pattern.")
    raw, place = unpacked(file.path, file.member)
    text = str(to_utf8(raw, place, file.encoding, "set `encoding` for it in inputs.yaml"), "utf-8").rstrip("\x1a")
    text = re.sub(r"\r\n?", "\n", text)
    # Comments go, but their line breaks stay, so that faults are placed on the right line.
    text = re.sub(r"/\*.*?\*/", lambda comment: " " + "\n" * comment[0].count("\n"), text, flags=re.S)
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
        _refuse_possible_covariates([fields for _, fields in records], place)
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
