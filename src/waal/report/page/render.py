"""Fills the page's template. Figures are embedded, so the page is one file that needs no network."""

import base64
import calendar
import io
from collections.abc import Callable, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from PIL import Image

from waal.config.bycatch import METHOD_STEPS
from waal.config.figures import Figures
from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.io.provenance import DEMO_LABEL
from waal.management.benefit import leading_rows
from waal.report import main_job
from waal.report.answer_tables import classes_summary, ladder_summary, side_by_side, spread_words
from waal.report.forecast import forecast_sentences
from waal.report.main_job_sentences import limit_sentence
from waal.report.page import summary
from waal.report.page.agreement import agreement
from waal.report.page.answers import scenario_summary, stated_summary
from waal.report.page.basis import basis_sentences
from waal.report.page.controls import control_values
from waal.report.page.findings import Findings, baseline_deaths
from waal.report.page.independent_estimates import by_construction, disagreements
from waal.report.page.table_index import table_index
from waal.report.rules import census_comparison
from waal.report.sentences import (
    closure_sentence,
    coverage_sentences,
    even_maps_note,
    impossible_draws_sentence,
    limit_sentences,
    mitigation_note,
    own_baseline_note,
    percent,
)
from waal.report.style import by_region_label, readable, region_label, span
from waal.report.sweeps import CHANCE, GROWTH, sweep_sentences

_NO_VALUE = "–"
_SCREEN_DPI = 150
_RISKIEST_SHOWN = 15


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


def _main_job(study: Study, tables: Mapping[str, pd.DataFrame]) -> dict[str, main_job.Summary]:
    """The small tables of those steps that the report has, each under the name of the table that it is from."""
    method = study.bycatch.method
    summaries: dict[str, Callable[[pd.DataFrame], main_job.Summary]] = {
        "overlap": lambda table: main_job.overlap_summary(table, study.inputs),
        "populations": main_job.populations_summary,
        "catchability_03c": main_job.beta_summary,
        "method_comparison": main_job.methods_summary,
        "regional_bpue": lambda table: main_job.review_summary(table, study),
        "growth": lambda table: main_job.growth_summary(table, study),
        "vital_rates": lambda table: main_job.elasticity_summary(table, study),
    }
    deaths = tables.get("bycatch_by_class", tables[f"bycatch_{METHOD_STEPS[method]}"])
    found = {name: summarise(tables[name]) for name, summarise in summaries.items() if name in tables}
    return found | {"classes": main_job.class_summary(deaths, method, study)}


def _the_answer(found: Findings, study: Study) -> dict[str, Any]:
    """Each of its parts is None in a run with no step 07, or with a script 07 that is too old to have it."""
    tables = found.tables
    parts: dict[str, Any] = {"models": found.model_count}
    if "answer" not in tables:
        return parts | dict.fromkeys(["ladder", "both_answers", "controls"])
    outcome = side_by_side(tables["answer"], found.leading_answers, found.last_year, found.rule is not None)
    return parts | {
        "ladder": ladder_summary(tables["deaths_ladder"]),
        "answer_classes": classes_summary(tables["answer_classes"], study),
        "outcome": outcome,
        "both_answers": outcome if study.bycatch.anchor else None,
        "controls": control_values(found, study),
    }


def _for_the_screen(path: Path, dpi: int) -> bytes:
    """A figure that was saved for print is scaled down, so that the page stays small."""
    with Image.open(path) as image:
        size = [round(side * _SCREEN_DPI / dpi) for side in image.size]
        image.resize((size[0], size[1])).save(smaller := io.BytesIO(), "PNG")
    return smaller.getvalue()


def _derived(study: Study, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """What the page shows of the tables. A script may give any of these itself."""
    found: dict[str, Any] = {
        "title": study.inputs.title or study.inputs.colony.name,
        "inputs": study.inputs,
        "chosen": METHOD_STEPS[study.bycatch.method],
        "footing": basis_sentences(study, tables),
        "disagreements": disagreements(tables["estimates"]),
        "credits": study.inputs.credits,
        "periods": list(summary.period_sentences(study, tables)),
        "agreement": agreement(tables, study),
        "cautions": list(summary.cautions(study, tables)),
        "notices": summary.first_notices(study, tables),
        "even_maps": even_maps_note(study, baseline_deaths(tables)),
        "pooled_mitigation": mitigation_note(study, is_pooled=True),
        "mitigation": mitigation_note(study),
        "own_steps": (),
        "counted_hooks": limit_sentence(study),
        "method_words": summary.METHOD_WORDS[study.bycatch.method],
        "forecast": forecast_sentences(tables.get("forecast")),
        "sweeps": list(sweep_sentences(tables.get("sweeps"), GROWTH)),
        "sweep_chances": list(sweep_sentences(tables.get("sweep_chances"), CHANCE)),
        **_the_answer(Findings(tables, study), study),
        "main_job": _main_job(study, tables),
        "by_construction": by_construction(tables),
    }
    if "study_weights" in tables:
        found["study_weights"] = by_region_label(tables["study_weights"][tables["study_weights"].weight > 0], study)
        found["gaps"] = by_region_label(tables["bpue_gaps"], study)
    if "scenarios" in tables:
        found["stated"] = stated_summary(tables["scenarios"])
        found["own_baseline_note"] = own_baseline_note(tables["scenarios"])
        found["beside_census"] = census_comparison(study, tables["scenarios"], tables["scenario_pairs"])
        found["coverage"] = coverage_sentences(tables["least_coverage"])
        found["closure"], found["limits"] = closure_sentence(tables["closure_plan"]), limit_sentences(tables["limits"])
    if "uncertainty" in tables:
        found["scenarios"], found["last_year"] = scenario_summary(tables), Findings(tables, study).last_year
        found["own_baseline_note"] = own_baseline_note(tables.get("scenarios", tables["uncertainty"]))
        found["draw_notes"] = [impossible_draws_sentence(tables["uncertainty"]), tables["uncertainty"].note.iloc[0]]
    if "benefit" in tables:
        rows = leading_rows(tables["benefit"])
        found["benefit"] = rows.assign(ratio=[spread_words(row, "ratio", ".2f") for _, row in rows.iterrows()])
    if "alternatives" in tables:
        found["alternatives"] = _with_chances(tables["alternatives"], tables.get("chances"))
    if "coverage_needed" in tables:
        needed = tables["coverage_needed"]
        words = needed.coverage.map("{:.0%}".format).where(needed.is_enough, "out of reach")
        wide = needed.assign(words=words).pivot_table("words", ["spread", "measures"], "chance", "first", sort=False)
        found["needed"] = wide.reset_index()
        riskiest = tables["riskiest_hooks"].nlargest(_RISKIEST_SHOWN, "bycatch").sort_values("rank")
        found["riskiest"] = riskiest.assign(
            region=[region_label(name, study) for name in riskiest.region],
            month=[calendar.month_name[month] for month in riskiest.month],
        )
    return found


@cache
def templates() -> dict[str, jinja2.Template]:
    loader = jinja2.PackageLoader("waal.report.page", "template")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"shown": _shown, "all_columns": _all_columns, "span": span}
    return {name: environment.get_template(name) for name in environment.list_templates(["html"])}


def filled_template(name: str, figures: Path, settings: Figures, context: Mapping[str, Any]) -> str:
    """`context` has the page's `basis`, and `table_files`, the tables to link to."""

    def picture(name: str) -> str:
        path = figures / f"{name}.png"
        if not path.is_file() or name not in context.get("figure_names", [name]):
            return ""
        content = _for_the_screen(path, settings.dpi) if settings.dpi > _SCREEN_DPI else path.read_bytes()
        return f"data:image/png;base64,{base64.b64encode(content).decode()}"

    def figure_files(name: str) -> list[str]:
        files = [f"{name}.{ending}" for ending in dict.fromkeys(["png", *settings.formats])]
        return [file for file in files if (figures / file).is_file()]

    extras = {"picture": picture, "figure_files": figure_files, "version": version("waal"), "captions": {}}
    return templates()[name].render({**extras, "is_demonstration": context["basis"] == DEMO_LABEL, **context})


def render_page(figures: Path, context: Mapping[str, Any]) -> str:
    study, table_steps = context["study"], context.get("table_steps", {})
    index = table_index(table_steps)
    index = index[index.table.isin([*table_steps, *context["tables"]])]
    parts = _derived(study, context["tables"]) | {"index": index, "table_files": set(index.table)} | dict(context)
    return filled_template("report.html", figures, study.figures, parts)
