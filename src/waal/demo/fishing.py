"""Invented fleets on plausible fishing grounds."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from waal.io.land import sea
from waal.spatial.grid import WORLD, Grid
from waal.spatial.regrid import Raster, regrid

YEARS = np.arange(1960, 2021)
WINDOW = (1990, 2009)
HOOKS_SOUTH_OF_30S = {"pelagic": 163e6, "demersal": 36e6}
CELL_SIZES = {"pelagic": 5, "demersal": 1}
_TRENDS = {
    "pelagic": {1960: 0.05, 1970: 0.6, 1985: 1.1, 2000: 1.05, 2010: 0.8, 2020: 0.6},
    "demersal": {1985: 0, 1990: 0.4, 1998: 1.2, 2010: 1.1, 2020: 1},
}


class Ground(NamedTuple):
    fleet: str
    lat: float
    lon: float
    lat_spread: float
    lon_spread: float
    peak_month: int
    weight: float


_GROUNDS = {
    "pelagic": [
        Ground("demo_A", -34, -45, 5, 8, 6, 2.2),
        Ground("demo_A", -38, 12, 4, 14, 5, 2.6),
        Ground("demo_B", -30, -15, 5, 14, 7, 1.4),
        Ground("demo_B", -35, 50, 6, 16, 6, 3.6),
        Ground("demo_A", -37, 98, 5, 12, 9, 2.6),
        Ground("demo_C", -34, 163, 6, 10, 6, 2.2),
        Ground("demo_B", -28, -150, 5, 20, 5, 1.0),
        Ground("demo_C", -27, -90, 5, 8, 8, 0.7),
    ],
    "demersal": [
        Ground("demo_D", -54, -39, 1, 2.5, 6, 2.4),
        Ground("demo_E", -49, -59, 2.5, 1.2, 9, 1.2),
        Ground("demo_D", -46, 45, 1, 4, 2, 1.4),
        Ground("demo_E", -49, 70, 1.5, 2.5, 11, 3.4),
        Ground("demo_D", -70, 178, 1.5, 5, 1, 1.6),
    ],
}


def patch(grid: Grid, lat: float, lon: float, lat_spread: float, lon_spread: float) -> np.ndarray:
    """A Gaussian patch of sea, adding up to 1."""
    east = (grid.lon - lon + 180) % 360 - 180
    bell = np.exp(-0.5 * (((grid.lat[:, None] - lat) / lat_spread) ** 2 + (east / lon_spread) ** 2))
    amounts = bell * regrid(Raster.on(WORLD, sea() * WORLD.areas_km2), grid)
    return amounts / amounts.sum()


def _trips(ground: Ground, grid: Grid, trend: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    per_year = 120
    cells = rng.choice(grid.size, (len(YEARS), per_year), p=patch(grid, *ground[1:5]).ravel())
    effort = ground.weight * trend * rng.lognormal(0, 0.2, len(YEARS))
    columns = {
        "year": np.repeat(YEARS, per_year),
        "month": (np.round(rng.normal(ground.peak_month, 2, cells.size)).astype(int) - 1) % 12 + 1,
        "fleet": ground.fleet,
        "lat": grid.lat[cells.ravel() // grid.shape[1]],
        "lon": grid.lon[cells.ravel() % grid.shape[1]],
        "hooks": (effort[:, None] * rng.gamma(2, 1, cells.shape)).ravel(),
    }
    return pd.DataFrame(columns)


def effort_table(fishery: str, rng: np.random.Generator) -> pd.DataFrame:
    """Hooks by year, month, fleet and cell centre, scaled to about the real total south of 30S."""
    grid = Grid(CELL_SIZES[fishery], -80, -10)
    trend = np.interp(YEARS, list(_TRENDS[fishery]), list(_TRENDS[fishery].values()))
    trend = trend * rng.lognormal(0, 0.15, len(YEARS))
    trips = pd.concat([_trips(ground, grid, trend, rng) for ground in _GROUNDS[fishery]])
    table = trips.groupby(["year", "month", "fleet", "lat", "lon"], as_index=False).hooks.sum()
    counted = table.hooks[table.year.between(*WINDOW) & (table.lat < -30)].sum() / (WINDOW[1] - WINDOW[0] + 1)
    table["hooks"] = (table.hooks * HOOKS_SOUTH_OF_30S[fishery] / counted).round().astype(int)
    return table[table.hooks > 0]


def yearly_hooks(table: pd.DataFrame) -> np.ndarray:
    """Hooks south of 30S in each of YEARS."""
    return table[table.lat < -30].groupby("year").hooks.sum().reindex(YEARS, fill_value=0).to_numpy()
