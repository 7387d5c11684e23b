"""Reads and checks every data file of a study. Step 00 and `waal check` both do this."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from waal.config.base import TableFile, files_matching
from waal.config.inputs import Inputs
from waal.config.study import Study
from waal.config.survival import CaptureHistories
from waal.config.watching import unwatched
from waal.errors import Faults
from waal.io.bird_maps import read_birds
from waal.io.counts import check_census
from waal.io.effort.sources import read_effort
from waal.io.observed_effort import read_observed_effort
from waal.io.observer import read_observer
from waal.io.polygons import read_polygons
from waal.io.readings import Reading, with_readings
from waal.io.studies import read_studies
from waal.pipeline.workers import both_at_once, job_count
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid
from waal.steps.step import Step
from waal.steps.stored_effort import effort_for

_BYTES_WORTH_FORKING = 1_000_000


@dataclass(frozen=True)
class Prepared:
    effort: Effort
    effort_ledger: pd.DataFrame
    birds: Birds
    bird_maps: pd.DataFrame
    track_ledger: pd.DataFrame
    inputs_read: pd.DataFrame = field(default_factory=pd.DataFrame)


def _read_survival_files(file: CaptureHistories, covariates: TableFile | None) -> None:
    from waal.io.covariates import read_covariates  # These two are slow to import, and few studies need them.
    from waal.io.histories import read_histories

    histories = read_histories(file)
    if covariates:
        read_covariates(covariates, histories.first_year, histories.occasions - 1)


@unwatched()
def _read_studies(study: Study, grid: Grid) -> None:
    inputs = study.inputs
    studies = (
        read_studies(inputs.bpue_studies, inputs.fisheries, study.review) if inputs.bpue_studies else pd.DataFrame()
    )
    read_observed_effort(inputs, studies, grid)


def _other_readers(study: Study, grid: Grid) -> Iterator[Callable[[], object]]:
    """Files that later steps read for themselves. Reading them now finds their faults before any work."""
    inputs = study.inputs
    yield from (partial(read_polygons, file) for file in inputs.polygons.values())
    yield from (partial(read_observer, source) for source in inputs.observer)
    yield partial(_read_studies, study, grid)
    if inputs.counts:
        yield partial(check_census, inputs)
    if inputs.capture_histories:
        yield partial(_read_survival_files, inputs.capture_histories, inputs.covariates)


def _jobs(inputs: Inputs) -> int:
    size = sum(file.stat().st_size for source in inputs.effort for file in files_matching(source.path))
    return job_count() if size > _BYTES_WORTH_FORKING else 1


def reading_table(study: Study, readings: list[Reading]) -> pd.DataFrame:
    """Files go by their place in the data folder or the study's, so that the table is the same on any computer."""
    table = pd.DataFrame(readings).drop_duplicates(ignore_index=True)
    for folder in (study.data_dir, study.folder):
        table["file"] = table.file.str.removeprefix(f"{folder}{os.sep}")
    return table


def read_inputs(study: Study, step: Step | None = None) -> Prepared:
    """The effort and the birds on the grid. Faults in all of the study's files are reported together.

    Given step 00, it does not read effort again that has not changed since that step last ran.
    """
    inputs, faults = study.inputs, Faults()
    grid = Grid(**inputs.grid.model_dump())
    read_hooks = partial(with_readings, partial(read_effort, inputs, grid))
    read_maps = partial(with_readings, partial(read_birds, inputs, grid))
    effort_read, birds_read = both_at_once(
        partial(effort_for, step, inputs, grid) if step else read_hooks, read_maps, _jobs(inputs)
    )
    readings: list[Reading] = []
    with faults.gathered():
        effort, readings = effort_read.result()
    with faults.gathered():
        birds, noted = birds_read.result()
        readings += noted
    for read in _other_readers(study, grid):
        with faults.gathered():
            readings += with_readings(read)[1]
    faults.raise_any()
    return Prepared(*effort, *birds, reading_table(study, readings))
