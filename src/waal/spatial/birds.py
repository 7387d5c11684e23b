"""Where the species and the colony are, and how much they meet hooks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from waal.config.inputs import Inputs
from waal.spatial.effort import Effort, Hooks
from waal.spatial.grid import SPACE, Grid
from waal.spatial.tally import Tally, tally


def ratio(numerator: xr.DataArray, denominator: xr.DataArray) -> xr.DataArray:
    """The quotient, or 0 where the denominator is 0."""
    return (numerator / denominator.where(denominator > 0)).fillna(0)


@dataclass(frozen=True)
class Seasons:
    """Maps with a first dimension `season`, and the season of each month from January on."""

    of_month: np.ndarray
    population_maps: xr.DataArray
    class_maps: xr.DataArray


@dataclass(frozen=True)
class Birds:
    """Where the birds of every population and class are, and how many there are.

    Args:
        population_maps: D for each population: the share of its birds in each cell.
        pairs: Breeding pairs of each population.
        class_maps: D for each class of the colony.
        class_shares: p: each class's share of the colony's birds.
        colony_population: The population that the colony belongs to.
        colony_share: The colony's share of that population, from 0 to 1.
        individuals: Birds in the colony, of all classes.
        seasons: Maps by month, if there are any. The year-round maps are then their mean.

    Attributes:
        density: B: the share of all the species' birds in each cell.
        local_share: s: the share of the birds in each cell that are the colony's.
        class_sizes: Birds in each class.

    Source:
        Becker's framework; see docs/methods.md.

    Example:
        >>> round(float(results.birds.class_sizes.sum()))
        9870
    """

    population_maps: xr.DataArray
    pairs: xr.DataArray
    class_maps: xr.DataArray
    class_shares: xr.DataArray
    colony_population: str
    colony_share: float
    individuals: float
    seasons: Seasons | None = None

    @property
    def season_of_month(self) -> np.ndarray:
        return self.seasons.of_month if self.seasons else np.zeros(12, int)

    def by_season(self) -> Iterator["Birds"]:
        """The birds as they are in each season. Without seasons, the year is one."""
        if not self.seasons:
            yield self
            return
        for populations, classes in zip(self.seasons.population_maps, self.seasons.class_maps, strict=True):
            yield replace(self, population_maps=populations, class_maps=classes, seasons=None)

    @cached_property
    def weights(self) -> xr.DataArray:
        """w, each population's share of all pairs."""
        return self.pairs / self.pairs.sum()

    @cached_property
    def colony_weight(self) -> float:
        """The colony's share of the whole species."""
        return self.colony_share * float(self.weights.sel(population=self.colony_population))

    @cached_property
    def density(self) -> xr.DataArray:
        """B = sum of w D: the share of all the species' birds in each cell."""
        return (self.weights * self.population_maps).sum("population")

    @cached_property
    def colony_map(self) -> xr.DataArray:
        """D of the colony's population."""
        return self.population_maps.sel(population=self.colony_population, drop=True)

    @cached_property
    def local_share(self) -> xr.DataArray:
        """s = colony share x w x D / B: the share of a cell's birds that are the colony's; 0 where there are none."""
        return ratio(self.colony_weight * self.colony_map, self.density)

    @cached_property
    def summed_class_maps(self) -> xr.DataArray:
        """Sum of p D over the classes."""
        return (self.class_shares * self.class_maps).sum("age_class")

    @cached_property
    def class_split(self) -> xr.DataArray:
        """Each class's share of the colony's birds in a cell: by p D, or by p alone where no class map has birds."""
        summed = self.summed_class_maps
        by_maps = ratio(self.class_shares * self.class_maps, summed)
        return by_maps.where(summed > 0, self.class_shares / self.class_shares.sum())

    @cached_property
    def class_density(self) -> xr.DataArray:
        """B s, split among the classes: the share of all the species' birds that are of each class and in each cell."""
        return self.class_split * (self.colony_weight * self.colony_map)

    @cached_property
    def class_sizes(self) -> xr.DataArray:
        return self.class_shares * self.individuals

    @property
    def per_km2(self) -> "Birds":
        """The same birds, with each map a share per km2 of the whole cell. Seasonal maps are too large to keep twice."""
        areas = Grid.of(self.class_maps).areas_km2
        seasons = self.seasons and Seasons(
            self.seasons.of_month, self.seasons.population_maps / areas, self.seasons.class_maps / areas
        )
        return replace(
            self, population_maps=self.population_maps / areas, class_maps=self.class_maps / areas, seasons=seasons
        )

    def with_pairs(self, pairs: Mapping[str, float]) -> "Birds":
        counts = self.pairs.to_series().to_dict() | dict(pairs)
        return replace(self, pairs=self.pairs.copy(data=list(counts.values())))


def with_numbers(birds: Birds, inputs: Inputs) -> Birds:
    """The same maps, with the pairs, shares and size of other inputs."""
    colony = inputs.colony
    return replace(
        birds.with_pairs({name: each.pairs for name, each in inputs.populations.items()}),
        class_shares=birds.class_shares.copy(data=[each.share for each in colony.classes.values()]),
        colony_share=colony.share,
        individuals=colony.individuals,
    )


def class_maps_of(
    hooks: Tally, birds: Birds, per_hook: Callable[[Birds], xr.DataArray], fisheries: Sequence[str], weights: np.ndarray
) -> xr.DataArray:
    """Hooks x the row's weight x that season's `per_hook`, by fishery, class and cell."""
    classes = list(birds.class_shares.age_class.to_numpy())
    total = np.zeros((len(fisheries), len(classes), hooks.grid.size))
    for season, maps in zip(birds.by_season(), hooks.hook_maps(hooks.by_fishery(fisheries) * weights), strict=True):
        total += maps[:, None] * per_hook(season).transpose("age_class", *SPACE).to_numpy().reshape(len(classes), -1)
    return hooks.grid.label(total, fishery=list(fisheries), age_class=classes)


def overlap_maps(effort: Effort, birds: Birds) -> xr.DataArray:
    """H D by fishery, class and cell, with each month's hooks on that month's birds."""
    hooks = tally(effort, ["fishery"], season_of_month=birds.season_of_month)
    return class_maps_of(hooks, birds, lambda season: season.class_maps, effort.fisheries, np.ones(1))


def _overlap(effort: Effort, birds: Birds, **labels: Sequence) -> pd.DataFrame:
    hooks = tally(effort, list(labels), season_of_month=birds.season_of_month)
    keys = [hooks.rows[key] for key in labels]
    classes = birds.class_shares.indexes["age_class"]
    sums = {
        "presence_overlap": hooks.sums(season.class_maps > 0 for season in birds.by_season()),
        "density_overlap": hooks.sums(season.class_maps for season in birds.by_season()),
    }
    table = pd.DataFrame({name: pd.DataFrame(values, keys, classes).stack() for name, values in sums.items()})
    every = pd.MultiIndex.from_product([*labels.values(), classes], names=[*labels, "age_class"])
    return table.reindex(every, fill_value=0).reset_index()


def overlap_indices(hooks: Hooks, birds: Birds) -> pd.DataFrame:
    """How much each class overlaps with each fishery. Neither index is a number of deaths.

    Args:
        hooks: Hooks a year, as an `Effort` or a map for each fishery.
        birds: The `Birds`.

    Returns:
        A row for each fishery and class. `presence_overlap` is the sum of H where the class occurs, and
        `density_overlap` the sum of H D: the hooks in the cell of an average bird. Both are in hooks a year.

    Source:
        Becker's framework; see docs/methods.md.

    Example:
        >>> overlap = overlap_indices(results.counted_effort, results.birds)
        >>> bool((overlap.density_overlap < overlap.presence_overlap).all())
        True
    """
    effort = Effort.of(hooks)
    fished = ((effort.maps() > 0) * birds.class_maps).sum(SPACE).transpose("fishery", "age_class")
    return _overlap(effort, birds, fishery=effort.fisheries).assign(share_in_fished_cells=fished.to_numpy().ravel())


def monthly_overlap(effort: Effort, birds: Birds) -> pd.DataFrame:
    """Both indices by fishery, month and class. The months add up to the year's."""
    effort.warn_of_missing_months()
    return _overlap(effort, birds, fishery=effort.fisheries, month=range(1, 13))


def map_correlation(one: xr.DataArray, other: xr.DataArray) -> float:
    """Pearson's r over the cells where either map has birds. NaN if either is the same in all of them."""
    occupied = ((one > 0) | (other > 0)).to_numpy()
    values = np.stack([one.to_numpy()[occupied], other.to_numpy()[occupied]])
    return float(np.corrcoef(values)[0, 1]) if np.ptp(values, axis=1).all() else float("nan")
