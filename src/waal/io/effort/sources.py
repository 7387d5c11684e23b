"""All of a study's effort."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter

import numpy as np
import pandas as pd

from waal.config.effort import EffortSource
from waal.config.fleets import one_name_each, under_alias
from waal.config.inputs import Inputs
from waal.errors import Faults, warn
from waal.frames import categorical
from waal.io.effort.checks import check_positions, check_years, report_withheld
from waal.io.effort.ledger import gridded, read_rows
from waal.io.effort.repeats import repeated_sources
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid


def _read_source(
    source: EffortSource, grid: Grid, years: tuple[int, int], taken_over: set[int]
) -> tuple[Effort, pd.DataFrame]:
    rows = read_rows(source, years)
    check_positions(rows, source, grid)
    effort, ledger = gridded(rows, source, grid, years, taken_over)
    report_withheld(rows, source, years)
    return effort, ledger


def _with_one_name_a_fleet(effort: Effort, aliases: Mapping[str, Sequence[str]]) -> Effort:
    fleets = effort.table.fleet.astype("category").array
    names = one_name_each(list(fleets.categories), aliases)
    if all(old == new for old, new in names.items()):
        return effort
    merged = [f"{old} as {new}" for old, new in names.items() if old != new and under_alias(old, aliases) == old]
    if merged:
        warn(f"These spellings of a fleet were read as one: {'; '.join(merged)}.")
    return replace(effort, table=effort.table.assign(fleet=categorical(fleets.codes, list(names.values()))))


def read_effort(inputs: Inputs, grid: Grid) -> tuple[Effort, pd.DataFrame]:
    """Every source's effort in all its years, and the ledger. Faults in all the sources are reported together."""
    faults, read = Faults(), {}
    # The years that each source, or one that continues it, has hooks for. The later sources are read first.
    covered: dict[str, set[int]] = {source.name: set() for source in inputs.effort}
    by_name = {source.name: source for source in inputs.effort}
    later = {name: [each.name for each in inputs.effort if each.continues == name] for name in by_name}
    for source in map(by_name.__getitem__, TopologicalSorter(later).static_order()):
        with faults.gathered():
            taken_over = {year for name in later[source.name] for year in covered[name]}
            read[source.name] = _read_source(source, grid, inputs.years, taken_over)
            covered[source.name] = taken_over | set(read[source.name][0].table.year.unique().tolist())
            if not source.continues:
                check_years(np.array(list(covered[source.name])), source, inputs.years)
    faults.raise_any()
    parts, ledgers = zip(*(read[name] for name in by_name), strict=True)
    Faults(repeated_sources(inputs.effort, parts, inputs.years)).raise_any()
    ledger = pd.concat(ledgers, ignore_index=True)[["source", "fishery", "outcome", "rows", "hooks", "credit"]]
    kept = ledger[ledger.outcome == "kept"].groupby("fishery").hooks.sum()
    first, last = inputs.years
    Faults(
        f"inputs.yaml: the {fishery} fishery has no hooks on the grid in the years {first} to {last}."
        for fishery in kept.index[kept == 0]
    ).raise_any()
    return _with_one_name_a_fleet(Effort.joined(parts), inputs.fleet_aliases), ledger
