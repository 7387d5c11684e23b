"""The one rule for every table: a column that could change what a row means is read, or it is named in a warning."""

import re
from collections.abc import Iterator

import numpy as np

from waal.config.fleets import flag_of
from waal.io.tables.cells import Cells
from waal.io.tables.column import Column
from waal.io.tables.headings import OTHER, Layout, as_yaml, columns_setting, heading_words, plain, telling_kind
from waal.io.tables.spelling import BLANKS, label_key

_FLAG_HEADING = re.compile(r"flag|fleet|countr|\bnation|^iso|pavillon|bandera|^pa[ií]s|^pays|^cpc|^cnt", re.I)
_NO_RIVAL = {"per", "between", "size", "type", "lost", "cpue", "bpue", "rate", "percent", "pct", "prop", "of"}
_VALUES_SHOWN = 4


def _values(cells: Cells, name: str) -> list[str] | None:
    """A column's distinct cells but for blanks, or None if it was not loaded."""
    if name not in cells.columns:
        return None
    return [word.strip() for word in Column(cells.columns[name]).distinct[:1000] if label_key(word) not in BLANKS]


def _rivals(layout: Layout, cells: Cells, unread: dict[str, list[str] | None]) -> Iterator[str]:
    """Two columns for one role, unless they hold the same, or one holds no number."""
    found = layout.positions(cells.headings)
    for role in (role for role in layout.contested if role in found and role not in layout.renamed):
        names, own = {*map(plain, (role, *layout.columns[role]))}, cells.headings[found[role]].strip()
        for heading, values in unread.items():
            words = set(heading_words(heading))
            is_rival = plain(heading) in names or (role != "year" and role in words and not words & _NO_RIVAL)
            if is_rival and (values is None or (re.search(r"\d", "".join(values)) and values != _values(cells, role))):
                yield (
                    f"both '{own}' and '{heading}' could give the {role}, and '{own}' was read. Set "
                    f"`{columns_setting({role: heading})}` for the other, or `{columns_setting({role: own})}` to settle it."
                )


def _telling(layout: Layout, heading: str, values: list[str] | None) -> str:
    """What an unread column may say, and the way out. A column of flags gives itself away by holding countries, too."""
    kind, values = telling_kind(heading, layout), values or []
    is_flag = _FLAG_HEADING.search(heading) or (
        values and np.mean([bool(flag_of(each)) for each in values[:100]]) > 0.7
    )
    if is_flag and "fleet" in layout.columns and "fleet" not in layout.settled:
        return f"the flag. If so, set `{columns_setting({'fleet': heading})}`; if not, `columns: {{fleet: null}}`."
    if not kind or (len(set(map(label_key, values))) < 2 and not kind.even_if_constant):
        return ""
    chosen = f"where: {{{as_yaml(heading)}: [...]}}"
    setting = columns_setting({kind.role: heading}) if kind.role in layout.columns else chosen
    held = (
        f" It holds {', '.join(values[:_VALUES_SHOWN])}{' and more' * (len(values) > _VALUES_SHOWN)}." if values else ""
    )
    return f"{kind.says}.{held} If so, set `{setting}`; if not, `ignore: [{as_yaml(heading)}]`."


def unread_doubts(layout: Layout, cells: Cells) -> Iterator[str]:
    if words := layout.unread_words(cells.headings):
        yield words
    named = dict(layout.near_misses(cells.headings))
    places = {heading.strip(): at for at, heading in enumerate(cells.headings)}
    unread = {
        heading: _values(cells, heading if layout.keep_others else f"{OTHER}{places[heading]}")
        for heading in layout.unread(cells.headings)
        if heading not in named.values()
    }
    yield from _rivals(layout, cells, unread)
    layout = layout.settling([*layout.positions([*cells.headings, layout.added or ""]), *named])
    for heading, values in unread.items() if not layout.lists_unread else ():
        if says := _telling(layout, heading, values):
            yield f"the column '{heading}' is not read, but may give {says}"
