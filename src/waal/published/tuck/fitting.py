"""Fits the model of Tuck et al. (2001) to a colony's counts, by their equations 9 and 10."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from waal.config.hindcast import Hindcast
from waal.progress import progress
from waal.published.tuck.descent import Minima, descend
from waal.published.tuck.model import History, run_model
from waal.published.tuck.noise import redrawn_errors

_MOST_GAMMA = 10
_MOST_FISHING = 1
_NOMINAL_PAIRS = 1000
_BATCH = 128
_AT_BOUND = 1e-4


@dataclass(frozen=True)
class Problem:
    """`exposure` is by fishery, mitigated or not, group and year. `counts` has a row for each of those years.

    The optimiser sees each free parameter as a position from 0 to 1 between its bounds.
    """

    settings: Hindcast
    fisheries: list[str]
    exposure: np.ndarray
    counts: pd.DataFrame

    @cached_property
    def _by_catchability(self) -> dict[str, np.ndarray]:
        exposure = self.exposure * np.array([self.settings.biology.juvenile_catchability, 1, 1])[:, None]
        if self.settings.catchability == "shared":
            return {"catchability": exposure.sum(axis=0)}
        return {f"catchability {fishery}": own for fishery, own in zip(self.fisheries, exposure, strict=True)}

    @cached_property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """Catchability may go up to a fishing mortality of 1 in the worst year."""
        bounds = {
            name: (0.0, _MOST_FISHING / (own.sum(axis=0).max() or 1)) for name, own in self._by_catchability.items()
        }
        largest = max(self.counts.filter(["pairs", "fledglings"]).max(), default=0) or _NOMINAL_PAIRS
        bounds |= {"gamma": (0, _MOST_GAMMA), "equilibrium_pairs": (0.25 * largest, 5 * largest)}
        if self.settings.mitigation:
            bounds["mitigation_factor"] = (self.settings.mitigation.least_factor, 1)
        return {name: span for name, span in bounds.items() if name not in self.settings.fixed}

    def parameters(self, positions: np.ndarray) -> dict[str, np.ndarray]:
        fixed = {str(name): np.full(len(positions), value) for name, value in self.settings.fixed.items()}
        return {
            name: low + (high - low) * positions[:, at] for at, (name, (low, high)) in enumerate(self.bounds.items())
        } | fixed

    def run(self, parameters: Mapping[str, np.ndarray]) -> History:
        factor = np.reshape(parameters.get("mitigation_factor", 1), (-1, 1, 1))
        fishing = [
            parameters[name][:, None, None] * (own[0] + factor * own[1]) for name, own in self._by_catchability.items()
        ]
        return run_model(
            self.settings.biology, parameters["equilibrium_pairs"], parameters["gamma"], np.sum(fishing, axis=0)
        )

    def predicted(self, positions: np.ndarray) -> np.ndarray:
        """The series in `counts`, by set, year and series."""
        series = self.run(self.parameters(positions)).series()
        return np.stack([series[name] for name in self.counts.columns.tolist()], axis=-1)


@dataclass(frozen=True)
class Fit:
    problem: Problem
    position: np.ndarray
    weights: np.ndarray
    objective: float
    jacobian: np.ndarray
    converged: bool
    starts_agreeing: int = 1

    @property
    def parameters(self) -> dict[str, float]:
        return {name: values.item() for name, values in self.problem.parameters(self.position[None]).items()}

    @property
    def history(self) -> History:
        return self.problem.run(self.problem.parameters(self.position[None]))

    @property
    def fitted(self) -> pd.DataFrame:
        counts = self.problem.counts
        return pd.DataFrame(self.problem.predicted(self.position[None])[0], counts.index, counts.columns)

    @property
    def flags(self) -> dict[str, str]:
        """For each free parameter, whether it is at a bound, or is not identified.

        Not identified means that, with the others free to make up for it, moving it across its whole range
        changes the fit by less than twice the noise.
        """
        noise = np.sqrt(self.objective / max(len(self.jacobian) - len(self.position), 1))
        flags = {}
        for at, name in enumerate(self.problem.bounds):
            own = self.jacobian[:, at]
            others = np.delete(self.jacobian, at, axis=1)
            distinct = np.linalg.norm(own - others @ np.linalg.lstsq(others, own, rcond=1e-9)[0])
            marks = {
                "not identified": distinct <= max(2 * noise, 1e-5 * np.linalg.norm(own)),
                "at lower bound": self.position[at] < _AT_BOUND,
                "at upper bound": self.position[at] > 1 - _AT_BOUND,
            }
            flags[name] = "; ".join(mark for mark, holds in marks.items() if holds)
        return flags


def _descend(problem: Problem, observed: np.ndarray, weights: np.ndarray, starts: np.ndarray) -> Minima:
    """Weighted least squares from each start. `observed` is by start, year and series."""
    used = ~np.isnan(observed[0]) & (weights > 0)

    def residuals(positions: np.ndarray, which: np.ndarray) -> np.ndarray:
        return ((problem.predicted(positions) - observed[which]) * np.sqrt(weights))[:, used]

    return descend(residuals, starts)


def _starts(problem: Problem, count: int) -> np.ndarray:
    """Spread over gamma and mitigation, with light fishing and an equilibrium near the largest count."""
    spans = {"gamma": (0, 0.7), "equilibrium_pairs": (0.12, 0.25), "mitigation_factor": (0, 1)}
    low, high = np.transpose([spans.get(name, (0.005, 0.08)) for name in problem.bounds])
    return np.random.default_rng(problem.settings.seed).uniform(low, high, (count, len(low)))


def _best(problem: Problem, weights: np.ndarray, starts: np.ndarray) -> Fit:
    found = _descend(problem, np.tile(problem.counts.to_numpy(), (len(starts), 1, 1)), weights, starts)
    best = found.objective.argmin()
    least = float(found.objective[best])
    agreeing = int((found.objective <= least * 1.001 + 1e-12).sum())
    return Fit(
        problem, found.position[best], weights, least, found.jacobian[best], bool(found.converged[best]), agreeing
    )


def fit_model(problem: Problem) -> Fit:
    """First each series alone; then all together, each weighted by 1 over its own best sum of squares."""
    starts = _starts(problem, problem.settings.starts)
    size = (problem.counts**2).sum().to_numpy() + 1e-300
    if len(size) == 1:
        return _best(problem, 1 / size, starts)
    alone = [_best(problem, only / size, starts[:2]).objective for only in np.eye(len(size))]
    # A series that can be fitted perfectly would otherwise take an infinite weight.
    return _best(problem, 1 / (size * np.maximum(alone, 1e-8)), starts)


def fit_each(problems: Mapping[tuple[str, str], Problem]) -> dict[tuple[str, str], Fit]:
    return {key: fit_model(problem) for key, problem in problems.items()}


def bootstrap(fit: Fit) -> np.ndarray:
    """Positions refitted to the fitted series plus new errors, which correlate from year to year as the residuals allow."""
    settings = fit.problem.settings
    counts = fit.problem.counts
    fitted = fit.fitted.to_numpy()
    rng = np.random.default_rng([settings.seed, 1])
    residuals = counts.to_numpy() - fitted
    year_of, series_of = np.nonzero(~np.isnan(residuals))
    observed = np.full((settings.resamples, *fitted.shape), np.nan)
    for series in np.unique(series_of):
        own = series_of == series
        years = year_of[own]
        errors = redrawn_errors(years, residuals[years, series], fit.jacobian[own], settings.resamples, rng)
        observed[:, years, series] = fitted[years, series] + errors
    start, positions = np.clip(fit.position, 0.01, 0.99), []
    for batch in progress(np.array_split(observed, len(observed) // _BATCH + 1), "Bootstrap"):
        positions.append(_descend(fit.problem, batch, fit.weights, np.tile(start, (len(batch), 1))).position)
    return np.concatenate(positions)
