"""Helpers for tidy tables."""

from collections.abc import Mapping

import pandas as pd


def stacked(tables: Mapping[str, pd.DataFrame], column: str) -> pd.DataFrame:
    """The tables one below the other, with their names in a first column."""
    return pd.concat(tables, names=[column]).reset_index(column).reset_index(drop=True)
