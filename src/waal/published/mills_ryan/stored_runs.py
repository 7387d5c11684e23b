"""The pair-bond runs of step 09, kept so that an edit to one scenario reruns only that scenario."""

from collections.abc import Sequence
from io import BytesIO

import numpy as np

from waal.config.pair_bonds import PairBonds
from waal.pipeline.digests import digest, library_digest
from waal.pipeline.folders import PACKAGE
from waal.published.mills_ryan.model import Longlining
from waal.published.mills_ryan.replicates import run_replicates
from waal.steps.step import Step

_FILE = "grids/pair_bond_runs.npz"
_NO_EFFECT_ON_A_YEAR = {"workers", "scheduler", "years"}


class StoredRuns:
    """Stands in for `run_replicates`. A case's runs do not depend on the other cases, nor on how long they go on."""

    def __init__(self, step: Step) -> None:
        self._step = step
        stored = step.last_run.contents(_FILE)
        self._known: dict[str, np.ndarray] = dict(np.load(BytesIO(stored[0]))) if stored else {}
        self._used: set[str] = set()

    def _years_known(self, key: str) -> int:
        return self._known[f"{key} tallies"].shape[1] if f"{key} tallies" in self._known else 0

    def __call__(self, settings: PairBonds, cases: Sequence[Longlining]) -> tuple[np.ndarray, np.ndarray]:
        model = settings.model_dump(exclude=_NO_EFFECT_ON_A_YEAR), library_digest(PACKAGE), np.__version__
        keys = [digest(model, vars(case)) for case in cases]
        new = {key: case for key, case in zip(keys, cases, strict=True) if self._years_known(key) < settings.years}
        if new:
            for key, tallies, endings in zip(new, *run_replicates(settings, list(new.values())), strict=True):
                self._known |= {f"{key} tallies": tallies, f"{key} endings": endings}
        self._used.update(keys)
        tallies = np.stack([self._known[f"{key} tallies"][:, : settings.years] for key in keys])
        endings = np.stack([self._known[f"{key} endings"] for key in keys])
        has_ended = np.isnan(tallies[:, :, -1, 0])
        return tallies, np.where(has_ended, endings, "")

    def save(self) -> None:
        used = {name: values for name, values in sorted(self._known.items()) if name.split()[0] in self._used}
        np.savez(self._step.path(_FILE), **used)  # type: ignore[arg-type]
