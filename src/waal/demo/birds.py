"""Invented ranges, tracks and counts."""

import numpy as np
import pandas as pd
import xarray as xr

from waal.config.hindcast import Biology
from waal.demo.fishing import YEARS, patch, yearly_hooks
from waal.published.tuck.model import run_model
from waal.spatial.grid import Grid

_COLONY = (-54.0, -38.05)
_ALL_ROUND = 1000
_PEAK_MORTALITY = 0.022
# A range is a sum of patches: weight, then the centre and spread in latitude and longitude.
Ranges = dict[str, list[tuple[float, ...]]]
_CLASS_RANGES: Ranges = {
    "FB": [(0.5, -50, -45, 6, 13), (0.5, -48, 0, 7, _ALL_ROUND)],
    "SB": [(0.85, -51, -45, 6, 12), (0.15, -48, 0, 7, _ALL_ROUND)],
    "NB": [(0.2, -46, -52, 6, 12), (0.15, -42, 160, 5, 18), (0.65, -47, 0, 7, _ALL_ROUND)],
    "J2J3": [(0.2, -40, -30, 5, 25), (0.25, -40, 60, 5, 35), (0.55, -41, 0, 6, _ALL_ROUND)],
    "IMM": [(0.3, -46, -45, 7, 18), (0.7, -44, 0, 7, _ALL_ROUND)],
}
# Breeders keep close to the colony while they have an egg or a small chick, and range further north afterwards.
_SEASONAL_RANGES: Ranges = {
    "SB_summer": [(0.95, -53, -42, 4, 9), (0.05, -50, 0, 6, _ALL_ROUND)],
    "SB_rest": [(0.8, -48, -47, 7, 13), (0.2, -47, 0, 7, _ALL_ROUND)],
    "FB_summer": [(0.85, -52, -43, 5, 10), (0.15, -49, 0, 7, _ALL_ROUND)],
    "FB_rest": [(0.35, -48, -47, 6, 14), (0.65, -48, 0, 7, _ALL_ROUND)],
}
_CLASS_WEIGHTS = {"FB": 0.06, "SB": 0.17, "NB": 0.25, "J2J3": 0.17, "IMM": 0.35}
_POPULATION_RANGES: Ranges = {
    "crozet": [(0.55, -43, 48, 6, 20), (0.45, -43, 110, 7, 90)],
    "kerguelen": [(0.5, -47, 72, 5, 18), (0.5, -44, 150, 7, 90)],
}


def range_maps(rng: np.random.Generator) -> dict[str, xr.DataArray]:
    """Class maps at 1 degree and population maps at 5, as the published ones are."""

    def drawn(grid: Grid, patches: list) -> xr.DataArray:
        values = sum(weight * patch(grid, *shape) for weight, *shape in patches) * rng.lognormal(0, 0.1, grid.shape)
        return grid.label(np.where(values > values.mean() / 100, values, 0))

    whole = [(_CLASS_WEIGHTS[name] * weight, *shape) for name, own in _CLASS_RANGES.items() for weight, *shape in own]
    populations: Ranges = {"south_georgia": whole, **_POPULATION_RANGES}
    maps = {name: drawn(Grid(1, -80, -10), patches) for name, patches in _CLASS_RANGES.items()}
    maps |= {name: drawn(Grid(5, -80, -10), patches) for name, patches in populations.items()}
    return maps | {name: drawn(Grid(1, -80, -10), patches) for name, patches in _SEASONAL_RANGES.items()}


def track_table(rng: np.random.Generator) -> pd.DataFrame:
    """Twenty foraging loops from the colony, with a fix every two hours."""
    tracks = []
    for bird in range(20):
        phase = np.linspace(0, 1, rng.integers(80, 200))
        wander = rng.normal(0, 0.25, (2, len(phase))).cumsum(axis=1)
        far = rng.normal((6, -8), (6, 7))[:, None]
        lat, lon = np.array(_COLONY)[:, None] + far * np.sin(np.pi * phase) + wander - wander[:, -1:] * phase
        times = pd.date_range("2005-02-01", periods=len(phase), freq="2h") + pd.Timedelta(days=3 * bird)
        tracks.append(pd.DataFrame({"bird": f"demo_{bird + 1}", "datetime": times, "lat": lat, "lon": lon}))
    return pd.concat(tracks).round({"lat": 3, "lon": 3})


def count_table(effort: list[pd.DataFrame], rng: np.random.Generator) -> pd.DataFrame:
    """Noisy counts from the hindcast's own model, with 1600 pairs unfished, gamma 1, and mortality that follows the hooks."""
    fishing = sum(_PEAK_MORTALITY * (hooks := yearly_hooks(table)) / hooks.max() for table in effort)
    biology = Biology()
    by_group = np.outer([biology.juvenile_catchability, 1, 1], fishing)
    series = run_model(biology, np.array([1600.0]), np.ones(1), by_group[None]).series()
    noise = {"pairs": 0.04, "fledglings": 0.06, "juvenile_survival": 0.1, "adult_survival": 0.01}
    table = pd.DataFrame(
        {name: series[name][0] * rng.lognormal(0, spread, len(YEARS)) for name, spread in noise.items()}
    )
    table = table.round({"pairs": 0, "fledglings": 0, "juvenile_survival": 3, "adult_survival": 3})
    table = table.assign(adult_survival=table.adult_survival.clip(upper=1), year=YEARS)
    return table.loc[table.year >= 1972, ["year", *noise]]
