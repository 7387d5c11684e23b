"""Gathers what the other steps left, for the report."""

import os
import re
from dataclasses import dataclass, field

import pandas as pd

from waal.config.doubtful import life_cycle_doubts
from waal.config.idle import idle_keys
from waal.config.study import Study
from waal.errors import joined
from waal.pipeline.folders import REPORT_STEP, SCRIPTS
from waal.pipeline.output_folder import OutputFolder, Record
from waal.steps.step import Results


@dataclass(frozen=True)
class OwnStep:
    """What a step of the user's own left."""

    title: str
    said: list[str]
    tables: dict[str, pd.DataFrame]
    figures: list[str]


@dataclass(frozen=True)
class StoredRun:
    """`said` holds each step's headlines, `tables` those of the shipped steps, and `table_steps` who wrote each table."""

    tables: dict[str, pd.DataFrame]
    said: dict[str, list[str]]
    skipped: list[str]
    warnings: list[str]
    study: Study | None = None
    own_steps: tuple[OwnStep, ...] = ()
    captions: dict[str, str] = field(default_factory=dict)
    table_steps: dict[str, str] = field(default_factory=dict)
    figure_names: list[str] = field(default_factory=list)


def _names(record: Record, folder: str, ending: str) -> list[str]:
    files = (name for name in record["files"] if name.startswith(f"{folder}/") and name.endswith(ending))
    return [name.removeprefix(f"{folder}/").removesuffix(ending) for name in files]


def stored_run(results: Results) -> StoredRun:
    """Only what the steps' records list is read, so no stray file can reach the report."""
    records = {step: OutputFolder(results.out).record(step) for step in results.earlier_steps}
    titles = {step: record.get("title") or SCRIPTS[step].removesuffix(".py") for step, record in records.items()}
    warnings = [warning for record in records.values() for warning in record["warnings"]]
    warnings += [*life_cycle_doubts(results.study), *idle_keys(results.study)]
    # The report goes to people who have no use for the folders on its author's computer.
    for folder in (results.study.data_dir, results.study.folder):
        warnings = [re.sub(rf"(^|(?<=\. )){re.escape(f'{folder}{os.sep}')}", "", warning) for warning in warnings]
    tables: dict[str, pd.DataFrame] = {}
    own_steps, skipped = [], []
    for step, record in records.items():
        written = {name: results.table(name) for name in _names(record, "tables", ".csv")}
        if record["status"] == "skipped":
            skipped.append(f"{titles[step]}. {record['headlines'][0]}")
        elif f"{titles[step]}.py" == SCRIPTS.get(step):
            tables |= written
        else:
            own_steps.append(OwnStep(titles[step], record["headlines"], written, _names(record, "figures", ".png")))
    if left_out := [step for step in SCRIPTS if step not in (*records, REPORT_STEP)]:
        skipped.append(f"Left out of this report: {', '.join(SCRIPTS[step].removesuffix('.py') for step in left_out)}.")
    said = {step: record["headlines"] for step, record in records.items()}
    captions = {name: text for record in records.values() for name, text in record.get("captions", {}).items()}
    table_steps = {name: step for step, record in records.items() for name in _names(record, "tables", ".csv")}
    figures = [name for record in records.values() for name in _names(record, "figures", ".png")]
    parts = tuple(own_steps), captions, table_steps, figures
    return StoredRun(tables, said, skipped, joined(warnings), results.study, *parts)
