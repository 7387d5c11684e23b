"""The answer's tables: on the study's own catchability and on any anchor's, and the ladder that leads to it."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from waal.bycatch.years import colony_size_table
from waal.config.bycatch import METHOD_STEPS, PublishedEstimate
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.errors import located
from waal.frames import stacked
from waal.management.anchor import anchored
from waal.management.latitude_line import RuleTest
from waal.management.monte_carlo import ColonyModel
from waal.management.reference_set import Pool
from waal.management.the_answer import OWN, PUBLISHED, PooledAnswer, class_table, ladder_table, pooled_totals
from waal.management.weights import Weights, warn_if_few
from waal.report.style import span
from waal.steps.step import GriddedStudy


def colony_sizes(study: Study, census: pd.Series | None) -> pd.DataFrame:
    return colony_size_table(study.inputs.colony.individuals, census, study.inputs.counted_in, study.scenario_years)


def to_recent_numbers(study: Study, census: pd.Series | None) -> float:
    """The colony's recent size over the size that the study states; 1 if the census cannot say."""
    counted, recent = colony_sizes(study, census).individuals
    return 1 if np.isnan(recent) else recent / counted


def deaths_ladder(own: GriddedStudy, model: ColonyModel, pool: Pool, census: pd.Series | None) -> pd.DataFrame:
    study, step = own.study, METHOD_STEPS[own.study.bycatch.method]
    birds, pooled = study.inputs.colony.individuals, pooled_totals(pool)
    the_sum = own.stored_table(step, f"bycatch_{step}")
    assert the_sum is not None
    counted, recent = colony_sizes(study, census).pairs
    pairs = f", {recent:,.0f} pairs against {counted:,.0f}" if recent > 0 and counted > 0 and recent != counted else ""
    rungs = {
        f"the sum, for {span(study.inputs.years)}": (the_sum.bycatch.sum(), birds),
        f"the fishing of {span(study.scenario_years)}": (model.fishing.deaths().sum(), birds),
        f"the mean of the {len(pool.members)} models": tuple(pooled.loc["mean"]),
        "the median of the weighted draws": tuple(pooled.loc["median"]),
        f"the colony's recent numbers{pairs}": tuple(pooled.loc["recent"]),
    }
    table = pd.DataFrame(rungs.values(), list(rungs), ["bycatch", "birds"])
    table["is_drawn"] = [False, False, False, True, True]
    return ladder_table(table if pool.weights.effective_draws else table[:-1])


def _log_evidence(pool: Pool) -> float:
    return float(logsumexp(pool.outcomes[BASELINE].log_weight))


def _anchored_tables(study: Study, anchor: PublishedEstimate, own: PooledAnswer) -> dict[str, pd.DataFrame]:
    share, members = study.inputs.colony.share, own.benefit.pool.members
    with located(study.place("bycatch", "published_estimate")):
        pool = Pool({name: anchored(each, anchor, share, study.uncertainty) for name, each in members.items()})
    draws = pool.outcomes[BASELINE]
    warn_if_few(Weights(draws.log_weight, draws.draw).effective_draws, draws.draw.nunique(), "the anchored answer")
    tables = PooledAnswer(replace(own.benefit, pool=pool), RuleTest(pool, own.test.rule)).tables()
    likelihood = np.exp(_log_evidence(pool) - _log_evidence(own.benefit.pool))
    return tables | {"answer": tables["answer"].assign(relative_likelihood=likelihood)}


def answer_tables(study: Study, own: PooledAnswer) -> dict[str, pd.DataFrame]:
    """The tables answer, answer_classes and, if there is a rule, rule_grid."""
    answers = {OWN: own.tables()}
    if anchor := study.bycatch.anchor:
        answers[PUBLISHED] = _anchored_tables(study, anchor, own)
    answers[OWN]["answer"]["relative_likelihood"] = 1.0
    tables = {
        name: stacked({key: each[name] for key, each in answers.items()}, "catchability") for name in answers[OWN]
    }
    return tables | {"answer_classes": class_table(own.benefit.pool)}
