"""Figures of the hindcast."""

import math

import pandas as pd
from matplotlib.figure import Figure

from waal.report.demography import pairs_axes
from waal.report.style import BLUE, GREEN, GREY, PINK, RED, colours, legend_beside, new_figure, plain_ticks, readable

_LABELS = {
    "pairs": "Breeding pairs",
    "fledglings": "Chicks fledged",
    "juvenile_survival": "Survival to age 5, by cohort",
    "adult_survival": "Adult survival",
}


def fit_figure(series: pd.DataFrame, test_after: int | None, colony: str) -> Figure:
    """The main fit's series against what was observed. Of several fits, the main one is the first."""
    for key in series.filter(["hypothesis", "effort"]):
        series = series[series[key] == series[key].iloc[0]]
    count = series.series.nunique()
    size = (7, 4.2) if count == 1 else (9, 1 + 2.7 * math.ceil(count / 2))
    figure, _ = new_figure(f"{colony}: observed and fitted", math.ceil(count / 2), min(count, 2), size)
    for axes, (name, rows) in zip(figure.axes, series.groupby("series", sort=False), strict=False):
        axes.plot(rows.year, rows.observed, "o", color="k", markersize=2.5, label="observed")
        axes.plot(rows.year, rows.fitted, color=RED, label="fitted")
        if test_after:
            axes.plot(rows.year, rows.forecast, "--", color=BLUE, label=f"fitted to {test_after} only")
            axes.axvline(test_after + 0.5, color="0.7", linewidth=0.8)
        axes.set(xlabel="Year", ylabel=_LABELS[name], ylim=(None if "survival" in name else 0, None))
        axes.yaxis.set_major_formatter(plain_ticks())
    figure.axes[0].legend(loc="lower left")
    for axes in figure.axes[count:]:
        axes.remove()
    return figure


def hypotheses_figure(series: pd.DataFrame, errors: pd.DataFrame, colony: str) -> Figure:
    """The first series under every hypothesis and set of fisheries."""
    name = series.series.iloc[0]
    series = series[series.series == name]
    rmse = errors[errors.series == name].set_index(["hypothesis", "effort"]).rmse
    figure, axes = new_figure(f"{colony}: where the birds are assumed to be", size=(9, 4.4))
    for (hypothesis, effort), rows in series.groupby(["hypothesis", "effort"], sort=False):
        dash = ("-", "--", ":", "-.")[list(series.effort.unique()).index(effort) % 4]
        label = f"{readable(hypothesis)}, {effort} (RMSE {rmse[hypothesis, effort]:.3g})"
        axes.plot(
            rows.year, rows.fitted, dash, color=colours(series.hypothesis, (RED, PINK, GREY))[hypothesis], label=label
        )
    axes.plot(rows.year, rows.observed, "o", color="k", markersize=2.5, label="observed")
    axes.set(xlabel="Year", ylabel=_LABELS[name])
    axes.yaxis.set_major_formatter(plain_ticks())
    legend_beside(axes, fontsize=8)
    return figure


def females_figure(years: pd.DataFrame, check: pd.DataFrame, colony: str) -> Figure:
    figure, (pairs, alive, killed) = new_figure(f"{colony}: the fitted history", 1, 3, (11, 3.9))
    pairs.plot(years.year, years.unfished_pairs, color=GREEN, label="never fished")
    pairs.plot(years.year, years.pairs, color=RED, label="fitted")
    pairs_axes(pairs, None)
    for group, dash in (("adult", "-"), ("juvenile", "--")):
        alive.plot(years.year, years[f"{group}_females"], dash, color=GREY, label=f"{group}s")
        killed.plot(years.year, years[f"{group}_female_deaths"], dash, color=GREY, label=f"{group}s")
    killed.plot(years.year, years.adult_female_deaths + years.juvenile_female_deaths, color=RED, label="all")
    other = check.iloc[-1]
    killed.hlines(other.bycatch / 2, other.first_year, other.last_year, color=BLUE, label="step 03c, halved")
    if len(check) > 1 and "bycatch_least" in check:
        own = check.iloc[0]
        years_of = [own.first_year, own.last_year]
        halves = (own.bycatch_least / 2, own.bycatch_most / 2)
        killed.fill_between(years_of, *halves, color=PINK, alpha=0.25, lw=0, label=f"means of all {own.fits:.0f} fits")
    for axes, label in ((alive, "Females"), (killed, "Females killed a year")):
        axes.set(xlabel="Year", ylabel=label, ylim=(0, None))
        axes.yaxis.set_major_formatter(plain_ticks())
    killed.set_ylim(top=1.35 * killed.get_ylim()[1])  # Room for its legend.
    for axes in (pairs, alive, killed):
        axes.legend(fontsize=8)
    return figure
