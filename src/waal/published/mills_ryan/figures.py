"""Figures of the pair-bond model."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from waal.report.scenarios import row_colours, row_labels
from waal.report.sentences import is_impossible
from waal.report.style import BLUE, legend_beside, new_figure, plain_ticks

_LABELS = {
    "sex_ratio": "Adult males per female",
    "percent_unpaired": "Adults unpaired (%)",
    "fecundity": "Chicks per adult a year",
}


def widowing_figure(table: pd.DataFrame, colony: str) -> Figure:
    """An impossible scenario keeps its name, and has no marks."""
    size, rows = (9.5, 1.9 + 0.34 * len(table)), np.arange(len(table))
    figure, (fecundity, growth) = new_figure(f"{colony}: what widowing costs", 1, 2, size, sharey=True)
    shown, shades = table.select_dtypes("number").mask(is_impossible(table), axis=0), row_colours(table)
    if "fecundity_lost_lower" in shown:
        fecundity.hlines(rows, 100 * shown.fecundity_lost_lower, 100 * shown.fecundity_lost_upper, shades)
    fecundity.scatter(100 * shown.fecundity_lost_to_widowing, rows, color=shades, zorder=3)
    fecundity.axvline(0, color="0.6", linewidth=0.8)
    fecundity.set_yticks(rows, row_labels(table))
    fecundity.set_title("Bars are 95% intervals of the runs' noise.\nDifferences within them mean little.", size=8)
    fecundity.set(
        xlabel=f"Fecundity lost to fishing (%),\nmean of {table.years.iloc[0]} years", ylim=(len(table) - 0.5, -0.5)
    )
    growth.plot(
        shown.lambda_matrix, rows, "o", color="k", markerfacecolor="white", markersize=7, label="one-sex matrix"
    )
    growth.plot(shown.lambda_with_bonds, rows, "o", color="k", markersize=3.5, label="with pair bonds")
    growth.axvline(1, color="k", linewidth=0.8, linestyle="--")
    growth.grid(axis="y", color="0.92")
    growth.set_xlabel("Growth rate λ")
    growth.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, fontsize=8)
    return figure


def gain_figure(gain: pd.DataFrame, horizon: int, colony: str) -> Figure:
    figure, axes = new_figure(f"{colony}: fecundity with no bycatch, against the baseline")
    axes.plot(gain.year, 100 * gain.gain, color=BLUE, alpha=0.45, label="in that year, with the runs' noise")
    axes.plot(gain.year, 100 * gain.mean_gain, color=BLUE, label="mean up to that year")
    axes.axvline(horizon, color="0.5", linewidth=0.8, linestyle="--", label=f"the tables' horizon, {horizon} years")
    axes.set(xlabel="Years of fishing, from an unfished colony", ylabel="Fecundity gained (%)")
    axes.legend(fontsize=8)
    return figure


def recovery_figure(course: pd.DataFrame, stop_after: int, colony: str) -> Figure:
    figure, panels = new_figure(f"{colony}: baseline fishing that stops after {stop_after} years", 1, 3, (10, 3.6))
    for axes, (measure, label) in zip(panels, _LABELS.items(), strict=True):
        axes.axvspan(0.5, stop_after + 0.5, color="0.92", label="fishing")
        axes.fill_between(
            course.year,
            course[f"{measure}_min"],
            course[f"{measure}_max"],
            color=BLUE,
            alpha=0.25,
            lw=0,
            label="range of runs",
        )
        axes.plot(course.year, course[measure], color=BLUE, label="mean")
        axes.set(xlabel="Year", ylabel=label)
    legend_beside(panels[-1], fontsize=8)
    return figure


def starting_size_figure(runs: pd.DataFrame) -> Figure:
    figure, panels = new_figure("Chance in small unfished colonies", 1, 2, (8.5, 3.8))
    labels = {"sex_ratio_deviation": "Deviation of males per female from 1", "lambda": "Growth rate λ"}
    for axes, (measure, label) in zip(panels, labels.items(), strict=True):
        axes.plot(runs.starting_birds, runs[measure], "o", color=BLUE, markersize=3, alpha=0.6)
        axes.set(xscale="log", xlabel="Birds at the start", ylabel=label)
        axes.xaxis.set_major_formatter(plain_ticks())
    return figure


def _with_unbiased(table: pd.DataFrame, bias: str) -> pd.DataFrame:
    """The standard lag's rows for one kind of bias, with the unbiased runs placed at the share that they had."""
    rows = table[(table.lag == "marion_female") & table.bias.isin([bias, "none"]) & (table.percent_killed > 0)]
    even = 50 if bias == "female" else round(100 * rows.adult_share[rows.bias == "none"].mean())
    return rows.assign(bias_percent=rows.bias_percent.mask(rows.bias == "none", even)).sort_values("bias_percent")


def sex_bias_figure(table: pd.DataFrame) -> Figure:
    """After the paper's Figure 1. Hollow points are cases that end under 1000 birds."""
    figure, panels = new_figure("The effects of killing mostly females", 1, 3, (10.5, 3.8))
    levels = _with_unbiased(table, "female").loc[lambda rows: rows.runs_ended_early == 0].groupby("percent_killed")
    for axes, (measure, label) in zip(panels, _LABELS.items(), strict=True):
        for colour, (level, rows) in zip(colormaps["viridis"](np.linspace(0, 0.85, len(levels))), levels, strict=True):
            axes.plot(rows.bias_percent, rows[measure], color=colour, label=f"{level}%")
            faces = ["white" if small else colour for small in rows.too_small]
            axes.scatter(rows.bias_percent, rows[measure], 18, faces, edgecolors=colour, zorder=3)
        axes.set(xlabel="Females among adults killed (%)", ylabel=label)
    panels[0].legend(title="Killed a year", fontsize=8)
    return figure


def survival_chart_figure(table: pd.DataFrame, bias: str) -> Figure:
    """After the paper's Figures 2 and 3: the survival rates that each mortality and bias give."""
    x, y = ("male_survival", "female_survival") if bias == "female" else ("immature_survival", "adult_survival")
    figure, axes = new_figure(
        f"Survival under {'sex' if bias == 'female' else 'age'}-biased longline mortality", size=(7, 5.4)
    )
    rows = _with_unbiased(table, bias).loc[lambda rows: rows.runs_ended_early == 0]
    for level, own in rows.groupby("percent_killed"):
        axes.plot(own[x], own[y], "o-", color=BLUE, markersize=3)
        axes.annotate(
            f"{level}% killed", own[[x, y]].iloc[0], (-5, 4), textcoords="offset points", ha="right", color=BLUE, size=8
        )
    for share, own in rows.sort_values("percent_killed").groupby("bias_percent"):
        axes.plot(own[x], own[y], ":", color="0.4", linewidth=0.8)
        axes.annotate(
            f"{share}% {bias}", own[[x, y]].iloc[-1], (-2, -11), textcoords="offset points", ha="right", size=8
        )
    axes.set(xlabel=x.replace("_", " ").capitalize(), ylabel=y.replace("_", " ").capitalize())
    axes.margins(0.15, 0.08)
    return figure
