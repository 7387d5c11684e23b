"""Reads and checks every data file of a study. Step 00 and `waal check` both do this."""

from dataclasses import dataclass

import pandas as pd

from waal.config.study import Study
from waal.errors import Faults
from waal.io.bird_maps import read_birds
from waal.io.counts import read_counts
from waal.io.effort.sources import read_effort
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid


@dataclass(frozen=True)
class Prepared:
    effort: Effort
    effort_ledger: pd.DataFrame
    birds: Birds
    bird_maps: pd.DataFrame
    track_ledger: pd.DataFrame


def read_inputs(study: Study) -> Prepared:
    """The effort and the birds on the grid. Faults in all of the study's files are reported together."""
    inputs, faults = study.inputs, Faults()
    grid = Grid(**inputs.grid.model_dump())
    with faults.gathered():
        effort = read_effort(inputs, grid)
    with faults.gathered():
        birds = read_birds(inputs, grid)
    for file, read in ((inputs.counts, read_counts),):
        if file:
            with faults.gathered():
                read(file)
    faults.raise_any()
    return Prepared(*effort, *birds)
