"""What a projection matrix implies. A[i, j] is what one female in stage j adds to stage i in a year."""

from dataclasses import dataclass

import numpy as np

from waal.demography.growth import growth_rate
from waal.errors import StudyError


def dominant_vector(matrix: np.ndarray) -> np.ndarray:
    """The right eigenvector of lambda, for a matrix or for each in a stack."""
    if matrix.ndim == 2:
        values, vectors = np.linalg.eig(matrix)
        vector = vectors[:, values.real.argmax()]
    else:  # Two rounds of inverse iteration are as exact, and four times as quick.
        shifted = (growth_rate(matrix)[..., None, None] + 1e-9) * np.eye(matrix.shape[-1]) - matrix
        vector = np.linalg.solve(shifted, np.linalg.solve(shifted, np.ones(matrix.shape[-1]))[..., None])[..., 0]
        vector /= np.linalg.norm(vector, axis=-1, keepdims=True)
    return np.where(np.abs(vector) > 1e-14, np.abs(vector), 0)


@dataclass(frozen=True)
class Analysis:
    growth_rate: float
    stable_structure: np.ndarray
    reproductive_values: np.ndarray
    damping_ratio: float
    sensitivities: np.ndarray
    elasticities: np.ndarray


def analyse(matrix: np.ndarray) -> Analysis:
    """The long-run behaviour of a projection matrix.

    Args:
        matrix: One projection matrix, A.

    Returns:
        Its `growth_rate` and `damping_ratio`; the `stable_structure` w, which sums to 1; the `reproductive_values` v,
        relative to the first stage that has any; the `sensitivities` v_i w_j / (v . w); and the `elasticities`, which
        are those times A[i, j] / lambda.

    Source:
        The stage matrix in docs/methods.md, which is checked against the R package popbio.

    Example:
        >>> analyse(np.array([[0, 0.6], [0.5, 0.7]])).stable_structure.round(3).tolist()
        [0.375, 0.625]
    """
    sizes = np.sort(np.abs(np.linalg.eigvals(matrix)))[::-1]
    w, v = dominant_vector(matrix), dominant_vector(matrix.T)
    if sizes[0] < 1e-12 or v @ w < 1e-12:
        raise StudyError("The life cycle has no stable structure. Check that offspring can reach a breeding stage.")
    sensitivities = np.outer(v, w) / (v @ w)
    return Analysis(
        growth_rate=float(sizes[0]),
        stable_structure=w / w.sum(),
        reproductive_values=v / v[np.flatnonzero(v)[0]],
        damping_ratio=float(sizes[0] / sizes[1]) if len(sizes) > 1 and sizes[1] > 0 else np.inf,
        sensitivities=sensitivities,
        elasticities=sensitivities * matrix / sizes[0],
    )


def net_reproductive_rate(survival: np.ndarray, reproduction: np.ndarray) -> float:
    """R0, daughters in a lifetime: the dominant eigenvalue of F (I - U)^-1. Infinite if some birds never die."""
    if growth_rate(survival) >= 1 - 1e-12:
        return np.inf
    return float(growth_rate(reproduction @ np.linalg.inv(np.eye(len(survival)) - survival)))


def generation_time(survival: np.ndarray, reproduction: np.ndarray) -> float:
    """T = ln(R0) / ln(lambda), the years to grow by R0. At lambda = 1 it is its limit, lambda v.w / v.F.w."""
    analysis = analyse(survival + reproduction)
    lifetime = net_reproductive_rate(survival, reproduction)
    if lifetime == 0:
        return np.nan
    if abs(analysis.growth_rate - 1) < 1e-7:
        return float(1 / (analysis.sensitivities * reproduction).sum())
    return float(np.log(lifetime) / np.log(analysis.growth_rate))
