"""The goodness-of-fit tests of the Cormack-Jolly-Seber model, with the conventions of R2ucare."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from waal.demography.histories import Histories
from waal.frames import stacked

_LEAST_EXPECTED = 2
_DIRECTIONAL = {"3.SR": 1, "2.CT": -1}


def _expected(table: np.ndarray) -> np.ndarray:
    return np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()


def _component(table: np.ndarray) -> tuple[float, int, float]:
    """Chi-square, its degrees of freedom, and its root signed by the excess in the table's top right.

    Empty columns go, and the last is merged into the one before while any expected count is under 2. If a
    2 x 2 table still has one, Fisher's exact p is turned into a chi-square.
    """
    table = table[:, table.any(axis=0)]
    if table.shape[1] < 2 or not table.any(axis=1).all():
        return 0, 0, 0
    while table.shape[1] > 2 and _expected(table).min() < _LEAST_EXPECTED:
        table = np.column_stack([table[:, :-2], table[:, -2:].sum(axis=1)])
    expected = _expected(table)
    if expected.min() < _LEAST_EXPECTED:
        from scipy.stats import fisher_exact  # Slow to import, and only sparse tables need it.

        statistic = special.chdtri(1, fisher_exact(table.round().astype(int)).pvalue)
    else:
        statistic = ((table - expected) ** 2 / expected).sum()
    return statistic, table.shape[1] - 1, np.sign(table - expected)[0, -1] * np.sqrt(statistic)


def _tables(histories: Histories) -> Iterator[tuple[str, np.ndarray]]:
    """Each occasion's contingency tables."""
    seen = histories.events > 0
    count = histories.occasions
    freq = histories.table.freq.to_numpy()
    for now in range(1, count - 1):
        later = seen[:, now + 1 :]
        wait = np.where(later.any(axis=1), later.argmax(axis=1), later.shape[1])  # The last column is never.
        released = seen[:, now] & ~(histories.table.lost & (histories.last == now))
        old = histories.first < now
        groups = (released & ~old, released & old, released, old & ~seen[:, now])
        newly, formerly, caught, missed = (np.bincount(wait, freq * rows, later.shape[1] + 1) for rows in groups)
        by_marking = np.array([newly, formerly])
        by_capture = np.array([missed, caught])[:, :-1]
        yield "3.SR", np.column_stack([by_marking[:, :-1].sum(axis=1), by_marking[:, -1]])
        yield "3.SM", by_marking[:, :-1]
        if now < count - 2:
            yield "2.CT", np.column_stack([by_capture[:, 0], by_capture[:, 1:].sum(axis=1)])
            yield "2.CL", by_capture[:, 1:]


def goodness_of_fit(histories: Histories) -> pd.DataFrame:
    """3.SR, 3.SM, 2.CT, 2.CL and their sum, with all states and groups as one.

    `signed` is a standard normal: above 0 in 3.SR for transience, and below 0 in 2.CT for trap-happiness.
    `p_directional` is one-sided for the first and two-sided for the second.
    """
    parts = pd.DataFrame(
        [(test, *_component(table)) for test, table in _tables(histories)], columns=["test", "statistic", "df", "root"]
    )
    tests = parts.groupby("test")
    table = tests[["statistic", "df"]].sum().reindex(["3.SR", "3.SM", "2.CT", "2.CL"], fill_value=0)
    table = pd.concat([table, table.sum().to_frame("overall").T]).astype({"df": int}).rename_axis("test")
    table["p"] = np.where(table.df > 0, special.chdtrc(table.df, table.statistic), 1)
    table["signed"] = tests.root.sum() / np.sqrt(tests.size()) * pd.Series(_DIRECTIONAL)
    table["p_directional"] = special.ndtr(-table.signed).where(
        table.index == "3.SR", 2 * special.ndtr(-table.signed.abs())
    )
    return table.reset_index()


def goodness_of_fit_by_group(histories: Histories) -> pd.DataFrame:
    groups = histories.table.groupby("group")
    return stacked({name: goodness_of_fit(Histories(rows.reset_index(drop=True))) for name, rows in groups}, "group")
