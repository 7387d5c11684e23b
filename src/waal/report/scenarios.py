"""Figures of what would stop the decline."""

import calendar
import textwrap
from itertools import cycle, product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from waal.config.inputs import Inputs
from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.management.answers import EFFICACY_COVERAGE
from waal.report.demography import SCENARIO_COLOURS, pairs_axes
from waal.report.main_job_sentences import seasons_note
from waal.report.maps import category_map_figure
from waal.report.rules import history_labels, rules_figure
from waal.report.sentences import even_maps_note, is_impossible, own_baseline_note, recent_note, scenario_labels
from waal.report.style import (
    BLUE,
    GREY,
    ORANGE,
    PINK,
    RED,
    SKY,
    Captioned,
    legend_beside,
    new_figure,
    plain_ticks,
    readable,
)
from waal.report.sweeps import GROWTH, reach_words, sweep_figure, sweep_figures
from waal.spatial.grid import Grid

_MOST_RANKED = 12
_LABEL_LETTERS = 44


def row_labels(table: pd.DataFrame) -> list[str]:
    """On two lines where they are long."""
    return [
        label.replace(" (", "\n(") if " (" in label else textwrap.fill(label, max(_LABEL_LETTERS, len(label) * 2 // 3))
        for label in scenario_labels(table)
    ]


def scenario_rows(title: str, table: pd.DataFrame) -> tuple[Figure, Axes, Axes]:
    """Axes for deaths and for lambda, with a row for each scenario."""
    figure, (deaths, growth) = new_figure(title, 1, 2, (9, 1.8 + 0.34 * len(table)), sharey=True)
    deaths.set_yticks(range(len(table)), row_labels(table))
    deaths.set(xlabel="Birds killed a year", ylim=(len(table) - 0.5, -0.5))
    deaths.xaxis.set_major_formatter(plain_ticks())
    growth.axvline(1, color="k", linewidth=0.8, linestyle="--")
    growth.set_xlabel("Growth rate λ (1 is stable)")
    growth.grid(axis="y", color="0.92")
    return figure, deaths, growth


def row_colours(table: pd.DataFrame) -> list[str]:
    return list(table.scenario.map(SCENARIO_COLOURS).fillna(BLUE).mask(is_impossible(table), "0.7"))


def scenarios_figure(table: pd.DataFrame, colony: str) -> Figure:
    figure, deaths, growth = scenario_rows(f"{colony}: deaths and growth under each scenario", table)
    deaths.bar_label(deaths.barh(range(len(table)), table.bycatch, color=row_colours(table)), fmt="{:,.0f}", padding=3)
    deaths.margins(x=0.12)
    growth.scatter(table["lambda"], range(len(table)), color=row_colours(table), zorder=3)
    return figure


def trajectories_figure(pairs: pd.DataFrame, table: pd.DataFrame, census: pd.Series | None, colony: str) -> Figure:
    figure, axes = new_figure(
        f"{colony}: breeding pairs under each scenario", size=(9, max(4.6, 1.5 + 0.2 * len(table)))
    )
    looks = cycle(product(("-", "--", ":", "-."), (BLUE, ORANGE, PINK, SKY, GREY)))
    for row in (
        table.assign(label=row_labels(table))[~is_impossible(table)]
        .sort_values("final_pairs", ascending=False)
        .itertuples()
    ):
        is_bound = row.scenario in (BASELINE, NO_BYCATCH)
        dash, colour = ("-", SCENARIO_COLOURS[row.scenario]) if is_bound else next(looks)
        own = pairs[pairs.scenario == row.scenario]
        axes.plot(own.year, own.pairs, dash, color=colour, linewidth=2.4 if is_bound else 1.3, label=row.label)
    pairs_axes(axes, census)
    legend_beside(axes, fontsize=8)
    return figure


def coverage_figure(table: pd.DataFrame, efficacies: pd.Series, colony: str) -> Figure:
    """`efficacies` marks each measure, with a line along which to read the coverage that it needs."""
    marks = pd.DataFrame({"efficacy": efficacies, "coverage": 1.0}, dtype=float)
    figure = sweep_figure(table, EFFICACY_COVERAGE, GROWTH, marks, f"{colony}: growth with mitigation in all fisheries")
    figure.axes[0].hlines(efficacies, 0, 1, color="k", linewidth=0.5, linestyle=":")
    return figure


def priorities_figure(table: pd.DataFrame, colony: str) -> Figure:
    title = f"{colony}: growth gained by ending bycatch in one region, fleet or month"
    figure, panels = new_figure(title, 1, 3, (10, 4.4))
    for axes, (kind, rows) in zip(panels, table.groupby("kind", sort=False), strict=True):
        top = rows.head(_MOST_RANKED)
        names = [
            calendar.month_abbr[int(name)] if kind == "month" else textwrap.fill(readable(name), 26)
            for name in top.name
        ]
        axes.barh(np.arange(len(top)), top.lambda_gained, color=GREY, tick_label=names)
        axes.set(xlabel="λ gained", ylim=(_MOST_RANKED - 0.5, -0.5))
        part = f" (first {len(top)} of {len(rows)})" if len(top) < len(rows) else ""
        axes.set_title(f"{kind.capitalize()}s{part}")
        axes.locator_params("x", nbins=3)
    return figure


def trade_off_figure(curve: pd.DataFrame, plan: pd.DataFrame, colony: str) -> Figure:
    figure, axes = new_figure(f"{colony}: closing the best cells first")
    axes.plot(100 * curve.share_of_hooks, curve["lambda"], color=BLUE, label="cells closed in rank order")
    axes.plot(100 * plan.share_of_hooks, plan["lambda"], "o", color=RED, label="the plan")
    axes.axhline(1, color="k", linewidth=0.8, linestyle="--")
    axes.set(xlabel="Hooks given up (%), none of them set elsewhere", ylabel="Growth rate λ", xlim=(0, 100))
    axes.legend(loc="lower right")
    return figure


def scenario_figures(
    tables: dict[str, pd.DataFrame], census: pd.Series | None, grid: Grid, closed: np.ndarray, inputs: Inputs
) -> dict[str, tuple[Figure, str]]:
    """Step 06's figures by name, each with the note for its foot."""
    colony, name, assumed = inputs.colony, inputs.colony.name, "Efficacies are assumptions."
    efficacies = tables["least_coverage"].groupby("measure", sort=False).efficacy.first()
    plan = grid.label(np.isin(np.arange(grid.size), closed) - 1)
    title = f"{name}: the best cells to close for {tables['closure_plan'].share_of_hooks.iloc[0]:.0%} of the hooks"
    return {
        "scenarios": (
            scenarios_figure(tables["scenarios"], name),
            f"{assumed} {own_baseline_note(tables['scenarios'])}",
        ),
        "scenario_pairs": (
            trajectories_figure(tables["scenario_pairs"], tables["scenarios"], census, name),
            f"{assumed} {inputs.counts_credit}",
        ),
        "efficacy_coverage": (
            coverage_figure(tables["efficacy_coverage"], efficacies, name),
            f"{assumed} {reach_words(tables['efficacy_coverage']['lambda'], GROWTH)}",
        ),
        "priorities": (
            priorities_figure(tables["priorities"], name),
            seasons_note(inputs),
        ),
        "closure_curve": (trade_off_figure(tables["closure_curve"], tables["closure_plan"], name), ""),
        "closure_plan": (
            category_map_figure(plan, ["closed"], title, colony),
            "It assumes that no hooks move elsewhere.",
        ),
    }


def management_figures(
    study: Study, tables: dict[str, pd.DataFrame], census: pd.Series | None, grid: Grid, closed: np.ndarray
) -> Captioned:
    """The same, with what each rests on."""
    even_maps = even_maps_note(study, tables["scenario_classes"])
    for name, (figure, note) in scenario_figures(tables, census, grid, closed, study.inputs).items():
        is_of_places = name in ("priorities", "closure_plan", "closure_curve")
        yield name, figure, f"{recent_note(study)} {note}" + (f" {even_maps}" if is_of_places else "")
    assumed = f"{recent_note(study)} Efficacies are assumptions."
    yield from sweep_figures(study, tables.get("sweeps"), GROWTH, f"At the stated inputs. {assumed}")
    if labels := history_labels(study, tables["scenarios"]):
        figure = rules_figure(tables["scenario_pairs"], labels, census, study)
        yield (
            "rules",
            figure,
            f"At the stated inputs, with the same hooks in every year. {assumed} {study.inputs.counts_credit}",
        )
