"""One source's rows onto the grid, with an account of every row and hook."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from waal.config.effort import EffortSource
from waal.config.fleets import without_flag
from waal.errors import LEFT_OUT, StudyError, warn
from waal.frames import categorical, rows_where, sums_by, year_spans
from waal.io.effort import agencies
from waal.io.effort.places import NO_POSITION, UNKNOWN_AREA, Places, find_places
from waal.io.effort.plain import read_effort_raster, read_plain_table
from waal.io.effort.rows import Rows
from waal.io.readings import note
from waal.spatial.effort import WHOLE_YEAR, Effort
from waal.spatial.grid import Grid
from waal.spatial.regrid import runs

_READERS: dict[str, Callable[[EffortSource], Rows]] = {
    "iccat": agencies.read_iccat,
    "iotc": agencies.read_iotc,
    "wcpfc": agencies.read_wcpfc,
    "iattc": agencies.read_iattc,
    "ccsbt": agencies.read_ccsbt,
    "ccamlr": agencies.read_ccamlr,
    "tuna_atlas": agencies.read_tuna_atlas,
}
_GAPS = {
    "no_hooks": "give no hooks",
    "no_position": "have no position",
    "no_year": "have no year",
    "unknown_area": "name an area that has no polygon",
}
_NOT_HOOKS = ("other_unit", "other_gear")


def read_rows(source: EffortSource, years: tuple[int, int]) -> Rows:
    if source.format in _READERS:
        return _READERS[source.format](source)
    return read_effort_raster(source, years) if source.format == "raster" else read_plain_table(source, years)


def _usable(rows: Rows, places: Places) -> tuple[np.ndarray, list[tuple[str, int, float]]]:
    """The rows that can be placed, and ledger entries for the others, each under its first reason."""
    reasons = rows.left_out | {
        "no_hooks": np.isnan(rows.hooks),
        "no_position": places.of_row == NO_POSITION,
        "unknown_area": places.of_row == UNKNOWN_AREA,
        "no_year": np.isnan(rows.year),
    }
    usable = np.ones(len(rows.hooks), bool)
    entries = [(kind, count, rows.hooks_set_aside.get(kind, 0.0)) for kind, count in rows.margins.items()]
    for reason, marked in reasons.items():
        if not marked.any():
            continue
        new = marked & usable
        entries.append((reason, new.sum(), 0 if reason in _NOT_HOOKS else np.nansum(rows.hooks[new])))
        usable &= ~new
    return usable, entries


def _compact(rows: Rows, places: Places, usable: np.ndarray) -> pd.DataFrame:
    """The usable rows, in the smallest types that hold them. `rows` counts each row of the file once, however it is split."""
    pick = slice(None) if usable.all() else usable
    columns = {
        "fleet": (0 if rows.fleet is None else rows.fleet.codes, None),
        "year": (rows.year, np.int16),
        "first": (rows.first_month, np.int8),
        "last": (rows.last_month, np.int8),
        "cell": (places.of_row, np.int32),
        "rows": (1, np.int8),
        "hooks": (rows.hooks, float),
    }
    arrays = {
        name: np.asarray(np.broadcast_to(values, usable.shape)[pick], kind) for name, (values, kind) in columns.items()
    }
    return pd.DataFrame(arrays, copy=False)


def _spread(table: pd.DataFrame, column: str, counts: np.ndarray) -> pd.DataFrame:
    """Each row made into several, with its hooks shared evenly and `column` counting up."""
    if (counts == 1).all():
        return table
    row, step = runs(counts)
    spread = table.iloc[row].reset_index(drop=True)
    values = (spread[column] + step).astype(table[column].dtype)
    return spread.assign(**{column: values}, hooks=spread.hooks / counts[row], rows=spread.rows.where(step == 0, 0))


def _accounts(table: pd.DataFrame, places: Places, years: tuple[int, int]) -> list[tuple[str, int, float]]:
    """Ledger entries for usable rows. A row that is partly kept counts as kept, and only its hooks are split."""
    within = table.year.between(*years).to_numpy()
    count = len(places.excluded)
    # One more place stands for all the other years.
    cell = np.where(within, table.cell, np.int32(count)) if not within.all() else table.cell.to_numpy()
    rows, other_rows = np.split(sums_by(cell, table.rows.to_numpy(), count + 1), [count])
    hooks, other_hooks = np.split(sums_by(cell, table.hooks.to_numpy(), count + 1), [count])
    kept = places.footprints.sum(axis=1)
    shares = {"kept": kept, "excluded_box": places.excluded, "off_grid": (1 - kept - places.excluded).round(12)}
    outcome = np.where(kept > 0, "kept", np.where(places.excluded > 0, "excluded_box", "off_grid"))
    entries = [(name, rows[outcome == name].sum(), hooks @ share) for name, share in shares.items()]
    return [*entries, ("outside_years", other_rows.item(), other_hooks.item())]


def gridded(
    rows: Rows, source: EffortSource, grid: Grid, years: tuple[int, int], taken_over: Collection[int] = ()
) -> tuple[Effort, pd.DataFrame]:
    """The source's effort in all its years but those `taken_over`, and the ledger of its rows against the study's `years`."""
    places = find_places(rows, source, grid)
    usable, entries = _usable(rows, places)
    table = _compact(rows, places, usable)
    table = _spread(table, "year", np.full(len(table), rows.span_years, np.int16))
    if source.years:
        unused = ~table.year.between(*source.years)
        entries.append(("outside_source_years", table.rows[unused].sum(), table.hooks[unused].sum()))
        table = table[~unused]
    if taken_over and (unused := table.year.isin(taken_over)).any():
        entries.append(("taken_over", table.rows[unused].sum(), table.hooks[unused].sum()))
        warn(f"{source.path}: its hooks of {year_spans(table.year[unused])} give way to the source that continues it.")
        table = table[~unused]
    ledger = pd.DataFrame(_accounts(table, places, years) + entries, columns=["outcome", "rows", "hooks"])
    ledger = ledger[(ledger.rows > 0) | (ledger.hooks > 0) | (ledger.outcome == "kept")].astype({"rows": int})
    for gap in ledger[ledger.outcome.isin(list(_GAPS))].itertuples():
        hooks = f" ({gap.hooks:,.0f} hooks)" if gap.hooks else ""
        warn(f"{source.path}: {gap.rows:,} of its rows{hooks} {_GAPS[gap.outcome]}, and were left out. {LEFT_OUT}")

    table = rows_where(table, (table.hooks > 0) & (places.footprints.sum(axis=1) > 0)[table.cell.to_numpy()])
    if table.empty:
        fates = ", ".join(f"{row.rows:,} {row.outcome}" for row in ledger.itertuples() if row.rows)
        hint = " Southern latitudes are negative; are they, and are lat and lon swapped?" if "off_grid" in fates else ""
        raise StudyError(
            f"{source.path}: none of its hooks is on the grid ({grid.south:g} to {grid.north:g}); rows: {fates or 'none'}.{hint}"
        )
    months = (table["last"] - table["first"] + 1).to_numpy()
    table = table.assign(month=table["first"].where(months < 12, WHOLE_YEAR))
    table = _spread(table, "month", np.where(months < 12, months, 1))
    found = table.year.unique(), table.month.unique()
    kept = ledger.hooks[ledger.outcome == "kept"].sum() if years[0] else table.hooks.sum()
    window = f" in {year_spans(range(years[0], years[1] + 1))}" if years[0] else ""
    note(source.name, rows.reading, kept, f"hooks on the grid{window}", *found)
    fleets = [
        name or source.fleet or without_flag(source.name)
        for name in ([""] if rows.fleet is None else rows.fleet.categories)
    ]
    every_row = np.zeros(len(table), np.int8)
    labels = {
        key: pd.Categorical.from_codes(every_row, [name])
        for key, name in (("source", source.name), ("fishery", source.fishery))
    }
    table = table.assign(**labels, fleet=categorical(table.fleet.to_numpy(), fleets))
    effort = Effort(table[["source", "fishery", "fleet", "year", "month", "cell", "hooks"]], places.footprints, grid)
    return effort, ledger.assign(source=source.name, fishery=source.fishery, credit=source.credit)
