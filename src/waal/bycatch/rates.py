"""The rates that a method rests on."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

_BPUE = "bpue_per_1000_hooks"


@dataclass(frozen=True)
class Rates:
    """A BPUE per 1000 hooks for each fishery, or for each region and fishery; or a catchability for each group.

    `table` has a row for each, with its `keys`, its `rate`, and whatever is known of its error.
    """

    by: Literal["fishery", "region", "group"]
    table: pd.DataFrame

    @classmethod
    def of(cls, rates: "Rates | pd.DataFrame") -> "Rates":
        """Rates as they are, or from a table that has them under `bpue_per_1000_hooks`."""
        if isinstance(rates, Rates):
            return rates
        by = "group" if "group" in rates else "region" if "region" in rates else "fishery"
        return cls(by, rates.rename(columns={_BPUE: "rate"}))  # type: ignore[arg-type]

    @property
    def keys(self) -> list[str]:
        return ["region", "fishery"] if self.by == "region" else [self.by]

    @property
    def values(self) -> xr.DataArray:
        return self.table.set_index(self.keys).rate.to_xarray()

    @property
    def in_use(self) -> np.ndarray:
        """The share of each row's deaths that is already prevented."""
        return np.broadcast_to(self.table.get("mitigation_in_use", 0.0), len(self.table))

    @cached_property
    def estimates(self) -> pd.Series:
        """For each row, the name of the estimate that it rests on. One that borrows has its lender's, or its fishery's."""
        table = self.table
        if self.by == "group":
            lenders = table.get("lender", table.group)
            noun, own = "catchability", lenders.where(lenders.isin(table.group[table.studies > 0]), "")
        else:
            noun, own = (
                "catch rate",
                table.get("region", pd.Series("", table.index)).where(table.standard_error.notna(), ""),
            )
        is_one_of_many = (own != "") & (own.groupby(table.fishery).transform("nunique") > 1)
        return table.fishery + f" {noun}" + (" (" + own + ")").where(is_one_of_many, "")

    def rows_for(self, hooks: pd.DataFrame) -> np.ndarray:
        """The row of `table` that each row of hooks takes its rate from."""
        return pd.MultiIndex.from_frame(self.table[self.keys]).get_indexer(pd.MultiIndex.from_frame(hooks[self.keys]))

    def as_bpue_table(self) -> pd.DataFrame:
        return self.table.rename(columns={"rate": _BPUE})
