"""A table of rules: who had to use which measures, where and when."""

from functools import partial

import numpy as np

from waal.config.actions import Mitigate, RuleTable
from waal.errors import warn
from waal.io.readings import note
from waal.io.tables import Table, read_table, spelling
from waal.io.tables.headings import Layout

_NAMES, _SHARES = ("measures", "fishery", "fleet", "region"), ("efficacy", "compliance")
_RULES = Layout(
    {
        "from": ["start_year", "from_year", "start"],
        "to": ["end_year", "to_year", "until", "end"],
        "measures": ["measure"],
        "fleet": ["flag"],
        **{name: [] for name in (*_SHARES, "fishery", "region", "south_of", "north_of")},
        # These three only tell the reader which rule a row is.
        "rule": ["name"],
        "source": ["citation"],
        "note": ["notes", "comment"],
    },
    required=["from", "measures|efficacy"],
    unhinted=["rule", "source", "note"],
    lists_unread=True,
)


def _cells(table: Table, name: str) -> list:
    """A column's values, with None for a blank."""
    if name not in table:
        return [None] * len(table)
    if name in _NAMES:
        return [[word.strip() for word in cell.split("+") if word.strip()] or None for cell in table.text(name)]
    if name in _SHARES:
        values = table.share(name, blank=True)
    elif name in ("from", "to"):
        values = table.year(name, blank=name == "to")
    else:
        values = table.parsed(name, partial(spelling.coordinate, hemispheres="NS"), blank=True)
        table.refuse(np.abs(values) > 90, name, "a latitude is within 90")
    return [None if np.isnan(value) else value for value in values.tolist()]


def _refuse_contradictions(table: Table, cells: dict[str, list]) -> None:
    numbers = {name: np.array(cells[name], float) for name in ("from", "to", "efficacy", "south_of", "north_of")}
    table.refuse(numbers["to"] < numbers["from"], "to", "that is before `from`")
    table.refuse(
        numbers["south_of"] <= numbers["north_of"], "south_of", "nothing is south of that and north of north_of"
    )
    measures = [own or [] for own in cells["measures"]]
    is_unclear = np.array(list(map(bool, measures))) != np.isnan(numbers["efficacy"])
    cause = "a row needs either measures or an efficacy, and not both. For no rule at all, give an efficacy of 0"
    table.refuse(is_unclear, "measures" if "measures" in table else "efficacy", cause)
    table.refuse(np.array([len(set(own)) < len(own) for own in measures]), "measures", "it lists a measure twice")


def read_rules(file: RuleTable) -> list[tuple[str, Mitigate]]:
    """Each row's place in the file, and the row as a `mitigate` that has only the keys which it gives."""
    table = read_table(file, _RULES)
    cells = {name: _cells(table, name) for name in ("from", "to", *_NAMES, *_SHARES, "south_of", "north_of")}
    _refuse_contradictions(table, cells)
    if "compliance" in file.model_fields_set and np.any(file.compliance != 1) and None not in cells["compliance"]:
        warn(f"{table.place}: every row gives its own compliance, so the `compliance` beside its path has no effect.")
    note("rules", table.reading(), len(table), "rules", cells["from"])
    cells["start_year"], cells["end_year"] = cells.pop("from"), cells.pop("to")
    given = [{key: own[row] for key, own in cells.items() if own[row] is not None} for row in range(len(table))]
    return [(table.where(row), Mitigate(**keys)) for row, keys in enumerate(given)]
