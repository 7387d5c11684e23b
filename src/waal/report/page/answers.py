"""The report's first screen: four questions about recent fishing, each with an answer and how sure it is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.management.answers import ALL_FISHERIES
from waal.management.coverage import EVENLY, RISKIEST_FIRST
from waal.report.page.sureness import chance_words, holding_words, listed, possible
from waal.report.sentences import at_least, is_impossible, percent, scenario_labels
from waal.report.style import readable

_AIMED_CHANCE, _SURE_CHANCE = 0.8, 0.95
_TIED = 1e-9


@dataclass(frozen=True)
class Answer:
    """`sureness` gives the chance of the answer's main claim, and the alternatives that it holds in."""

    question: str
    figure: str
    text: str
    sureness: str = ""


def recent_deaths(tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame) -> pd.DataFrame:
    """Deaths by fishery and class under recent fishing; `by_class` itself if the run has no table of periods."""
    periods = tables.get("bycatch_by_period")
    return by_class if periods is None else periods[periods.period == "scenario_years"]


def region_label(name: str, study: Study | None) -> str:
    region = study.regions.regions.get(name) if study else None
    return getattr(region, "label", None) or readable(name)


def _points(gain: float) -> str:
    return f"{100 * gain:.1f}" if abs(gain) >= 0.00095 or not gain else f"{100 * gain:.2f}"


def _millions(count: float) -> str:
    return f"{count / 1e6:,.0f} million" if count >= 1e7 else f"{count:,.0f}"


def _measure_names(measures: str) -> str:
    return listed([readable(name) for name in measures.split(" + ")])


@dataclass(frozen=True)
class _Findings:
    tables: Mapping[str, pd.DataFrame]
    deaths: pd.DataFrame
    study: Study | None

    @cached_property
    def stated(self) -> pd.DataFrame:
        return self.tables["scenarios"].set_index("scenario")

    @cached_property
    def drawn(self) -> pd.DataFrame:
        return self.tables["uncertainty"].set_index("scenario")

    def sureness(self, claim: str, chance: float | None, holds: Callable[[pd.DataFrame], pd.Series]) -> str:
        return f"{chance_words(claim, chance)} {holding_words(self.tables.get('alternatives'), holds)}"

    def is_stable(self, scenario: str) -> bool:
        """By the draws, which have seen the census; by the stated inputs only where no draw is possible."""
        chance = self.drawn.chance_of_stability[scenario]
        return bool(chance >= 0.5 if pd.notna(chance) else self.stated["lambda"][scenario] >= 1)

    def how_many(self) -> Answer:
        own = self.stated.loc[BASELINE]
        drawn = self.drawn.loc[BASELINE]
        tried = possible(self.tables.get("alternatives"))
        sentences = [f"That is {own.per_capita:.1%} of the colony each year."]
        if drawn.effective_draws:
            sentences.append(f"The 95% interval is {drawn.bycatch_lower:,.0f} to {drawn.bycatch_upper:,.0f}.")
        if len(tried):
            sentences.append(f"The alternatives give {tried.bycatch.min():,.0f} to {tried.bycatch.max():,.0f}.")
        limits = self.tables["limits"].set_index("limit")
        if pd.notna(over := limits.deaths_over_limit.get("break-even")):
            sentences.append(f"The colony could bear about {own.bycatch / over:,.0f}.")
        if self.is_stable(BASELINE):
            sureness = self.sureness(
                "the colony can bear this many", drawn.chance_of_stability, lambda rows: rows["lambda"] >= 1
            )
        else:
            sureness = self.sureness(
                "the colony shrinks with this many", 1 - drawn.chance_of_stability, lambda rows: rows["lambda"] < 1
            )
        return Answer("How many birds die?", f"{own.bycatch:,.0f} a year", " ".join(sentences), sureness)

    def where(self) -> Answer:
        question, priorities = "Where, and in which fishery?", self.tables["priorities"]
        fisheries = self.deaths.groupby("fishery", sort=False).bycatch.sum().sort_values(ascending=False, kind="stable")
        if not fisheries.any():
            return Answer(question, "Nowhere", "The catch rates give this colony no deaths.")
        regions = priorities[priorities.kind == "region"].set_index("name").bycatch.sort_values(ascending=False)
        shares = (regions / regions.sum()).loc[lambda share: share >= 0.005].head(3)
        places = "; ".join(f"{region_label(name, self.study)} {share:.0%}" for name, share in shares.items())
        gears = "; ".join(f"{readable(name)} {deaths:,.0f}" for name, deaths in fisheries.items())
        worst = fisheries.index[0]
        text = f"Birds a year by fishery: {gears}. By region: {places}."
        if len(fisheries) == 1:
            return Answer(
                question, f"All {readable(worst)}", text, "The study has no other fishery to compare it with."
            )
        chances = self.tables.get("uncertainty_fisheries")
        chance = None if chances is None else chances.set_index("fishery").chance_of_killing_most[worst]
        sureness = self.sureness(
            f"{readable(worst)} fishing kills most", chance, lambda rows: rows.top_fishery == worst
        )
        share = fisheries.iloc[0] / fisheries.sum()
        return Answer(
            question, f"{percent(share).capitalize() if share < 1 else 'All'} {readable(worst)}", text, sureness
        )

    def effect(self) -> Answer:
        now = self.stated["lambda"][BASELINE]
        unfished = self.stated["lambda"][NO_BYCATCH]
        drawn = self.drawn.loc[NO_BYCATCH]
        text = "Ending bycatch would add that many percentage points to yearly growth"
        if drawn.effective_draws:
            text += f" (95% interval {_points(drawn.lambda_gained_lower)} to {_points(drawn.lambda_gained_upper)})"
        text += ". The growth itself is not a result: it comes from the survival and breeding rates that were put in."
        chance = drawn.chance_of_stability
        if self.is_stable(NO_BYCATCH):
            sureness = self.sureness(
                "the colony would be stable with no bycatch", chance, lambda rows: rows.lambda_no_bycatch >= 1
            )
        else:
            sureness = self.sureness(
                "the colony would shrink even with no bycatch", 1 - chance, lambda rows: rows.lambda_no_bycatch < 1
            )
        return Answer("What does that do to growth?", f"Costs {_points(unfished - now)} points a year", text, sureness)

    def _coverage_answer(self, question: str, needed: pd.DataFrame) -> Answer:
        """The least coverage for an 80% chance, or failing that an even one, with all the measures."""
        every = needed[needed.measures_used == needed.measures_used.max()]
        even = every[every.spread == EVENLY].set_index("chance", drop=False)
        aimed = even[even.is_enough & (even.chance <= _AIMED_CHANCE)]
        if aimed.empty:
            best = even.iloc[0]
            text = "Even on every hook, {} give{} less than an even chance of stability."
            sureness = self.sureness(
                "they are not enough", 1 - best.chance_reached, lambda rows: ~(rows.share_to_prevent <= best.efficacy)
            )
            return Answer(
                question,
                "No listed measure",
                text.format(_measure_names(best.measures), "s" if best.measures_used == 1 else ""),
                sureness,
            )
        best = aimed.iloc[-1]
        sentences = [
            f"That is {_measure_names(best.measures)}, assumed to prevent {100 * best.efficacy:.3g}% of deaths where used."
        ]
        sentences.append(f"The study counts {_millions(self.stated.hooks[BASELINE])} hooks a year.")
        riskiest = every[(every.spread == RISKIEST_FIRST) & (every.chance == best.chance)].iloc[0]
        if riskiest.coverage < best.coverage:
            sentences.append(
                f"On the riskiest fleets, regions and months first, {riskiest.coverage:.0%} of hooks gives the same chance."
            )
        same = needed[(needed.spread == EVENLY) & (needed.chance == best.chance) & needed.is_enough]
        if len(simpler := same[same.measures_used < best.measures_used]):
            row = simpler.iloc[0]
            sentences.append(
                f"The same chance comes from {_measure_names(row.measures)} alone, on {row.coverage:.0%} of hooks."
            )
        if len(beyond_reach := even[~even.is_enough]):
            row = beyond_reach.iloc[0]
            sentences.append(
                f"No coverage gives a chance of {row.chance:.0%}: every hook gives {percent(row.chance_reached)}."
            )
        prevented = best.coverage * best.efficacy + _TIED
        sureness = self.sureness(
            "this stops the decline", best.chance_reached, lambda rows: rows.share_to_prevent <= prevented
        )
        figure = "Perhaps mitigation" if best.chance < _AIMED_CHANCE else "Mitigation"
        return Answer(question, f"{figure} on {best.coverage:.0%} of hooks", " ".join(sentences), sureness)

    def _stated_coverage_answer(self, question: str) -> Answer:
        """For a run whose step 07 gave no chances by coverage."""
        rows = self.tables["least_coverage"]
        rows = rows[(rows.fishery == ALL_FISHERIES) & rows.is_enough].sort_values("least_coverage")
        if rows.empty:
            return Answer(question, "No listed measure", "None is enough at the stated inputs, even on every hook.")
        best = rows.iloc[0]
        prevented = np.ceil(100 * best.least_coverage) / 100 * best.efficacy + _TIED
        return Answer(
            question,
            f"Perhaps mitigation on {at_least(best.least_coverage)} of hooks",
            f"That is {readable(best.measure)}, and is only just enough at the stated inputs.",
            self.sureness("this stops the decline", None, lambda rows: rows.share_to_prevent <= prevented),
        )

    def remedy(self) -> Answer:
        question, chances = "What would stop the decline?", self.drawn.chance_of_stability
        if self.is_stable(BASELINE):
            figure = "There is no decline" if chances[BASELINE] >= _SURE_CHANCE else "There may be no decline"
            claim = "the colony is stable as things are"
            text = "More likely than not, the colony holds under this fishing."
            return Answer(
                question, figure, text, self.sureness(claim, chances[BASELINE], lambda rows: rows["lambda"] >= 1)
            )
        if not self.is_stable(NO_BYCATCH):
            claim = "ending all bycatch is not enough"
            chance = 1 - chances[NO_BYCATCH]
            figure = "Not ending bycatch alone" if chance >= _SURE_CHANCE else "Probably not ending bycatch alone"
            text = "More likely than not, the colony shrinks even with no bycatch, so something else must improve too."
            return Answer(question, figure, text, self.sureness(claim, chance, lambda rows: rows.lambda_no_bycatch < 1))
        needed = self.tables.get("coverage_needed")
        if needed is None or needed.chance_reached.isna().all():
            return self._stated_coverage_answer(question)
        return self._coverage_answer(question, needed)


def headline_answers(
    tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame, study: Study | None = None
) -> list[Answer]:
    """`by_class` is the chosen method's table of deaths. With the `study`, regions go by their labels."""
    findings = _Findings(tables, recent_deaths(tables, by_class), study)
    return [findings.how_many(), findings.where(), findings.effect(), findings.remedy()]


def scenario_summary(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The scenarios with their chances. An impossible one keeps its name and nothing that could be quoted."""
    scenarios = tables["scenarios"]
    table = scenarios.merge(tables["uncertainty"][["scenario", "chance_of_stability", "chance_of_halving"]])
    return table.select_dtypes("number").mask(is_impossible(scenarios), axis=0).assign(label=scenario_labels(scenarios))
