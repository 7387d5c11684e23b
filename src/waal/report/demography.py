"""Figures of the stage model."""

import textwrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from waal.config.demography import Demography
from waal.config.scenarios import BASELINE, NO_BYCATCH, RECENT
from waal.report.style import (
    BLUE,
    CLASSES,
    GREEN,
    GREY,
    RED,
    colours,
    legend_beside,
    letter_panels,
    new_figure,
    plain_ticks,
    readable,
    span,
)

SCENARIO_COLOURS = {BASELINE: RED, NO_BYCATCH: GREEN}


def pairs_axes(axes: Axes, census: pd.Series | None) -> None:
    """Label axes of pairs through time, and draw the census on them. Call it last, since it fixes the scale."""
    if census is not None:
        axes.plot(census, "o", color="k", markersize=2.5, label="census")
    axes.set(xlabel="Year", ylabel="Breeding pairs", ylim=(0, None))
    axes.yaxis.set_major_formatter(plain_ticks())
    axes.locator_params("x", integer=True)


def projection_figure(
    projection: pd.DataFrame,
    growth: pd.DataFrame,
    census: pd.Series | None,
    colony: str,
    years: tuple[int, int] | None = None,
    recent_years: tuple[int, int] | None = None,
) -> Figure:
    figure, axes = new_figure(f"{colony}: breeding pairs with and without bycatch")
    rates = growth.set_index("scenario")["lambda"]
    labels = {
        BASELINE: f"with the bycatch of {span(years)}" if years else "with bycatch",
        RECENT: f"with the bycatch of {span(recent_years)}" if recent_years else "with recent bycatch",
        NO_BYCATCH: "without bycatch",
    }
    for name, rows in projection.groupby("scenario", sort=False):
        look = {"color": SCENARIO_COLOURS.get(name, BLUE), "linestyle": "--" if name == RECENT else "-"}
        axes.plot(rows.year, rows.pairs, label=f"{labels.get(name, name)}, λ = {rates[name]:.4f}", **look)
    pairs_axes(axes, census)
    axes.legend()
    return figure


def _stage_names(stages: pd.Series, cycle: Demography | None) -> pd.Series:
    return stages.map(cycle.labels if cycle else readable)


def mortality_figure(
    mortality: pd.DataFrame, colony: str, cycle: Demography | None = None, years: tuple[int, int] | None = None
) -> Figure:
    title = f"{colony}: deaths by stage and cause{f', {span(years)}' if years else ''}"
    figure, axes = new_figure(title, size=(8, 1.8 + 0.25 * len(mortality)))
    stages, natural = _stage_names(mortality.stage, cycle), 100 * mortality.natural_mortality
    axes.barh(stages, natural, color=GREY, label="natural and other causes")
    axes.barh(stages, 100 * mortality.bycatch_mortality, left=natural, color=RED, label="bycatch")
    axes.set(xlabel="Birds dying a year (%)", ylim=(len(mortality) - 0.5, -0.5))
    legend_beside(axes)
    return figure


def elasticity_figure(
    rates: pd.DataFrame, mortality: pd.DataFrame, classes: list[str], cycle: Demography | None = None
) -> Figure:
    """A panel for survival and for each other vital rate, with a bar for each stage, coloured by class."""
    stages = mortality.set_index("stage").age_class.fillna("no class")
    wide = (
        rates[rates.scenario == BASELINE].pivot_table("elasticity", "stage", "rate", sort=False).reindex(stages.index)
    )
    shades = colours(classes, CLASSES) | {"no class": GREY}
    size = (max(7, 4 + 1.5 * wide.shape[1]), 2.6 + 0.25 * len(wide))
    figure, _ = new_figure("Which vital rates matter most to growth", 1, wide.shape[1], size, sharey=True)
    for axes in figure.axes[2:]:  # Survival has a scale of its own, since it would dwarf the others.
        axes.sharex(figure.axes[1])
    for axes, (rate, elasticities) in zip(figure.axes, wide.items(), strict=True):
        axes.barh(_stage_names(wide.index.to_series(), cycle), elasticities.fillna(0), color=stages.map(shades))
        axes.set_title(textwrap.fill((cycle.rate_labels if cycle else {}).get(rate, readable(rate)), 12))
        axes.set(xlabel="Elasticity of λ", ylim=(len(wide) - 0.5, -0.5))
    letter_panels(figure.axes)
    keys = [Patch(color=colour, label=name) for name, colour in shades.items() if name in set(stages)]
    figure.legend(handles=keys, loc="outside right upper", title="Class", fontsize=8)
    return figure


def life_elasticity_figure(rates: pd.DataFrame) -> Figure:
    figure, axes = new_figure("Which vital rates matter most to growth", size=(7, 1.8 + 0.3 * len(rates)))
    bars = axes.barh([f"{readable(row.rate)} ({row.value:g})" for row in rates.itertuples()], rates.elasticity)
    axes.bar_label(bars, fmt="%.3f", padding=3)
    axes.set(xlabel="Elasticity of λ", ylim=(len(rates) - 0.5, -0.5))
    axes.margins(x=0.1)
    return figure
