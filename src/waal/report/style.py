"""One look for every figure."""

import re
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from pathlib import Path
from string import ascii_lowercase
from typing import Any, TypeVar

import matplotlib
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter
from PIL import Image

from waal.config.bycatch import METHOD_STEPS
from waal.config.figures import Figures
from waal.config.inputs import Colony
from waal.config.topics import Study
from waal.errors import warn
from waal.io.provenance import DEMO_LABEL

# Colour-blind-safe sets: Okabe and Ito's for fisheries and scenarios, Paul Tol's muted one for classes.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PINK = "#CC79A7"
SKY = "#56B4E9"
RED = "#D55E00"
GREY = "#777777"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, GREY)
CLASSES = ("#CC6677", "#332288", "#DDCC77", "#117733", "#88CCEE", "#882255", "#44AA99", "#999933", "#AA4499")
Data = TypeVar("Data", pd.DataFrame, xr.DataArray)
# Figures, each with the name of its file and the note for its foot.
Captioned = Iterator[tuple[str, Figure, str]]
_DPI = 150
_JAPANESE_FONTS = {"Noto Sans CJK JP", "Yu Gothic", "Hiragino Sans", "IPAGothic"}

matplotlib.rcParams.update(
    {
        "text.parse_math": False,  # A fleet called $x$ is a name.
        "font.family": ["DejaVu Sans", *sorted(_JAPANESE_FONTS & set(fontManager.get_font_names()))],
        "text.hinting": "no_hinting",
        "font.size": 9,
        "axes.titlesize": 9.5,
        "figure.titlesize": 11.5,
        "figure.titleweight": "bold",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": f"cycler(color={list(SERIES)})",
        "axes.formatter.useoffset": False,
        "legend.frameon": False,
        "pdf.fonttype": 42,  # Journals refuse Type 3.
        "svg.fonttype": "none",  # So that text stays text.
        "svg.hashsalt": "waal",  # So that the same figure gives the same file.
    }
)
own_style = matplotlib.rc_context


def colours(names: Iterable[str], palette: tuple[str, ...] = SERIES) -> dict[str, str]:
    """A colour for each name, by its order in the study, so that it is the same in every figure."""
    return dict(zip(dict.fromkeys(names), cycle(palette), strict=False))


def readable(name: str) -> str:
    return name.replace("_", " ").strip() or name


def place_name(name: str) -> str:
    """A key such as south_georgia as South Georgia. A name that has capitals keeps its own."""
    return readable(name).title() if name.islower() else readable(name)


def region_label(name: str, study: Study | None) -> str:
    region = study.regions.regions.get(name) if study else None
    return getattr(region, "label", None) or readable(name)


def by_region_label(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    """A table with the regions under their labels, for a figure."""
    return table.assign(region=[region_label(name, study) for name in table.region])


def method_name(method: str) -> str:
    """The one name of each method, in every table and figure."""
    return f"{readable(method).capitalize()} (step {METHOD_STEPS[method]})"  # type: ignore[index]


def amount(value: float) -> str:
    """Three figures or more, with no exponent."""
    if value >= 100:
        return f"{value:,.0f}"
    return "under 0.01" if 0 < value < 0.01 else f"{value:.3g}"


def listed(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def labelled(data: Data, colony: Colony) -> Data:
    """A table or maps with the classes under their labels, for a figure."""
    if isinstance(data, pd.DataFrame):
        return data.assign(age_class=data.age_class.map(colony.labels))
    return data.assign_coords(age_class=[colony.labels[name] for name in data.age_class.to_numpy()])


def span(years: tuple[int, int]) -> str:
    return "–".join(f"{year:.0f}" for year in dict.fromkeys(years))


def plain_ticks() -> FuncFormatter:
    return FuncFormatter(lambda value, _: f"{value:,.0f}" if abs(value) >= 1000 else f"{value:g}")


def legend_beside(axes: Axes, **look: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), **look)


def letter_panels(panels: Sequence[Axes]) -> None:
    for letter, axes in zip(ascii_lowercase, panels if len(panels) > 1 else (), strict=False):
        axes.annotate(
            f"({letter})", (0, 1), (0, 6), xycoords="axes fraction", textcoords="offset points", weight="bold"
        )


def wrapped_title(title: str, width_inches: float) -> str:
    return textwrap.fill(title, int(width_inches * 10))


class _Axes(Axes):
    def legend(self, *handles: Any, **look: Any) -> Legend:
        """matplotlib leaves out any label that starts with an underscore, which a user's name may."""
        artists: list[Any] = [*self.get_children(), *self.containers]
        for artist in artists:
            if re.match(r"_(?!(child|container)\d|nolegend_)", str(artist.get_label())):
                artist.set_label(f"\u200b{artist.get_label()}")
        return super().legend(*handles, **look)


def new_figure(
    title: str, rows: int = 1, columns: int = 1, size: tuple[float, float] = (7, 4.2), **shared: Any
) -> tuple[Figure, Any]:
    """A titled figure, with its one axes or a flat array of them."""
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(wrapped_title(title, size[0]))
    axes = figure.subplots(rows, columns, subplot_kw={"axes_class": _Axes}, **shared)
    return figure, axes.ravel() if isinstance(axes, np.ndarray) else axes


def pixels_of(figure: Figure, dpi: float = _DPI) -> np.ndarray:
    """RGBA bytes by row and column. savefig would draw the figure twice."""
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def write_png(path: Path, pixels: np.ndarray, dpi: int) -> None:
    """`pixels` are bytes by row, column and RGBA."""
    Image.fromarray(pixels).convert("RGB").save(path, "PNG", dpi=(dpi, dpi), compress_level=1)


def _footer(basis: str, note: str) -> str:
    return f"{basis if basis == DEMO_LABEL else 'Basis: ' + basis}. {note}".strip()


def caption_of(figure: Figure, basis: str, note: str = "") -> str:
    title = " ".join(figure.get_suptitle().split()).removesuffix(".")
    return f"{title}. {_footer(basis, note)}" if title else _footer(basis, note)


def _write_files(figure: Figure, path: Path, settings: Figures) -> None:
    is_cropped = settings.captions == "apart"
    look: dict[str, Any] = {"dpi": settings.dpi, "bbox_inches": "tight" if is_cropped else None}
    if is_cropped:
        figure.savefig(path, **look)
    else:
        write_png(path, pixels_of(figure, settings.dpi), settings.dpi)
    for ending, undated in (("pdf", {"CreationDate": None}), ("svg", {"Date": None})):
        if ending in settings.formats:
            for mesh in figure.findobj(QuadMesh):  # As shapes, its cells would take megabytes.
                mesh.set_rasterized(True)
            figure.savefig(path.with_suffix(f".{ending}"), metadata=undated, **look)


def save_figure(figure: Figure, path: Path, basis: str, note: str = "", settings: Figures | None = None) -> bool:
    """Save with a footer that says what the figure rests on; or, for captions apart, with neither that nor its title.

    Returns whether it was drawn with no warning.
    """
    settings, is_demo = settings or Figures(), basis == DEMO_LABEL
    footer = _footer(basis, note)
    if settings.captions == "apart":
        figure.suptitle("").set_visible(False)
        footer = _footer(basis, "") if is_demo else ""
    if footer:
        figure.supxlabel(
            textwrap.fill(footer, int(figure.get_figwidth() * 17)), size=7, color=RED if is_demo else "0.3"
        )
    with warnings.catch_warnings(record=True, action="always") as caught:
        _write_files(figure, path, settings)
    for each in caught:
        if re.match("Glyph .* missing from", str(each.message)):
            warn(
                "No installed font has some of the letters in your names, so the figures show boxes. The tables are right."
            )
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    return not caught
