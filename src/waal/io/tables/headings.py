"""Finds the heading row of a table, and the wanted columns in it."""

import difflib
import json
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import pyarrow as pa

from waal.config.base import TableOptions
from waal.errors import StudyError, suggestion

FILTER = "where "  # Before the name of a column that is read only for `where`.
HOOKS_IN = "hooks in "  # Before the year of a column that has that year's hooks.
OTHER = "other "  # Before one that is read only for the checks.
LABEL = f"{OTHER}label "  # Before one that is read only to tell apart rows with the same hooks.

_SET = "set|haul|lance|shot|event|operation|op|station|deployment|cala|calee"
_FISHING = (
    "trip|cruise|voyage|marea|maree|vessel|boat|ship|barco|buque|navire|skipper|logbook|fishery|fisheries|pesqueria|"
    "pecherie|metier|gear|school|strategy|date|day|month"
)
_NUMBERED = "id|no|nr|n|num|number|code|name|key|type|seq|time"

_LONG_BY = {
    "species": (
        *("species_code", "species_name", "species_id", "spp", "sp", "sp_code", "taxon", "taxon_code"),
        *("especie", "espèce"),
        *("english_name", "common_name", "scientific_name", "fao_code", "catch_species", "bird_species", "種"),
    ),
    "catch_unit": ("catch_unit_code", "catch_units", "catch_type"),
}

LATITUDE = ("latitude", "lat_dd", "lat_deg", "decimal_latitude", "latitud", "緯度")
LONGITUDE = ("long", "longitude", "lon_dd", "long_dd", "lon_deg", "decimal_longitude", "longitud", "経度")
# Columns of N and S, or E and W, beside positions that have no sign.
HEMISPHERES = {
    "lat_side": ("ns", "north_south", "lat_ns", "lat_hem", "lat_hemisphere", "lat_dir"),
    "lon_side": ("ew", "east_west", "lon_ew", "long_ew", "lon_hem", "lon_hemisphere", "long_hemisphere", "lon_dir"),
}
POSITION = {"lat": LATITUDE, "lon": LONGITUDE, **HEMISPHERES}


class Telling(NamedTuple):
    """A kind of column that changes what a row means. It is known by its heading's words, and `role` would read it."""

    words: str
    says: str
    role: str = ""
    even_if_constant: bool = False


TELLING = {
    "species": Telling(
        r"^(?!.*target).*(species|especie|espece|taxon|binomial|(sci|latin|common|english)\w* ?name)", "the species"
    ),
    "gear": Telling(r"gear|unit|fisher(y|ies)|pesquer|pecherie|metier", "the gear, fishery or unit", "", True),
    "status": Telling(
        r"^(status|fate|condition|use|keep|good|bad)$|valid|outlier|exclu|dead|alive", "which rows count"
    ),
    "west": Telling(r"(lon\w*|\be ?w) (hemi|dir|side|sign)|(hemi|dir)\w* (lon|e ?w)", "east or west", "lon_side", True),
    "south": Telling(r"hemisph|\bquad|(lat\w*|\bn ?s) (hemi|dir|side|sign)", "the hemisphere", "lat_side", True),
    "watched": Telling(r"percent|pct|\bprop|fraction|coverage", "the share of hooks watched", "share_observed", True),
}


class NoHeading(StudyError):
    """The file is no table of the wanted kind."""


def heading_words(text: str) -> list[str]:
    return [plain(word) for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", text) if word]


@lru_cache(4096)  # Each row that may be the headings is compared with every name that a column can have.
def plain(text: str) -> str:
    """Text without case, accents, spaces or punctuation, for comparing names."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def as_yaml(text: str) -> str:
    return text if re.fullmatch(r"[\w .]+", text) else json.dumps(text, ensure_ascii=False)


def columns_setting(headings: Mapping[str, str]) -> str:
    """As it is written in inputs.yaml."""
    return "columns: {" + ", ".join(f"{name}: {as_yaml(text)}" for name, text in headings.items()) + "}"


def telling_kind(heading: str, layout: "Layout") -> Telling | None:
    words = " ".join(heading_words(heading.replace("%", " percent ")))
    kinds = (TELLING[name] for name in layout.telling if TELLING[name].role not in layout.settled)
    return next((kind for kind in kinds if re.search(kind.words, words)), None)


def _is_heading_of(things: str, heading: str) -> bool:
    """Whether it ends in one of these things, or in its number or name. A measure per set does not."""
    words = " ".join(heading_words(heading))
    is_measure = re.search(r"\b(per|catch|caught|birds|kg|weight|cpue|species)\b", words)
    return bool(re.search(rf"\b({things})( ?({_NUMBERED}))*$", words)) and not is_measure


def names_a_species(heading: str) -> bool:
    return bool(re.search(TELLING["species"].words, " ".join(heading_words(heading))))


def names_a_set(heading: str) -> bool:
    return _is_heading_of(_SET, heading)


def names_the_fishing(heading: str) -> bool:
    """Whether rows that differ in such a column are different hooks, whatever was caught on them."""
    return _is_heading_of(f"{_SET}|{_FISHING}", heading)


@dataclass(frozen=True)
class Layout:
    """The columns that a reader wants.

    `columns` gives, for each, the headings that it goes by best first; its own name comes first unless it is listed. Each entry
    of `required` is a column, or several joined by `|` of which one must be there. With `keep_others`,
    all other columns come too, under their own headings. `likely_types` only speeds up large files.
    `unhinted` columns are not missed when absent. With `may_run_across`, the years may head the columns.
    With `peeks`, unread columns come too, for the checks. `long_by` are those that a long table has a row for each of.
    With `lists_unread`, a warning names every column that is not read. With `hooks_by_year`, a column for each year
    will do for `hooks` and `year`. With `has_comments`, text between /* and */ is passed over.
    A warning names any second column for a `contested` role, and any unread one of a kind in `telling`.

    The rest come from a file's options: its own headings, those that `where` needs, its `name_column`, and those to `ignore`.
    A `settled` role has a column, or is known to have none.
    """

    columns: Mapping[str, Sequence[str]]
    required: Sequence[str]
    usual_members: Sequence[str] = ()
    keep_others: bool = False
    likely_types: Mapping[str, pa.DataType] = field(default_factory=dict)
    renamed: Mapping[str, str | None] = field(default_factory=dict)
    filters: Sequence[str] = ()
    added: str | None = None
    unhinted: Sequence[str] = ()
    may_run_across: bool = False
    peeks: bool = False
    long_by: Sequence[str] = ()
    lists_unread: bool = False
    hooks_by_year: bool = False
    has_comments: bool = False
    contested: Sequence[str] = ()
    telling: Sequence[str] = ("species", "status")
    ignored: Sequence[str] = ()
    settled: Sequence[str] = ()

    def settling(self, roles: Sequence[str]) -> "Layout":
        return replace(self, settled=[*self.renamed, *roles])

    def in_long_form(self) -> "Layout":
        """The same, for a table that may repeat its hooks on a row for each species or catch unit."""
        more = {name: headings for name, headings in _LONG_BY.items() if name not in self.columns}
        return replace(self, columns={**self.columns, **more}, unhinted=[*self.unhinted, *more], long_by=list(_LONG_BY))

    def with_options(self, options: TableOptions, place: str) -> "Layout":
        for name in options.columns:
            if name not in self.columns:
                hint = suggestion(name, self.columns)
                raise StudyError(f"{place}: `columns` maps '{name}', which this kind of table does not have. {hint}")
        required = [*self.required, *(name for name, heading in options.columns.items() if heading)]
        layout = replace(self, renamed=options.columns, required=required, ignored=list(map(plain, options.ignore)))
        return replace(layout, filters=list(options.where), added=options.name_column)

    def positions(self, row: Sequence[str]) -> dict[str, int]:
        headings = ["" if heading in self.ignored else heading for heading in map(plain, row)]
        found: dict[str, int] = {}
        for name in sorted(self.columns, key=lambda name: name not in self.renamed):
            usual = self.columns[name] if name in self.columns[name] else [name, *self.columns[name]]
            for alias in [self.renamed[name]] if name in self.renamed else usual:
                if alias and plain(alias) in headings and headings.index(plain(alias)) not in found.values():
                    found[name] = headings.index(plain(alias))
                    break
        if self.hooks_by_year and not {"hooks", "year"} & {*found, *self.renamed}:
            years = {
                at: re.fullmatch(r"(?:x|y|year|hooks|effort)?((?:19|20)\d\d)", each) for at, each in enumerate(headings)
            }
            found |= {f"{HOOKS_IN}{year[1]}": at for at, year in years.items() if year}
        return found

    def lacking(self, row: Sequence[str]) -> list[str]:
        found = self.positions([*row, self.added or ""])
        names = {"hooks" if name.startswith(HOOKS_IN) else name for name in found}
        return [need for need in self.required if not names & set(need.split("|"))]

    def chosen(self, row: Sequence[str], place: str) -> dict[str, int]:
        """The position of every column to read from a table with this heading row."""
        found = self.positions(row)
        if self.keep_others:
            others = {at: cell.strip() for at, cell in enumerate(row) if cell.strip() and at not in found.values()}
            found = {
                cell: at for at, cell in others.items() if cell not in self.renamed and plain(cell) not in self.ignored
            } | found
        for name in self.filters:
            known = [plain(cell) for cell in row]
            if plain(name) in known or name in found:
                found[FILTER + name] = known.index(plain(name)) if plain(name) in known else found[name]
            elif name != self.added:
                raise StudyError(
                    f"{place}: `where` names the column '{name}', which it lacks. {suggestion(name, filter(None, row))}"
                )
        headings = [cell.strip().casefold() for cell in row]
        for name, at in found.items():
            if headings.count(headings[at]) > 1 and name not in self.long_by:
                raise StudyError(f"{place}: two columns are headed '{row[at].strip()}'; remove or rename one.")
        for at in [at for at, cell in enumerate(row) if cell.strip() and at not in found.values()]:
            if self.long_by and names_the_fishing(row[at]):
                found[LABEL + row[at].strip()] = at
            if self.peeks or telling_kind(row[at], self):
                found[f"{OTHER}{at}"] = at
        return found

    def unread(self, row: Sequence[str]) -> list[str]:
        """The headings that no column is read from."""
        used = self.positions(row).values()
        named = {*map(plain, self.filters), *self.ignored, ""}
        return [cell.strip() for at, cell in enumerate(row) if at not in used and plain(cell) not in named]

    def near_misses(self, row: Sequence[str]) -> Iterator[tuple[str, str]]:
        """Each absent column with an unread heading that looks meant for it."""
        absent = (
            self.columns.keys()
            - self.positions([*row, self.added or ""])
            - {*self.renamed, *self.unhinted, *HEMISPHERES}
        )
        likely = []
        for name, heading in product(sorted(absent), self.unread(row)):
            aliases = [alias for alias in (name, *self.columns[name]) if len(plain(alias)) > 2]
            known = {*map(plain, aliases), *(word for word in heading_words(name) if len(word) > 4)}
            likeness = max((difflib.SequenceMatcher(None, each, plain(heading)).ratio() for each in known), default=0)
            if known & set(heading_words(heading)) or likeness >= 0.8:
                likely.append((difflib.SequenceMatcher(None, plain(name), plain(heading)).ratio(), name, heading))
        # The closest pairs go first, so that a heading which is like two columns is not offered for the wrong one.
        paired: dict[str, str] = {}
        for _, name, heading in sorted(likely, reverse=True):
            if name not in paired and heading not in paired.values():
                paired[name] = heading
        yield from sorted(paired.items())

    def unread_words(self, row: Sequence[str]) -> str:
        """In one line: the columns that look meant but are not read, and any others if the layout `lists_unread`."""
        meant = dict(self.near_misses(row))
        others = [heading for heading in self.unread(row) if self.lists_unread and heading not in meant.values()]
        sentences = []
        if meant:
            looks = "; ".join([f"the column '{heading}' looks meant as {name}" for name, heading in meant.items()])
            sentences.append(
                f"{looks}, but {'is' if len(meant) == 1 else 'they are'} not read. Set `{columns_setting(meant)}` if so, "
                f"or `{columns_setting(dict.fromkeys(meant, 'null'))}` if not."
            )
        if others:
            sentences.append(f"{'Nor are these' if meant else 'these columns are not read'}: {', '.join(others)}.")
        return " ".join(sentences)

    @property
    def added_as(self) -> list[str]:
        """The names that the added column is read under."""
        if not self.added:
            return []
        names = list(self.positions([self.added])) or [self.added]
        return [*names, FILTER + self.added] if self.added in self.filters else names

    def heading_row(self, rows: Sequence[Sequence[str]]) -> int | None:
        """The first row with every required column. Whatever stands above it is a title."""
        return next((index for index, row in enumerate(rows) if any(row) and not self.lacking(row)), None)

    def not_found(self, rows: Sequence[Sequence[str]], place: str) -> StudyError:
        filled = [row for row in rows if any(cell.strip() for cell in row)]
        if not filled:
            return NoHeading(f"{place}: the file is empty.")
        # A row that holds numbers, other than years, is data.
        worded = [row for row in filled if not any(re.fullmatch(r"(?!\d{4}$)[-+]?[\d.,]+", cell) for cell in row)]
        best = min(
            [row for row in worded if len(row) > 1] or filled, key=lambda row: (len(self.lacking(row)), -len(row))
        )
        lacking = self.lacking(best)
        names = ", ".join((self.renamed.get(need) or need).replace("|", " or ") for need in lacking)
        meant = dict(replace(self, unhinted=()).near_misses(best))
        guesses = {name: meant.get(name, "...") for name in (need.split("|")[0] for need in lacking)}
        return NoHeading(
            f"{place}: no column for {names}. The headings seem to be: {', '.join(best)[:400]!r}. In inputs.yaml, "
            f"name the file's own with `{columns_setting(guesses)}`, or give `header` if it has none."
        )
