"""Figures of the viability model, after Baker & Wise's Figures 3 and 4."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from waal.published.baker_wise.sentences import years_in_words
from waal.report.style import BLUE, ORANGE, new_figure, plain_ticks, readable

_TIMES = {"halving_years": ("halving", BLUE), "quasi_extinction_years": ("quasi-extinction", ORANGE)}


def sweep_figure(sweep: pd.DataFrame, cases: Mapping[str, float], colony: str) -> Figure:
    figure, panels = new_figure(f"{colony}: years to decline, by fishing mortality", 1, 2, (9, 4.2), sharey=True)
    shades = colormaps["viridis"](np.linspace(0, 0.85, sweep.gamma.nunique()))
    for axes, (column, (label, _)) in zip(panels, _TIMES.items(), strict=True):
        for colour, (gamma, rows) in zip(shades, sweep[sweep.fishing_mortality > 0].groupby("gamma"), strict=True):
            axes.plot(100 * rows.fishing_mortality, rows[column], color=colour, label=f"γ = {gamma:g}")
        for name, fishing in cases.items():
            if fishing:
                axes.axvline(100 * fishing, color="0.5", linewidth=0.7, linestyle=":")
                axes.text(
                    100 * fishing,
                    0.02,
                    readable(name),
                    transform=axes.get_xaxis_transform(),
                    rotation=90,
                    ha="right",
                    size=7,
                )
        axes.set(
            xlabel="Adults killed a year (%)",
            title=f"Years to {label}",
            xscale="log",
            yscale="log",
            xlim=(0.5, 100),
            ylim=(1, 2000),
        )
        for axis in (axes.xaxis, axes.yaxis):
            axis.set(major_formatter=plain_ticks(), minor_formatter=NullFormatter())
    panels[0].set_ylabel("Years (no line where it never happens)")
    panels[1].legend(title="Density dependence", fontsize=8)
    return figure


def distributions_figure(runs: pd.DataFrame, years: int, colony: str) -> Figure:
    rows, columns = runs.case.nunique(), runs.gamma.nunique()
    figure, _ = new_figure(
        f"{colony}: years to decline, with drawn rates", rows, columns, (9, 1.4 + 2.3 * rows), sharey=True
    )
    edges = np.unique(np.round(np.geomspace(1, years, 36))) - 0.5
    edges[-1] += 1
    for axes, ((case, gamma), own) in zip(figure.axes, runs.groupby(["case", "gamma"], sort=False), strict=True):
        for at, (column, (label, colour)) in enumerate(_TIMES.items()):
            median = np.median(own[column])
            never = 100 * np.isinf(own[column]).mean()
            heights = 100 * np.histogram(own[column], edges)[0] / len(own)
            axes.stairs(
                heights,
                edges,
                fill=True,
                color=colour,
                alpha=0.65,
                label=f"{label}: median {years_in_words(median, years)}",
            )
            axes.bar(years * (2.6 + 0.8 * at), never, years * 0.7, color=colour, alpha=0.65, hatch="//")
        ticks = [tick for tick in (1, 10, 100, 1000) if tick <= years]
        axes.set(
            xscale="log",
            xlim=(1, 4.5 * years),
            ylim=(0, 125),
            yticks=range(0, 101, 25),
            xlabel="Years",
            ylabel="Runs (%)",
        )
        axes.set_xticks([*ticks, 3 * years], [*map(str, ticks), "never"])
        axes.minorticks_off()
        axes.set_title(
            f"{readable(case)}: F = {own.fishing_mortality.iloc[0]:.1%}, γ = {gamma:g}; {own.grows.mean():.0%} of runs grow"
        )
        axes.legend(loc="upper left", fontsize=7.5)
    return figure
