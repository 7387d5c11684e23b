"""Helpers for tidy tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def stacked(tables: Mapping[Any, pd.DataFrame], *columns: str) -> pd.DataFrame:
    """The tables one below the other, with their keys in the first columns."""
    return pd.concat(tables, names=columns).reset_index(list(columns)).reset_index(drop=True)
