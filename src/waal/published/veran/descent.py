"""From a start to the nearest optimum of a capture-recapture model."""

import numpy as np
from scipy import linalg, optimize

from waal.published.veran.model import Model

_INSIDE = 1e-7
_MOST_LOGIT = 30
_SATURATED_LOGIT = 5
_CAUTIOUS_STEPS = 40
_INFORMATION_PER_RELEASE = 0.005
_ROUGH, _FINE = 6e-2, 1e-4


def _bounds(start: np.ndarray) -> list[tuple[int, int]]:
    return [(-_MOST_LOGIT, _MOST_LOGIT)] * len(start)


def _within_0_and_1(model: Model, start: np.ndarray) -> optimize.OptimizeResult:
    """For rates with the identity link, which linear constraints hold between 0 and 1."""
    rows = linalg.block_diag(
        *(design.matrix[: len(design.matrix) * (key in model.identity)] for key, design in model.designs.items())
    )
    within = optimize.LinearConstraint(rows, _INSIDE, 1 - _INSIDE)
    size = model.histories.releases

    def per_release(coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = model.objective(coefficients)
        return value / size, gradient / size

    options = {"ftol": 1e-12, "maxiter": 2000}
    found = optimize.minimize(
        per_release, start, jac=True, method="SLSQP", bounds=_bounds(start), constraints=within, options=options
    )
    found.fun, found.jac = found.fun * size, found.jac * size
    return found


def _by_curvature(model: Model, start: np.ndarray, slope_left: float) -> optimize.OptimizeResult:
    """Full BFGS, from the curvature that the designs suggest. It needs a fifth of the steps of limited-memory BFGS."""

    def bounded(coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        held = np.clip(coefficients, -_MOST_LOGIT, _MOST_LOGIT)
        value, gradient = model.objective(held)
        return value, gradient * (held == coefficients)

    matrices = [design.matrix for design in model.designs.values()]
    information = linalg.block_diag(*(matrix.T @ matrix / len(matrix) for matrix in matrices))
    guess = np.linalg.inv(information * (1 + _INFORMATION_PER_RELEASE * model.histories.releases))
    options = {"gtol": slope_left, "hess_inv0": (guess + guess.T) / 2, "maxiter": 3000}
    found = optimize.minimize(bounded, start, jac=True, method="BFGS", options=options)
    found.x = np.clip(found.x, -_MOST_LOGIT, _MOST_LOGIT)
    return found


def descend(model: Model, start: np.ndarray) -> optimize.OptimizeResult:
    """Near enough to an optimum to compare it with others. Bold first steps would overshoot into rates of 0 or 1."""
    if model.identity:
        return _within_0_and_1(model, start)
    options = {"maxcor": 30, "maxiter": _CAUTIOUS_STEPS}
    near = optimize.minimize(
        model.objective, start, jac=True, method="L-BFGS-B", bounds=_bounds(start), options=options
    )
    return _by_curvature(model, near.x, _ROUGH)


def polished(model: Model, found: optimize.OptimizeResult) -> optimize.OptimizeResult:
    """The rest of the way. A rate that has run to 0 or 1 has no slope left to bring it back, so it is first pulled in."""
    if model.identity:
        return found
    pulled_in = _by_curvature(model, np.clip(found.x, -_SATURATED_LOGIT, _SATURATED_LOGIT), _FINE)
    return pulled_in if pulled_in.fun <= found.fun else _by_curvature(model, found.x, _FINE)
