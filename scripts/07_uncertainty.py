"""Step 07: the answer, and what the rule buys, pooled over the reference set by a seeded Monte Carlo.

Catch rates, pair counts, vital rates and efficacies are drawn, and blocks of cells are reweighted. All models and
scenarios use the same random numbers. A draw that implies natural survival above 1 has no weight; the others are weighed
by how well their growth fits the census.

Reads:  the models that step 06b stored; scenarios.yaml; uncertainty.yaml; the census, if there is one.
Writes: the tables below, which docs/tables.md describes; their figures.
"""

from waal import Step, report, run_step, steps


def main(step: Step) -> None:
    simulation = steps.MonteCarlo(step)
    # 1. Draw each model of the reference set, and pool them.
    pool = simulation.pool()
    # 2. Test the rule at each line of latitude.
    rule = simulation.rule_tables(pool)
    lines = rule.get("latitude_line")
    # 3. Project pairs under each scenario, and under the rule at the chosen line: pooled, and for each alternative.
    benefit = simulation.benefit_tables(pool, lines)
    # 4. The answer, at the colony's recent numbers; and again with catchability scaled to any anchor.
    answer = simulation.answer_tables(pool, lines)
    # 5. A check: weigh the pool on the earlier counts alone, and forecast the later ones.
    forecast = simulation.forecast_tables(pool)
    # 6. Intervals for deaths and growth, and the chance of stability in each cell of a sweep.
    intervals = simulation.spread_tables(pool, benefit)
    sweeps = simulation.sweep_tables(pool)
    # 7. On the study's own model alone: which hooks need mitigation, and what the spread comes from.
    own_model = simulation.own_model_tables()

    step.write_table("reference_set", pool.model_table())
    step.write_table("reference_shares", pool.share_table())
    step.write_tables(rule, benefit, answer, forecast, intervals, sweeps, own_model)
    step.write_tables(simulation.axis_tables(step.written))
    step.write_figures(report.uncertainty_figures(step.study, step.written, step.census))
    step.show(*report.ladder_summary(answer["deaths_ladder"]))
    step.say(*report.uncertainty_sentences(step.study, step.written))


if __name__ == "__main__":
    run_step("07", main)
