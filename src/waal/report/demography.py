"""Figures of the stage model."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.report.style import CLASSES, GREEN, GREY, RED, colours, legend_beside, new_figure, plain_ticks, span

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
) -> Figure:
    figure, axes = new_figure(f"{colony}: breeding pairs with and without bycatch")
    rates = growth.set_index("scenario")["lambda"]
    fished = f"with the bycatch of {span(years)}" if years else "with bycatch"
    for name, label in ((BASELINE, fished), (NO_BYCATCH, "without bycatch")):
        rows = projection[projection.scenario == name]
        axes.plot(rows.year, rows.pairs, color=SCENARIO_COLOURS[name], label=f"{label}, λ = {rates[name]:.4f}")
    pairs_axes(axes, census)
    axes.legend()
    return figure


def mortality_figure(mortality: pd.DataFrame, colony: str) -> Figure:
    figure, axes = new_figure(f"{colony}: deaths by stage and cause", size=(7, 1.8 + 0.25 * len(mortality)))
    natural = 100 * mortality.natural_mortality
    axes.barh(mortality.stage, natural, color=GREY, label="natural and other causes")
    axes.barh(mortality.stage, 100 * mortality.bycatch_mortality, left=natural, color=RED, label="bycatch")
    axes.set(xlabel="Birds dying a year (%)", ylim=(len(mortality) - 0.5, -0.5))
    legend_beside(axes)
    return figure


def elasticity_figure(rates: pd.DataFrame, mortality: pd.DataFrame, classes: list[str]) -> Figure:
    """Elasticity to each stage's survival, coloured by class."""
    rows = rates[(rates.scenario == BASELINE) & (rates.rate == "survival")].merge(mortality, on="stage")
    figure, axes = new_figure("Whose survival matters most to growth", size=(7, 1.8 + 0.25 * len(rows)))
    positions = pd.Series(range(len(rows)))
    for name, colour in (colours(classes, CLASSES) | {"no class": GREY}).items():
        if (own := rows.age_class.fillna("no class") == name).any():
            axes.barh(positions[own], rows.elasticity[own], color=colour, label=name)
    axes.set_yticks(positions, rows.stage)
    axes.set(xlabel="Elasticity of λ to survival (% change in λ for a 1% change)", ylim=(len(rows) - 0.5, -0.5))
    legend_beside(axes, title="Class")
    return figure
