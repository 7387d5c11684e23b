"""The report's first screen, in words. Its numbers come from the tables `headline` and `answer`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH, RECENT
from waal.config.study import Study
from waal.management.the_answer import PUBLISHED
from waal.management.weights import is_few
from waal.report.answer_tables import spread_words, with_interval
from waal.report.page.findings import Findings, baseline_deaths
from waal.report.page.headline import headline_table, rule_at
from waal.report.page.rule_words import efficacy_words, line_caveat, rule_words
from waal.report.sentences import hook_words, is_impossible, percent, scenario_labels
from waal.report.style import amount, listed, readable, span
from waal.report.years import COVERED

_USUAL_COMPLIANCE, _NOTABLE_SHARE, _MOST_DRIVERS, _CLEARLY_LIKELIER = 0.8, 0.05, 4, 3
_NO_DRAWS = "Every draw kills more birds than die from all causes."


@dataclass(frozen=True)
class Answer:
    """`sureness` stands apart, below the text. `brief` is the whole answer in a line or two, for the terminal."""

    question: str
    figure: str
    text: str
    sureness: str = ""
    brief: str = ""


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _spread(number: pd.Series, spec: str, unit: str) -> str:
    return with_interval(number.value, number.lower, number.upper, spec, unit)


def _halving(now: float, then: float, year: int) -> str:
    before, after = percent(now), percent(then)
    change = (
        f"is {before} either way"
        if before == after
        else f"{'falls' if then < now else 'rises'} from {before} to {after}"
    )
    return f"The chance that pairs halve by {year} {change}."


@dataclass(frozen=True)
class _Page:
    found: Findings
    numbers: pd.DataFrame

    def all_of(self, quantity: str) -> pd.Series:
        return self.numbers[self.numbers.quantity == quantity].set_index("of").value

    def number(self, quantity: str, of: str = BASELINE) -> pd.Series:
        return self.numbers[(self.numbers.quantity == quantity) & (self.numbers.of == of)].iloc[0]

    @property
    def has_draws(self) -> bool:
        return bool(self.found.drawn.effective_draws[BASELINE])

    @property
    def case(self) -> str:
        """What recent fishing is set against."""
        return NO_BYCATCH if self.found.rule is None else rule_at(self.found.rule.compliance.iloc[0])

    @property
    def anchored(self) -> tuple[pd.Series, pd.Series] | None:
        """The rows of `answer` for recent fishing and for that case, on a published total that any draw can bear."""
        if (answer := self.found.tables.get("answer")) is None:
            return None
        now, then = (rows[rows.catchability == PUBLISHED] for rows in (answer, self.found.leading_answers))
        return (now.iloc[0], then.iloc[0]) if now.bycatch_median.notna().any() else None

    def how_many(self) -> Answer:
        question = "How many birds die?"
        if not self.has_draws:
            return Answer(question, "Unknown", _NO_DRAWS, brief=f"There is no answer. {_NO_DRAWS}")
        deaths, birds = self.number("deaths"), self.number("birds", "colony").value
        colony = f"{self.number('share killed').value:.1%} of the colony's {birds:,.0f} birds"
        shares, fishery = self.all_of("share of deaths"), ""
        if len(shares) > 1 and shares.any():
            worst = readable(shares.idxmax())
            fishery = f"Of the fishing in the data, {worst} hooks cause {percent(shares.max())} of the deaths."
        anchored = ""
        if self.anchored is not None:
            anchored = f"On a published total, {spread_words(self.anchored[0], 'bycatch', ',.0f', ' die')}."
        text = _joined(f"That is {colony}.", anchored, fishery)
        brief = f"The answer: {_spread(deaths, ',.0f', ' deaths a year')}, or {colony}."
        return Answer(question, _spread(deaths, ",.0f", " a year"), text, brief=brief)

    def _pairs(self) -> str:
        start, year = self.found.start, self.found.start.year + self.found.tables["benefit"].years_on.iloc[0]
        now, then = (self.number("pairs", case).value for case in (BASELINE, self.case))
        against = "with bycatch" if self.found.rule is None else "without it"
        return f"{start.pairs_median:,.0f} pairs in {start.year} become {then:,.0f} by {year}, against {now:,.0f} {against}"

    def _at_less_compliance(self, rows: pd.DataFrame) -> str:
        usual = rows.compliance[(rows.compliance - _USUAL_COMPLIANCE).abs().idxmin()]
        if usual == rows.compliance.iloc[0]:
            return ""
        return f"At {usual:.0%} there would be {self.number('pairs', rule_at(usual)).value:,.0f} pairs."

    def what_it_buys(self) -> Answer:
        found, rows, study = self.found, self.found.rule, self.found.study
        question = f"What would {'ending bycatch' if rows is None else 'the rule'} buy?"
        if "benefit" not in found.tables:
            text = "This folder's script 07 is from an earlier waal. `waal upgrade` adds the benefit of a rule."
            return Answer(question, "Not worked out", text, brief=text)
        if not self.has_draws:
            return Answer(question, "Unknown", _NO_DRAWS)
        pairs, ratio = self._pairs(), _spread(self.number("ratio of pairs", self.case), ".2f", " times as many")
        chances = (self.number("chance of halving", each).value for each in (BASELINE, self.case))
        gain = f"Compared draw by draw, that is {ratio}. {_halving(next(chances), next(chances), found.last_year)}"
        if rows is None:
            text = f"{gain} No rule was tested: that needs measures, and deaths for them to prevent."
            return Answer(question, pairs, text, brief=f"With no bycatch, {pairs}. {gain}")
        rule, compliance = rule_words(found), f"{rows.compliance.iloc[0]:.0%} compliance"
        terms = _joined(
            f"The rule is {rule}: {hook_words(self.number('hooks', self.case).value)} hooks a year.",
            efficacy_words(study) if study else "",
            f"These figures take {compliance}.",
            self._at_less_compliance(rows),
            study.scenarios.rules_in_force if study else "",
        )
        brief = _joined(f"The rule is {rule}.", efficacy_words(study) if study else "")
        return Answer(question, pairs, gain, terms, f"{brief}\nAt {compliance}, {pairs}. {gain}")

    def _survival_errors(self) -> str:
        if not (study := self.found.study):
            return ""
        if "vital_rates" not in study.uncertainty.vary:
            return "The chances take the vital rates as exact."
        return "" if study.uncertainty.standard_errors else "The chances rest on assumed errors in the vital rates."

    def _census_verdict(self, likelihood: float) -> str:
        if not self.found.drawn.weighed_by_census[BASELINE]:
            return "No census tests either."
        if 1 / _CLEARLY_LIKELIER < likelihood < _CLEARLY_LIKELIER:
            return "The census cannot tell the two apart."
        favoured = "the published total" if likelihood > 1 else "the study's own catchability"
        odds = max(likelihood, 1 / likelihood)
        return f"The evidence favours {favoured}, by {'over 100' if odds > 100 else f'{odds:.0f}'} to 1."

    def _anchor(self) -> str:
        """What the second answer is, if there is one."""
        study = self.found.study
        if not study or not (anchor := study.bycatch.anchor) or "answer" not in self.found.tables:
            return ""
        total = f"{sum(anchor.bycatch.values()):,.0f} deaths a year in {span(anchor.years or study.inputs.years)}"
        exact = "" if anchor.interval else ", taken as exact"
        hooks = listed([readable(name) for name in anchor.bycatch])
        return _joined(
            f"The published total is {total} for {COVERED[anchor.covers]} on {hooks} hooks, from {anchor.source}.",
            f"Catchability is scaled to match it{exact}.",
            self._census_verdict(self.anchored[0].relative_likelihood)
            if self.anchored
            else f"Then {_NO_DRAWS.lower()}",
        )

    def how_sure(self) -> Answer:
        question, change = "How sure is that?", "with no bycatch" if self.found.rule is None else "under the rule"
        if not self.has_draws:
            return Answer(question, "Unknown", _NO_DRAWS)
        stable, now = self.number("chance of stability", self.case), self.number("chance of stability")
        lowest, highest = percent(stable.lower), percent(stable.upper)
        own = f"The chance of a stable colony {change} is {percent(stable.value)}"
        doubts = _joined(self._survival_errors(), *self._roughness())
        if not self.anchored:
            models = "" if lowest == highest else f"The models give {lowest} to {highest}."
            text = _joined(models, f"Under recent fishing it is {percent(now.value)}.", doubts)
            return Answer(question, own, text, self._anchor(), _joined(f"{own}.", text, self._anchor()))
        before, after = self.anchored
        figure = f"{own}, or {percent(after.chance_of_stability)} on a published total"
        text = _joined(
            "" if lowest == highest else f"The first runs from {lowest} to {highest} over the models.", doubts
        )
        second = (
            f"On that total there are {spread_words(before, 'bycatch', ',.0f', ' deaths a year')}, and there would be "
            f"{after.pairs_median:,.0f} pairs {change}, against {before.pairs_median:,.0f}."
        )
        return Answer(question, figure, text, self._anchor(), f"{figure}. {text}\n{self._anchor()}\n{second}")

    def _data_needed(self, drivers: pd.Series) -> str:
        study = self.found.study
        needed = dict(study.alternatives.data_needed) if study else {}
        for fishery in study.inputs.fisheries if study else ():
            observed = f"observed catches on {readable(fishery)} hooks"
            needed = {name: observed for name in drivers.index if name.startswith(f"{fishery} catch")} | needed
        wanted = list(dict.fromkeys(needed.get(name) for name in drivers.index[:2]))
        if not wanted[0]:
            return ""
        return f"The data most worth getting are {', then '.join(filter(None, wanted))}."

    def _trends(self) -> str:
        trends = [
            f"{change:+z.1%} since {year}" for year, change in self.all_of("yearly change in counts since").items()
        ]
        return f"The counts' yearly trend is {listed(trends)}." if trends else ""

    def _roughness(self) -> Iterator[str]:
        drawn, models = self.found.drawn.loc[BASELINE], self.found.model_count
        if self.has_draws and is_few(drawn.effective_draws, drawn.draws // models):
            yield "Few draws fit the evidence, so the figures are rough."
        if models == 1:
            yield "There is one model, so no interval allows for a wrong map or method."

    def rests_on(self) -> Answer:
        question, shares = "What does the answer rest on?", self.all_of("share of variance")
        drivers = shares[shares >= _NOTABLE_SHARE][:_MOST_DRIVERS]
        rest = _joined(line_caveat(self.found), self._trends())
        if not len(drivers):
            return Answer(question, "The stated inputs", rest)
        order = listed([f"{readable(name)} ({share:.0%})" for name, share in drivers.items()])
        spread = f"The variance of the ratio of pairs comes from {order}."
        text = _joined(spread, self._data_needed(drivers), rest)
        return Answer(question, f"First, {readable(drivers.index[0])}", text, brief=spread)


def _the_sum(tables: Mapping[str, pd.DataFrame], study: Study) -> list[Answer]:
    """For a report that has no step 07."""
    deaths, birds = tables["bycatch_by_class"][["bycatch", "individuals"]].sum()
    figure = f"{deaths:,.1f} a year in {span(study.inputs.years)}"
    share = f"{deaths / birds:.1%} of the colony's {birds:,.0f} birds"
    growth = tables["growth"].set_index("scenario")["lambda"] - 1
    change = f"{growth.get(RECENT, growth[BASELINE]):+z.1%} a year with the fishing of {span(study.scenario_years)}"
    field = growth[BASELINE if study.demography.rates_include_bycatch else NO_BYCATCH]
    unfished = (
        f"With no bycatch it would be {growth[NO_BYCATCH]:+z.1%}. The vital rates' own {field:+z.1%} is an input."
    )
    unsure = "Step 07 is not in this report, so there is no interval, no chance and no test of a rule."
    return [
        Answer("How many birds die?", figure, f"That is {share}.", brief=f"The sum: {figure}, or {share}."),
        Answer("How does the colony change?", change, unfished),
        Answer("How sure is that?", "Not worked out", unsure, brief=unsure),
    ]


def _no_estimate(tables: Mapping[str, pd.DataFrame]) -> list[Answer]:
    most = tables["uncertainty"].bycatch_upper.iloc[0] if "uncertainty" in tables else 0
    text = _joined(
        "The study has no observed catch of this species in recent fishing, and that does not show that none die.",
        f"The hooks that were watched would allow up to {amount(most)} a year." if most > 0 else "",
        "Do not quote the zeros in the tables.",
    )
    return [Answer("How many birds die?", "No estimate", text, brief=f"There is no estimate. {text}")]


def stated_summary(scenarios: pd.DataFrame) -> pd.DataFrame:
    """The scenarios under their labels. An impossible one keeps its name and nothing that could be quoted."""
    numbers = scenarios.select_dtypes("number").mask(is_impossible(scenarios), axis=0)
    return numbers.assign(label=scenario_labels(scenarios))


def headline_answers(
    tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame | None = None, study: Study | None = None
) -> list[Answer]:
    """Without the `study`, the rule is put in general terms. `by_class` is not needed, but released scripts give it."""
    if study and not baseline_deaths(tables).bycatch.any():
        return _no_estimate(tables)
    if study and "uncertainty" not in tables:
        return _the_sum(tables, study)
    page = _Page(Findings(tables, study), headline_table(tables, study))
    return [page.how_many(), page.what_it_buys(), page.how_sure(), page.rests_on()]


def scenario_summary(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The scenarios with their weighted results."""
    scenarios, found = tables.get("scenarios", tables["uncertainty"]), Findings(tables, None)
    drawn = ["scenario", "bycatch_median", "lambda_median", "chance_of_stability", "chance_of_halving"]
    table = scenarios.drop(columns=drawn[1:], errors="ignore").merge(tables["uncertainty"][drawn])
    table["pairs_median"] = table.scenario.map(tables["uncertainty_pairs"].groupby("scenario")["median"].last())
    if (benefit := tables.get("benefit")) is not None:
        pooled = benefit[(benefit.kind == "pooled") & benefit.compliance.isna()]
        table["ratio_median"] = table.scenario.map(pooled.set_index("scenario").ratio_median)
        table["more_pairs"] = table.ratio_median - 1
    by_model = [found.stability(name).by_model for name in table.scenario]
    table = table.assign(lowest=[each.min() for each in by_model], highest=[each.max() for each in by_model])
    return stated_summary(table)
