"""Step 07: intervals and chances, pooled over the reference set, from a seeded Monte Carlo.

Catch rates, pair counts, vital rates and efficacies are drawn, and blocks of cells are reweighted. All models and
scenarios use the same random numbers. A draw that implies natural survival above 1 has no weight; the others are weighed
by how well their growth fits the census. Then the rule is tested at each line of latitude.

Reads:  steps 05 and 06b and those before them; scenarios.yaml; uncertainty.yaml; the census, if there is one.
Writes: tables reference_set, reference_axes, reference_shares, chances, latitude_line, latitude_line_models, uncertainty,
        uncertainty_classes, _fisheries, _bearable, _pairs, _rates, _drivers, coverage_needed, riskiest_hooks; figures.
"""

import pandas as pd

from waal import Step, config, management, report, run_step, steps


def pooled_tables(step: Step, simulation: steps.MonteCarlo) -> dict[str, pd.DataFrame]:
    """Over all the models of the reference set."""
    own, pool = simulation.own, simulation.pool()
    fans = pool.fans(steps.scenario_start(step), step.study.uncertainty)
    stated = management.baseline_table(own.scenarios, own.model.cycle, step.study.scenarios.measures)
    intervals = management.interval_table(pool.outcomes).merge(stated)
    intervals["chance_of_halving"] = management.final_chance_of_halving(fans)
    is_weighed = own.model.census is not None or own.model.later_counts is not None
    tables = {
        "reference_set": pool.model_table(),
        "reference_shares": pool.share_table(),
        "chances": pool.chance_table(),
        "uncertainty": intervals.assign(note=report.pool_note(pool), weighed_by_census=is_weighed),
        "uncertainty_classes": management.class_interval_table(pool.outcomes),
        "uncertainty_fisheries": pool.fishery_chances(),
        "uncertainty_bearable": pool.bearable_deaths(),
        "uncertainty_pairs": fans,
    }
    tables |= simulation.rule_tables(pool)
    return tables | simulation.axis_tables(tables)


def own_model_tables(step: Step, simulation: steps.MonteCarlo) -> dict[str, pd.DataFrame]:
    """On the study's own model alone, and on each alternative to it."""
    study, own = step.study, simulation.own
    ranking = management.riskiest_hooks(own.model.fishing, own.scenarios[config.BASELINE].response(own.model.cycle))
    coverage = management.coverage_needed(own.model, own.draws, own.count, study.scenarios.measures, ranking)
    tables = {
        "chances": management.own_chances(simulation.alternatives(), "alternative"),
        "riskiest_hooks": ranking,
        "coverage_needed": coverage,
        "uncertainty_rates": management.rate_spreads(own.model.rates, own.draws).assign(unit=study.rate_unit),
    }
    if study.uncertainty.vary:
        tables["uncertainty_drivers"] = simulation.driver_table()
    return tables


def write_figures(step: Step, tables: dict[str, pd.DataFrame]) -> None:
    study, intervals, colony = step.study, tables["uncertainty"], step.study.inputs.colony.name
    note = f"{intervals.note[0]} {report.own_baseline_note(intervals)}"
    fans_note = f"At most {study.uncertainty.projection_draws:,} of the draws are projected. {note}"
    step.write_figure("uncertainty", report.intervals_figure(intervals, colony), note)
    fans = report.fans_figure(tables["uncertainty_pairs"], intervals, colony)
    step.write_figure("uncertainty_pairs", fans, fans_note)
    if "latitude_line" in tables:
        step.write_figure("latitude_line", report.line_figure(tables, study), intervals.note[0])
    if study.alternatives.reference_set:
        step.write_figure("reference_set", report.models_figure(tables, study), intervals.note[0])
    if "uncertainty_drivers" in tables:
        note = f"One input at a time, before any weighing. {report.own_model_note(study)}"
        step.write_figure("uncertainty_drivers", report.drivers_figure(tables["uncertainty_drivers"], intervals), note)


def main(step: Step) -> None:
    simulation = steps.MonteCarlo(step)
    pooled = pooled_tables(step, simulation)
    alone = own_model_tables(step, simulation)
    tables = alone | pooled | {"chances": pd.concat([pooled["chances"], alone["chances"]])}
    step.write_tables(tables)
    write_figures(step, tables)

    intervals = tables["uncertainty"]
    step.say(*report.interval_sentences(intervals), report.own_baseline_note(intervals))
    step.say(*report.line_sentences(tables.get("latitude_line")))
    step.say(report.impossible_draws_sentence(intervals), intervals.note[0])


if __name__ == "__main__":
    run_step("07", main)
