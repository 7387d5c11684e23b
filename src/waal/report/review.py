"""Figures of the review of catch rates."""

import textwrap
from typing import Any

import pandas as pd
import shapely
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

from waal.config.base import Box
from waal.config.inputs import Colony
from waal.report.maps import map_figure
from waal.report.polar import polar_view
from waal.report.style import BLUE, RED, colours, new_figure
from waal.spatial.grid import Grid


def _interval(axes: Axes, y: int, row: pd.Series, **look: Any) -> None:
    axes.hlines(y, row.lower, row.upper, color=look["color"], linewidth=1.2)
    axes.plot(row.bpue_per_1000_hooks, y, linestyle="", clip_on=False, **look)


def _label_rows(axes: Axes, labels: list[str]) -> None:
    axes.set_yticks(range(len(labels)), labels, size=8)
    axes.set(xlabel="Birds per 1000 hooks, with 95% interval", xlim=(0, None), ylim=(len(labels) - 0.5, -0.7))


def forest_figure(weighed: pd.DataFrame, review: pd.DataFrame) -> Figure:
    """For each fishery: every region's rate as a diamond, above the studies that it rests on."""
    panels = {}
    for fishery, rates in review.groupby("fishery", sort=False):
        rows = []
        for _, rate in [*rates.iterrows(), (None, pd.Series({"region": ""}))]:
            if rate.region:
                look = {"marker": "D", "color": "k", "markerfacecolor": "k" if rate.studies else "white"}
                rows.append((f"{rate.region}{'' if rate.studies else ' (no study: global rate)'}", rate, look))
            for _, study in weighed[(weighed.fishery == fishery) & (weighed.region == rate.region)].iterrows():
                tags = [f"{study.weight:.0%}" if study.region else "no region"] + ["interval assumed"] * (
                    study.interval == "assumed"
                )
                look = {"marker": "s", "color": colours(review.fishery)[fishery], "markersize": 3 + 5 * study.weight}
                rows.append((f"{study.study}. {textwrap.shorten(study.citation, 34)} ({', '.join(tags)})", study, look))
        panels[fishery] = rows
    heights = [len(rows) + 1 for rows in panels.values()]
    size = (8.5, 1 + 0.7 * len(panels) + 0.2 * sum(heights))
    figure, _ = new_figure(
        "Catch rates by region, and the studies behind them", len(panels), 1, size, height_ratios=heights
    )
    for axes, (fishery, rows) in zip(figure.axes, panels.items(), strict=True):
        for y, (_, row, look) in enumerate(rows):
            _interval(axes, y, row, **look)
        _label_rows(axes, [label for label, _, _ in rows])
        for label, (_, _, look) in zip(axes.get_yticklabels(), rows, strict=True):
            label.set_fontweight("bold" if look["marker"] == "D" else "normal")
        axes.set_title(fishery)
    return figure


def observer_figure(rates: pd.DataFrame) -> Figure:
    heights = rates.groupby("name", sort=False).size().to_numpy() + 1
    size = (7.5, 1 + 0.7 * len(heights) + 0.22 * heights.sum())
    figure, _ = new_figure("Observed catch rates", len(heights), 1, size, height_ratios=heights)
    for axes, (name, rows) in zip(figure.axes, rates.groupby("name", sort=False), strict=True):
        for y, (_, row) in enumerate(rows.iterrows()):
            _interval(axes, y, row, marker="o", color="k" if row.by == "all" else BLUE, markersize=4)
        names = (rows.by + ": " + rows.stratum).mask(rows.by == "all", "all")
        _label_rows(axes, list(names + rows.birds.map(" ({:,.0f} birds)".format)))
        axes.set_title(name)
    return figure


def study_map_figure(hooks: xr.DataArray, weighed: pd.DataFrame, colony: Colony) -> Figure:
    """The studies' boxes over each fishery's hooks, numbered as in the forest plot."""
    boxed = weighed.dropna(subset="south").drop_duplicates("study")
    notes = {
        fishery: " (no study has an area)" for fishery in hooks.fishery.to_numpy() if fishery not in set(boxed.fishery)
    }
    figure = map_figure(
        hooks, "Where catch rates were studied, and where the hooks are", "Hooks a year per cell", colony, notes=notes
    )
    view, panels = polar_view(Grid.of(hooks)), dict(zip(hooks.fishery.to_numpy(), figure.axes, strict=False))
    for study in boxed[boxed.region != ""].itertuples():
        box = Box(south=study.south, north=study.north, west=study.west, east=study.east)
        west = (box.west + 180) % 360 - 180
        outline = view.outline(shapely.box(west, box.south, west + box.width, box.north))
        panels[study.fishery].add_artist(PathPatch(outline, fill=False, edgecolor=RED, linewidth=1.2))
        middle = view.project(west + box.width / 2, (box.south + box.north) / 2)
        tag = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": RED}
        panels[study.fishery].text(*middle, study.study, size=6.5, ha="center", va="center", bbox=tag)
    return figure
