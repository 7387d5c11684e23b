"""All of a study's effort."""

import pandas as pd

from waal.config.inputs import Inputs
from waal.errors import Faults
from waal.io.effort.ledger import gridded, read_rows
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid


def read_effort(inputs: Inputs, grid: Grid) -> tuple[Effort, pd.DataFrame]:
    """Every source's effort in all its years, and the ledger. Faults in all the sources are reported together."""
    faults, parts, ledgers = Faults(), [], []
    for source in inputs.effort:
        with faults.gathered():
            effort, ledger = gridded(read_rows(source, inputs.years), source, grid, inputs.years)
            parts.append(effort)
            ledgers.append(ledger)
    faults.raise_any()
    ledger = pd.concat(ledgers, ignore_index=True)[["source", "fishery", "outcome", "rows", "hooks", "credit"]]
    kept = ledger[ledger.outcome == "kept"].groupby("fishery").hooks.sum()
    first, last = inputs.years
    Faults(
        f"inputs.yaml: the {fishery} fishery has no hooks on the grid in the years {first} to {last}."
        for fishery in kept.index[kept == 0]
    ).raise_any()
    return Effort.joined(parts), ledger
