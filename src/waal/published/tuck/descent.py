"""Levenberg-Marquardt for many small least-squares problems at once, each within the unit box.

SciPy solves one at a time. A run of the hindcast costs little more for hundreds of parameter sets than for one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

Residuals = Callable[[np.ndarray, np.ndarray], np.ndarray]
_NUDGE = 1e-7
_MOST_STEPS = 100
_SETTLED = 1e-7
_STUCK = 1e8
_KEPT_FROM_BOUND = 0.05


@dataclass(frozen=True)
class Minima:
    """Each array has a row for each problem."""

    position: np.ndarray
    objective: np.ndarray
    jacobian: np.ndarray
    converged: np.ndarray


def _with_slopes(residuals: Residuals, position: np.ndarray, which: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count, size = position.shape
    nudged = position[:, None] + np.vstack([np.zeros(size), _NUDGE * np.eye(size)])
    values = residuals(nudged.reshape(-1, size), np.repeat(which, size + 1)).reshape(count, size + 1, -1)
    return values[:, 0], (values[:, 1:] - values[:, :1]).swapaxes(1, 2) / _NUDGE


def _step(position: np.ndarray, gradient: np.ndarray, curvature: np.ndarray) -> np.ndarray:
    """Newton's step. A parameter that would cross a bound stops short of it, and the others allow for that."""
    least = (_KEPT_FROM_BOUND - 1) * position
    most = (1 - _KEPT_FROM_BOUND) * (1 - position)
    step = np.zeros_like(position)
    held = np.zeros(position.shape, bool)
    for _ in range(position.shape[1]):
        system = np.where(held[..., None], np.eye(position.shape[1]), curvature)
        wanted = np.linalg.solve(system, np.where(held, step, -gradient)[..., None])[..., 0]
        step = np.clip(wanted, least, most)
        crossing = (step != wanted) & ~held
        if not crossing.any():
            break
        held |= crossing
    return step


def descend(residuals: Residuals, starts: np.ndarray) -> Minima:
    """The minimum nearest to each start. `residuals` takes positions, and the number of the problem that each is for."""
    position, going = starts.copy(), np.arange(len(starts))
    errors, jacobian = _with_slopes(residuals, position, going)
    objective = (errors**2).sum(axis=1)
    damping = np.full(len(starts), 1e-2)
    scale = np.full(starts.shape, 1e-30)
    for _ in range(_MOST_STEPS):
        slopes = jacobian[going].swapaxes(1, 2)
        gradient = (slopes @ errors[going, :, None])[..., 0]
        curvature = slopes @ jacobian[going]
        scale[going] = np.maximum(scale[going], curvature.diagonal(axis1=1, axis2=2))
        damped = curvature + (damping[:, None] * scale)[going, :, None] * np.eye(starts.shape[1])
        trial = position[going] + _step(position[going], gradient, damped)
        new_errors, new_jacobian = _with_slopes(residuals, trial, going)

        gain = objective[going] - (new_errors**2).sum(axis=1)
        better, improved = gain > 0, going[gain > 0]
        position[improved] = trial[better]
        errors[improved] = new_errors[better]
        jacobian[improved] = new_jacobian[better]
        objective = (errors**2).sum(axis=1)
        damping[going] = np.maximum(damping[going] * np.where(better, 0.2, 4), 1e-10)
        settled = np.abs(gain) <= _SETTLED * objective[going] + 1e-24
        going = going[~settled & (damping[going] < _STUCK)]
        if not len(going):
            break
    return Minima(position, objective, jacobian, ~np.isin(np.arange(len(starts)), going))
