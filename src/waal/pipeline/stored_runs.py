"""The pair-bond runs of step 09, kept so that an edit to one scenario reruns only that scenario."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from waal.config.pair_bonds import PairBonds
from waal.demography.mills_ryan.model import Longlining
from waal.demography.mills_ryan.replicates import run_replicates
from waal.engine.freshness import digest, library_digest
from waal.pipeline.step import Step
from waal.pipeline.workspace import PACKAGE

_FILE = "grids/pair_bond_runs.npz"
_PARTS = ("tallies", "endings")


class StoredRuns:
    """Stands in for `run_replicates`. A case's runs do not depend on which other cases are run with it."""

    def __init__(self, step: Step) -> None:
        self._step = step
        self._known: dict[str, np.ndarray] = {}
        self._used: dict[str, np.ndarray] = {}
        with suppress(Exception), np.load(step.out / _FILE) as stored:  # If they are damaged, they are run again.
            self._known = dict(stored)

    def __call__(self, settings: PairBonds, cases: Sequence[Longlining]) -> tuple[np.ndarray, np.ndarray]:
        model = settings.model_dump(exclude={"workers", "scheduler"}), library_digest(PACKAGE), np.__version__
        keys = [digest(model, vars(case)) for case in cases]
        new = {key: case for key, case in zip(keys, cases, strict=True) if f"{key} tallies" not in self._known}
        if new:
            for part, values in zip(_PARTS, run_replicates(settings, list(new.values())), strict=True):
                self._known |= {f"{key} {part}": own for key, own in zip(new, values, strict=True)}
        self._used |= {f"{key} {part}": self._known[f"{key} {part}"] for key in keys for part in _PARTS}
        tallies, endings = (np.stack([self._used[f"{key} {part}"] for key in keys]) for part in _PARTS)
        return tallies, endings

    def save(self) -> None:
        np.savez(self._step.path(_FILE), **self._used)  # type: ignore[arg-type]
