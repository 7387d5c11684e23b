"""What the rule's controls show at each line and compliance. controls.js only picks among these, and draws them."""

from typing import Any

import numpy as np
import pandas as pd
import yaml

from waal.config.actions import Selector
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.report.answer_tables import CATCHABILITIES, outcome_cells, side_by_side
from waal.report.page.findings import Findings
from waal.report.page.rule_words import edge_at
from waal.report.sentences import beyond_line, hook_words, is_southern


def _as_scenario(study: Study, line: float, is_south: bool, compliance: float) -> str:
    """The YAML of the nearest scenario."""
    rule = study.scenarios.latitude_line
    action = rule.model_dump(include=set(Selector.model_fields), exclude_none=True)
    action |= edge_at(study, line, is_south)
    if rule.efficacy is None:
        action["measures"] = study.scenarios.rule_measures
    else:
        action["efficacy"] = round(float(np.mean(rule.efficacy)), 6)
    action["compliance"] = compliance
    text = yaml.safe_dump(action, default_flow_style=True, sort_keys=False, allow_unicode=True, width=np.inf)
    return f"scenarios:\n  from_the_report:\n    - mitigate: {text}"


def _curves(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """Pairs against compliance, for each catchability that has any possible draw."""
    return [
        {"name": CATCHABILITIES[name], **{end: own[f"pairs_{end}"].tolist() for end in ("median", "lower", "upper")}}
        for name, own in rows.dropna(subset="pairs_median").groupby("catchability", sort=False)
    ]


def control_values(found: Findings, study: Study) -> dict[str, Any] | None:
    """`opening` has the positions of the headline's line and compliance. None if the run has no grid of the rule."""
    tables = found.tables
    if found.rule is None or "rule_grid" not in tables:
        return None
    grid, lines, headline = tables["rule_grid"], tables["latitude_line"], found.rule.iloc[0]
    latitudes, compliances = grid.latitude.unique().tolist(), grid.compliance.unique().tolist()

    recent = {row.catchability: row for _, row in tables["answer"].iterrows() if row.scenario == BASELINE}
    columns: dict[tuple[float, float], list[list[str]]] = {}
    for _, row in grid.iterrows():
        columns.setdefault((row.latitude, row.compliance), []).append(outcome_cells(recent[row.catchability], row))
    names, is_south = (
        side_by_side(tables["answer"], found.leading_answers, found.last_year).table[""],
        is_southern(lines),
    )

    def setting(line: float, compliance: float) -> dict[str, Any]:
        cells = [list(row) for row in zip(names, *columns[line, compliance], strict=True)]
        return {"cells": cells, "yaml": _as_scenario(study, line, is_south, compliance)}

    def at_line(line: float) -> dict[str, Any]:
        rows, hooks = grid[grid.latitude == line], lines.hooks[lines.latitude == line].iloc[0]
        return {
            "label": f"{beyond_line(lines, line)}, on {hook_words(hooks)} hooks a year",
            "curves": _curves(rows),
            "settings": [setting(line, compliance) for compliance in compliances],
        }

    return {
        "lines": [at_line(line) for line in latitudes],
        "compliances": [{"share": each, "label": f"{100 * each:.4g}%"} for each in compliances],
        "opening": [latitudes.index(headline.latitude), compliances.index(headline.compliance)],
        "year": int(grid.year.iloc[0]),
        "start": {"year": int(found.start.year), "pairs": float(found.start.pairs_median)},
    }
