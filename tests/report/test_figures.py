"""What a reader would take from a figure: where a map puts a cell, and which chances are printed."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from waal.config.inputs import Colony
from waal.published.mills_ryan.figures import widowing_figure
from waal.report.maps import map_figure
from waal.report.sentences import interval_sentences
from waal.report.uncertainty import fans_figure, intervals_figure
from waal.spatial.grid import Grid

CLASSES = {"all": {"share": 1, "map": {"same_as": "home"}}}
COLONY = Colony(name="Test Island", population="home", share=1, individuals=100, classes=CLASSES)


@pytest.mark.parametrize("dpi", [100, 150])
def test_a_cell_is_drawn_where_it_is_on_the_globe(dpi):
    """From the South Pole, 0 degrees is up and east is clockwise. Distance out is as sin(half the angle from the pole)."""
    grid, hooks = Grid(10, -90, -10), np.zeros((8, 36))
    hooks[4, 24] = 1  # 45S 65E, in the open Indian Ocean.
    figure = map_figure(grid.label(hooks), "Title", "Hooks", COLONY)
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    box, pixels = figure.axes[0].bbox, np.asarray(canvas.buffer_rgba())[::-1].astype(int)
    panel = pixels[round(box.y0) : round(box.y1), round(box.x0) : round(box.x1)]
    up, across = np.argwhere(panel[..., 2] - panel[..., 0] > 50).mean(axis=0) / len(panel) * 2 - 1
    assert np.degrees(np.arctan2(across, up)) == pytest.approx(65, abs=1)
    # The map's edge, at 10S, is a tenth inside the panel's.
    assert 1.1 * np.hypot(across, up) == pytest.approx(np.sin(np.radians(22.5)) / np.sin(np.radians(40)), abs=0.01)


def test_no_chance_is_shown_as_certain_and_an_impossible_scenario_has_none():
    names, ends = ["baseline", "no_bycatch", "cryptic"], ("median", "lower", "upper")
    table = pd.DataFrame({"scenario": names, "chance_of_stability": [0, 1, 0.4], "impossible_stages": ["", "", "PB"]})
    table = table.assign(baseline_bycatch=10, effective_draws=100)
    table = table.assign(**{f"{name}_{end}": 1 for name in ("bycatch", "lambda") for end in ends})
    fans = pd.DataFrame({"scenario": np.repeat(names, 2), "year": [2000, 2001] * 3})
    fans = fans.assign(
        chance_of_halving=[0, 0.3, 0, 0, 0, 0.7], lower_quartile=1, upper_quartile=1, **dict.fromkeys(ends, 1)
    )

    [chances] = intervals_figure(table, "Test Island").axes[1].child_axes
    assert [label.get_text() for label in chances.get_yticklabels()] == ["under 1%", "over 99%", ""]
    assert [axes.get_title().splitlines()[-1] for axes in fans_figure(fans, table, "Test Island").axes] == [
        "chance of halving 30%",
        "chance of halving under 1%",
        "cryptic (impossible)",
    ]
    assert "over 99% chance" in interval_sentences(table)[1]


def test_the_widowing_figure_has_error_bars_and_no_marks_for_an_impossible_scenario():
    table = pd.DataFrame({"scenario": ["baseline", "absurd"], "impossible_stages": ["", "ENB"], "baseline_bycatch": 1})
    losses = {"fecundity_lost_to_widowing": 0.02, "fecundity_lost_lower": 0.01, "fecundity_lost_upper": 0.03}
    fecundity, growth = widowing_figure(table.assign(**losses, lambda_matrix=1, lambda_with_bonds=1, years=20), "").axes
    assert [bar.tolist() for bar in fecundity.collections[0].get_segments() if len(bar)] == [[[1, 0], [3, 0]]]
    assert pd.isna(growth.lines[0].get_xdata()).tolist() == [False, True]
