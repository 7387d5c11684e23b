"""Scenarios from Python."""

import json
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from waal.config.agreement import disagreements
from waal.config.overrides import with_aliases
from waal.config.scenarios import Scenarios
from waal.config.study import Study
from waal.config.sweeps import swept_numbers
from waal.config.yaml_file import YamlFile
from waal.errors import Faults, StudyError, require_known
from waal.steps.scenarios import build_scenarios, scenario_outcomes
from waal.steps.step import Results
from waal.steps.sweeps import sweep_tables


def _as_written(value: Any) -> Any:
    return str(value) if isinstance(value, Path) else np.asarray(value).tolist()


def _with_scenarios(study: Study, scenarios: Mapping[str, Any]) -> Study:
    written = json.loads(json.dumps(scenarios, default=_as_written))
    sweeps = {name: actions for name, actions in written.items() if any(swept_numbers(actions))}
    plain = {name: actions for name, actions in written.items() if name not in sweeps}
    file = YamlFile(Path("run_scenarios"), json.dumps({"scenarios": plain, "sweeps": sweeps}, ensure_ascii=False))
    given = file.parse(Scenarios, {"folder": study.folder, "data_dir": study.data_dir})
    given = with_aliases(given, study.inputs.fleet_aliases)
    settings = study.scenarios.model_copy(update={"scenarios": given.scenarios, "sweeps": given.sweeps})
    study = replace(study, scenarios=settings, files=study.files | {"scenarios": file})
    Faults(disagreements(study, ["scenarios"])).raise_any()
    return study


def run_scenarios(
    results: Results, scenarios: Mapping[str, Sequence[Mapping[str, Any]]], table: str = "scenarios"
) -> pd.DataFrame:
    """Tries scenarios on the study's own model, at its stated inputs, as step 06 would. Nothing is written.

    Args:
        results: The study's `Results`.
        scenarios: By name, each a list of actions. They are written as in scenarios.yaml, and checked as strictly. One
            that has lists or ranges for numbers is a sweep.
        table: `scenarios`, `scenario_classes`, or `scenario_pairs` for each year's pairs, deaths and lambda.

    Returns:
        That table of docs/tables.md, with `baseline` and `no_bycatch`. In `scenarios`, each cell of a sweep has a row
        too, with the columns of the table `sweeps`.

    Example:
        >>> table = run_scenarios(results, {"half": [{"mitigate": {"efficacy": 0.5}}]})
        >>> (table.bycatch / table.bycatch[0]).round(6).tolist()
        [1.0, 0.5, 0.0]
    """
    trial = copy(results)
    trial.study = _with_scenarios(results.study, scenarios)
    require_known("table of scenarios called", table, ["scenarios", "scenario_classes", "scenario_pairs"])
    if table != "scenarios" and trial.study.scenarios.sweeps:
        raise StudyError(f"a sweep has no {table}. Write out the cells that you want as scenarios.")
    fishing, built = build_scenarios(trial)
    swept = [each.rename(columns={"sweep": "scenario"}) for each in sweep_tables(trial.study, fishing).values()]
    return pd.concat([scenario_outcomes(trial, built)[table], *swept], ignore_index=True)
