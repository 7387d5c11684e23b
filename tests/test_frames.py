import numpy as np
import pandas as pd
import pytest

from waal.frames import first_rows, group_numbers


@pytest.mark.parametrize("columns", [1, 3, 90])
def test_rows_are_grouped_as_pandas_groups_them(columns):
    """Ninety columns, as for ninety closures, have more combinations than an integer holds."""
    rng = np.random.default_rng(columns)
    table = pd.DataFrame(rng.choice([0, 1, 2, np.nan], (200, columns))).rename(columns=str)
    table = pd.concat([table, table.assign(**{"0": 1})]).sample(frac=1, random_state=1, ignore_index=True)
    numbers = group_numbers(table, list(table))
    assert list(numbers) == list(table.groupby(list(table), sort=False, dropna=False).ngroup())
    assert list(first_rows(numbers)) == list(table.drop_duplicates().index)
