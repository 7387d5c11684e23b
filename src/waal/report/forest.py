"""Forest plots: a row for each estimate and its interval."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes


class Row(NamedTuple):
    """`look` styles the marker. A diamond is a pooled estimate, and has a bold label."""

    label: str
    value: float
    lower: float
    upper: float
    look: dict[str, Any]


def pooled_look(has_studies: bool) -> dict[str, Any]:
    """A diamond, which is hollow where the estimate is borrowed."""
    return {"marker": "D", "color": "k", "markerfacecolor": "k" if has_studies else "white"}


def draw_forest(axes: Axes, rows: Sequence[Row], quantity: str) -> None:
    for y, row in enumerate(rows):
        axes.hlines(y, row.lower, row.upper, color=row.look["color"], linewidth=1.2)
        axes.plot(row.value, y, linestyle="", clip_on=False, **row.look)
    axes.set_yticks(range(len(rows)), [row.label for row in rows], size=8)
    for label, row in zip(axes.get_yticklabels(), rows, strict=True):
        label.set_fontweight("bold" if row.look["marker"] == "D" else "normal")
    axes.set(xlabel=f"{quantity}, with 95% interval", xlim=(0, None), ylim=(len(rows) - 0.5, -0.7))
