"""The review of catch rates, in figures and in words."""

import textwrap
from collections.abc import Iterator
from typing import Any

import pandas as pd
import shapely
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

from waal.config.base import Box
from waal.config.inputs import Colony
from waal.report.forest import Row, draw_forest, pooled_look
from waal.report.maps import map_figure
from waal.report.polar import polar_view
from waal.report.style import BLUE, RED, colours, new_figure
from waal.spatial.grid import Grid

_RATE = "Birds per 1000 hooks"


def _row(label: str, rate: Any, look: dict[str, Any]) -> Row:
    return Row(label, rate.bpue_per_1000_hooks, rate.lower, rate.upper, look)


def _study_rows(studies: pd.DataFrame, colour: str) -> Iterator[Row]:
    for study in studies.itertuples():
        tags = f"{study.weight:.0%}" if study.region else "no region"
        if study.interval == "assumed":
            tags += ", interval assumed"
        look = {"marker": "s", "color": colour, "markersize": 3 + 5 * study.weight}
        yield _row(f"{study.study}. {textwrap.shorten(study.citation, 34)} ({tags})", study, look)


def _fishery_rows(studies: pd.DataFrame, rates: pd.DataFrame, colour: str) -> Iterator[Row]:
    for rate in rates.itertuples():
        label = rate.region if rate.studies else f"{rate.region} (no study: global rate)"
        yield _row(label, rate, pooled_look(rate.studies))
        yield from _study_rows(studies[studies.region == rate.region], colour)
    yield from _study_rows(studies[studies.region == ""], colour)


def _forests(title: str, panels: dict[str, list[Row]], width: float) -> Figure:
    heights = [len(rows) + 1 for rows in panels.values()]
    size = (width, 1 + 0.7 * len(panels) + 0.21 * sum(heights))
    figure, _ = new_figure(title, len(panels), 1, size, height_ratios=heights)
    for axes, (name, rows) in zip(figure.axes, panels.items(), strict=True):
        draw_forest(axes, rows, _RATE)
        axes.set_title(name)
    return figure


def forest_figure(weighed: pd.DataFrame, review: pd.DataFrame) -> Figure:
    """For each fishery: every region's rate as a diamond, above the studies that it rests on."""
    panels = {}
    for fishery, colour in colours(review.fishery).items():
        rows = _fishery_rows(weighed[weighed.fishery == fishery], review[review.fishery == fishery], colour)
        panels[fishery] = list(rows)
    return _forests("Catch rates by region, and the studies behind them", panels, 8.5)


def observer_figure(rates: pd.DataFrame) -> Figure:
    panels: dict[str, list[Row]] = {}
    for rate in rates.itertuples():
        stratum, colour = ("all", "k") if rate.by == "all" else (f"{rate.by}: {rate.stratum}", BLUE)
        look = {"marker": "o", "color": colour, "markersize": 4}
        panels.setdefault(rate.name, []).append(_row(f"{stratum} ({rate.birds:,.0f} birds)", rate, look))
    return _forests("Observed catch rates", panels, 7.5)


def study_map_figure(hooks: xr.DataArray, weighed: pd.DataFrame, colony: Colony) -> Figure:
    """The studies' boxes over each fishery's hooks, numbered as in the forest plot."""
    boxed = weighed.dropna(subset="south").drop_duplicates("study")
    notes = {
        fishery: " (no study has an area)" for fishery in hooks.fishery.to_numpy() if fishery not in set(boxed.fishery)
    }
    figure = map_figure(
        hooks, "Where catch rates were studied, and where the hooks are", "Hooks a year per cell", colony, notes=notes
    )
    view = polar_view(Grid.of(hooks))
    panels = dict(zip(hooks.fishery.to_numpy(), figure.axes, strict=False))
    for study in boxed[boxed.region != ""].itertuples():
        box = Box(south=study.south, north=study.north, west=study.west, east=study.east)
        west = (box.west + 180) % 360 - 180
        outline = view.outline(shapely.box(west, box.south, west + box.width, box.north))
        panels[study.fishery].add_artist(PathPatch(outline, fill=False, edgecolor=RED, linewidth=1.2))
        middle = view.project(west + box.width / 2, (box.south + box.north) / 2)
        tag = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": RED}
        panels[study.fishery].text(*middle, study.study, size=6.5, ha="center", va="center", bbox=tag)
    return figure


def observer_sentences(rates: pd.DataFrame) -> list[str]:
    """Each programme's overall rate."""
    return [
        f"{row.name}: {row.birds:,.0f} birds on {row.hooks:,.0f} hooks, "
        f"{row.bpue_per_1000_hooks:.3g} per 1000 ({row.lower:.3g} to {row.upper:.3g})."
        for row in rates[rates.by == "all"].itertuples()
    ]


def review_sentences(studies: pd.DataFrame, review: pd.DataFrame, gaps: pd.DataFrame) -> list[str]:
    """How much of the estimate has a study of its own behind it."""
    informed = (review.studies > 0).sum()
    sentences = [f"{len(studies)} studies give rates for {informed} of {len(review)} region x fishery strata."]
    if len(gaps):
        largest = gaps.iloc[0]
        sentences.append(
            f"{gaps.percent_of_total.sum():.0f}% of the deaths are in strata that take the global rate; "
            f"the largest is {largest.region}, {largest.fishery}, with {largest.colony_bycatch:,.1f} birds a year."
        )
    return sentences
