"""One study's risk, and what a rule would do to it."""

from copy import copy
from dataclasses import replace

import pandas as pd

from waal.config.agreement import disagreements
from waal.config.scenarios import BASELINE
from waal.config.topics import Study
from waal.demography.limits import scenario_limits
from waal.errors import Faults
from waal.management.benefit import RATIOS, RULE, leading_rows
from waal.management.latitude_line import chosen_line, poleward_areas
from waal.management.risk import drawn_risk
from waal.steps.reference_set import MonteCarlo
from waal.steps.step import Results


def _under_rule(results: Results, like: Study, edge: dict[str, float]) -> Results:
    """With no scenarios or alternatives. Nor with the models of step 06b, which may be out of date."""
    study, theirs = results.study, like.scenarios
    rule = theirs.latitude_line.model_copy(update=edge | {"compliance": [max(theirs.latitude_line.compliance)]})
    years = theirs.projection.years_compared
    projection = study.scenarios.projection.model_copy(update={"years": years, "compare_after": years})
    settings = {
        "scenarios": {},
        "sweeps": {},
        "latitude_line": rule,
        "measures": theirs.measures,
        "projection": projection,
    }
    trial = copy(results)
    trial.earlier_steps = [step for step in results.earlier_steps if step != "06b"]
    trial.study = replace(
        study,
        scenarios=study.scenarios.model_copy(update=settings),
        alternatives=study.alternatives.model_copy(update={"alternatives": {}}),
        files=study.files | {"scenarios": like.files["scenarios"]},
    )
    Faults(disagreements(trial.study, ["scenarios"])).raise_any()
    return trial


def _stated_risk(study: Study, sizes: pd.Series, deaths: dict[str, pd.Series]) -> tuple[float, list[float]]:
    """The threshold, and the risk of each of these deaths by class."""
    by_class = pd.concat(deaths, names=["scenario", "age_class"]).reset_index(name="bycatch")
    limits, risks = scenario_limits(study.demography, sizes, by_class, study.scenarios.limits)
    return limits.set_index("limit").birds_per_year["PST"], list(risks)


def assess_risk(results: Results, like: Study | None = None, edge: dict[str, float] | None = None) -> pd.Series:
    """Recent deaths over the population sustainability threshold (PST), without the rule and with it. Nothing is written.

    Args:
        results: The study's `Results`, in which step 05 has run.
        like: The study whose `latitude_line` and `measures` make the rule. Left out, it is this one.
        edge: The rule's line, as in `{"south_of": -25}`. Left out, it is the rule's own, or else that of its report.

    Returns:
        The numbers of a row of the table `comparison`, and the `edge` that was taken. Those of the rule are missing if
        none could be tested, and all but `birds` and `pst` if no catch was observed.

    Example:
        >>> row = assess_risk(results, edge={"south_of": -30})
        >>> bool(row.risk_under_rule < row.risk and np.isclose(row.risk, row.bycatch / row.pst, rtol=1e-12, atol=0))
        True
    """
    trial = _under_rule(results, like or results.study, edge or {})
    study, simulation = trial.study, MonteCarlo(trial)
    sizes = simulation.own.model.fishing.class_sizes
    deaths = pd.Series(simulation.own.model.fishing.deaths(), sizes.index)
    pst, [risk] = _stated_risk(study, sizes, {BASELINE: deaths})
    row = {"birds": sizes.sum(), "pst": pst}
    if not deaths.any():
        return pd.Series(row)
    pool = simulation.pool()
    row |= {"bycatch": deaths.sum(), "per_capita": deaths.sum() / sizes.sum(), "risk": risk}
    row |= drawn_risk(pool, study.scenarios.limits)
    if (lines := simulation.rule_tables(pool).get("latitude_line")) is None:
        return pd.Series(row)

    edge = study.scenarios.latitude_line.model_dump(include={"south_of", "north_of"}, exclude_none=True)
    lines = lines.tail(1) if edge else chosen_line(lines)  # The last line takes in all the hooks that the rule selects.
    line = lines.latitude.iloc[0]
    left = deaths - simulation.spared_by_rule(line)
    _, [_, risk_under_rule] = _stated_risk(study, sizes, {BASELINE: deaths, RULE: left})
    ratios = leading_rows(simulation.benefit_tables(pool, lines)["benefit"]).iloc[-1][RATIOS]
    row |= {"share_prevented": 1 - left.sum() / deaths.sum(), "risk_under_rule": risk_under_rule, **ratios}
    return pd.Series(row | {"edge": edge or poleward_areas(results.birds)[line].model_dump(exclude_none=True)})
