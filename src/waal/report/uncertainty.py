"""Figures of the Monte Carlo."""

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.management.fans import final_chance_of_halving
from waal.report.demography import pairs_axes
from waal.report.forecast import forecast_figure
from waal.report.reference_set import benefit_figure, line_figure, models_figure
from waal.report.scenarios import row_colours, row_labels, scenario_rows
from waal.report.sentences import is_impossible, own_baseline_note, own_model_note, percent
from waal.report.style import CLASSES, Captioned, colours, legend_beside, new_figure, readable
from waal.report.sweeps import CHANCE, sweep_figures

_PANEL_TITLE_LETTERS = 36


def _chances(chances: np.ndarray, table: pd.DataFrame) -> list[str]:
    """In words for each scenario of the table. An impossible one has none that could be quoted."""
    shown = pd.notna(chances) & ~is_impossible(table).to_numpy()
    return [percent(chance) if is_shown else "" for chance, is_shown in zip(chances, shown, strict=True)]


def intervals_figure(table: pd.DataFrame, colony: str) -> Figure:
    figure, deaths, growth = scenario_rows(f"{colony}: medians and 95% intervals", table)
    rows, shades = np.arange(len(table)), row_colours(table)
    for axes, quantity in ((deaths, "bycatch"), (growth, "lambda")):
        axes.hlines(rows, table[f"{quantity}_lower"], table[f"{quantity}_upper"], shades, zorder=3)
        axes.scatter(table[f"{quantity}_median"], rows, color=shades, zorder=3, clip_on=False)
    deaths.set_xlim(left=0)
    chances = growth.secondary_yaxis("right")
    chances.set_yticks(rows, _chances(table.chance_of_stability.to_numpy(), table))
    chances.set_ylabel("Chance that λ ≥ 1")
    return figure


def drivers_figure(drivers: pd.DataFrame, table: pd.DataFrame) -> Figure:
    size = (9, 1.8 + 0.34 * len(table))
    figure, panels = new_figure("Which inputs drive the spread", 1, 2, size, sharey=True)
    for axes, (quantity, label) in zip(panels, (("bycatch", "deaths"), ("lambda", "λ")), strict=True):
        shares = 100 * drivers[drivers.quantity == quantity].pivot(
            index="scenario", columns="input", values="share_of_variance"
        )
        left = np.zeros(len(table))
        for source, colour in colours(drivers.input, CLASSES).items():
            own = shares[source][table.scenario].to_numpy()
            axes.barh(
                range(len(table)), own, left=left, color=colour, label=readable(source).replace("bpue", "catch rates")
            )
            left += own
        axes.set(xlabel=f"Share of the variance\nof {label} (%)", xlim=(0, 100), ylim=(len(table) - 0.5, -0.5))
    panels[0].set_yticks(range(len(table)), row_labels(table))
    legend_beside(panels[1], title="Input")
    return figure


def fans_figure(fans: pd.DataFrame, table: pd.DataFrame, colony: str) -> Figure:
    columns = min(len(table), 3 if len(table) < 10 else 4)
    rows = math.ceil(len(table) / columns)
    title = f"{colony}: breeding pairs, with the median and 50% and 95% intervals"
    width, height = max(7, 2.6 * columns), 1.2 + 2.05 * rows
    figure, panels = new_figure(title, rows, columns, (width, height), sharey=True)
    # Fitting so many panels automatically would take longer than the draws do.
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.8 / width, 0.85 / height, 1 - 0.25 / width, 1 - 0.95 / height, wspace=0.15, hspace=0.7)
    halving = _chances(final_chance_of_halving(fans), table)
    for at, (name, label, colour) in enumerate(zip(table.scenario, row_labels(table), row_colours(table), strict=True)):
        own, axes = fans[fans.scenario == name], panels[at]
        for low, high in (("lower", "upper"), ("lower_quartile", "upper_quartile")):
            axes.fill_between(own.year, own[low], own[high], color=colour, alpha=0.25, linewidth=0)
        axes.plot(own.year, own["median"], color=colour)
        name_lines = textwrap.fill(label, _PANEL_TITLE_LETTERS)
        axes.set_title(f"{name_lines}\nchance of halving {halving[at]}" if halving[at] else name_lines, size=8)
        pairs_axes(axes, None)
        axes.locator_params("x", nbins=4)
        axes.xaxis.label.set_visible(at >= len(table) - columns)
        axes.yaxis.label.set_visible(at % columns == 0)
    panels[0].set_ylim(0, 1.05 * np.fmax(fans.upper[fans.scenario.isin([BASELINE, NO_BYCATCH])].max(), 1))
    for axes in panels[len(table) :]:
        axes.remove()
    return figure


def uncertainty_figures(study: Study, tables: dict[str, pd.DataFrame], census: pd.Series | None) -> Captioned:
    """Those of step 07, from the tables that it has written."""
    intervals, colony, counts = tables["uncertainty"], study.inputs.colony.name, study.inputs.counts_credit
    draws, note = intervals.note[0], f"{intervals.note[0]} {own_baseline_note(intervals)}"
    benefit = benefit_figure(tables["benefit_by_year"], census, colony, tables["answer"])
    yield "benefit", benefit, f"Efficacies are assumptions. {counts}"
    yield "uncertainty", intervals_figure(intervals, colony), note
    yield "uncertainty_pairs", fans_figure(tables["uncertainty_pairs"], intervals, colony), note
    swept = f"{draws} Each efficacy is drawn about its value."
    yield from sweep_figures(
        study, tables.get("sweep_chances"), CHANCE, swept if "efficacy" in study.uncertainty.vary else draws
    )
    if "latitude_line" in tables:
        yield "latitude_line", line_figure(tables, study), draws
    if "forecast" in tables:
        yield "forecast", forecast_figure(tables["forecast"], census, colony), counts
    if study.alternatives.reference_set:
        yield "reference_set", models_figure(tables, study), draws
    if "uncertainty_drivers" in tables:
        note = f"One input at a time, before any weighing. {own_model_note(study)}"
        yield "uncertainty_drivers", drivers_figure(tables["uncertainty_drivers"], intervals), note
