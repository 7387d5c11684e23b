"""All of a study's effort."""

import pandas as pd

from waal.config.effort import EffortSource
from waal.config.inputs import Inputs
from waal.errors import Faults
from waal.io.effort.ledger import gridded, read_rows
from waal.io.effort.repeats import repeated_sources
from waal.io.effort.slips import check_positions, check_years
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid


def _read_source(source: EffortSource, grid: Grid, years: tuple[int, int]) -> tuple[Effort, pd.DataFrame]:
    rows = read_rows(source, years)
    check_positions(rows, source, grid)
    effort, ledger = gridded(rows, source, grid, years)
    check_years(effort.table.year.unique(), source, years)
    return effort, ledger


def read_effort(inputs: Inputs, grid: Grid) -> tuple[Effort, pd.DataFrame]:
    """Every source's effort in all its years, and the ledger. Faults in all the sources are reported together."""
    faults, parts, ledgers = Faults(), [], []
    for source in inputs.effort:
        with faults.gathered():
            effort, ledger = _read_source(source, grid, inputs.years)
            parts.append(effort)
            ledgers.append(ledger)
    faults.raise_any()
    Faults(repeated_sources(inputs.effort, parts, inputs.years)).raise_any()
    ledger = pd.concat(ledgers, ignore_index=True)[["source", "fishery", "outcome", "rows", "hooks", "credit"]]
    kept = ledger[ledger.outcome == "kept"].groupby("fishery").hooks.sum()
    first, last = inputs.years
    Faults(
        f"inputs.yaml: the {fishery} fishery has no hooks on the grid in the years {first} to {last}."
        for fishery in kept.index[kept == 0]
    ).raise_any()
    return Effort.joined(parts), ledger
