"""Replicate runs of the pair-bond model, on this machine or a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from functools import partial

import numpy as np

from waal.config.pair_bonds import PairBonds
from waal.errors import StudyError
from waal.pipeline.workers import side_by_side
from waal.progress import progress
from waal.published.mills_ryan.model import TALLIES, Individuals, Longlining, RunEnded, live_one_year

Replicate = tuple[np.ndarray, list[str]]


def replicate(settings: PairBonds, cases: Sequence[Longlining], seed: np.random.SeedSequence) -> Replicate:
    """Tallies by case and year, NaN once a run has ended, and why each ended early if it did.

    All the cases start from the same birds and the same random stream, which sharpens their comparison.
    """
    rng = np.random.default_rng(seed)
    tallies = np.full((len(cases), settings.years, len(TALLIES)), np.nan)
    endings = []
    start = Individuals.stable(settings.life, settings.birds, rng, settings.run_in_years)
    unfished = Longlining()
    try:
        for _ in range(settings.run_in_years):
            live_one_year(start, settings.life, unfished, rng)
    except RunEnded as ending:
        return tallies, [f"{ending} before fishing began"] * len(cases)
    for at, case in enumerate(cases):
        birds, own_rng = deepcopy((start, rng))
        try:
            for year in range(settings.years):
                tallies[at, year] = live_one_year(
                    birds, settings.life, case if year < case.stop_after_years else unfished, own_rng
                )
            endings.append("")
        except RunEnded as ending:
            endings.append(str(ending))
    return tallies, endings


def _on_cluster(
    work: Callable[..., Replicate], seeds: list[np.random.SeedSequence], scheduler: str
) -> Iterator[Replicate]:
    try:
        from distributed import Client
    except ImportError:
        raise StudyError(
            "pair_bonds.yaml names a scheduler, which needs Dask: install waal's `cluster` extra."
        ) from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise StudyError(f"pair_bonds.yaml: cannot reach the Dask scheduler at {scheduler} ({error}).") from error
    with client:
        yield from (future.result() for future in client.map(work, seeds, pure=False))


def run_replicates(settings: PairBonds, cases: Sequence[Longlining]) -> tuple[np.ndarray, np.ndarray]:
    """Tallies by case, run and year, and endings by case and run. Each run has its own spawned seed."""
    work = partial(replicate, settings, cases)
    seeds = np.random.SeedSequence(settings.seed).spawn(settings.runs)
    cluster = settings.scheduler
    pending = _on_cluster(work, seeds, cluster) if cluster else side_by_side(work, seeds, settings.workers)
    tallies, endings = zip(*progress(pending, "Runs", settings.runs), strict=True)
    return np.stack(tallies, axis=1), np.transpose(endings)
