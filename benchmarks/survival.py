"""Capture-recapture fits on the reference sets: one start, with standard errors and the count of parameters."""

import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Result, seconds
from waal.config.survival import CaptureHistories
from waal.io.histories import read_histories
from waal.published.veran.fitting import fit_model
from waal.published.veran.model import Model

_FITS = [
    ("sim-cjs-2046x12/histories.csv", "phi(t)p(t)", 0.16),
    ("sim-unobservable-2046x12/histories.csv", "phi(.)p(.)psi(U)", 0.8),
    ("tristan-albatross/tristan_ch_1979_2022.csv", "phi(t)p(t)", 10),
    ("tristan-albatross/tristan_ch_1979_2022.csv", "phi(t)p(t)psi(U)", 10),
]


def _fit_seconds(path: Path, model: str) -> float:
    histories = read_histories(CaptureHistories(path=path))
    return seconds(lambda: fit_model(Model(model, histories)).estimate_table())


def survival() -> Iterator[Result]:
    if not os.environ.get("WAAL_SHARED"):
        print("survival: skipped; set WAAL_SHARED to the folder of reference cases.")
        return
    for name, model, target in _FITS:
        path = Path(os.environ["WAAL_SHARED"], "reference", name)
        yield Result(f"{model} on {path.parent.name}", _fit_seconds(path, model), "s", target)
