"""Tables in long form, which repeat a stratum's or a set's hooks on a row for each species or catch unit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from waal.errors import StudyError, warn
from waal.io.tables import Table

KINDS = ("species", "catch_unit")
_SAMPLE, _FEWEST_REPEATS, _MANY_REPEATS = 20_000, 3, 0.25


def repeated_hooks(table: Table, keys: Sequence[str]) -> np.ndarray:
    """The rows that give the same hooks again, for another species or catch unit.

    Rows that are alike in the `keys` and also in those two are different hooks, such as two gears' in one cell. So of
    the rows that share their keys, as many are kept as the commonest species and unit has.
    """
    if not (kinds := [name for name in KINDS if name in table]):
        return np.zeros(len(table), bool)
    rows = pd.DataFrame({"stratum": table.codes(keys), "kind": table.codes(kinds)})
    return rows.assign(kind=rows.groupby(["stratum", "kind"]).cumcount()).duplicated().to_numpy()


def refuse_repeated_hooks(table: Table, keys: Sequence[str], way_out: str) -> None:
    if (is_repeat := repeated_hooks(table, keys)).any():
        raise StudyError(
            f"{table.where(int(is_repeat.argmax()))}: this row repeats another's hooks for a different species or catch unit "
            f"(rows like it: {is_repeat.sum():,}). {way_out}"
        )


def warn_of_many_repeats(table: Table, keys: Sequence[str], way_out: str) -> None:
    """For a long table whose column of species has a heading that we do not know. It is judged on its first rows."""
    first = table.only(np.arange(len(table)) < _SAMPLE)
    is_repeat = pd.Series(first.codes(keys)).duplicated()[first.count("hooks", blank=True) > 0]
    if is_repeat.sum() >= _FEWEST_REPEATS and is_repeat.mean() >= _MANY_REPEATS:
        warn(
            f"{table.where(is_repeat.idxmax())}: this row repeats another's hooks, place and time, as {is_repeat.mean():.0%} "
            f"of the rows do. If there is a row for each species or catch, the hooks are counted many times. {way_out}"
        )
