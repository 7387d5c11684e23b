"""A sweep as a line or a heat map, with panels for its further keys; and in a sentence."""

import math
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import Formatter, PercentFormatter, ScalarFormatter

from waal.config.study import Study
from waal.config.sweeps import Sweep
from waal.errors import warn
from waal.report.sentences import is_impossible, percent
from waal.report.style import BLUE, Captioned, new_figure, readable
from waal.report.sweep_marks import marks_on

_FEWEST_FOR_A_MAP, _MOST_PANELS, _MOST_COLUMNS, _NEAR = 5, 24, 4, 0.08
_SHADES = "RdBu"
_HALO = [withStroke(linewidth=2.5, foreground="white")]
_SHARES = {
    "efficacy": "Efficacy (deaths prevented)",
    "coverage": "Coverage (share of hooks)",
    "compliance": "Compliance (share of hooks)",
    "fraction": "Unreported hooks (over reported ones)",
    "prevented": "Enforcement (unreported hooks ended)",
}
_OTHERS = {
    "factor": "Hooks (times recent ones)",
    "multiplier": "Deaths (for each one seen)",
    **{key: f"{readable(key).capitalize()} (°N)" for key in ("south_of", "north_of")},
    **{
        key: f"{key.capitalize()} edge (°{side})"
        for key, side in zip(("south", "north", "west", "east"), "NNEE", strict=True)
    },
}


class Result(NamedTuple):
    """A table's column, and the level of it that matters."""

    column: str
    label: str
    level: float
    level_words: str
    figure: str


GROWTH = Result("lambda", "Growth rate λ", 1, "λ = 1", "sweep")
CHANCE = Result("chance_of_stability", "Chance that λ ≥ 1", 0.5, "an even chance", "sweep_chances")


def _key(column: str) -> str:
    return re.sub(r"_\d+$", "", column)


def _label(column: str) -> str:
    words = (_SHARES | _OTHERS).get(_key(column), readable(_key(column)).capitalize())
    return re.sub(r"(?= \()|$", column.removeprefix(_key(column)).replace("_", " "), words, count=1)


def _ticks(column: str) -> Formatter:
    return PercentFormatter(1) if _key(column) in (*_SHARES, CHANCE.column) else ScalarFormatter()


def _level_words(column: str, value: float) -> str:
    number = f"{100 * value:g}%" if _key(column) in _SHARES else f"{value:g}"
    return f"{_label(column).partition(' (')[0]}: {number}"


def drawn_keys(sweep: Sweep) -> tuple[list[str], list[str]]:
    """The one or two keys with most values, which go on the axes with x last; and the others, which get panels."""
    *_, second, first = ["", *sorted(sweep.axes, key=lambda name: len(sweep.axes[name].values))]
    is_map = second and len(sweep.axes[second].values) >= _FEWEST_FOR_A_MAP
    plane = [name for name in sweep.axes if name == first or (is_map and name == second)]
    return plane, [name for name in sweep.axes if name not in plane]


def _draw_map(axes: Axes, values: pd.Series, result: Result, norm: CenteredNorm) -> None:
    wide = values.unstack()
    axes.pcolormesh(wide.columns, wide.index, wide, cmap=_SHADES, norm=norm, shading="nearest")
    if values.min() < result.level < values.max():
        axes.contour(wide.columns, wide.index, wide, levels=[result.level], colors="k", linewidths=1.2)


def _draw_line(axes: Axes, values: pd.Series, result: Result) -> None:
    axes.plot(values.index, values, "o-" if len(values) < 12 else "-", color=BLUE, markersize=3)
    axes.axhline(result.level, color="k", linewidth=1.2)


def _draw_marks(axes: Axes, points: Mapping[int, tuple[float, float]]) -> None:
    """Numbered dots. Those that lie too close for a label each share one."""
    limits, clusters = np.array([axes.get_xlim(), axes.get_ylim()]), list[tuple[np.ndarray, list[int]]]()
    for number, point in points.items():
        axes.plot(
            *point, "o", color="white", markeredgecolor="k", markersize=5, clip_on=False, scalex=False, scaley=False
        )
        place = (point - limits[:, 0]) / np.diff(limits).ravel()
        near = [numbers for other, numbers in clusters if (np.abs(place - other) < (2 * _NEAR, _NEAR / 2)).all()]
        if near:
            near[0].append(number)
        else:
            clusters.append((place, [number]))
    for place, numbers in clusters:
        side = -1 if place[0] > 0.5 else 1
        look: dict[str, Any] = {"ha": "right" if side < 0 else "left", "va": "center", "size": 8, "path_effects": _HALO}
        axes.annotate(
            ", ".join(map(str, numbers)), points[numbers[0]], (6 * side, 0), textcoords="offset points", **look
        )


def _is_among(marks: pd.DataFrame, cells: pd.DataFrame) -> pd.Series:
    """Whether each lies within these cells' numbers."""
    return ((marks >= cells[marks.columns].min() - 1e-9) & (marks <= cells[marks.columns].max() + 1e-9)).all(axis=1)


def _points(marks: pd.DataFrame, cells: pd.DataFrame, plane: list[str], result: Result) -> dict[int, tuple]:
    """Where on one panel each mark is, by its number."""
    x, line = marks[plane[-1]], cells.sort_values(plane[-1])
    y = marks[plane[0]] if len(plane) == 2 else np.interp(x, line[plane[0]], line[result.column])
    is_shown = _is_among(marks, cells) & np.isfinite(y) & cells[result.column].notna().any()
    return {at + 1: point for at, point in enumerate(zip(x, y, strict=True)) if is_shown.iloc[at]}


def _draw_panel(axes: Axes, values: pd.Series, result: Result, norm: CenteredNorm) -> None:
    """`values` have the keys of the plane as their index."""
    *y, x = map(str, values.index.names)
    if y:
        _draw_map(axes, values, result, norm)
    else:
        _draw_line(axes, values, result)
    if values.isna().all():
        axes.text(0.5, 0.5, "impossible", transform=axes.transAxes, ha="center", color="0.4")
    axes.set(xlabel=_label(x), ylabel=_label(y[0]) if y else result.label)
    axes.xaxis.set_major_formatter(_ticks(x))
    axes.yaxis.set_major_formatter(_ticks(y[0] if y else result.column))


def _legend(figure: Figure, names: pd.Index, values: pd.Series, result: Result, is_map: bool) -> None:
    is_crossed = values.min() < result.level < values.max()
    keys = [Line2D([], [], color="k", linewidth=1.2, label=result.level_words)] if is_crossed or not is_map else []
    dot: dict[str, Any] = {
        "marker": "o",
        "color": "none",
        "markerfacecolor": "white",
        "markeredgecolor": "k",
        "markersize": 5,
    }
    for number, name in enumerate(names, 1):
        keys.append(Line2D([], [], label=textwrap.fill(f"{number}  {readable(name)}", 28), **dot))
    if keys:
        figure.legend(handles=keys, loc="outside right center", fontsize=8)


def sweep_figure(table: pd.DataFrame, sweep: Sweep, result: Result, marks: pd.DataFrame, title: str) -> Figure:
    """`marks` has the swept numbers of any points to mark, with their names as its index."""
    plane, further = drawn_keys(sweep)
    shown = table[result.column].mask(is_impossible(table)) if "impossible_stages" in table else table[result.column]
    table = table.assign(**{result.column: shown})
    groups = list(table.groupby(further)) if further else [((), table)]
    marks = marks[np.any([_is_among(marks, cells) for _, cells in groups], axis=0)]
    columns = len(sweep.axes[further[-1]].values) if len(further) > 1 else min(len(groups), _MOST_COLUMNS)
    rows, side = math.ceil(len(groups) / columns), 4.2 if len(groups) == 1 else 2.5
    size = (side * columns + (3.6 if len(marks) else 2.8), side * rows + 1.2)
    figure, _ = new_figure(title, rows, columns, size, sharex=True, sharey=True)
    panels, spare = figure.axes[: len(groups)], figure.axes[len(groups) :]
    reach = result.level if result is CHANCE else np.fmax((shown - result.level).abs().max(), 1e-6)
    norm = CenteredNorm(result.level, reach)
    for at, (axes, (levels, cells)) in enumerate(zip(panels, groups, strict=True)):
        _draw_panel(axes, cells.set_index(plane)[result.column].sort_index(), result, norm)
        axes.set_title("\n".join(map(_level_words, further, levels)), size=8.5)
        axes.xaxis.label.set_visible(is_lowest := at >= len(groups) - columns)
        axes.yaxis.label.set_visible(at % columns == 0)
        axes.tick_params(labelbottom=is_lowest)
    for axes, (_, cells) in zip(panels, groups, strict=True):  # Now that the shared limits are settled.
        _draw_marks(axes, _points(marks, cells, plane, result))
    for axes in spare:
        axes.remove()
    if len(plane) == 2:
        shades = ScalarMappable(norm, _SHADES)
        bar = figure.colorbar(shades, ax=panels, label=result.label, format=_ticks(result.column), aspect=20 + 8 * rows)
        if result is GROWTH and shown.min() < shown.max():
            bar.ax.set_ylim(shown.min(), shown.max())
    _legend(figure, marks.index, shown, result, len(plane) == 2)
    return figure


def reach_words(values: pd.Series, result: Result) -> str:
    """For a figure that has no contour."""
    if values.min() < result.level < values.max() or values.isna().all():
        return ""
    side = "below" if values.min() < result.level else "at or above"
    return f"λ is {side} 1 throughout." if result is GROWTH else f"The chance is {side} an even one throughout."


def sweep_figures(study: Study, table: pd.DataFrame | None, result: Result, note: str) -> Captioned:
    """They are numbered in the order of scenarios.yaml."""
    for number, (name, sweep) in enumerate(study.scenarios.sweeps.items() if table is not None else (), 1):
        assert table is not None
        if (count := math.prod(len(sweep.axes[key].values) for key in drawn_keys(sweep)[1])) > _MOST_PANELS:
            warn(
                f"The sweep {name} is in its tables but has no figure, which would need {count:,} panels. A figure has at "
                f"most {_MOST_PANELS}, so give fewer values to all but two of its keys."
            )
            continue
        cells, title = table[table.sweep == name], f"{study.inputs.colony.name}: {readable(name)}"
        is_hidden = any(each.unreported_effort or each.cryptic_deaths for each in sweep.actions)
        notes = [note, reach_words(cells[result.column][~is_impossible(cells)], result)]
        if is_hidden:
            notes.append(
                "Unreported hooks and cryptic deaths are taken to be in the field's survival already, so more of them mean "
                "a higher natural survival. They help no bird."
            )
        figure = sweep_figure(cells, sweep, result, marks_on(sweep, study.scenarios), title)
        yield f"{result.figure}_{number}", figure, " ".join(filter(None, notes))


def sweep_sentences(table: pd.DataFrame | None, result: Result) -> Iterator[str]:
    for name, cells in table[~is_impossible(table)].groupby("sweep", sort=False) if table is not None else ():
        values = cells[result.column].dropna()
        ends = [f"{end:.4f}" if result is GROWTH else percent(end) for end in (values.min(), values.max())]
        what, level = ("lambda", "1") if result is GROWTH else ("the chance of stability", "50%")
        if len(values):
            yield (
                f"In the sweep {readable(str(name))}, {what} runs from {ends[0]} to {ends[1]}. It is {level} or more in "
                f"{(values >= result.level).sum():,} of {len(values):,} combinations."
            )
