"""Capture histories from MARK .inp files, `ch` tables and tables with a column for each year. They stay text."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path

import numpy as np
import pandas as pd

from waal.config.survival import CaptureHistories
from waal.demography.histories import MISSED, UNKNOWN_AGE, Histories
from waal.errors import StudyError, warn
from waal.frames import year_spans
from waal.io.history_codes import event, recoded, states_in
from waal.io.mark import inp_table
from waal.io.readings import note
from waal.io.tables import Table, read_table
from waal.io.tables.headings import Layout, plain
from waal.io.tables.spelling import BLANKS, label_key

_OCCASION = re.compile(r"(\D*)((?:1[89]|2\d)\d\d)(\s*[-/_.]\s*\d+)?\D?")
_FEWEST_OCCASIONS, _MOST_OCCASIONS = 3, 200
_LOOSE_FREQUENCIES = ("count", "n")
_BIRD_HEADINGS = {"ring", "band", "id", "bird", "birdid", "individual", "tag", "ringno", "darvic"}


def _families(headings: Sequence[str]) -> dict[str, dict[str, int]]:
    """Headings that hold a year, by the word before it. R puts an X there."""
    families: dict[str, dict[str, int]] = {}
    for heading in headings:
        if match := _OCCASION.fullmatch(heading.strip()):
            families.setdefault(plain(match[1]).removeprefix("x"), {})[heading] = int(match[2])
    return families


def _headed(headings: Sequence[str], label: str) -> list[str]:
    """The columns of one kind in E-SURGE's headed format: H for occasions, S for counts, RC for removals, $COV for groups."""
    return [heading for heading in headings if heading.strip().upper().startswith(f"{label}:")]


def _by_number(headings: list[str]) -> list[str]:
    """In the order of their numbers, if all are like H:O1 and H:O2. Otherwise as they stand."""
    if len({re.sub(r"\d+$", "#", heading.strip()) for heading in headings}) > 1:
        return headings
    return sorted(headings, key=lambda heading: (len(heading.strip()), heading))


def _numbered(headings: Sequence[str]) -> list[str]:
    """The first run of headings such as V1, V2 and V3, which R gives the columns of a matrix."""
    headings = [heading.strip() for heading in headings]
    stems = [heading[:-1] for heading in headings if re.fullmatch(r"\D+1", heading)]
    runs = (list(takewhile(headings.__contains__, (f"{stem}{at}" for at in count(1)))) for stem in stems)
    return next((run for run in runs if len(run) >= _FEWEST_OCCASIONS), [])


def _has_occasions(headings: Sequence[str]) -> bool:
    return max(map(len, (_headed(headings, "H"), *_families(headings).values()))) >= _FEWEST_OCCASIONS


class _HistoryLayout(Layout):
    def positions(self, row: Sequence[str]) -> dict[str, int]:
        found = super().positions(row)
        for name, label in (("ch", "H"), ("freq", "S"), ("group", "$COV")):
            if len(own := _headed(row, label)) == 1 and name not in (*found, *self.renamed):
                found[name] = list(row).index(own[0])
        return found

    def chosen(self, row: Sequence[str], place: str) -> dict[str, int]:
        """E-SURGE needs no name after H:, so where several have none, each gets its position."""
        bare = [at for at, cell in enumerate(row) if cell.strip().upper() == "H:"]
        numbered = [f"H:#{at}" if at in bare else cell for at, cell in enumerate(row)]
        return super().chosen(numbered if len(bare) > 1 else row, place)

    def lacking(self, row: Sequence[str]) -> list[str]:
        """Columns headed by years will do in place of `ch`, and so will a bird and a year on each row."""
        will_do = _has_occasions(row) or _numbered(row) or {"bird", "year"} <= self.positions(row).keys()
        return [need for need in super().lacking(row) if need != "ch" or not will_do]


_TABLE = _HistoryLayout(
    {
        "ch": ["history", "capture_history"],
        "freq": ["frequency", *_LOOSE_FREQUENCIES],
        "group": ["sex"],
        "age": ["age_at_first_capture"],
        "bird": sorted(_BIRD_HEADINGS),
        "year": ["season", "year", "date"],
        "seen": ["detected", "observed", "sighted", "present", "captured", "encountered"],
    },
    required=["ch"],
    keep_others=True,
    unhinted=["ch", "bird", "year", "seen"],
    telling=(),
    has_comments=True,
)


def _occasions(table: Table, file: CaptureHistories) -> dict[str, int]:
    """The headings that are occasions, in order, each with its year."""
    families = _families(table.names)
    likely = [word for word, own in families.items() if len(own) >= _FEWEST_OCCASIONS]
    if len(likely) > 1 and "" not in likely:
        raise StudyError(
            f"{table.place}: the occasions could be the columns {' or '.join(likely)} by year. Keep one set."
        )
    years = dict(sorted(families.pop(min(likely)).items(), key=lambda item: item[1]))
    if others := [heading for own in families.values() for heading in own]:
        warn(f"{table.place}: these columns name a year, but were not read as occasions: {', '.join(others)}.")
    if file.season_year == "end" and all(match[3] for match in map(_OCCASION.fullmatch, years) if match):
        years = {heading: year + 1 for heading, year in years.items()}
    found = list(years.values())
    if len(set(found)) < len(found) or found[0] != (file.first_year or found[0]):
        raise StudyError(
            f"{table.place}: its year columns, {found[0]} to {found[-1]}, must follow each other from first_year."
        )
    if lacking := sorted(set(range(found[0], found[-1])) - set(found)):
        if len(lacking) >= len(found):
            raise StudyError(f"{table.place}: it has no column for {year_spans(lacking)}. Is a heading mistyped?")
        warn(f"{table.place}: it has no column for {year_spans(lacking)}, which was read as no fieldwork.")
    return years


def _with_unvisited(ch: pd.Series, years: list[int]) -> pd.Series:
    """A dot for each year that has no column."""
    for at in reversed(range(1, len(years))):
        ch = ch.str[:at] + MISSED * (years[at] - years[at - 1] - 1) + ch.str[at:]
    return ch


def _from_sightings(table: Table, file: CaptureHistories) -> tuple[Table, pd.Series, int]:
    """From a row for each sighting: each bird's first row, its history, and the first year."""
    if plain(table.heading_of("year")) == "date" and "year" not in file.columns:
        raise StudyError(
            f"{table.place}: it has a row for each sighting, but no year. Add a column of seasons; or if no season runs "
            f"over New Year, set `columns: {{year: {table.heading_of('year')}}}`."
        )
    rows = pd.DataFrame({"bird": table.text("bird", blank=False).codes, "year": table.year().astype(int)})
    years = sorted(set(rows.year))
    if "seen" in table:
        rows = rows[~table.says_no("seen") & ~np.isin(list(map(label_key, table.as_written("seen"))), list(BLANKS))]
    first = rows.sort_values("year").drop_duplicates("bird").sort_index()
    seen = pd.crosstab(rows.bird, rows.year).reindex(columns=years, fill_value=0)
    lacking = sorted(set(range(years[0], years[-1])) - set(years))
    gaps = f" It has none in {year_spans(lacking)}, which was read as no fieldwork." if lacking else ""
    which = f"row that '{table.heading_of('seen')}' marks" if "seen" in table else "row"
    others = f" These columns are not read: {unread}." if (unread := table.reading()["not_read"]) else ""
    warn(f"{table.place}: each {which} was read as a sighting of a living bird.{gaps}{others}")
    ch = pd.Series(np.where(seen.loc[first.bird] > 0, "1", "0").astype(object).sum(axis=1), dtype="str")
    return table.only(np.isin(np.arange(len(table)), first.index)), _with_unvisited(ch, years), years[0]


def _joined(table: Table, headings: list[str]) -> pd.Series:
    """A blank is not seen. But in a sheet that has zeros for that, a blank or NA after the first sighting is no visit."""
    events = np.column_stack([table.parsed(name, event, blank=True, dtype=object) for name in headings])
    is_blank = pd.isna(events)
    is_dot = np.column_stack([table.text(name) == MISSED for name in headings])
    is_ringed = np.cumsum(~is_blank & (events != "0"), axis=1) > 0
    unvisited = is_blank & is_ringed & ~is_dot & ((events == "0").any() | is_blank.all(axis=0))
    if unvisited.any():
        row, column = np.argwhere(unvisited)[0]
        warn(
            f"{table.where(row)}: {headings[column]} is blank, and was read as no visit (cells like it: {unvisited.sum():,})."
        )
    return pd.Series(np.where(unvisited | is_dot, MISSED, np.where(is_blank, "0", events)).sum(axis=1), dtype="str")


def _refuse_live_dead(ch: pd.Series, place: str) -> None:
    """In MARK's live-dead format each occasion is a pair of digits, and nothing follows a 1 in the second."""
    distinct = pd.Series(ch.unique())
    pairs = distinct.str.fullmatch(r"(00)*(10(00|10)*(01|11)?|11)(00)*")
    if len(distinct) >= 5 and len(distinct[0]) >= 6 and pairs.all() and distinct.str.match(r"(..)*.1").any():
        raise StudyError(
            f"{place}: these look like live-dead histories (LDLD), which are not supported. Keep only the live digits."
        )


def _checked(table: Table, ch: pd.Series, name: str, may_be_numbers: bool) -> pd.Series:
    lengths, longest = ch.str.len(), ch.str.len().max()
    is_number = (
        ch.str.fullmatch(r"\d+(\.\d+)?[eE]\d{1,2}") & (lengths != lengths.mode()[0]) | ch.str.fullmatch(r"\d+\.0").all()
    )
    table.refuse(
        ~ch.str.fullmatch("[0-9A-Za-z.]+") | (is_number & may_be_numbers),
        name,
        "a history is a string of 0, 1, states' letters or dots. If a spreadsheet made a number of it, format the column as text",
    )
    cause = (
        f"others have {longest} occasions. A spreadsheet may have dropped its leading zeros; save the column as text"
    )
    table.refuse(lengths < longest, name, cause)
    table.refuse(ch.str.fullmatch("[0.]+"), name, "this bird was never seen")
    states = states_in(ch)
    if not _FEWEST_OCCASIONS <= longest <= _MOST_OCCASIONS:
        raise StudyError(
            f"{table.place}: histories need {_FEWEST_OCCASIONS} to {_MOST_OCCASIONS} occasions, not {longest}."
        )
    if len({state.upper() for state in states}) < len(states):
        warn(f"{table.place}: capital and small letters were read as different states: {', '.join(sorted(states))}.")
    _refuse_live_dead(ch, table.place)
    return ch


def _whole(table: Table, name: str, values: np.ndarray) -> np.ndarray:
    table.refuse(values % 1 != 0, name, "it must be a whole number")
    return values.astype(int)


def _refuse_doubtful_frequency(table: Table, file: CaptureHistories, rows: pd.DataFrame) -> None:
    """A column headed n or count is a frequency only in a table that lists each history once."""
    known = [plain(heading) for heading in table.headings]
    loose = [table.headings[known.index(name)] for name in _LOOSE_FREQUENCIES if name in known]
    if not loose or "freq" in file.columns or {"freq", "frequency"} & set(known) or (rows.freq == 1).all():
        return
    by_bird = _BIRD_HEADINGS & set(known) or rows.assign(freq=rows.freq < 0).duplicated().any()
    if by_bird or (rows.freq - rows.ch.str.count("[^0.]")).nunique() == 1:
        raise StudyError(
            f"{table.place}: the column '{loose[0]}' may not be a count of birds. Set `columns: {{freq: {loose[0]}}}` if each "
            "row stands for that many, or `columns: {freq: null}` if each row is one bird."
        )


def _from_occasions(table: Table, file: CaptureHistories) -> tuple[list[str], pd.Series, int | None]:
    """From a column for each occasion: their headings, each bird's history, and the first year."""
    headings = _by_number(_headed(table.names, "H")) if _has_occasions(table.names) else _numbered(table.names)
    named = {heading: year for own in _families(headings).values() for heading, year in own.items()}
    years = {} if len(named) < len(headings) else _occasions(table, file)
    headings = list(years) or headings
    first_year = next((year - headings.index(each) for each, year in (years or named).items()), file.first_year)
    return headings, _with_unvisited(_joined(table, headings), list(years.values())), first_year


def _rows(table: Table, ch: pd.Series) -> pd.DataFrame:
    """Each history with its count of birds, which is negative if they were removed, its age and its group."""
    rows = pd.DataFrame({"ch": ch, "freq": 1, "age": 0, "group": "all"})
    if "freq" in table:
        rows["freq"] = _whole(table, "freq", table.number("freq", is_count=True))
    for heading in _headed(table.names, "RC"):
        rows["freq"] = rows.freq.mask(table.number(heading) != 0, -rows.freq.abs())
    if "age" in table:
        try:
            rows["age"] = _whole(table, "age", np.nan_to_num(table.count("age", blank=True), nan=UNKNOWN_AGE))
        except StudyError as fault:
            raise StudyError(
                f"{fault}\nAn age is in years. If these are codes, set `columns: {{age: null}}`."
            ) from None
    if "group" in table:
        rows["group"] = pd.Series(table.text("group", loosely=True).astype(str)).replace("", "not recorded")
    return rows


def _groups_once_known(sightings: Table) -> pd.Series:
    """Each bird's earliest that is known, since it may be sexed after its first sighting."""
    groups = pd.Series(sightings.text("group", loosely=True).astype(str), sightings.text("bird").astype(str))
    is_unknown = groups.map(label_key).isin([*BLANKS, "u", "unknown", "?"]).to_numpy()
    in_order = groups.iloc[np.lexsort((sightings.year(), is_unknown))]
    return in_order[~in_order.index.duplicated()].replace("", "not recorded")


def _require_resightings_and_misses(rows: pd.DataFrame, place: str) -> None:
    if not (rows.freq * (rows.ch.str.count("[^0.]") > 1)).any():
        raise StudyError(f"{place}: no bird was seen twice, so survival cannot be estimated.")
    states = sorted(states_in(rows.ch))
    if len(states) > 1 and not rows.ch.str.contains(r"[^0.].*[0.]").any():
        raise StudyError(
            f"{place}: no history has a 0 after its first sighting, so every bird is seen in every year. If one of "
            f"{', '.join(states)} means not seen, write 0 for it."
        )


def read_histories(file: CaptureHistories) -> Histories:
    is_inp = ".inp" in [suffix.lower() for suffix in Path(file.member or file.path).suffixes]
    table = inp_table(file) if is_inp else read_table(file, _TABLE)
    name, first_year, has_blanks, headings, whole = "ch", file.first_year, False, list[str](), table
    if "ch" in table:
        ch = pd.Series(table.text("ch").astype(str)).str.lstrip("'")
    elif _has_occasions(table.names) or "bird" not in table or "year" not in table:
        headings, ch, first_year = _from_occasions(table, file)
        name = headings[0]
        has_blanks = ch.str.contains("0").any() and not any("0" in table.text(each).categories for each in headings)
    else:
        name, (table, ch, first_year) = "bird", _from_sightings(table, file)
    if len(counts := _headed(table.headings, "S")) > 1 and "freq" not in file.columns:
        raise StudyError(
            f"{table.place}: {', '.join(counts)} each count a group of birds. Give one S: column and a $COV: column for the "
            "group, or save the file as a MARK .inp."
        )
    ch = recoded(ch, file, table.place, has_blanks)
    rows = _rows(table, _checked(table, ch, name, not is_inp and name == "ch"))
    if name == "bird" and "group" in table:
        rows["group"] = _groups_once_known(whole)[table.text("bird").astype(str)].to_numpy()
    _refuse_doubtful_frequency(table, file, rows)
    _require_resightings_and_misses(rows, table.place)
    years = np.arange(len(rows.ch[0])) + first_year if first_year else ()
    note("capture_histories", table.reading(headings), rows.freq.abs().sum(), f"birds, {len(ch[0])} occasions", years)
    return replace(Histories.of(rows.ch, rows.freq, rows.group, rows.age), first_year=first_year)
