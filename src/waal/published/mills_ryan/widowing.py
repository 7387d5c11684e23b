"""What the pair-bond model's runs show, and what it adds to the one-sex matrix."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from waal.confidence import TAILS
from waal.config.pair_bonds import ObservedSurvival, PairBonds
from waal.demography.growth import growth_rate
from waal.demography.life_cycle import Mortality, survival_and_reproduction
from waal.demography.response import Response
from waal.errors import StudyError, warn
from waal.published.mills_ryan.model import TALLIES, Longlining
from waal.published.mills_ryan.replicates import run_replicates

Runner = Callable[[PairBonds, Sequence[Longlining]], tuple[np.ndarray, np.ndarray]]
SMALL_POPULATION = 1000
PAPER_MEASURES = (
    "sex_ratio",
    "percent_unpaired",
    "percent_pairs_disrupted",
    "pairing_lag_years",
    "fecundity",
    "lambda",
)


def _measures(tally: pd.DataFrame, settings: PairBonds) -> pd.DataFrame:
    """The paper's outputs for each year of each run. Pairs disrupted are those broken over half the surviving adults."""
    adults = tally.females + tally.males
    at_risk = tally.females_at_risk + tally.males_at_risk
    life = settings.life
    females_killed = tally.female_rate * tally.females_at_risk
    adults_killed = females_killed + tally.male_rate * tally.males_at_risk
    killed = adults_killed + tally.immature_rate * tally.immatures_at_risk
    measures = {
        "sex_ratio": tally.males / tally.females,
        "percent_unpaired": 100 * tally.unpaired / adults,
        "percent_pairs_disrupted": 200 * tally.pairs_broken / adults,
        "pairing_lag_years": tally.years_waited / tally.newly_paired,
        "fecundity": tally.chicks / adults,
        "lambda": tally.birds / tally.birds_before,
        "birds": tally.birds,
        "mortality": killed / tally.birds_before,
        "adult_share": adults_killed / killed,
        "female_share": females_killed / adults_killed,
        "female_survival": life.adult_survival * (1 - tally.female_rate),
        "male_survival": life.adult_survival * (1 - tally.male_rate),
        "adult_survival": life.adult_survival * (1 - adults_killed / at_risk),
        "immature_survival": life.juvenile_survival * (1 - tally.immature_rate),
    }
    return pd.DataFrame(measures).replace(np.inf, np.nan)


@dataclass(frozen=True)
class Experiment:
    """`yearly` has every measure by case, run and year; `endings` says why a run ended early. Cases go by position."""

    names: pd.Index
    yearly: pd.DataFrame
    endings: np.ndarray

    @classmethod
    def run(
        cls, settings: PairBonds, cases: Mapping[Hashable, Longlining], runner: Runner = run_replicates
    ) -> "Experiment":
        tallies, endings = runner(settings, list(cases.values()))
        index = pd.MultiIndex.from_product(map(range, tallies.shape[:3]), names=["case", "run", "year"])
        return cls(
            pd.Index(list(cases)),
            _measures(pd.DataFrame(tallies.reshape(len(index), -1), index, TALLIES), settings),
            endings,
        )

    def by_run(self) -> pd.DataFrame:
        """Each measure's mean over a run's years."""
        return self.yearly.groupby(["case", "run"]).mean()

    def summary(self) -> pd.DataFrame:
        """Means and ranges over runs, by case. A case is `too_small` as in the paper: it ends under 1000 birds on average."""
        runs = self.by_run().drop(columns="birds").groupby("case")
        ranges = [getattr(runs[list(PAPER_MEASURES)], end)().add_suffix(f"_{end}") for end in ("min", "max")]
        final = self.yearly.birds.groupby(["case", "run"]).last().fillna(0).to_numpy().reshape(self.endings.shape)
        final = np.where(np.char.find(self.endings, "died out") >= 0, 0, final)
        table = runs.mean().join(ranges).set_axis(self.names)
        return table.assign(
            final_birds=final.mean(axis=1),
            runs_under_1000_birds=(final < SMALL_POPULATION).sum(axis=1),
            too_small=final.mean(axis=1) < SMALL_POPULATION,
            runs_ended_early=(self.endings != "").sum(axis=1),
            why_ended=["; ".join(sorted(set(own) - {""})) for own in self.endings],
        )

    def fecundity_lost_bounds(self, case: Hashable, unfished: Hashable) -> tuple[float, float]:
        """Student's 95% interval, from the runs' noise alone, of 1 - fecundity over that unfished. Runs are paired by seed."""
        runs = self.by_run().fecundity.unstack("case").set_axis(range(len(self.names)), axis=1)
        own, other = (runs[list(self.names).index(each)] for each in (case, unfished))
        if not other.mean() > 0:
            return np.nan, np.nan
        ratio, residuals = own.mean() / other.mean(), own - other * own.mean() / other.mean()
        reach = special.stdtrit(residuals.count() - 1, TAILS[1]) * residuals.sem() / other.mean()
        return 1 - ratio - reach, 1 - ratio + reach

    def course(self) -> pd.DataFrame:
        """The first case's means and ranges over runs, year by year."""
        years = self.yearly.loc[0, ["sex_ratio", "percent_unpaired", "fecundity"]].groupby("year")
        table = years.mean().join([years.min().add_suffix("_min"), years.max().add_suffix("_max")]).reset_index()
        return table.assign(year=table.year + 1)


def fecundity_gain(fished: Longlining, settings: PairBonds, runner: Runner = run_replicates) -> pd.DataFrame:
    """Fecundity without fishing over that with it, less 1: in each year, and for the means up to that year."""
    longer = settings.model_copy(update={"years": max(settings.gain_years, settings.years)})
    unfished = replace(fished, female=0.0, male=0.0, immature=0.0)  # As a scenario has it, so that they share runs.
    yearly = Experiment.run(longer, {"fished": fished, "unfished": unfished}, runner).yearly.fecundity
    # Runs that have ended would leave a mean of the luckiest.
    table = yearly.groupby(["year", "case"]).mean(skipna=False).unstack().set_axis(["fished", "unfished"], axis=1)
    so_far = table.cumsum(skipna=False)
    gains = {"gain": table.unfished / table.fished - 1, "mean_gain": so_far.unfished / so_far.fished - 1}
    return (
        table.add_suffix("_fecundity").assign(**gains).replace(np.inf, np.nan).rename(lambda at: at + 1).reset_index()
    )


def warn_of_endings(summary: pd.DataFrame) -> None:
    for name, row in summary.iterrows():
        if row.runs_ended_early:
            warn(
                f"{name}: {row.runs_ended_early} runs ended early, because {row.why_ended}. Means cover the years before that."
            )
        elif row.too_small:
            warn(f"{name}: the runs end under {SMALL_POPULATION} birds, where chance skews the results. Raise `birds`.")


def overlooked(
    response: Response, mortality: Mortality, fecundity: float, in_matrix: float, unfished: float
) -> dict[str, float]:
    """What widowing costs under one scenario, and how much of that the one-sex matrix misses.

    The three fecundities are the pair-bond model's: under the scenario, under the fishing that the matrix's
    breeding rates were measured in, and without fishing. Only the change from the second is new to the matrix.
    """
    survival, reproduction = survival_and_reproduction(response.cycle, response.rates(mortality))
    factors = np.array([1, fecundity / in_matrix, unfished / in_matrix]) if in_matrix > 0 else np.full(3, np.nan)
    matrix, with_bonds, without_widowing = (
        float(growth_rate(survival + f * reproduction)) if np.isfinite(f) else np.nan for f in factors
    )
    return {
        "fecundity_lost_to_widowing": 1 - fecundity / unfished if unfished > 0 else np.nan,
        "lambda_lost_to_widowing": without_widowing - with_bonds,
        "fecundity_overlooked": factors[1] - 1,
        "lambda_matrix": matrix,
        "lambda_with_bonds": with_bonds,
        "lambda_overlooked": with_bonds - matrix,
    }


def _longlining_behind(name: str, seen: ObservedSurvival, settings: PairBonds) -> Longlining:
    def rate(survival: float | None, natural: float) -> float:
        assert survival
        if survival > natural:
            raise StudyError(
                f"pair_bonds.yaml: {name} has a survival of {survival}, above the {natural} assumed without fishing."
            )
        return 1 - survival / natural

    life = settings.life
    female, male = (rate(own or seen.adult, life.adult_survival) for own in (seen.female, seen.male))
    return Longlining(
        female, male, rate(seen.immature, life.juvenile_survival) if seen.immature else (female + male) / 2
    )


def implied_longlining(observed: Mapping[str, ObservedSurvival], settings: PairBonds) -> pd.DataFrame:
    """The paper's Figures 2 and 3 read backwards: run the model at the observed survival, and see who is killed.

    All of the shortfall from natural survival is put down to longlines. Given only the sexes, immatures die at their mean rate.
    """
    cases: dict[Hashable, Longlining] = {
        name: _longlining_behind(name, seen, settings) for name, seen in observed.items()
    }
    table = Experiment.run(settings, {**cases, None: Longlining()}).summary()
    table["fecundity_lost_to_widowing"] = 1 - table.fecundity / table.fecundity.iloc[-1]
    columns = ["mortality", "female_share", "adult_share", "fecundity_lost_to_widowing", "lambda", "too_small"]
    return table[columns].iloc[:-1].rename_axis("name").reset_index()
