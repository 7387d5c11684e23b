"""Calibrated catchability, in figures and in words."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from waal.bycatch.calibration import USED
from waal.config.fleets import country_name
from waal.config.inputs import Inputs
from waal.report.bycatch import stacked_bars
from waal.report.forest import Row, draw_forest, pooled_look, row_heights
from waal.report.style import colours, legend_beside, letter_panels, new_figure, plain_ticks, readable, span

_MOST_FLEETS = 10


def _unit(groups: pd.DataFrame) -> str:
    return groups.unit.iloc[0].replace("km2", "km²") if "unit" in groups else "cells a hook"


def _beta(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def catchability_figure(groups: pd.DataFrame, studies: pd.DataFrame) -> Figure:
    """Each group's beta as a diamond, above those of its own studies. The scale is logarithmic down to near 0."""
    rows, shades = [], colours(groups.fishery)
    for group in groups.itertuples():
        name = readable(group.group) if group.studies else f"{readable(group.group)} (borrowed)"
        rows.append(Row(name, group.beta, group.lower, group.upper, pooled_look(group.studies)))
        look = {"marker": "s", "color": shades[group.fishery], "markersize": 4}
        for study in studies[(studies.group == group.group) & (studies.status == USED)].itertuples():
            size = (
                f"{study.birds:,.3g}\u00a0birds"
                if getattr(study, "sample_size", "observed") == "observed"
                else "a rate only"
            )
            label = f"{study.citation} ({size})"
            rows.append(Row(label, study.beta, study.lower, study.upper, look))
    figure, axes = new_figure(
        "Catchability of each group, and of each study alone", size=(8.5, 1.6 + 0.25 * row_heights(rows).sum())
    )
    axes.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(groups.upper[groups.upper > 0].min())))
    draw_forest(axes, rows, f"Catchability β ({_unit(groups)})")
    axes.xaxis.set_major_formatter(plain_ticks())
    return figure


def fleets_figure(by_group: pd.DataFrame, by_fleet: pd.DataFrame, inputs: Inputs) -> Figure:
    """The same deaths by group and by fleet, in a panel each. All but the deadliest fleets are put together."""
    worst = by_fleet.groupby("fleet").bycatch.sum().nlargest(_MOST_FLEETS).index
    fleets = by_fleet.assign(
        name=by_fleet.fleet.map(country_name).where(by_fleet.fleet.isin(worst), "all other fleets")
    )
    fleets = fleets.sort_values("fleet", key=lambda names: names.map(dict(zip(worst, range(len(worst)), strict=True))))
    panels = {"By group": by_group.assign(name=by_group.group.map(readable)), "The same deaths, by fleet": fleets}
    heights = [table.name.nunique() + 1 for table in panels.values()]
    title = f"{inputs.colony.name}: birds killed in {span(inputs.years)}, by the calibrated method"
    figure, both = new_figure(title, 2, 1, (7, 2.2 + 0.26 * sum(heights)), height_ratios=heights)
    for axes, (name, table) in zip(both, panels.items(), strict=True):
        stacked_bars(axes, table, "name", table.bycatch, "Birds killed a year", inputs.fisheries)
        axes.set_title(name)
    letter_panels(both)
    legend_beside(both[0], title="Fishery")
    return figure


def catchability_sentences(groups: pd.DataFrame, studies: pd.DataFrame, by_group: pd.DataFrame) -> list[str]:
    deaths, sentences = by_group.set_index("group").bycatch, []
    for row in groups.itertuples():
        source = {0: f"borrowed from all {row.fishery} studies, having none of its own", 1: "from one study alone"}
        if getattr(row, "lender", row.group) != row.group:
            source[0] = row.source
        in_use = (
            f", with {row.mitigation_in_use:.0%} of deaths assumed prevented"
            if getattr(row, "mitigation_in_use", 0)
            else ""
        )
        lower = row.lower if row.lower > 1e-4 * row.upper else 0
        sentences.append(
            f"{readable(row.group)}: beta {_beta(row.beta)} {_unit(groups)} ({_beta(lower)} to {_beta(row.upper)}){in_use}, "
            f"{source.get(row.studies, f'from {row.studies} studies')}; {deaths.get(row.group, 0):,.1f} birds a year."
        )
    for status, own in studies[studies.status != USED].groupby("status", sort=False):
        sentences.append(f"Left out, with {status}: {'; '.join(own.citation + ' (' + own.fishery + ')')}.")
    return sentences
