"""The estimates of bycatch mortality side by side. They are compared on adults, which all of them cover."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from waal.config.bycatch import METHOD_STEPS
from waal.config.scenarios import BASELINE
from waal.published.tuck.sentences import hindcast_spread
from waal.published.veran.effort import strongest
from waal.report.page.findings import class_sizes
from waal.report.style import method_name

_COLUMNS = ["estimate", "rests_on", "bycatch", "adult_mortality", "lower", "upper", "note"]
_FAR_APART = 1.5
_SUPERSEDED = "For comparison: the framework prefers local share."
_HINDCAST = "Hindcast (step 08)"


def _interval_of_the_sum(tables: Mapping[str, pd.DataFrame]) -> tuple[float, float]:
    """The Monte Carlo is of recent fishing, so its interval belongs here only if those are the same years."""
    by_class = tables.get("bycatch_by_class")
    if (periods := tables.get("bycatch_by_period")) is not None:
        is_recent = len(periods[periods.period != "vital_rate_years"].groupby(["first_year", "last_year"])) == 1
    else:
        is_recent = by_class is None or np.allclose(by_class.per_capita, by_class.per_capita_scenario_years)
    if "uncertainty" not in tables or not is_recent:
        return np.nan, np.nan
    drawn = tables["uncertainty"].set_index("scenario").loc[BASELINE]
    return drawn.adult_per_capita_lower, drawn.adult_per_capita_upper


def _from_catch_rates(tables: Mapping[str, pd.DataFrame], adults: list[str], chosen: str) -> Iterator[tuple]:
    sizes, interval = class_sizes(tables), _interval_of_the_sum(tables)
    for method, step in METHOD_STEPS.items():
        if (rows := tables.get(f"bycatch_{step}")) is None:
            continue
        mortality = rows.bycatch[rows.age_class.isin(adults)].sum() / (sizes[adults].sum() or np.nan)
        bounds = interval if step == chosen else (np.nan, np.nan)
        note = _SUPERSEDED if step in ("03", "03b") and step != chosen else ""
        yield method_name(method), "catch rates, hooks and bird maps", rows.bycatch.sum(), mortality, *bounds, note


def _from_counts(tables: Mapping[str, pd.DataFrame]) -> tuple:
    name, rests_on = _HINDCAST, "colony counts and hooks; no catch rate"
    check = tables.get("hindcast_check")
    if check is None or len(check) < 2:
        return name, rests_on, *[np.nan] * 4, "Skipped." if check is None else "It does not cover the study's years."
    row = check.iloc[0]
    note = f"{row.first_year}-{row.last_year}. It puts the whole decline down to fishing. {hindcast_spread(row)}"
    lower, upper = row.adult_per_capita_lower, row.adult_per_capita_upper
    if "fits" in row:
        lower = min(lower, row.adult_per_capita_least)
        upper = max(upper, row.adult_per_capita_most)
        note += " The interval is widened to hold them all."
    return name, rests_on, row.bycatch, row.adult_per_capita, lower, upper, note


def _from_rings(tables: Mapping[str, pd.DataFrame]) -> tuple:
    name, rests_on = "Capture-recapture (step 10)", "ringed birds and effort; no catch rate"
    if "survival_effort" not in tables:
        return name, rests_on, *[np.nan] * 4, "Not set against effort." if "survival_models" in tables else "Skipped."
    row = strongest(tables["survival_effort"])
    if not row.significant:
        return name, rests_on, *[np.nan] * 4, "It finds no significant effect of effort."
    note = f"Adults only ({row.deaths:,.0f} a year), and only the effort in {row.component}."
    if row.survival_at_zero > 1:
        note += " Too high: it needs survival above 1."
    if row.zero_is_ambiguous:
        note += " Unreliable: zero effort is ambiguous on that component."
    return name, rests_on, np.nan, row.mortality, row.mortality_lower, row.mortality_upper, note


def estimate_table(tables: Mapping[str, pd.DataFrame], adults: list[str], chosen: str) -> pd.DataFrame:
    """`adults` are the adult classes, and `chosen` is the step of the method that has a Monte Carlo interval."""
    return pd.DataFrame(
        [*_from_catch_rates(tables, adults, chosen), _from_counts(tables), _from_rings(tables)], columns=_COLUMNS
    )


def disagreements(table: pd.DataFrame) -> list[str]:
    """Two estimates disagree if their intervals do not meet, or if one is over half as much again as the other."""
    found = []
    table = table[table.note != _SUPERSEDED] if "note" in table else table
    made = table.dropna(subset="adult_mortality").sort_values("adult_mortality", kind="stable")
    if len(made) == 1:
        return ["There is one estimate, so this study has no independent check."]
    for low, high in combinations(made.itertuples(), 2):
        if low.upper < high.lower or high.adult_mortality > _FAR_APART * low.adult_mortality:
            intervals = "; their intervals do not meet" if low.upper < high.lower else ", though their intervals meet"
            if not np.isfinite([low.upper, high.lower]).all():
                intervals = ""
            found.append(
                f"{high.estimate} gives {high.adult_mortality:.1%} against {low.adult_mortality:.1%} from "
                f"{low.estimate}{intervals}."
            )
    if not found:
        found = [
            f"The {len(made)} estimates do not clearly disagree. They run from {made.adult_mortality.min():.1%} to "
            f"{made.adult_mortality.max():.1%}."
        ]
    for row in made[made.estimate == _HINDCAST].itertuples():
        found.append(
            f"The hindcast's figure is its main fit's; it could be anywhere from {row.lower:.1%} to {row.upper:.1%}."
        )
    if made.rests_on.nunique() == 1:
        return [*found, "They share their hooks and maps, so this study has no independent check."]
    return [
        *found,
        "The estimates from catch rates share their hooks and maps, so their agreement is no independent check.",
    ]


def by_construction(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """Agreements that would hold whatever the data were."""
    found = []
    if (
        tables.keys() >= {"bycatch_03b", "bycatch_03c", "colony"}
        and np.isclose(tables["bycatch_03b"].bycatch.sum(), tables["bycatch_03c"].bycatch.sum(), rtol=1e-6)
        and not tables["colony"].class_map_correlation.iloc[0] < 1 - 1e-9
    ):
        found.append(
            "The catchability and local share methods agree by construction: the class maps add up to the population's."
        )
    if "bycatch_04b" in tables and not tables["regional_bpue"].studies.any():
        found.append(
            "No region has a study of its own, so by construction the regional method has the same kill of the whole species."
        )
    return found
