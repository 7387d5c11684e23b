"""The report's first screen: four questions, each with a figure and a few sentences."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.management.answers import ALL_FISHERIES
from waal.report.sentences import at_least, is_impossible, scenario_labels
from waal.report.style import readable


@dataclass(frozen=True)
class Answer:
    question: str
    figure: str
    text: str


def _deaths(scenarios: pd.DataFrame, spread: pd.DataFrame, limits: pd.DataFrame) -> Answer:
    own, drawn, pst = scenarios.loc[BASELINE], spread.loc[BASELINE], limits.set_index("limit").loc["PST"]
    return Answer(
        "How many birds die?",
        f"{own.bycatch:,.0f} a year",
        f"On the assumed spreads, the 95% interval is {drawn.bycatch_lower:,.0f} to {drawn.bycatch_upper:,.0f}. That is "
        f"{own.per_capita:.1%} of the colony "
        f"each year, and {pst.deaths_over_limit:.1f} times the population sustainability threshold.",
    )


def _place(name: str) -> str:
    return readable(name).title() if name.islower() else readable(name)


def _where(by_class: pd.DataFrame, priorities: pd.DataFrame) -> Answer:
    fisheries = by_class.groupby("fishery").bycatch.sum().sort_values(ascending=False)
    regions = priorities[priorities.kind == "region"].set_index("name").bycatch.sort_values(ascending=False)
    if not fisheries.any():
        return Answer("Where, and in which fishery?", "Nowhere", "The catch rates give this colony no deaths.")
    shares = regions / regions.sum()
    places = "; ".join(f"{_place(name)} {share:.0%}" for name, share in shares[shares >= 0.005].head(3).items())
    gears = "; ".join(f"{name} {deaths:,.0f}" for name, deaths in fisheries.items())
    return Answer(
        "Where, and in which fishery?",
        f"{fisheries.iloc[0] / fisheries.sum():.0%} {fisheries.index[0]}",
        f"Birds a year by fishery: {gears}. By region: {places}.",
    )


def _change(growth: float) -> str:
    return f"{'grows' if growth >= 1 else 'shrinks'} {abs(growth - 1):.1%} a year"


def _growth(scenarios: pd.DataFrame, spread: pd.DataFrame) -> Answer:
    now, unfished, drawn = scenarios["lambda"][BASELINE], scenarios["lambda"][NO_BYCATCH], spread.loc[NO_BYCATCH]
    return Answer(
        "What does that do to growth?",
        _change(now).capitalize(),
        f"The growth rate λ is {now:.3f}, where 1 is stable. Without bycatch it would be {unfished:.3f} "
        f"({drawn.lambda_lower:.3f} to {drawn.lambda_upper:.3f}): a colony that {_change(unfished)}.",
    )


def _remedy(scenarios: pd.DataFrame, spread: pd.DataFrame, coverage: pd.DataFrame) -> Answer:
    question, growth = "What would stop the decline?", scenarios["lambda"]
    if growth[BASELINE] >= 1:
        return Answer(
            question, "There is none", f"The chance that λ is 1 or more is {spread.chance_of_stability[BASELINE]:.0%}."
        )
    ending = f"Ending all bycatch has a {spread.chance_of_stability[NO_BYCATCH]:.0%} chance of stopping it."
    if growth[NO_BYCATCH] < 1:
        return Answer(
            question,
            "Not bycatch alone",
            f"Even with no bycatch, λ stays below 1, so other causes of death matter too. {ending}",
        )
    comparable = scenarios[
        ~is_impossible(scenarios) & (scenarios.baseline_bycatch == scenarios.baseline_bycatch[BASELINE])
    ]
    enough = comparable.query("`lambda` >= 1").drop(NO_BYCATCH).sort_values("bycatch", ascending=False, kind="stable")
    for name in enough.index[:1]:
        ending = (
            f"The mildest scenario that does is “{readable(name)}”, with a {spread.chance_of_stability[name]:.0%} "
            f"chance. {ending}"
        )
    measures = coverage[(coverage.fishery == ALL_FISHERIES) & coverage.is_enough].sort_values("least_coverage")
    if measures.empty:
        return Answer(question, "No listed measure", f"None is enough, even on every hook. {ending}")
    best = measures.iloc[0]
    return Answer(
        question,
        f"Mitigation on {at_least(best.least_coverage)} of hooks",
        f"That takes {readable(best.measure)}, at an assumed efficacy of {100 * best.efficacy:.3g}%. {ending}",
    )


def headline_answers(tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame) -> list[Answer]:
    """`by_class` is the chosen method's table of deaths."""
    scenarios, spread = (tables[name].set_index("scenario") for name in ("scenarios", "uncertainty"))
    return [
        _deaths(scenarios, spread, tables["limits"]),
        _where(by_class, tables["priorities"]),
        _growth(scenarios, spread),
        _remedy(scenarios, spread, tables["least_coverage"]),
    ]


def scenario_summary(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The scenarios with their chances. An impossible one keeps its name and nothing that could be quoted."""
    scenarios = tables["scenarios"]
    table = scenarios.merge(tables["uncertainty"][["scenario", "chance_of_stability", "chance_of_halving"]])
    return table.select_dtypes("number").mask(is_impossible(scenarios), axis=0).assign(label=scenario_labels(scenarios))
