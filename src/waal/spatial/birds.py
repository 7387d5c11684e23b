"""Where the species and the colony are, and how much they meet hooks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from waal.spatial.grid import SPACE


def ratio(numerator: xr.DataArray, denominator: xr.DataArray) -> xr.DataArray:
    """The quotient, or 0 where the denominator is 0."""
    return (numerator / denominator.where(denominator > 0)).fillna(0)


@dataclass(frozen=True)
class Birds:
    """The maps D of every population and class, each a share of its birds per cell, and the numbers behind them."""

    population_maps: xr.DataArray
    pairs: xr.DataArray
    class_maps: xr.DataArray
    class_shares: xr.DataArray
    colony_population: str
    colony_share: float
    individuals: float

    @property
    def weights(self) -> xr.DataArray:
        """w, each population's share of all pairs."""
        return self.pairs / self.pairs.sum()

    @property
    def colony_weight(self) -> float:
        """The colony's share of the whole species."""
        return self.colony_share * float(self.weights.sel(population=self.colony_population))

    @property
    def density(self) -> xr.DataArray:
        """B = sum of w D: the share of all the species' birds in each cell."""
        return (self.weights * self.population_maps).sum("population")

    @property
    def colony_map(self) -> xr.DataArray:
        """D of the colony's population."""
        return self.population_maps.sel(population=self.colony_population, drop=True)

    @property
    def local_share(self) -> xr.DataArray:
        """s = colony share x w x D / B: the share of a cell's birds that are the colony's; 0 where there are none."""
        return ratio(self.colony_weight * self.colony_map, self.density)

    @property
    def summed_class_maps(self) -> xr.DataArray:
        """Sum of p D over the classes."""
        return (self.class_shares * self.class_maps).sum("age_class")

    @property
    def class_split(self) -> xr.DataArray:
        """Each class's share of the colony's birds in a cell: by p D, or by p alone where no class map has birds."""
        summed = self.summed_class_maps
        by_maps = ratio(self.class_shares * self.class_maps, summed)
        return by_maps.where(summed > 0, self.class_shares / self.class_shares.sum())

    @property
    def class_sizes(self) -> xr.DataArray:
        return self.class_shares * self.individuals

    def with_pairs(self, pairs: Mapping[str, float]) -> "Birds":
        counts = self.pairs.to_series().to_dict() | dict(pairs)
        return replace(self, pairs=self.pairs.copy(data=list(counts.values())))


def overlap_indices(hooks: xr.DataArray, birds: Birds) -> pd.DataFrame:
    """Overlap by fishery and class, in hooks a year.

    `presence_overlap` is the sum of H where the class occurs. `density_overlap` is the sum of H D:
    the hooks in the cell of an average bird of the class.
    """
    fished = (hooks > 0) * birds.class_maps
    indices = xr.Dataset(
        {
            "presence_overlap": (hooks * (birds.class_maps > 0)).sum(SPACE),
            "density_overlap": (hooks * birds.class_maps).sum(SPACE),
            "share_in_fished_cells": fished.sum(SPACE),
        }
    )
    return indices.to_dataframe(["fishery", "age_class"]).reset_index()


def map_correlation(one: xr.DataArray, other: xr.DataArray) -> float:
    """Pearson's r over the cells where either map has birds. NaN if either is the same in all of them."""
    occupied = ((one > 0) | (other > 0)).to_numpy()
    values = np.stack([one.to_numpy()[occupied], other.to_numpy()[occupied]])
    return float(np.corrcoef(values)[0, 1]) if np.ptp(values, axis=1).all() else float("nan")
