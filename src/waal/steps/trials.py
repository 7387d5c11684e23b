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
from waal.config.yaml_file import YamlFile
from waal.errors import Faults
from waal.steps.scenarios import build_scenarios, scenario_outcomes
from waal.steps.step import Results


def _with_scenarios(study: Study, scenarios: Mapping[str, Any]) -> Study:
    text = json.dumps(
        {"scenarios": scenarios}, ensure_ascii=False, default=lambda numbers: np.asarray(numbers).tolist()
    )
    file = YamlFile(Path("run_scenarios"), text)
    given = with_aliases(file.parse(Scenarios), study.inputs.fleet_aliases)
    settings = study.scenarios.model_copy(update={"scenarios": given.scenarios})
    study = replace(study, scenarios=settings, files=study.files | {"scenarios": file})
    Faults(disagreements(study, ["scenarios"])).raise_any()
    return study


def run_scenarios(results: Results, scenarios: Mapping[str, Sequence[Mapping[str, Any]]]) -> pd.DataFrame:
    """Tries scenarios on the study's own model, at its stated inputs, as step 06 would. Nothing is written.

    Args:
        results: The study's `Results`.
        scenarios: By name, each a list of actions. They are written as in scenarios.yaml, and checked as strictly.

    Returns:
        The table `scenarios` of docs/tables.md, with `baseline` and `no_bycatch`.

    Example:
        >>> table = run_scenarios(results, {"half": [{"mitigate": {"efficacy": 0.5}}]})
        >>> (table.bycatch / table.bycatch[0]).round(6).tolist()
        [1.0, 0.5, 0.0]
    """
    trial = copy(results)
    trial.study = _with_scenarios(results.study, scenarios)
    return scenario_outcomes(trial, build_scenarios(trial)[1])["scenarios"]
