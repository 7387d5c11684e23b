"""Breeding pairs through time."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from waal.config.demography import Demography, Projection
from waal.config.inputs import Inputs
from waal.config.scenarios import BASELINE
from waal.demography.life_cycle import VitalRates, breeding_stages, projection_matrix
from waal.demography.matrix import dominant_vector
from waal.errors import StudyError


@dataclass(frozen=True)
class Start:
    """Where a projection begins, the years that it covers, and where its first count came from."""

    years: np.ndarray
    pairs: float
    source: str


def projection_start(settings: Projection, inputs: Inputs, census: pd.Series | None, usual_year: int) -> Start:
    """The pairs given in YAML; else the census, interpolated across a gap; else the colony's share of its population."""
    year = settings.start_year or usual_year
    years = np.arange(year, year + settings.years + 1)
    if settings.start_pairs:
        return Start(years, settings.start_pairs, "demography.yaml")
    if census is not None and census.index.min() <= year <= census.index.max():
        if not (pairs := float(np.interp(year, census.index, census))):
            raise StudyError(
                f"The census has 0 pairs in {year}, where the projection starts. Leave a missing count blank."
            )
        return Start(years, pairs, "the census")
    return Start(years, inputs.colony_pairs, "inputs.yaml")


def stable_females(cycle: Demography, matrix: np.ndarray, pairs: float) -> np.ndarray:
    """Females by stage in the stable structure of a matrix, or of each in a stack, scaled to a number of pairs."""
    structure = dominant_vector(matrix)
    breeding = (structure * breeding_stages(cycle)).sum(axis=-1, keepdims=True)
    if not breeding.all():
        raise StudyError("demography.yaml: in the long run no bird is in a stage with `breeding: true`.")
    return structure * pairs / breeding


def project(females: np.ndarray, matrices: Iterable[np.ndarray]) -> np.ndarray:
    """Females by stage at the start and after each year's matrix, with years first. Stacks are projected together."""
    path = [females]
    for matrix in matrices:
        path.append(np.einsum("...ij,...j->...i", matrix, path[-1]))
    return np.stack(np.broadcast_arrays(*path))


def block_diagonal(matrices: np.ndarray) -> sparse.csr_array:
    """A stack of matrices as one, which projects all their females at once: those of the first stage, then the next."""
    size, count = matrices.shape[-1], math.prod(matrices.shape[:-2])
    stack = matrices.reshape(count, size, size)
    rows, columns = np.nonzero(stack.any(axis=0))
    places = [(count * at[:, None] + np.arange(count)).astype(np.int32).ravel() for at in (rows, columns)]
    return sparse.csr_array((stack[:, rows, columns].T.ravel(), places), (size * count,) * 2)


def projection_table(cycle: Demography, scenarios: Mapping[str, VitalRates], start: Start) -> pd.DataFrame:
    """Pairs and females each year. Every scenario sets out from the stable structure of `baseline`."""
    females = stable_females(cycle, projection_matrix(cycle, scenarios[BASELINE]), start.pairs)
    tables = []
    for name, rates in scenarios.items():
        path = project(females, [projection_matrix(cycle, rates)] * (len(start.years) - 1))
        columns = {"year": start.years, "pairs": path @ breeding_stages(cycle), "females": path.sum(axis=1)}
        tables.append(pd.DataFrame({"scenario": name, **columns}))
    return pd.concat(tables, ignore_index=True)
