"""Builds every bird map in inputs.yaml on the grid, and remembers what each rests on."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from waal.config.inputs import Inputs
from waal.config.maps import BirdMap, BorrowedMap, DecayMap, MixtureMap, RangeMap, RasterMap, TrackMap
from waal.errors import Faults, StudyError, warn
from waal.io.land import sea
from waal.io.provenance import BASES, is_demonstration
from waal.io.rasters import read_raster
from waal.io.tracks import check_fixes, read_tracks
from waal.spatial.birds import Birds
from waal.spatial.grid import Grid
from waal.spatial.ranges import decaying_range, even_range, fix_weights, smoothed_fixes
from waal.spatial.regrid import Raster, regrid

_NOTABLY_OFF_GRID = 0.05


@dataclass(frozen=True)
class _Built:
    """A map's share of its birds in each cell, its share on each of BASES, and its making in words."""

    shares: np.ndarray
    basis: np.ndarray
    made_from: str


class _Builder:
    def __init__(self, inputs: Inputs, grid: Grid) -> None:
        self.inputs, self.grid = inputs, grid
        self.track_rows: dict[Path, dict[str, int]] = {}
        self._built: dict[str, _Built] = {}

    def build(self, spec: BirdMap, owner: str) -> _Built:
        if isinstance(spec, BorrowedMap):
            lent = self.build(self.inputs.maps[spec.same_as], spec.same_as)
            return _Built(lent.shares, lent.basis, f"the map of {spec.same_as}")
        key = spec.model_dump_json(exclude={"weight"})
        if key not in self._built:
            self._built[key] = self._mixed(spec, owner) if isinstance(spec, MixtureMap) else self._single(spec, owner)
        return self._built[key]

    def _mixed(self, spec: MixtureMap, owner: str) -> _Built:
        parts = [self.build(part, owner) for part in spec.mixture]
        weights = np.array([part.weight for part in spec.mixture])
        weights = weights / weights.sum()
        return _Built(
            np.tensordot(weights, [part.shares for part in parts], 1),
            weights @ [part.basis for part in parts],
            " + ".join(f"{weight:.0%} {part.made_from}" for weight, part in zip(weights, parts, strict=True)),
        )

    def _single(self, spec: BirdMap, owner: str) -> _Built:
        raster, basis, words, path = self._drawn(spec, owner)
        place = f"{path or 'inputs.yaml'}: the map of {owner}"
        if not (total := raster.amounts.sum()):
            raise StudyError(f"{place} is empty: every cell is zero, nodata or land.")
        shares = regrid(raster, self.grid) / total
        if not shares.any():
            raise StudyError(
                f"{place} is empty on the grid ({self.grid.south:g} to {self.grid.north:g} degrees north)."
            )
        basis = "demonstration" if path and is_demonstration(path, self.inputs) else basis
        return _Built(shares, np.array(BASES) == basis, words)

    def _drawn(self, spec: BirdMap, owner: str) -> tuple[Raster, str, str, Path | None]:
        if isinstance(spec, RasterMap):
            return read_raster(spec.raster, spec), spec.basis, f"raster {spec.raster.name}", spec.raster
        if isinstance(spec, TrackMap):
            fixes, self.track_rows[spec.tracks] = read_tracks(spec)
            check_fixes(fixes, spec, self.inputs.colony.location if owner in self.inputs.colony.classes else None)
            weights = fix_weights(fixes, spec.max_gap_hours).to_numpy()
            raster = smoothed_fixes(fixes.lat.to_numpy(), fixes.lon.to_numpy(), weights, spec.bandwidth_km, sea())
            return raster, "measured", f"{fixes.bird.nunique()} tracks in {spec.tracks.name}", spec.tracks
        if isinstance(spec, RangeMap):
            words = f"modelled range, latitudes {spec.range.south:g} to {spec.range.north:g}"
            return even_range(spec.range, sea()), "modelled", words, None
        assert isinstance(spec, DecayMap)
        words = f"modelled decay over {spec.decay.scale_km:g} km"
        return decaying_range(spec.decay.lat, spec.decay.lon, spec.decay.scale_km, sea()), "modelled", words, None


def _birds(inputs: Inputs, grid: Grid, built: dict[str, _Built]) -> Birds:
    colony = inputs.colony
    populations, classes = list(inputs.populations), list(colony.classes)
    return Birds(
        population_maps=grid.label(np.array([built[name].shares for name in populations]), population=populations),
        pairs=xr.DataArray([each.pairs for each in inputs.populations.values()], {"population": populations}),
        class_maps=grid.label(np.array([built[name].shares for name in classes]), age_class=classes),
        class_shares=xr.DataArray([each.share for each in colony.classes.values()], {"age_class": classes}),
        colony_population=colony.population,
        colony_share=colony.share,
        individuals=colony.individuals,
    )


def read_birds(inputs: Inputs, grid: Grid) -> tuple[Birds, pd.DataFrame, pd.DataFrame]:
    """The birds, a table of what each map rests on, and the ledger of track rows."""
    builder, faults, built = _Builder(inputs, grid), Faults(), {}
    for name, spec in inputs.maps.items():
        with faults.gathered():
            built[name] = builder.build(spec, name)
    faults.raise_any()
    birds = _birds(inputs, grid, built)
    maps = pd.DataFrame(
        {
            "map": list(built),
            "kind": ["population" if name in inputs.populations else "class" for name in built],
            "weight": [*birds.weights.to_numpy(), *birds.class_shares.to_numpy()],
            "share_on_grid": [each.shares.sum() for each in built.values()],
            **{basis: [float(each.basis[at]) for each in built.values()] for at, basis in enumerate(BASES)},
            "made_from": [each.made_from for each in built.values()],
        }
    )
    for row in maps[maps.share_on_grid < 1 - _NOTABLY_OFF_GRID].itertuples():
        warn(f"{1 - row.share_on_grid:.0%} of the birds on the map of {row.map} are off the grid, and meet no hooks.")
    rows = [(file.name, *outcome) for file, outcomes in builder.track_rows.items() for outcome in outcomes.items()]
    return birds, maps, pd.DataFrame(rows, columns=["file", "outcome", "rows"])
