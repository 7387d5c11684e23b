"""Sets up a study's own model, its reference set and its alternatives for the Monte Carlo."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from waal.config.overrides import Variant, reference_models, variants
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.demography.census import FEWEST_COUNTS
from waal.errors import StudyError, StudyWarning, located, warn
from waal.io.counts import read_census
from waal.management.benefit import Benefit
from waal.management.coverage import coverage_needed, riskiest_hooks
from waal.management.draws import Draws, drawn_inputs, fixed_inputs, rate_spreads, varying
from waal.management.fans import final_chance_of_halving
from waal.management.forecast import forecast_table
from waal.management.latitude_line import Rule, RuleTest, axis_table, chosen_line
from waal.management.monte_carlo import ColonyModel, Sample, class_interval_table, driver_table, interval_table
from waal.management.outcomes import baseline_table
from waal.management.reference_set import OWN_MODEL, Member, Pool, own_chances
from waal.management.the_answer import PooledAnswer
from waal.pipeline.workers import both_at_once, job_count
from waal.progress import progress
from waal.report.sentences import pool_note
from waal.steps.answer import answer_tables, deaths_ladder, to_recent_numbers
from waal.steps.models import Counts, census_walk, to_draw, weighing_counts
from waal.steps.scenarios import scenario_start, scenarios_on, stated_efficacies
from waal.steps.step import GriddedStudy, Step
from waal.steps.sweeps import chance_tables
from waal.steps.variants import Variants

Tables = dict[str, pd.DataFrame]
_MOST_DRAWS_ALONE = 1000


def _place(study: Study, model: str) -> str:
    return f"{study.place('alternatives', 'reference_set')}: under {model}"


def gridded_models(own: GriddedStudy, others: Variants) -> dict[str, ColonyModel]:
    found = {}
    for name, variant in progress(reference_models(own.study).items(), "Models"):
        with located(_place(own.study, name)):
            found[name] = others.model(name, variant)
    return found


class MonteCarlo:
    """A study's models, each with draws from the same random numbers."""

    def __init__(self, own: GriddedStudy) -> None:
        self._data, self._study, self._models = own, own.study, Variants(own)
        self._census = read_census(own.study.inputs.counts)
        settings = own.study.scenarios
        self._rule = Rule(settings.latitude_line, settings.rule_measures, self._models.lines)
        self._tests: dict[int, RuleTest] = {}
        self._benefits: dict[tuple[int, float | None], Benefit] = {}
        self._counts, self._walk = weighing_counts(own.study), census_walk(own.study)
        self._start = scenario_start(own)
        self._count = own.study.uncertainty.draws // own.study.alternatives.model_count
        # With a reference set, the study's own model is only a side note, and so are the alternatives to it.
        self._alone = min(own.study.uncertainty.draws, _MOST_DRAWS_ALONE)
        count = self._alone if own.study.alternatives.reference_set else self._count
        self.own, self._fixed, self._drawn = self._member(BASELINE, Variant(own.study, []), self._counts, count)
        if own.study.bycatch.method == "overlap" and "pairs" in own.study.uncertainty.vary:
            warn("Under method: overlap, drawn pair counts change the colony's size but not its local share.")

    def _member(self, name: str, variant: Variant, counts: Counts, count: int) -> tuple[Member, Draws, Draws]:
        """The model, its inputs as stated, and all of them drawn."""
        settings = self._study.uncertainty.model_copy(update={"draws": count})
        model = to_draw(self._models.model(name, variant), variant.study, counts)
        scenarios = scenarios_on(model.fishing, self._study, model.fishing.areas)
        efficacies = stated_efficacies(self._data, scenarios)
        fixed = fixed_inputs(model.rates, model.pairs, model.cycle, efficacies, model.block_count)
        drawn = drawn_inputs(fixed, model.rates, model.cycle, settings)
        draws, recent = varying(fixed, drawn, settings.vary), to_recent_numbers(variant.study, self._census)
        return Member(model, scenarios, draws, count, variant.levels, self._walk, recent), fixed, drawn

    def pool(self) -> Pool:
        """The reference set; or with none, the study's own model as a set of one."""
        members = {}
        for name, variant in progress(reference_models(self._study).items(), "Models"):
            with located(_place(self._study, name)):
                members[name] = self._member(name, variant, self._counts, self._count)[0]
        return Pool(members or {OWN_MODEL: self.own})

    def alternatives(self) -> dict[str, Member]:
        """The study's own model as `baseline`, then those that have their data and that the scenarios can act on."""
        members = {BASELINE: self.own} if self._study.alternatives.alternatives else {}
        for name, variant in progress(variants(self._study).items(), "Alternatives"):
            try:
                with warnings.catch_warnings(action="ignore", category=StudyWarning):  # Step 06b has given its doubts.
                    members[name] = self._member(name, variant, weighing_counts(variant.study), self._alone)[0]
            except StudyError as fault:
                if not variant.absent:
                    warn(f"The alternative '{name}' gets no chances. {fault}")
        return members

    def interval_table(self, pool: Pool, fans: pd.DataFrame) -> pd.DataFrame:
        stated = baseline_table(self.own.scenarios, self.own.model.cycle, self._study.scenarios.measures)
        table = interval_table(pool.outcomes, stated.scenario[stated.impossible_stages != ""]).merge(stated)
        is_weighed = any(counts is not None for counts in self._counts)
        return table.assign(chance_of_halving=final_chance_of_halving(fans), weighed_by_census=is_weighed)

    def spread_tables(self, pool: Pool, benefit: Mapping[str, pd.DataFrame]) -> Tables:
        """Intervals for deaths and growth. `benefit` is from `benefit_tables`."""
        return {
            "uncertainty": self.interval_table(pool, benefit["uncertainty_pairs"]).assign(note=pool_note(pool)),
            "uncertainty_classes": class_interval_table(pool.outcomes),
            "uncertainty_fisheries": pool.fishery_chances(),
            "uncertainty_bearable": pool.bearable_deaths(),
        }

    def sweep_tables(self, pool: Pool) -> Tables:
        return chance_tables(self._study, self.own.model.fishing, pool)

    def own_model_tables(self) -> Tables:
        """Which hooks need mitigation, and what the spread comes from."""
        own, study = self.own, self._study
        ranking = riskiest_hooks(own.model.fishing, own.scenarios[BASELINE].response(own.model.cycle))
        return {
            "riskiest_hooks": ranking,
            "coverage_needed": coverage_needed(own.model, own.draws, own.count, study.scenarios.measures, ranking),
            "uncertainty_rates": rate_spreads(own.model.rates, own.draws).assign(unit=study.rate_unit),
            **({"uncertainty_drivers": self.driver_table()} if study.uncertainty.vary else {}),
        }

    def driver_table(self) -> pd.DataFrame:
        own = self.own
        return driver_table(own.model, own.scenarios, self._fixed, self._drawn, self._study.uncertainty.vary, own.count)

    def _rule_test(self, pool: Pool) -> RuleTest:
        return self._tests.setdefault(id(pool), RuleTest(pool, self._rule))

    def _reused(self, name: str, work: Callable[[], Tables], pool: Pool, *inputs: object) -> Tables:
        """For work that an edit to the scenarios seldom changes. It needs no efficacy but the rule's."""
        if not isinstance(self._data, Step):
            return work()
        members = [
            (replace(each.model), replace(each.draws, efficacy={}), self._rule.efficacy(each.draws))
            + (each.count, each.walk, each.to_recent_numbers)
            for each in pool.members.values()
        ]
        return self._data.reused(name, work, (list(pool.members), members, self._rule, inputs))

    def rule_tables(self, pool: Pool) -> Tables:
        return self._reused("rule", self._rule_test(pool).tables, pool)

    def spared_by_rule(self, line: float) -> np.ndarray:
        """The deaths by class that it prevents at its highest compliance, in the study's own model at the stated inputs."""
        return self._rule.compliances[0] * self._rule.spared(Sample(self.own.model, self._fixed), [line])[0, 0]

    def _alternative_rows(self, benefit: Benefit) -> Tables:
        if not (members := self.alternatives()):
            return {}
        alone = replace(benefit, pool=Pool(members))
        return {"benefit": alone.each_alone("alternative"), "chances": own_chances(members, "alternative")}

    def _benefit(self, pool: Pool, lines: pd.DataFrame | None) -> Benefit:
        study, line = self._study, None if lines is None else chosen_line(lines).latitude.iloc[0]
        years = study.scenarios.projection.years_compared
        benefit = Benefit(pool, self._rule, line, self._start, study.uncertainty, years)
        return self._benefits.setdefault((id(pool), line), benefit)

    def benefit_tables(self, pool: Pool, lines: pd.DataFrame | None) -> Tables:
        """Of the pool, with the alternatives' rows below. `lines` is the table latitude_line, if there is a rule."""
        study, benefit = self._study, self._benefit(pool, lines)
        jobs = job_count() if study.alternatives.alternatives else 1
        alone, pooled = both_at_once(partial(self._alternative_rows, benefit), benefit.tables, jobs)
        tables = pooled.result() | {"chances": pool.chance_table()}
        for name, rows in alone.result().items():
            tables[name] = pd.concat([tables[name], rows], ignore_index=True)
        return tables

    def answer_tables(self, pool: Pool, lines: pd.DataFrame | None) -> Tables:
        """The answer, at each line and compliance too, and the ladder that leads to it."""
        study, benefit = self._study, self._benefit(pool, lines)
        work = partial(answer_tables, study, PooledAnswer(benefit, self._rule_test(pool)))
        inputs = (
            benefit.line,
            benefit.start,
            benefit.compare_after,
            study.uncertainty,
            study.bycatch,
            study.inputs.colony,
        )
        tables = self._reused("answer", work, pool, *inputs)
        return tables | {"deaths_ladder": deaths_ladder(self._data, self._models.model(), pool, self._census)}

    def benefit_and_chances(self, pool: Pool, lines: pd.DataFrame | None) -> Tables:
        """Both, for the copies of script 07 that ask for them together."""
        return self.benefit_tables(pool, lines) | self.answer_tables(pool, lines)

    def forecast_tables(self, pool: Pool) -> Tables:
        """The table forecast, if the census has enough counts in the vital rates' years, and enough after them."""
        if self._census is None or not pool.weights.effective_draws:
            return {}
        counts, (first, last) = self._census[self._census > 0], self._study.vital_rate_years
        if min(len(counts.loc[first:last]), len(counts.loc[last + 1 :])) < FEWEST_COUNTS:
            return {}
        inputs = counts, (first, last), self._study.uncertainty
        return self._reused("forecast", lambda: {"forecast": forecast_table(pool, *inputs)}, pool, *inputs)

    def axis_tables(self, tables: Mapping[str, pd.DataFrame]) -> Tables:
        if not (axes := self._study.alternatives.reference_set):
            return {}
        lines = None
        if "latitude_line" in tables:
            rule = chosen_line(tables["latitude_line"]).iloc[:1][["latitude", "compliance"]]
            lines = rule.merge(tables["latitude_line_models"])
        return {"reference_axes": axis_table(tables["reference_set"], tables["chances"], lines, axes)}
