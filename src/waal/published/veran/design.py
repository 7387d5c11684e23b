"""Design matrices from the terms of a formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from waal.errors import StudyError, suggestion


@dataclass(frozen=True)
class Design:
    """One row of `matrix` and of `labels` for each distinct rate. `index` gives every cell's row.

    Covariates are centred and scaled for the optimiser; `to_natural` turns its coefficients into those of the formula.
    """

    matrix: np.ndarray
    names: list[str]
    to_natural: np.ndarray
    labels: pd.DataFrame
    index: np.ndarray


def _columns(labels: pd.DataFrame, term: Sequence[str]) -> dict[str, np.ndarray]:
    """An indicator for each combination of the term's factors, times its numeric variables."""
    numeric = [name for name in term if labels[name].dtype.kind == "f"]
    factors = [name for name in term if name not in numeric]
    product = reduce(np.multiply, (labels[name].to_numpy() for name in numeric), np.ones(len(labels)))
    if not factors:
        return {" x ".join(numeric): product}
    columns = {}
    for levels, rows in labels.groupby(factors).indices.items():
        names = [f"{name} {level}" for name, level in zip(factors, np.atleast_1d(levels), strict=True)]
        columns[" x ".join([*names, *numeric])] = product * np.isin(np.arange(len(labels)), rows)
    return columns


def build_design(cells: pd.DataFrame, used: np.ndarray, terms: Sequence[Sequence[str]]) -> Design:
    """`cells` holds the variables: floats are covariates, and anything else is a factor. Only `used` cells get parameters."""
    variables = list(dict.fromkeys(name for term in terms for name in term))
    for name in variables:
        if name not in cells:
            raise StudyError(f"'{name}' is not a term or a covariate here. {suggestion(name, cells.columns)}")
    index = np.zeros(len(cells), int)
    if variables:
        index[used] = cells[used].groupby(variables).ngroup()
    labels = cells.loc[used, variables].iloc[np.unique(index[used], return_index=True)[1]].reset_index(drop=True)
    candidates = [column for term in terms for column in _columns(labels, term).items()]
    # The intercept goes after a leading factor, so that each of its levels has a coefficient of its own.
    leading = (
        len(_columns(labels, terms[0])) if terms and all(labels[name].dtype.kind != "f" for name in terms[0]) else 0
    )
    candidates.insert(leading, ("intercept", np.ones(len(labels))))
    kept, basis = {}, np.zeros((0, len(labels)))
    for name, column in candidates:
        new = column - basis.T @ (basis @ column)
        if np.linalg.norm(new) > 1e-9 * np.linalg.norm(column):
            kept[name] = column
            basis = np.vstack([basis, new / np.linalg.norm(new)])
    matrix = np.column_stack(list(kept.values()))
    is_numeric = np.array([not np.isin(column, (0, 1)).all() for column in kept.values()])
    ones = np.linalg.lstsq(matrix, np.ones(len(matrix)))[0].round(9)
    centred = np.eye(len(kept)) - np.outer(ones, matrix.mean(axis=0) * is_numeric * (ones == 0))
    to_natural = centred / np.abs(matrix @ centred).max(axis=0)
    return Design(matrix @ to_natural, list(kept), to_natural, labels, index)
