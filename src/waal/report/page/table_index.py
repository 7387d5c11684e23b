"""What each table holds: for the results, and for docs/tables.md, which `make docs` writes."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

from waal.pipeline.folders import REPORT_STEP


@cache
def _descriptions() -> dict[str, dict[str, str]]:
    """By step and table."""
    return yaml.safe_load(Path(__file__).with_name("tables.yaml").read_text(encoding="utf-8"))


def table_index(table_steps: Mapping[str, str]) -> pd.DataFrame:
    """A row for each of these tables, by its step, and then for each of the report's own."""
    steps = {**table_steps, **dict.fromkeys(_descriptions()[REPORT_STEP], REPORT_STEP)}
    rows = [
        (step, name, _descriptions().get(step, {}).get(name, "whatever this study's own script writes"))
        for name, step in steps.items()
    ]
    return pd.DataFrame(rows, columns=["step", "table", "a_row_is"])


def tables_page() -> str:
    lines = [
        "# Tables",
        "",
        "What a row of each table is. A study's `table_index.csv` and its report list those that it has.",
        "`make docs` writes this page from `src/waal/report/page/tables.yaml`.",
        "",
        "| step | table | a row is |",
        "|---|---|---|",
    ]
    lines += [
        f"| {step} | `{name}` | {words} |" for step, own in _descriptions().items() for name, words in own.items()
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(tables_page(), end="")
