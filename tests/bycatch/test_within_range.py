"""The tiny study has 5 million hooks a year at about 30W, 4 million at 62E and 1 million at 172W, south of 30S."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import COARSE, QUICK, first_page, results_of, slow, waal, write_raster

from waal.bycatch.within_range import range_of
from waal.spatial.grid import Grid

RATES = {"bpue_per_1000_hooks": {"pelagic": 0.002}}


def atlantic(tiny, elsewhere=1e-4, east=20):
    """Birds are even from 70W eastwards, and all but absent from other waters."""
    lon = Grid(5).lon
    write_raster(tiny.folder / "birds.tif", np.tile(np.where((lon > -70) & (lon < east), 1, elsewhere), (10, 1)))
    tiny.inputs["populations"]["home"]["map"]["values"] = "density"
    return tiny


@pytest.mark.parametrize(("share", "cells"), [(0.01, 180), (0.8, 180), (0.85, 720), (1, 720)])
def test_the_range_is_the_densest_cells_and_equally_dense_ones_go_together(tiny, share, cells):
    """A quarter of the cells, at 15 times the density, hold 5/6 of the birds. Polar cells are smaller, but no less dense."""
    assert range_of(results_of(atlantic(tiny, 1 / 15).run("00")).birds, share).sum() == cells


@pytest.mark.parametrize(
    ("method", "step"),
    [slow("overlap", "03"), slow("catchability", "03b"), ("local_share", "03c"), ("regional", "04b")],
)
def test_hooks_far_from_the_birds_get_both_totals_and_the_advice_gives_the_second(tiny, capsys, method, step):
    atlantic(tiny).write("bycatch.yaml", RATES | {"method": method})
    tiny.run(step)
    assert "give 50% of the sum: it is 10.0 deaths a year with them, and 5.0 without" in capsys.readouterr().err
    tiny.write("bycatch.yaml", RATES | {"method": method, "within_range": "99%"})
    tiny.run("06")
    assert "outside the range" not in capsys.readouterr().err
    assert [tiny.table("bycatch").bycatch.sum(), tiny.table("scenarios").bycatch[0]] == pytest.approx([5, 5])


def test_under_a_quarter_of_the_deaths_gets_no_warning(tiny, capsys):
    atlantic(tiny, east=70).write("bycatch.yaml", RATES)
    waal("check", *tiny.options)
    table = tiny.run("03c").table("within_range_03c")
    assert list(table.iloc[0, 1:5]) == pytest.approx([1e7, 10, 9e6, 9])
    assert "outside the range" not in capsys.readouterr().err


def test_the_sensitivities_count_the_same_hooks(tiny):
    atlantic(tiny).write("bycatch.yaml", RATES | {"within_range": 0.99, "other_north_limits": [-20]})
    assert list(tiny.run("03c").table("sensitivity_03c").bycatch) == pytest.approx([5, 5])


def test_a_fishery_with_no_hooks_in_range_kills_none_and_is_named(tiny, capsys):
    atlantic(tiny, elsewhere=0).write("deep.csv", "year,lat,lon,hooks\n2000,-52.5,62.5,6000\n2001,-52.5,62.5,2000")
    tiny.inputs["effort"].append({"name": "deep", "fishery": "demersal", "path": "deep.csv", "cell_size": 5})
    rates = {"bpue_per_1000_hooks": {"pelagic": 0.002, "demersal": 1}}
    tiny.write("bycatch.yaml", rates)
    assert "set `within_range: 99%`" in tiny.fault("03c")
    tiny.write("bycatch.yaml", rates | {"within_range": 0.99})
    assert tiny.run("06").table("scenarios").bycatch[0] == pytest.approx(5)
    assert "no demersal hooks are in the species' range" in capsys.readouterr().err
    del tiny.inputs["effort"][0]
    assert "no hooks south of north_limit are in the species' range" in tiny.fault("03c")


@pytest.mark.slow
def test_the_first_screen_has_both_totals_and_any_doubt_about_the_colonys_size(tiny):
    for name, settings in (QUICK | {"bycatch.yaml": RATES}).items():
        atlantic(tiny).write(name, settings)
    tiny.inputs["colony"] |= {"individuals": 50_000, "accept": []}
    page = first_page(tiny.run())
    assert "it is 10.0 deaths a year with them, and 5.0 without" in page
    assert "given 50,000 birds, but its 500 pairs imply about" in page


def test_the_range_holds_its_share_of_the_birds_that_are_on_the_grid():
    amounts = np.pad([0.25, 0.15, 0.06, 0.04], (0, COARSE.size - 4))  # The other half are off it.
    assert range_of(SimpleNamespace(density=COARSE.label(amounts)), 0.75).sum() == 2
