"""Fills the page's template. Figures are embedded, so the page is one file that needs no network."""

import base64
import calendar
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.report.page import summary
from waal.report.page.answers import agreement
from waal.report.page.findings import region_label
from waal.report.page.independent_estimates import by_construction
from waal.report.sentences import (
    even_maps_note,
    impossible_draws_sentence,
    mitigation_note,
    own_baseline_note,
    own_model_note,
    percent,
)
from waal.report.style import readable, span

_NO_VALUE = "–"
_RISKIEST_SHOWN, _MOST_CAUTIONS = 15, 6


def _shown(value: Any, spec: str = "") -> str:
    """A table's cell: blank if it has no value, and a name without its underscores."""
    if pd.isna(value):
        return _NO_VALUE
    if spec == "chance":
        return percent(value)
    if spec == "any":
        return f"{value:.0f}" if value == round(value, 0) else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.5g}"
    return format(value, spec) if spec else readable(str(value))


def _all_columns(table: pd.DataFrame) -> list[tuple[str, str, str]]:
    numbers = table.select_dtypes("number")
    return [(name, readable(name), "any" if name in numbers else "") for name in table]


def _with_chances(alternatives: pd.DataFrame, chances: pd.DataFrame | None) -> pd.DataFrame:
    """One that is impossible at the stated inputs is given none."""
    table = alternatives.assign(now=float("nan"), unfished=float("nan"))
    if chances is None:
        return table
    for column, scenario in (("now", BASELINE), ("unfished", NO_BYCATCH)):
        own = chances[(chances.kind == "alternative") & (chances.scenario == scenario)].set_index("model")
        table[column] = table.alternative.map(own.chance_of_stability).where(table.status == "ok")
    return table


def _derived(study: Study, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """What the page needs besides what its script gives it."""
    cautions = list(summary.cautions(study, tables))
    found: dict[str, Any] = {
        "periods": list(summary.period_sentences(study, tables)),
        "agreement": agreement(tables, study),
        "cautions": cautions[:_MOST_CAUTIONS],
        "more_cautions": cautions[_MOST_CAUTIONS:],
        "modelled_maps": summary.modelled_maps(tables),
        "own_model": own_model_note(study),
        "even_maps": even_maps_note(study, tables["scenario_classes"]),
        "pooled_mitigation": mitigation_note(study, is_pooled=True),
        "mitigation": mitigation_note(study),
        "draw_notes": [impossible_draws_sentence(tables["uncertainty"]), tables["uncertainty"].note.iloc[0]],
        "own_steps": (),
        "by_construction": by_construction(tables),
        "own_baseline_note": own_baseline_note(tables["scenarios"]),
    }
    if "alternatives" in tables:
        found["alternatives"] = _with_chances(tables["alternatives"], tables.get("chances"))
    if "coverage_needed" in tables:
        needed = tables["coverage_needed"]
        words = needed.coverage.map("{:.0%}".format).where(needed.is_enough, "none is enough")
        wide = needed.assign(words=words).pivot_table("words", ["spread", "measures"], "chance", "first", sort=False)
        found["needed"] = wide.reset_index()
        riskiest = tables["riskiest_hooks"].nlargest(_RISKIEST_SHOWN, "bycatch").sort_values("rank")
        found["riskiest"] = riskiest.assign(
            region=[region_label(name, study) for name in riskiest.region],
            month=[calendar.month_name[month] for month in riskiest.month],
        )
    return found


def render_page(figures: Path, context: Mapping[str, Any]) -> str:
    def picture(name: str) -> str:
        path = figures / f"{name}.png"
        return f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}" if path.is_file() else ""

    loader = jinja2.PackageLoader("waal.report.page", "template")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["shown"] = _shown
    environment.globals["picture"] = picture
    environment.filters["all_columns"] = _all_columns
    environment.filters["span"] = span
    return environment.get_template("report.html").render(_derived(context["study"], context["tables"]) | dict(context))
