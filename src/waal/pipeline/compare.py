"""`waal compare`: several studies side by side, under one rule. It asks each study only what a notebook could."""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from waal import Results, StudyError, assess_risk
from waal.config.scenarios import LatitudeLine
from waal.config.topics import Study
from waal.errors import attempt, joined, warn
from waal.frames import as_text
from waal.io.provenance import DEMO_LABEL
from waal.io.results import write_table
from waal.pipeline.freshness import Freshness
from waal.pipeline.options import flags_of, open_study, output_path
from waal.pipeline.output_folder import OutputFolder
from waal.pipeline.workers import job_count
from waal.report import comparison as ranking
from waal.report.page.comparison import Compared, cautions_of, conventions_of, differences, once_each, rule_sentence
from waal.report.page.render import filled_template
from waal.report.style import listed
from waal.steps.reporting import stored_run
from waal.steps.writer import Writer

_NUMBERS = [
    *("birds", "bycatch", "per_capita", "pst", "risk", "share_prevented", "risk_under_rule"),
    *("risk_median", "risk_lower", "risk_upper", "chance_over_1", "ratio_median", "ratio_lower", "ratio_upper"),
]
_LAST_STEP, _PAGE = "05", "comparison.html"
_HEADINGS = {"ok": "", "failed": " failed", "no estimate": " has no estimate"}
_FIGURE_NOTE = "Points are at the stated inputs. Those under the rule are no surer than the others."
_NO_CATCH = "no catch of its species was observed, which does not show that none die."


def _places(folders: list[Path], data: Path | None) -> Iterator[argparse.Namespace]:
    """Each study's folders, as `waal run` would have them. Studies of one name get their parents' too."""
    paths = list({folder.resolve(): folder for folder in folders if not folder.is_file()}.values())
    for folder in paths:
        place = argparse.Namespace(config=folder, data=data, out=None)
        place.out = output_path(place)
        if [each.resolve().name for each in paths].count(folder.resolve().name) > 1:
            place.out = place.out.with_name("_".join(folder.resolve().parts[-2:]))
        yield place


def _run(place: argparse.Namespace) -> str:
    """In a process of its own, so that no failure reaches another study. Returns the fault, if there is one."""
    command = [sys.executable, "-m", "waal", "run", "--if-outdated", _LAST_STEP, *flags_of(place)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    print(f"{place.config}: {'failed' if done.returncode else f'step {_LAST_STEP} is up to date'}.", flush=True)
    return (done.stderr.partition("Error: ")[2].strip() or "its run was stopped.") if done.returncode else ""


def _assessed(results: Results, like: Study, edge: dict[str, float] | None) -> dict:
    """A rule that does not suit a study leaves it its risk."""
    try:
        return assess_risk(results, like, edge).to_dict()
    except StudyError as fault:
        unruled = results.study.scenarios.model_copy(update={"measures": {}, "latitude_line": LatitudeLine()})
        row = assess_risk(results, replace(results.study, scenarios=unruled)).to_dict()
        return row | {"note": f"the rule could not be tested. {fault}"}


def _compared(place: argparse.Namespace, study: Study, like: Study, edge: dict[str, float] | None) -> Compared:
    results = Results(study, place.out)
    results.earlier_steps = Freshness(study, OutputFolder(place.out)).with_earlier([_LAST_STEP])
    assessed, run = attempt(partial(_assessed, results, like, edge)), stored_run(results)
    if isinstance(assessed.value, StudyError):
        raise assessed.value
    status = {"status": "ok"} if "risk" in assessed.value else {"status": "no estimate", "note": _NO_CATCH}
    row = assessed.value | status | {"basis": OutputFolder(place.out).record(_LAST_STEP)["basis"]}
    return Compared(row, study, run.tables, joined([*run.warnings, *assessed.warned]))


@dataclass
class _Rule:
    """That of the first study which opens, at the line of the first on which it can be tested."""

    study: Study
    title: str
    edge: dict[str, float] | None = None


def _all_compared(places: list[argparse.Namespace]) -> tuple[list[Compared], _Rule]:
    with ThreadPoolExecutor(job_count()) as pool:
        faults = list(pool.map(_run, places))
    compared, rule = list[Compared](), None
    for place, fault in zip(places, faults, strict=True):
        title = name = place.out.name
        try:
            study = open_study(place)
            title = study.inputs.title or study.inputs.colony.name
            title += f" ({name})" * any(title == each.row["title"] for each in compared)
            rule = rule or _Rule(study, title)
            if fault:
                raise StudyError(fault)
            compared.append(_compared(place, study, rule.study, rule.edge))
            rule.edge = rule.edge or compared[-1].row.get("edge")
        except StudyError as error:
            compared.append(Compared({"status": "failed", "note": str(error)}))
        compared[-1].row |= {"study": name, "title": title}
    if not rule or not any(each.study for each in compared):
        notes = [f"{each.row['study']}: {each.row['note']}" for each in compared]
        raise StudyError("\n".join(["no study could be run. Name the folder of each.", *notes]))
    return compared, rule


def compare(folders: list[Path], data: Path | None, out: Path) -> None:
    with threadpool_limits(1):
        compared, taken = _all_compared(list(_places(folders, data)))
    rule, years = rule_sentence(taken.study, taken.title, taken.edge), taken.study.scenarios.projection.years_compared
    columns = ["study", *_NUMBERS, "title", "status", "note", "basis"]
    table = pd.DataFrame([each.row for each in compared], columns=columns).astype(dict.fromkeys(_NUMBERS, float))
    table = table.sort_values("risk", ascending=False, kind="stable", ignore_index=True)
    studies = [each.study for each in compared if each.study]
    warnings = [f"{row.title}{_HEADINGS[row.status]}: {row.note}" for row in table.dropna(subset="note").itertuples()]
    warnings += differences(conventions := conventions_of(compared))
    page: dict[str, Any] = {
        "basis": DEMO_LABEL if DEMO_LABEL in set(table.basis) else "; ".join(table.basis.dropna().unique()),
        "warnings": warnings,
        "ranking": list(ranking.ranking_sentences(table)),
        "years": listed(list(conventions["years of fishing"].unique())),
        "rule": rule,
        "risks": ranking.risk_summary(table),
        "under_rule": ranking.rule_summary(table, years),
        "cautions": cautions_of(compared),
        "run_warnings": once_each({each.row["title"]: each.warnings for each in compared if each.study}),
        "credits": list(dict.fromkeys(credit for study in studies for credit in study.inputs.credits)),
        "table_files": {"comparison"},
    }

    folder = OutputFolder(out)
    with folder.staging("comparison") as staged:
        writer = Writer(staged, studies[0].figures)
        writer.basis = page["basis"]
        write_table(writer.path("tables/comparison.csv"), table)
        if (table.risk > 0).any():
            writer.write_figure("comparison", ranking.risk_figure(table), f"{_FIGURE_NOTE} {rule}")
        text = filled_template(_PAGE, staged / "figures", studies[0].figures, page | {"captions": writer.captions})
        writer.path(_PAGE).write_text(text, encoding="utf-8")
        folder.publish("comparison", staged, {"status": "done", "edition": ""})
    for warning in warnings:
        warn(warning)
    tables = [f"{each.title}\n{as_text(each.table)}\n" for each in (page["risks"], page["under_rule"])]
    print(f"\n[{page['basis']}]", *tables, rule, *page["ranking"], sep="\n")
    print(f"The page is {out / _PAGE}. Read its cautions before you quote a number.")
