"""Step 07: the answer, and what the rule buys, pooled over the reference set by a seeded Monte Carlo.

Catch rates, pair counts, vital rates and efficacies are drawn, and blocks of cells are reweighted. All models and
scenarios use the same random numbers. A draw that implies natural survival above 1 has no weight; the others are weighed
by how well their growth fits the census.

Reads:  the models that step 06b stored; scenarios.yaml; uncertainty.yaml; the census, if there is one.
Writes: the tables below, which docs/tables.md describes; their figures.
"""

import pandas as pd

from waal import Step, config, management, report, run_step, steps


def main(step: Step) -> None:
    study, simulation = step.study, steps.MonteCarlo(step)
    measures = study.scenarios.measures
    # 1. Draw the study's own model, and pool those of the reference set.
    own, pool = simulation.own, simulation.pool()
    tables = {"reference_set": pool.model_table(), "reference_shares": pool.share_table()}
    # 2. Test the rule at each line of latitude.
    tables |= simulation.rule_tables(pool)
    lines = tables.get("latitude_line")
    # 3. Project pairs under each scenario, and under the rule at the chosen line: pooled, and for each alternative.
    tables |= simulation.benefit_tables(pool, lines)
    # 4. The answer, at the colony's recent numbers; and again with catchability scaled to any anchor.
    tables |= simulation.answer_tables(pool, lines)
    # 5. A check: weigh the pool on the earlier counts alone, and forecast the later ones.
    tables |= simulation.forecast_tables(pool)
    # 6. Intervals for deaths and growth.
    intervals = simulation.interval_table(pool, tables["uncertainty_pairs"])
    tables["uncertainty"] = intervals = intervals.assign(note=report.pool_note(pool))
    tables["uncertainty_classes"] = management.class_interval_table(pool.outcomes)
    tables["uncertainty_fisheries"] = pool.fishery_chances()
    tables["uncertainty_bearable"] = pool.bearable_deaths()
    tables |= simulation.axis_tables(tables)
    # 7. On the study's own model alone: which hooks need mitigation, and what the spread comes from.
    ranking = management.riskiest_hooks(own.model.fishing, own.scenarios[config.BASELINE].response(own.model.cycle))
    tables["riskiest_hooks"] = ranking
    tables["coverage_needed"] = management.coverage_needed(own.model, own.draws, own.count, measures, ranking)
    tables["uncertainty_rates"] = management.rate_spreads(own.model.rates, own.draws).assign(unit=study.rate_unit)
    if study.uncertainty.vary:
        tables["uncertainty_drivers"] = simulation.driver_table()

    step.write_tables(tables)
    write_figures(step, tables)
    step.show(*report.ladder_summary(tables["deaths_ladder"]))
    step.say(*report.benefit_sentences(tables["benefit"]))
    step.say(f"Deaths a year under each scenario, in a colony of {study.inputs.colony.individuals:,.0f} birds:")
    step.say(*report.interval_sentences(intervals), report.own_baseline_note(intervals))
    step.say(*report.line_sentences(lines))
    step.say(*report.forecast_sentences(tables.get("forecast")))
    step.say(report.impossible_draws_sentence(intervals), intervals.note[0])


def write_figures(step: Step, tables: dict[str, pd.DataFrame]) -> None:
    study, inputs, intervals = step.study, step.study.inputs, tables["uncertainty"]
    colony, draws = inputs.colony.name, intervals.note[0]
    benefit = report.benefit_figure(tables["benefit_by_year"], step.census, colony, tables["answer"])
    step.write_figure("benefit", benefit, f"Efficacies are assumptions. {inputs.counts_credit}")
    note = f"{draws} {report.own_baseline_note(intervals)}"
    step.write_figure("uncertainty", report.intervals_figure(intervals, colony), note)
    step.write_figure("uncertainty_pairs", report.fans_figure(tables["uncertainty_pairs"], intervals, colony), note)
    if "latitude_line" in tables:
        step.write_figure("latitude_line", report.line_figure(tables, study), draws)
    if "forecast" in tables:
        step.write_figure(
            "forecast", report.forecast_figure(tables["forecast"], step.census, colony), inputs.counts_credit
        )
    if study.alternatives.reference_set:
        step.write_figure("reference_set", report.models_figure(tables, study), draws)
    if "uncertainty_drivers" in tables:
        note = f"One input at a time, before any weighing. {report.own_model_note(study)}"
        step.write_figure("uncertainty_drivers", report.drivers_figure(tables["uncertainty_drivers"], intervals), note)


if __name__ == "__main__":
    run_step("07", main)
