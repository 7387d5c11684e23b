"""Effort is slow to read, so step 00 takes what it stored last time until the effort itself changes."""

import json
from functools import partial
from io import BytesIO
from typing import Any

import pandas as pd

from waal.config.inputs import Inputs
from waal.errors import attempt, warn
from waal.io.effort.sources import read_effort
from waal.io.provenance import companions, data_files
from waal.io.readings import Reading, with_readings
from waal.io.results import read_prepared_effort
from waal.pipeline.digests import checksum, digest, library_digest, portable
from waal.pipeline.folders import PACKAGE
from waal.pipeline.last_run import LastRun
from waal.spatial.effort import Effort
from waal.spatial.grid import Grid
from waal.steps.step import EFFORT_FILES, Step

_RECEIPT = "grids/effort_read.json"


def _key(inputs: Inputs) -> str:
    """Everything that reading the effort depends on."""
    sources = [source.model_copy(update={"credit": ""}) for source in inputs.effort]
    files = [(str(file), checksum(file)) for path in data_files(sources) for file in companions(path)]
    return digest(portable([sources, inputs.grid, inputs.years, inputs.fleet_aliases]), files, library_digest(PACKAGE))


def _contents(effort: Effort) -> str:
    """Enough to tell whether an edited script changed the effort between reading and storing it."""
    rows = int(pd.util.hash_pandas_object(effort.table, index=False).sum())
    return digest(rows, effort.footprints.nnz, float(effort.footprints.data.sum()))


def _stored(last_run: LastRun, key: str, grid: Grid) -> tuple[Effort, dict[str, Any]] | None:
    files = last_run.contents(_RECEIPT, *EFFORT_FILES)
    if not files or (receipt := json.loads(files[0]))["key"] != key:
        return None
    effort = read_prepared_effort(BytesIO(files[1]), BytesIO(files[2]), grid)
    if receipt["contents"] != _contents(effort):
        return None
    for message in receipt["warnings"]:
        warn(message)
    return effort, receipt


def _read(inputs: Inputs, key: str, grid: Grid) -> tuple[Effort, dict[str, Any]]:
    read = attempt(partial(with_readings, partial(read_effort, inputs, grid)))
    (effort, ledger), readings = read.result()
    return effort, {
        "key": key,
        "contents": _contents(effort),
        "warnings": read.warned,
        "ledger": ledger.to_dict("list"),
        "readings": readings,
    }


def effort_for(step: Step, inputs: Inputs, grid: Grid) -> tuple[tuple[Effort, pd.DataFrame], list[Reading]]:
    """As `read_effort`, with the same warnings and readings, but from the last run's results if those will do."""
    key = _key(inputs)
    effort, receipt = _stored(step.last_run, key, grid) or _read(inputs, key, grid)
    step.path(_RECEIPT).write_text(json.dumps(receipt), "utf-8")
    ledger = pd.DataFrame(receipt["ledger"])
    credits = ledger.source.map({source.name: source.credit for source in inputs.effort})
    return (effort, ledger.assign(credit=credits)), receipt["readings"]
