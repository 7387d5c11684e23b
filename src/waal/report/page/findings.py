"""What a run's tables say across its models. A run by an earlier script 07 is read as a set of one, with no rule."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.management.benefit import RULE
from waal.management.latitude_line import chosen_line
from waal.report.sentences import percent


def recent_deaths(tables: Mapping[str, pd.DataFrame], by_class: pd.DataFrame) -> pd.DataFrame:
    """Deaths by fishery and class under recent fishing; `by_class` itself if the run has no table of periods."""
    periods = tables.get("bycatch_by_period")
    return by_class if periods is None else periods[periods.period == "scenario_years"]


def baseline_deaths(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Recent deaths by class, as scenario_classes has them; from step 05's table if the report has no step 06."""
    if "scenario_classes" in tables:
        return tables["scenario_classes"]
    by_class = tables["bycatch_by_class"]
    return by_class.assign(scenario=BASELINE, bycatch=by_class.individuals * by_class.per_capita_scenario_years)


def class_sizes(tables: Mapping[str, pd.DataFrame]) -> pd.Series:
    """The colony's birds when they were counted."""
    return (
        tables["bycatch_03c" if "bycatch_03c" in tables else "bycatch_by_class"]
        .groupby("age_class")
        .individuals.first()
    )


def range_words(shares: pd.Series) -> str:
    return "100%" if shares.min() == 1 else " to ".join(dict.fromkeys(map(percent, (shares.min(), shares.max()))))


@dataclass(frozen=True)
class Chance:
    """Pooled, and in each model that has any possible draw."""

    pooled: float
    by_model: pd.Series


@dataclass(frozen=True)
class Findings:
    tables: Mapping[str, pd.DataFrame]
    study: Study | None

    @property
    def model_count(self) -> int:
        return len(self.tables["reference_set"]) if "reference_set" in self.tables else 1

    @cached_property
    def drawn(self) -> pd.DataFrame:
        return self.tables["uncertainty"].set_index("scenario")

    def stability(self, scenario: str) -> Chance:
        rows = self.tables.get("chances", self.tables["uncertainty"].assign(kind="model"))
        own = rows[(rows.kind == "model") & (rows.scenario == scenario)]
        return Chance(self.drawn.chance_of_stability[scenario], own.chance_of_stability.dropna())

    @cached_property
    def rule(self) -> pd.DataFrame | None:
        """The chosen line's rows, from the highest compliance down."""
        return chosen_line(self.tables["latitude_line"]) if "latitude_line" in self.tables else None

    @property
    def leading_answers(self) -> pd.DataFrame:
        """For each catchability, the row of `answer` for the rule at its highest compliance; or else for no bycatch."""
        answer = self.tables["answer"]
        return answer[answer.scenario == (NO_BYCATCH if self.rule is None else RULE)].drop_duplicates("catchability")

    @property
    def start(self) -> pd.Series:
        """The projections' first row."""
        return self.tables["benefit_by_year"].iloc[0]

    @property
    def last_year(self) -> int:
        return int(self.tables["uncertainty_pairs"].year.max())

    def rule_by_model(self, row: pd.Series) -> pd.DataFrame:
        rows = self.tables["latitude_line_models"].dropna(subset="chance_of_stability")
        return rows[(rows.latitude == row.latitude) & (rows.compliance == row.compliance)]

    def stability_under(self, row: pd.Series) -> Chance:
        return Chance(row.chance_of_stability, self.rule_by_model(row).chance_of_stability)

    @property
    def individuals(self) -> float:
        return class_sizes(self.tables).sum()

    @cached_property
    def sizes(self) -> pd.DataFrame | None:
        """The colony when it was counted and in recent years, if the census shows a change between them."""
        table = self.tables.get("colony_size")
        return table if table is not None and table.individuals.nunique() == 2 else None

    @property
    def to_recent_numbers(self) -> float:
        return 1 if self.sizes is None else self.sizes.individuals[1] / self.sizes.individuals[0]
