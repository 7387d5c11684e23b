"""Gathers what the other steps left, for the report."""

import os
from dataclasses import dataclass
from pathlib import PurePosixPath

import pandas as pd

from waal.config.agreement import inherited_values
from waal.config.study import Study
from waal.engine.folder import OutputFolder
from waal.pipeline.step import Results
from waal.pipeline.steps import STEPS


@dataclass(frozen=True)
class StoredRun:
    """`said` holds each step's headlines."""

    tables: dict[str, pd.DataFrame]
    said: dict[str, list[str]]
    skipped: list[str]
    warnings: list[str]
    study: Study | None = None


def stored_run(results: Results) -> StoredRun:
    """Only what the steps' records list is read, so no stray file can reach the report."""
    records = {step: OutputFolder(results.out).record(step) for step in STEPS["12"].needs(results.study)}
    files = [PurePosixPath(name) for record in records.values() for name in record["files"]]
    warnings = [warning for record in records.values() for warning in record["warnings"]]
    warnings += inherited_values(results.study)
    # The report goes to people who have no use for the folders on its author's computer.
    for folder in (results.study.data_dir, results.study.folder):
        warnings = [warning.removeprefix(f"{folder}{os.sep}") for warning in warnings]
    return StoredRun(
        tables={file.stem: results.table(file.stem) for file in files if file.suffix == ".csv"},
        said={step: record["headlines"] for step, record in records.items()},
        skipped=[
            f"{STEPS[step].title}. {record['headlines'][0]}"
            for step, record in records.items()
            if record["status"] == "skipped"
        ],
        warnings=list(dict.fromkeys(warnings)),
        study=results.study,
    )
