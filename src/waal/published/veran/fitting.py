"""Maximum likelihood from several starts, with standard errors and a count of what is identifiable."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice

import numpy as np
import pandas as pd
from scipy import linalg, special
from scipy.optimize import OptimizeResult

from waal.confidence import Z_95
from waal.pipeline.workers import job_count, side_by_side
from waal.progress import progress
from waal.published.veran.descent import descend, polished
from waal.published.veran.model import HIDDEN, Model

_WORTH_FORKING = 200_000  # Histories x occasions x tasks.
_BOUNDARY = 1e-3
_FLAT = 1e-4
_ANOTHER_OPTIMUM = 0.5
_SURVIVAL_LEVEL, _RARE_MOVE_LEVEL = 1.5, -3
SEVERAL_OPTIMA = "several optima"


def _slopes(function: Callable[[np.ndarray], np.ndarray], point: np.ndarray) -> np.ndarray:
    """The exact Jacobian, by complex steps."""
    return np.transpose([function(point + step).imag * 1e30 for step in 1e-30j * np.eye(len(point))])


def _start(model: Model, rng: np.random.Generator, spread: float, move_level: float = 0) -> np.ndarray:
    """Every rate level at a plausible value, moved by `spread` on the logit scale. Hidden class 1 starts the lower."""
    parts = []
    for key, design in model.designs.items():
        if key.startswith("psi"):
            level = rng.normal(move_level, spread)
        else:
            level = rng.normal(_SURVIVAL_LEVEL if key == "phi" else 0, spread / 2)
        rows = np.full(len(design.matrix), level)
        if HIDDEN in design.labels:
            rows += np.where(design.labels[HIDDEN] == "2", 1, -1)
        parts.append(np.linalg.lstsq(design.matrix, special.expit(rows) if key in model.identity else rows)[0])
    return np.concatenate(parts)


@dataclass(frozen=True)
class Fit:
    model: Model
    coefficients: np.ndarray
    neg2lnl: float
    converged: bool
    optima: list[float]

    @cached_property
    def _redundancy(self) -> tuple[int, np.ndarray]:
        """How many parameters the histories can tell apart, and which rates they cannot.

        It is the rank of the slopes of the histories' probabilities at an arbitrary inner point. Unlike
        the rank of the Hessian, that still counts a parameter whose estimate lies on a boundary.
        """
        model, rng = self.model, np.random.default_rng(0)
        jitter = [
            rng.uniform(-1, 1, len(each.names)) * (0.02 if key in model.identity else 0.3)
            for key, each in model.designs.items()
        ]
        point = _start(model, rng, 0.5) + np.concatenate(jitter)
        slopes = _slopes(lambda x: np.log(model.likelihood.chances(model.rates(x))), point)
        blind = linalg.null_space(linalg.qr(slopes, mode="r")[0][: model.size], rcond=1e-9)
        unseen_changes = np.abs(_slopes(model.estimates, point) @ blind).max(axis=1, initial=0)
        return model.size - blind.shape[1], unseen_changes > 1e-6

    @property
    def parameters(self) -> int:
        return self._redundancy[0]

    @cached_property
    def _curvature(self) -> tuple[np.ndarray, np.ndarray]:
        gradient = self.model.objective(self.coefficients)[1]
        steps = 1e-6 * np.eye(self.model.size)
        hessian = np.array([self.model.objective(self.coefficients + step)[1] - gradient for step in steps]) / 1e-6
        return np.linalg.eigh((hessian + hessian.T) / 2)

    @property
    def covariance(self) -> np.ndarray:
        """Of the coefficients. Directions in which the likelihood is flat are left out."""
        values, vectors = self._curvature
        curved = (values > _FLAT) & (np.arange(len(values)) >= self.model.size - self.parameters)
        return vectors[:, curved] / values[curved] @ vectors[:, curved].T

    @cached_property
    def rate_covariance(self) -> np.ndarray:
        slopes = _slopes(self.model.estimates, self.coefficients)
        return slopes @ self.covariance @ slopes.T

    def estimate_table(self, c_hat: float = 1) -> pd.DataFrame:
        """Each distinct rate. One on a boundary has no error; one that is not identifiable has no value either."""
        labels = [design.labels.assign(parameter=key) for key, design in self.model.designs.items()]
        table = pd.concat(labels, ignore_index=True).set_index("parameter").reset_index()
        value = self.model.estimates(self.coefficients)
        error = np.sqrt(c_hat * np.abs(np.diag(self.rate_covariance)))
        flag = np.select(
            [self._redundancy[1], np.minimum(value, 1 - value) < _BOUNDARY], ["not identifiable", "boundary"], ""
        )
        error = np.where(flag == "", error, np.nan)
        value = np.where(flag == "not identifiable", np.nan, value)
        reach = np.array([[-Z_95], [Z_95]]) * error
        on_logit = special.expit(special.logit(value) + reach / (value * (1 - value)))
        lower, upper = np.where(table.parameter.isin(self.model.identity), value + reach, on_logit)
        return table.assign(estimate=value, standard_error=error, lower=lower, upper=upper, flag=flag)

    def coefficient_table(self, c_hat: float = 1) -> pd.DataFrame:
        designs = self.model.designs
        table = pd.DataFrame(
            [(key, name) for key, design in designs.items() for name in design.names], columns=["parameter", "term"]
        )
        to_natural = linalg.block_diag(*(design.to_natural for design in designs.values()))
        variances = c_hat * np.diag(to_natural @ self.covariance @ to_natural.T)
        return table.assign(coefficient=to_natural @ self.coefficients, standard_error=np.sqrt(np.abs(variances)))

    @property
    def flags(self) -> str:
        marks = {
            "did not converge": not self.converged,
            "boundary": (self.estimate_table().flag == "boundary").any(),
            SEVERAL_OPTIMA: max(self.optima) > self.neg2lnl + _ANOTHER_OPTIMUM,
        }
        return "; ".join(mark for mark, holds in marks.items() if holds)


def _starts(model: Model, count: int, seed: int, like: Fit | None = None) -> list[np.ndarray]:
    """A plain start, then random ones. A model with moves also starts where they are rare, which chance seldom does."""
    rng = np.random.default_rng(seed)
    points = [_start(model, rng, 1.5 * (attempt > 0)) for attempt in range(count)]
    if any(key.startswith("psi") for key in model.designs):
        points.insert(1, _start(model, rng, 0, _RARE_MOVE_LEVEL))
    if like:
        points[0][model.slices["p"].start :] = like.coefficients[like.model.slices["p"].start :]
    return points[:count]


def _descended(task: tuple[Model, np.ndarray]) -> OptimizeResult:
    return descend(*task)


def _best_of(model: Model, found: list[OptimizeResult]) -> Fit:
    best = polished(model, min(found, key=lambda result: np.nan_to_num(result.fun, nan=np.inf)))
    # The line search can give up at the optimum itself, when rounding is all that is left to gain.
    converged = bool(np.isfinite(best.fun) and (best.success or np.abs(best.jac).max() < 1e-2))
    return Fit(model, best.x, 2 * best.fun, converged, [2 * result.fun for result in found])


def _best_with_errors(task: tuple[Model, list[OptimizeResult]]) -> Fit:
    fit = _best_of(*task)
    fit.estimate_table()  # The slow parts of its tables are kept.
    return fit


@cache
def _keep_freed_memory() -> None:
    """glibc hands large arrays back to the system as they are freed, and asking for them again doubles a fit's time.

    It stops doing so for any size up to the largest block that it has freed, so one is freed here, untouched.
    """
    bytes(30_000_000)


def _workers(tasks: list[tuple[Model, np.ndarray]]) -> int:
    return job_count() if sum(model.histories.events.size for model, _ in tasks) > _WORTH_FORKING else 1


def fit_model(model: Model, starts: int = 1, seed: int = 1, like: Fit | None = None) -> Fit:
    """Fits a capture-recapture model by maximum likelihood, and keeps the best of several starts.

    Args:
        model: The `Model`.
        starts: How many starting points to try.
        seed: For those points.
        like: An earlier fit, from which the first start takes all but survival.

    Returns:
        The fit. Its `estimate_table()` has each yearly probability, with its standard error and 95% interval.

    Source:
        Veran et al. (2007); see docs/methods.md. It is checked against MARK.

    Example:
        Half of these invented birds survive each year, and every survivor is seen.

        >>> histories = Histories.of(["111", "110", "100"], freq=[25, 25, 50])
        >>> round(float(fit_model(Model("phi(.)p(.)", histories)).estimate_table().estimate[0]), 2)
        0.5
    """
    _keep_freed_memory()
    tasks = [(model, point) for point in _starts(model, starts, seed, like)]
    return _best_of(model, list(side_by_side(_descended, tasks, _workers(tasks))))


def fit_models(starts: Mapping[Model, int], seed: int = 1) -> list[Fit]:
    """As `fit_model` for each model and its number of starts, with the starts of all of them side by side."""
    _keep_freed_memory()
    largest_first = sorted(starts, key=lambda model: -model.size)
    tasks = [(model, point) for model in largest_first for point in _starts(model, starts[model], seed)]
    workers = _workers(tasks)
    found = iter(list(progress(side_by_side(_descended, tasks, workers), "Starts", len(tasks))))
    by_model = [(model, list(islice(found, starts[model]))) for model in largest_first]
    fits = dict(zip(largest_first, side_by_side(_best_with_errors, by_model, workers), strict=True))
    return [fits[model] for model in starts]
