"""A table whose columns are read as numbers, positions, dates or text, with each fault placed on its line."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from waal.config.base import TableFile, files_matching
from waal.errors import Faults, StudyError, warn
from waal.frames import categorical, group_numbers
from waal.io.readings import Reading, described
from waal.io.tables import selection, spelling
from waal.io.tables.cells import Cells, with_a_row_a_year
from waal.io.tables.column import Column
from waal.io.tables.formats import read_cells
from waal.io.tables.headings import FILTER, LABEL, OTHER, Layout, plain
from waal.io.tables.margins import without_margins
from waal.io.tables.unpack import unpacked
from waal.io.tables.unread import unread_doubts
from waal.io.units import hooks_unit

_FAULTS_SHOWN, _FAULTS_MENDED_BY_HAND = 5, 15
_NO = ("false", "f", "0", "no", "n", "non", "faux", "falso")
_SMALL_FILE_BYTES = 2_000_000
_ERROR_CELL = re.compile(r"#(DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC|N/A|FORMULA|NAME\?)!|#NAME\?|Err:\d+")
_ERROR_CAUSE = "that is an error cell, or a formula that was never worked out. Mend it in the spreadsheet"
_MISSING_CODE = re.compile(r"-9{3,}([.,][09]+)?")
_CODE_CAUSE = "that looks like a code for a missing value. Leave such cells blank"


class Table:
    """Blank cells come back as NaN, NaT or empty text where `blank` allows them, and are faults otherwise."""

    def __init__(
        self, cells: Cells, options: TableFile, margins: dict[str, int], set_aside: Mapping[str, Cells] = {}
    ) -> None:
        self._cells, self._options = cells, options
        self.place = cells.place
        self.margins, self._set_aside = margins, dict(set_aside)
        self._hooks_unit = options.hooks_unit
        self._columns = {name: Column(column) for name, column in cells.columns.items()}

    def __len__(self) -> int:
        return len(self._cells.lines)

    def __contains__(self, name: str) -> bool:
        return name in self._cells.columns

    @property
    def names(self) -> list[str]:
        return [name for name in self._cells.columns if not name.startswith(LABEL)]

    @property
    def labels(self) -> list[str]:
        """Columns that no reader asked for, but that name a row's set, vessel or fishery."""
        return [name for name in self._cells.columns if name.startswith(LABEL)]

    @property
    def headings(self) -> Sequence[str]:
        """All of the file's, read or not."""
        return self._cells.headings

    def heading_of(self, name: str) -> str:
        return self._options.columns.get(name) or ""

    def reading(self, also: Iterable[str] = ()) -> Reading:
        """Which column took which role. `also` are headings that were read as they stand."""
        roles = {name: self.heading_of(name) for name in self._options.columns if self.heading_of(name)}
        roles |= {heading: heading for heading in also}
        roles |= {f"`where` on {each}": f"`where` on {each}" for each in self._options.where}
        used = {plain(each) for each in ("", *roles.values(), *self._options.where)}
        return described(self._options.path, roles, [each.strip() for each in self.headings if plain(each) not in used])

    def where(self, row: int) -> str:
        return self._cells.where(row)

    def only(self, rows: np.ndarray) -> "Table":
        return Table(self._cells.only(rows), self._options, self.margins, self._set_aside)

    def without(self, rows: np.ndarray, reason: str) -> "Table":
        """The other rows. These are counted in `margins` under the reason, and can be had from `set_aside`."""
        if not rows.any():
            return self
        margins, set_aside = (
            self.margins | {reason: int(rows.sum())},
            self._set_aside | {reason: self._cells.only(rows)},
        )
        return Table(self._cells.only(~rows), self._options, margins, set_aside)

    @property
    def set_aside(self) -> dict[str, "Table"]:
        return {reason: Table(cells, self._options, {}) for reason, cells in self._set_aside.items()}

    def codes(self, names: Sequence[str]) -> np.ndarray:
        """A number for each row, the same for rows that have the same labels in these columns."""
        columns = {}
        for name in names:
            column = self._columns[name]
            columns[name] = column.by_row(
                pd.factorize(np.array(list(map(spelling.label_key, column.distinct)), object))[0]
            )
        return group_numbers(pd.DataFrame(columns, range(len(self))), names)

    def refuse(self, rows: np.ndarray, name: str, cause: str) -> None:
        """Raise a fault for the rows marked, if there are any."""
        if not np.any(rows):
            return
        at = np.flatnonzero(rows)
        # A few typed cells are each mended by hand. Many have one cause, which a sample shows.
        shown = len(at) if len(at) <= _FAULTS_MENDED_BY_HAND else _FAULTS_SHOWN
        sentence = cause if cause.endswith((".", "?")) else f"{cause}."
        faults = [
            f"{self.where(row)}: {name} is {self._cells.at(name, row)[:60] or 'blank'}; {sentence}"
            for row in at[:shown]
        ]
        if len(at) > shown:
            faults.append(f"{self.place}: {len(at) - shown:,} more rows have the same fault.")
        raise StudyError("\n".join(faults))

    def text(self, name: str, blank: bool = True, loosely: bool = False) -> pd.Categorical:
        """Trimmed text. No word stands for a missing value here, so NA stays as it is.

        Read `loosely`, labels that differ only in case, width or a final stop take their first spelling.
        """
        words = self._columns[name].distinct
        for pattern, cause in ((_ERROR_CELL, _ERROR_CAUSE), (_MISSING_CODE, _CODE_CAUSE)):
            if any(marked := [bool(pattern.fullmatch(word.strip())) for word in words]):
                self.refuse(self._columns[name].by_row(np.array(marked)), name, cause)
        labels = pd.Series([" ".join(word.split()) for word in words], dtype=object)
        if loosely:
            labels = labels.groupby(labels.map(spelling.loose)).transform("first")
        codes = np.arange(len(words), dtype=np.min_scalar_type(-len(words) - 1))
        values = categorical(self._columns[name].by_row(codes), labels)
        if not blank:
            self.refuse(values == "", name, "a value is needed")
        return values

    def has_words(self, name: str) -> bool:
        return any(spelling.loose(word) not in spelling.BLANKS for word in self._columns[name].words)

    def as_written(self, name: str) -> np.ndarray:
        """The cells as text, untouched."""
        return self._columns[name].by_row(np.array(self._columns[name].distinct, object))

    def parsed(self, name: str, parse: Callable[[str], Any], blank: bool = False, dtype: Any = float) -> np.ndarray:
        """`parse` applied once to each distinct cell. Its ValueError becomes a fault on that cell's lines."""
        words = self._columns[name].distinct
        values = np.full(len(words), None, dtype)
        causes: dict[str, list[int]] = {}
        for code, word in enumerate(map(spelling.tidy, words)):
            try:
                if _ERROR_CELL.fullmatch(word):
                    raise ValueError(_ERROR_CAUSE)
                if word.lower() not in spelling.BLANKS:
                    values[code] = parse(word)
                elif not blank:
                    raise ValueError("a value is needed")
            except ValueError as error:
                causes.setdefault(str(error), []).append(code)
        faults = Faults()
        for cause, codes in list(causes.items())[:_FAULTS_MENDED_BY_HAND]:
            with faults.gathered():
                self.refuse(self._columns[name].by_row(np.isin(np.arange(len(words)), codes)), name, cause)
        faults.raise_any()
        return self._columns[name].by_row(values)

    def number(self, name: str, blank: bool = False, is_count: bool = False) -> np.ndarray:
        values = self._columns[name].plain_numbers()
        if values is None or self._may_hold_thousands(name, is_count):
            mark = self._decimal_mark(name, is_count)
            values = self.parsed(name, lambda text: spelling.number(text, mark), blank)
        self.refuse(np.isinf(values) if blank else ~np.isfinite(values), name, "a number is needed")
        self._refuse_missing_codes(name, values, is_count)
        return values

    def _refuse_missing_codes(self, name: str, values: np.ndarray, is_count: bool) -> None:
        """-999 and its like anywhere; and -99, or 999 and its like, where they lie far from every other value."""
        for code in (np.fmin.reduce(values, initial=0), np.fmax.reduce(values, initial=0)):
            text = f"{code:.10g}"
            if re.fullmatch(r"-9{2,}(\.9+)?|9{3,}(\.9+)?", text) and not (is_count and code < 0 and name != "freq"):
                others = np.abs(values[(values != code) & ~np.isnan(values)])
                if _MISSING_CODE.fullmatch(text) or (len(others) > 2 and abs(code) > 5 * others.max()):
                    self.refuse(values == code, name, _CODE_CAUSE)

    def count(self, name: str, blank: bool = False) -> np.ndarray:
        values = self.number(name, blank, is_count=True)
        self.refuse(values < 0, name, f"{name} cannot be negative")
        return values

    def hooks(self, name: str = "hooks", blank: bool = False, usual_unit: float | None = None) -> np.ndarray:
        """A count of single hooks, whatever unit the file has them in."""
        values = self.count(name, blank)
        self._hooks_unit = hooks_unit(values, self.heading_of(name), self._options.hooks_unit or usual_unit, self.place)
        return values if self._hooks_unit == 1 else values * self._hooks_unit

    def total_hooks(self, unit_of: "Table") -> float:
        """For rows that are set aside, and so are not checked: the sum of the hooks that are numbers."""
        try:
            values = self.count("hooks", blank=True)
        except StudyError:
            values = pd.to_numeric(pd.Series(self.as_written("hooks")), errors="coerce").clip(lower=0).to_numpy(float)
        return float(np.nansum(values)) * (unit_of._hooks_unit or 1)

    def flags(self) -> pd.Categorical:
        """The column `fleet`, blank where it has none. R writes NA for that, which is also Namibia's two-letter code."""
        flags = self.text("fleet", loosely=True)
        labels = [spelling.tidy(label).casefold() for label in flags.categories]
        others = [label for label in labels if label not in spelling.BLANKS]
        is_namibia = "na" in labels and (not others or any(len(label) == 2 for label in others))
        if is_namibia:
            warn(
                f"{self.place}: the flag NA was read as Namibia. If it means that there is none, make those cells blank."
            )
        elif "na" in labels and not getattr(self._options, "fleet", None):
            warn(
                f"{self.place}: the flag NA was read as no flag. If it means Namibia, write NAM; if not, leave it blank."
            )
        is_blank = [label in spelling.BLANKS and not (is_namibia and label == "na") for label in labels]
        return categorical(flags.codes, flags.categories.where(~np.array(is_blank, bool), ""))

    def share(self, name: str, blank: bool = False) -> np.ndarray:
        def parse(text: str) -> float:
            return spelling.number(text.rstrip("% ").replace(",", "."), ".") / (100 if text.endswith("%") else 1)

        values = self.parsed(name, parse, blank)
        self.refuse((values < 0) | (values > 1), name, "a share is between 0 and 1, or is written with %")
        return values

    def latitude(self, blank: bool = False) -> np.ndarray:
        lat = self._coordinate("lat", "NS", blank)
        if (beyond := (lat < -90) | (lat > 90)).any():
            self.refuse(np.isin(lat, (-99, -999, -9999, 999, 9999)), "lat", _CODE_CAUSE)
            self.refuse(
                np.abs(lat) > 360, "lat", "a latitude is in degrees. For tracks in metres, set `crs`, as in EPSG:32724"
            )
            self.refuse(beyond, "lat", "a latitude is within 90. Are latitude and longitude swapped?")
        return self._signed(lat, "lat_side", "s|south|sur|sud", "n|north|norte|nord")

    def _signed(self, degrees: np.ndarray, side: str, negative: str, positive: str) -> np.ndarray:
        if side not in self:
            return degrees
        sides = pd.Series(self.text(side)).str
        if not sides.fullmatch(f"{negative}|{positive}|na|", case=False).all():
            warn(
                f"{self.place}: not all of '{self.heading_of(side)}' is a hemisphere, so those rows keep their own sign."
            )
        return np.where(sides.fullmatch(negative, case=False) & (degrees <= 180), -np.abs(degrees), degrees)

    def says_no(self, name: str) -> np.ndarray:
        """The rows in which a column of yes and no, however they are written, says no."""
        words = self.text(name)
        return words.categories.map(spelling.label_key).isin(_NO)[words.codes]

    def position(self, blank: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The columns lat and lon, in signed degrees."""
        lat = self.latitude(blank)
        lon = self._coordinate("lon", "EW", blank)
        self.refuse((lon < -180) | (lon > 360), "lon", "a longitude is between -180 and 360")
        return lat, self._signed(lon, "lon_side", "w|o|west|oeste|ouest", "e|east|este|est")

    def month(self, name: str = "month", blank: bool = False) -> np.ndarray:
        values = self.parsed(name, spelling.month, blank, np.float32)
        self.refuse((values < 1) | (values > 12), name, "a month is 1 to 12")
        return values

    def year(self, name: str = "year", blank: bool = False) -> np.ndarray:
        seasons, dates = [], []
        # A spreadsheet makes the date 2008-09-01 of the season 2008/09, and leaves 2012/13 as it is.
        as_seasons = {text: re.sub(r"-01( 00:00:00)?$", "", text) for text in self._columns[name].distinct}
        were_seasons = all(spelling.season(new) for old, new in as_seasons.items() if new != old and len(new) == 7)

        def parse(text: str) -> float:
            if (first := spelling.season(as_seasons.get(text, text) if were_seasons else text)) is None:
                if (year := spelling.year_of_date(text)) is None:
                    return spelling.year(text)
                dates.append(f"{text} was read as {year}")
                return year
            seasons.append(f"{text} was read as {first}")
            return first + (self._options.season_year == "end")

        values = self.parsed(name, parse, blank, np.float32)
        self.refuse((values < 1800) | (values > 2500), name, "that is not a likely year")
        if dates:
            warn(f"{self.place}: its years are dates. {dates[0]}, and so on.")
        if seasons and not self._options.season_year:
            warn(f"{self.place}: the season {seasons[0]}, and so on. Set `season_year` to start or end to settle it.")
        return values

    def year_index(self) -> pd.Index:
        """The years of a table that has one row for each."""
        years = pd.Index(self.year().astype(int), name="year")
        self.refuse(years.duplicated(), "year", "that year is already in the table")
        return years

    def moment(self, name: str, blank: bool = False) -> np.ndarray:
        """Dates and times. Whether the day or the month comes first is told from the whole column."""
        if (plain := self._columns[name].plain_moments()) is not None:
            return plain
        readings, errors = [], []
        for order in [self._options.date_order] if self._options.date_order else ["dmy", "mdy"]:
            try:
                readings.append(self.parsed(name, partial(spelling.moment, order=order), blank, "datetime64[us]"))
            except StudyError as error:
                errors.append(str(error))
        if not readings:
            raise StudyError("\n".join(dict.fromkeys(errors)))
        differ = (readings[0] != readings[-1]) & ~np.isnat(readings[0])
        self.refuse(_first(differ), name, "the day or the month could be first. Set `date_order` to dmy or mdy")
        return readings[0]

    def _coordinate(self, name: str, hemispheres: str, blank: bool) -> np.ndarray:
        values = self._columns[name].plain_numbers()
        if values is not None and np.isfinite(values).all():
            return values
        return self.parsed(name, partial(spelling.coordinate, hemispheres=hemispheres), blank)

    def _may_hold_thousands(self, name: str, is_count: bool) -> bool:
        """Whether 1.234 in this column might be more than a thousand."""
        if self._options.decimal == "." or not (is_count or self._options.decimal or self._cells.delimiter == ";"):
            return False
        words = self._columns[name].marked
        return bool(words) and all(spelling.THOUSANDS_OR_DECIMAL.fullmatch(word) for word in words)

    def _decimal_mark(self, name: str, is_count: bool) -> str:
        """The mark that is set; else the one that this column, or failing that the others, can only be read with."""
        if self._options.decimal:
            return self._options.decimal
        words = self._columns[name].marked
        if marks := _telling_marks(words):
            return marks[0]
        doubtful = [word for word in words if spelling.THOUSANDS_OR_DECIMAL.fullmatch(word)]
        if not doubtful:
            return "."
        others = set(_telling_marks(word for other in self.names for word in self._columns[other].marked))
        if len(others) == 1:
            return others.pop()
        if any("," in word for word in doubtful) or self._may_hold_thousands(name, is_count):
            rows = _first(self.parsed(name, doubtful[0].__eq__, blank=True) == 1)
            self.refuse(rows, name, "that could be thousands or a decimal. Set `decimal` to '.' or ',' for this file")
        return "."


def _first(rows: np.ndarray) -> np.ndarray:
    return rows & (np.cumsum(rows) == 1)


def _telling_marks(words: Iterable[str]) -> list[str]:
    """The decimal marks that these words call for, commonest first."""
    readings = (spelling.decimal_marks(re.sub(r"\s*[°%]?\s*[NSEW]?$", "", word)) for word in words)
    return [mark for mark, _ in Counter(marks.pop() for marks in readings if len(marks) == 1).most_common()]


def _cells_of(path: Path, layout: Layout, options: TableFile) -> tuple[Cells, dict[str, int]]:
    raw, place = unpacked(path, options.member, layout.usual_members)
    peeks = bool("hooks" in layout.columns or layout.contested) and len(raw) < _SMALL_FILE_BYTES
    cells = read_cells(raw, place, replace(layout, peeks=peeks), options)
    cells, margins = without_margins(cells, layout)
    if not len(cells.lines):
        raise StudyError(f"{cells.place}: the table has headings but no rows.")
    return selection.with_constant(with_a_row_a_year(cells), layout.added_as, file_label(path)), margins


def _is_season_in_words(cells: Cells, layout: Layout, heading: str) -> bool:
    """Whether the column read as the year says `summer` and the like, while another gives the year or the date."""
    others = layout.positions([each for each in cells.headings if each.strip() != heading])
    words = "".join(Column(cells.columns["year"]).distinct)
    return bool({"year", "date"} & others.keys()) and not re.search(r"\d", words)


def file_label(path: Path) -> str:
    """A file's name without its ending, or endings such as .csv.gz."""
    return Path(path.stem).stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.stem


def read_tables(paths: Sequence[Path], file: TableFile, layout: Layout) -> Table:
    """These files as one table, under the options in `file`. Rows that are left out are counted in its `margins`."""
    usual, layout = layout, layout.with_options(file, str(file.path))
    if file.name_column and len({file_label(path) for path in paths}) < len(paths):
        raise StudyError(f"{file.path}: two of its files have the same name, so `name_column` cannot tell them apart.")
    parts = [_cells_of(path, layout, file) for path in paths]
    everything = selection.joined([cells for cells, _ in parts], str(file.path))
    found = {name: everything.headings[at].strip() for name, at in layout.positions(everything.headings).items()}
    if "year" in found and "year" not in file.columns and _is_season_in_words(everything, layout, found["year"]):
        return read_tables(paths, file.model_copy(update={"ignore": [*file.ignore, found["year"]]}), usual)
    file = file.model_copy(update={"columns": found | file.columns})
    margins = dict(sum((Counter(margins) for _, margins in parts), Counter[str]()))
    is_selected = selection.selected(everything, file.where)
    for doubt in unread_doubts(layout, everything.only(is_selected)):
        warn(f"{everything.place}: {doubt}")
    unwanted = [name for name in everything.columns if name.startswith((FILTER, OTHER)) and not name.startswith(LABEL)]
    read = {name: column for name, column in everything.columns.items() if name not in unwanted}
    table = Table(replace(everything, columns=read), file, margins).without(~is_selected, "not_selected")
    if not file.distinct:
        return table
    ignored = [name for name in layout.long_by if name in table] or table.labels
    return table.without(selection.repeats(table._cells, ignored), "repeated_row")


def read_table(file: TableFile, layout: Layout) -> Table:
    """Read the columns of `layout` from a file or a pattern, leaving out titles, blank rows, totals and footnotes."""
    return read_tables(files_matching(file.path) or [file.path], file, layout)
