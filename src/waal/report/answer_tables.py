"""The answer's small tables, ready to read."""

import pandas as pd

from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.management.the_answer import OWN, PUBLISHED
from waal.report.main_job import Summary, summary_of
from waal.report.sentences import percent

CATCHABILITIES = {OWN: "Own catchability", PUBLISHED: "Published total"}


def with_interval(median: float, lower: float, upper: float, spec: str, unit: str = "") -> str:
    """As in `75 a year (17 to 196)`. An interval too narrow to show is left out."""
    if pd.isna(median):
        return "–"
    low, high = format(lower, spec), format(upper, spec)
    return f"{median:{spec}}{unit}" + ("" if low == high else f" ({low} to {high})")


def spread_words(row: pd.Series, quantity: str, spec: str, unit: str = "") -> str:
    """From the row's columns for that quantity's median and bounds."""
    return with_interval(row[f"{quantity}_median"], row[f"{quantity}_lower"], row[f"{quantity}_upper"], spec, unit)


def ladder_summary(ladder: pd.DataFrame) -> Summary:
    changes = [change[0].upper() + change[1:] for change in ladder.change]
    changes[-1] += ": the answer" if pd.notna(ladder.bycatch.iloc[-1]) else ""
    deaths = ladder.bycatch.map("{:,.1f}".format).mask(ladder.is_drawn, ladder.bycatch.map("{:,.0f}".format))
    columns = {
        "Change": changes,
        "Deaths": deaths.where(ladder.bycatch.notna(), "–"),
        "Birds": ladder.birds.map("{:,.0f}".format, "ignore").fillna("–"),
        "Per capita": ladder.per_capita.map("{:.4f}".format, "ignore").fillna("–"),
    }
    return summary_of("From the sum to the answer: deaths a year, with one change in each row", columns)


def classes_summary(classes: pd.DataFrame, study: Study) -> Summary:
    rows = [row for _, row in classes.iterrows()]
    columns = {
        "Class": classes.age_class.map(study.inputs.colony.labels),
        "Birds": classes.birds.map("{:,.0f}".format),
        "Deaths": [spread_words(row, "bycatch", ",.1f") for row in rows],
        "Per capita": [spread_words(row, "per_capita", ".4f") for row in rows],
    }
    return summary_of("The answer by class. Each is a median, so they need not add up to the whole", columns)


def outcome_cells(now: pd.Series, then: pd.Series) -> list[str]:
    """A column of `side_by_side`, from the rows for recent fishing and for the change."""
    if pd.isna(now.bycatch_median):
        return ["–"] * 6
    return [
        spread_words(now, "bycatch", ",.0f"),
        spread_words(then, "bycatch", ",.0f"),
        f"{then.pairs_median:,.0f}, against {now.pairs_median:,.0f}",
        spread_words(then, "ratio", ".2f"),
        f"{percent(then.chance_of_halving)}, against {percent(now.chance_of_halving)}",
        f"{percent(then.chance_of_stability)}, against {percent(now.chance_of_stability)}",
    ]


def side_by_side(answer: pd.DataFrame, changed: pd.DataFrame, last_year: int, has_rule: bool = True) -> Summary:
    """Recent fishing against the `changed` rows, of the rule or of no bycatch, with a column for each catchability."""
    now, then = answer[answer.scenario == BASELINE].set_index("catchability"), changed.set_index("catchability")
    change = "the rule" if has_rule else "no bycatch"
    names = [
        "Recent deaths a year",
        f"Deaths with {change}",
        f"Pairs in {answer.year.iloc[0]}",
        "Ratio of those pairs",
        f"Chance of halving by {last_year}",
        "Chance of stability",
    ]
    columns = {CATCHABILITIES[name]: outcome_cells(now.loc[name], then.loc[name]) for name in now.index}
    return summary_of(f"With {change}, against recent fishing", {"": names, **columns})
