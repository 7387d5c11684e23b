"""The report's first page, in words. Its numbers all come from the table `headline`."""

import calendar
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from waal.config.maps import RangeMap, even_parts
from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.management.weights import is_few
from waal.report.page.findings import Findings
from waal.report.page.headline import headline_table, rule_at
from waal.report.sentences import (
    beyond_line,
    hook_words,
    is_impossible,
    is_southern,
    latitude_words,
    percent,
    scenario_labels,
)
from waal.report.style import listed, readable, region_label, span

_USUAL_COMPLIANCE, _LEVEL, _NOTABLE_SHARE, _MOST_DRIVERS = 0.8, 0.01, 0.05, 4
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


def _interval(number: pd.Series, spec: str) -> str:
    lower, upper = format(number.lower, spec), format(number.upper, spec)
    return "" if lower == upper else f" ({lower} to {upper})"


def _chance(number: pd.Series) -> str:
    lowest, highest = percent(number.lower), percent(number.upper)
    return percent(number.value) + ("" if lowest == highest else f" ({lowest} to {highest} over the models)")


def _more_pairs(number: pd.Series) -> str:
    return f"{number.value:z.0%} more pairs"


def _selected_hooks(study: Study | None) -> str:
    """The rule's selector in words, as in `pelagic hooks of JPN`."""
    if not study:
        return "hooks"
    rule = study.scenarios.latitude_line
    words = [f"{listed([readable(name) for name in rule.fishery])} hooks" if rule.fishery else "all hooks"]
    words += [f"of {listed(rule.fleet)}"] if rule.fleet else []
    words += [f"in {listed([region_label(name, study) for name in rule.region])}"] if rule.region else []
    words += [f"in {listed([calendar.month_name[month] for month in rule.months])}"] if rule.months else []
    return " ".join([*words, "in the selected area"] if rule.area else words)


def _assumed_edge(study: Study, latitude: float, side: str) -> str:
    """Says so if the line lies where a modelled range was assumed to end."""
    maps, labels = study.inputs.maps, study.inputs.colony.labels
    ranges = [(name, part) for name in labels for part, _ in even_parts(maps[name], maps) if isinstance(part, RangeMap)]
    names = list(dict.fromkeys(labels[name] for name, part in ranges if getattr(part.range, side) == latitude))
    return f"{latitude_words(latitude)} is the assumed edge of the range of {listed(names)}." if names else ""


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

    def how_many(self) -> Answer:
        question, deaths, sizes = "How many birds die?", self.number("deaths"), self.found.sizes
        stated = f"{self.number('deaths at the stated inputs').value:,.0f}"
        if not self.has_draws:
            text = f"{_NO_DRAWS} The stated inputs give {stated} a year."
            return Answer(question, "Unknown", text, brief=f"{question} {text}")
        figure, share = f"{deaths.value:,.0f} a year{_interval(deaths, ',.0f')}", self.number("share killed").value
        colony = f"{share:.1%} of {self.number('birds', 'colony').value:,.0f} birds"
        scaled = ""
        if sizes is not None:
            scaled = f": the total for {span((sizes.first_year[0], sizes.last_year[0]))}, scaled by the counts of pairs"
        shares, fishery = self.all_of("share of deaths"), ""
        if len(shares) > 1 and shares.any():
            worst = readable(shares.idxmax())
            fishery = f"Of the fishing in the data, {worst} hooks cause {percent(shares.max())} of the deaths."
        other_basis = (
            "" if stated == f"{deaths.value:,.0f}" else f"With no draws, the stated inputs give {stated} deaths."
        )
        text = _joined(f"That is {colony}{scaled}.", other_basis, fishery)
        return Answer(question, figure, text, brief=f"Deaths: {figure}, or {colony}.")

    def _halving(self, case: str) -> str:
        now, then = (percent(self.number("chance of halving", each).value) for each in (BASELINE, case))
        change = f"is {now} either way" if now == then else f"falls from {now} to {then}"
        return f"The chance that pairs halve by {self.found.tables['benefit_by_year'].year.max()} {change}."

    def _gain(self, case: str) -> str:
        gain, years = self.number("more pairs", case), self.found.tables["benefit"].years_on.iloc[0]
        return f"{_more_pairs(gain)} after {years} year{'' if years == 1 else 's'}{_interval(gain, 'z.0%')}"

    def what_it_buys(self) -> Answer:
        found, rows, study = self.found, self.found.rule, self.found.study
        question = f"What would {'ending bycatch' if rows is None else 'the rule'} buy?"
        if "benefit" not in found.tables:
            text = "This folder's script 07 is from an earlier waal. `waal upgrade` adds the benefit of a rule."
            return Answer(question, "Not worked out", text, brief=text)
        if not self.has_draws:
            return Answer(question, "Unknown", _NO_DRAWS)
        if rows is None:
            gain, halving = self._gain(NO_BYCATCH), self._halving(NO_BYCATCH)
            text = f"{halving} No rule was tested: that needs measures, and deaths for them to prevent."
            return Answer(question, gain, text, brief=f"Ending bycatch gives {gain}. {halving}")
        best, usual = rows.iloc[0], rows.compliance[(rows.compliance - _USUAL_COMPLIANCE).abs().idxmin()]
        case, measures = rule_at(best.compliance), study.scenarios.measures if study else ["the measures"]
        hooks = f"{_selected_hooks(study)} {beyond_line(found.tables['latitude_line'], best.latitude)}"
        rule, gain, halving = (
            f"{listed([readable(name) for name in measures])} on {hooks}",
            self._gain(case),
            self._halving(case),
        )
        at_less = (
            f"At {usual:.0%} compliance there are {_more_pairs(self.number('more pairs', rule_at(usual)))}, and that chance "
            f"is {percent(self.number('chance of halving', rule_at(usual)).value)}."
        )
        text = _joined(
            f"The rule is {rule}: {hook_words(self.number('hooks', case).value)} hooks a year.",
            f"At the assumed efficacy and {best.compliance:.0%} compliance, it prevents",
            f"{percent(self.number('share prevented', case).value)} of the deaths.",
            halving,
            at_less if usual != best.compliance else "",
        )
        brief = f"The rule is {rule}. At {best.compliance:.0%} compliance it gives {gain}. {halving}"
        return Answer(question, gain, text, study.scenarios.rules_in_force if study else "", brief)

    def _recent_counts(self) -> str:
        for year, change in self.all_of("yearly change in counts since").items():
            trend = "been about level" if abs(change) < _LEVEL else "risen" if change > 0 else "fallen"
            return f"The counts have {trend} since {year} ({change:+z.1%} a year)."
        return ""

    def _survival_errors(self) -> str:
        if not (study := self.found.study):
            return ""
        if "vital_rates" not in study.uncertainty.vary:
            return "These chances take the vital rates as exact."
        return "" if study.uncertainty.standard_errors else "These chances rest on assumed errors in the vital rates."

    def not_known(self) -> Answer:
        question, figure = "What is not known?", "Whether the colony would be stable"
        if not self.has_draws:
            return Answer(question, figure, _NO_DRAWS, self._recent_counts())
        cases = {"with no bycatch": NO_BYCATCH, "under recent fishing": BASELINE}
        if self.found.rule is not None:
            cases = {"under the rule": rule_at(self.found.rule.compliance.iloc[0]), **cases}
        (first, lead), *others = ((words, self.number("chance of stability", case)) for words, case in cases.items())
        chances = f"{first} is {_chance(lead)}"
        rest = " and ".join(f"{percent(number.value)} {words}" for words, number in others)
        text = _joined(f"The chance that it would be stable {chances}. It is {rest}.", self._survival_errors())
        return Answer(question, figure, text, self._recent_counts(), f"Stability is not known: its chance {chances}.")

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

    def _the_line(self) -> str:
        found, study = self.found, self.found.study
        if found.rule is None or not study:
            return ""
        line = found.rule.latitude.iloc[0]
        if study.bycatch.is_calibrated or line != study.bycatch.north_limit:
            return _assumed_edge(study, line, "north" if is_southern(found.tables["latitude_line"]) else "south")
        moved = self.all_of("deaths with the limit at").items()
        others = " or ".join(f"{deaths:,.0f} at {latitude_words(float(limit))}" for limit, deaths in moved)
        return _joined(
            f"The line is at {latitude_words(line)} because the study counts no hooks north of it.",
            f"With that limit moved, the stated inputs give deaths of {others}." if others else "",
        )

    def _beside_published(self) -> str:
        if not len(times := self.all_of("ours over published")):
            return ""
        ends = " to ".join(dict.fromkeys(f"{each:.1f}" for each in (times.min(), times.max())))
        whose = (
            f"the totals of {len(times)} published estimates" if len(times) > 1 else f"the total of {times.index[0]}"
        )
        verdicts, moral = self.found.tables["published_estimates"].verdict, ""
        for verdict, word in (("ours is higher", "smaller"), ("ours is lower", "larger")):
            if (verdicts == verdict).mean() > 0.5:
                moral = f" If {'most of those are' if len(times) > 1 else 'that is'} right, the benefit is {word}."
        return f"At the stated inputs, deaths are {ends} times {whose}, for the same birds and fisheries.{moral}"

    def _roughness(self) -> Iterator[str]:
        drawn, models = self.found.drawn.loc[BASELINE], self.found.model_count
        if self.has_draws and is_few(drawn.effective_draws, drawn.draws // models):
            yield "Few draws fit the evidence, so the figures are rough."
        if models == 1:
            yield "There is one model, so no interval allows for a wrong map or method."

    def rests_on(self) -> Answer:
        question, shares = "What does the answer rest on?", self.all_of("share of variance")
        drivers = shares[shares >= _NOTABLE_SHARE][:_MOST_DRIVERS]
        rest = _joined(self._the_line(), *self._roughness())
        if not len(drivers):
            return Answer(question, "The stated inputs", rest, self._beside_published())
        order = listed([f"{readable(name)} ({share:.0%})" for name, share in drivers.items()])
        spread, first = f"The benefit's variance comes from {order}.", readable(drivers.index[0])
        text = _joined(spread, self._data_needed(drivers), rest)
        return Answer(
            question, f"First, {first}", text, self._beside_published(), _joined(spread, self._beside_published())
        )


def headline_answers(
    tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame | None = None, study: Study | None = None
) -> list[Answer]:
    """Without the `study`, the rule is put in general terms. `by_class` is not needed, but released scripts give it."""
    page = _Page(Findings(tables, study), headline_table(tables, study))
    return [page.how_many(), page.what_it_buys(), page.not_known(), page.rests_on()]


def scenario_summary(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The scenarios with their weighted results. An impossible one keeps its name and nothing that could be quoted."""
    scenarios, found = tables["scenarios"], Findings(tables, None)
    drawn = ["scenario", "bycatch_median", "lambda_median", "chance_of_stability", "chance_of_halving"]
    table = scenarios.merge(tables["uncertainty"][drawn])
    table["pairs_median"] = table.scenario.map(tables["uncertainty_pairs"].groupby("scenario")["median"].last())
    if (benefit := tables.get("benefit")) is not None:
        pooled = benefit[(benefit.kind == "pooled") & benefit.compliance.isna()]
        table["more_pairs"] = table.scenario.map(pooled.set_index("scenario").ratio_median) - 1
    by_model = [found.stability(name).by_model for name in table.scenario]
    table = table.assign(lowest=[each.min() for each in by_model], highest=[each.max() for each in by_model])
    return table.select_dtypes("number").mask(is_impossible(scenarios), axis=0).assign(label=scenario_labels(scenarios))
