"""Step 07: intervals and chances, pooled over the reference set, from a seeded Monte Carlo.

Catch rates, pair counts, vital rates and efficacies are drawn, and blocks of cells are reweighted. All models and
scenarios use the same random numbers. A draw that implies natural survival above 1 has no weight; the others are weighed
by how well their growth fits the census. Then the rule is tested at each line of latitude.

Reads:  steps 05 and 06b and those before them; scenarios.yaml; uncertainty.yaml; the census, if there is one.
Writes: tables reference_set, reference_axes, reference_shares, chances, latitude_line, latitude_line_models, uncertainty,
        uncertainty_classes, _fisheries, _bearable, _pairs, _rates, _drivers, coverage_needed, riskiest_hooks; figures.
"""

from waal.config.scenarios import BASELINE
from waal.management import coverage, monte_carlo
from waal.management.draws import rate_spreads
from waal.management.fans import final_chance_of_halving
from waal.management.outcomes import baseline_table
from waal.pipeline.script import run_step
from waal.report import sentences
from waal.report.reference_set import line_figure, models_figure
from waal.report.uncertainty import drivers_figure, fans_figure, intervals_figure
from waal.steps.reference_set import MonteCarlo
from waal.steps.scenarios import scenario_start
from waal.steps.step import Step


def main(step: Step) -> None:
    study, settings, colony = step.study, step.study.uncertainty, step.study.inputs.colony.name
    measures = study.scenarios.measures
    simulation = MonteCarlo(step)
    own, pool = simulation.own, simulation.pool()

    # Pooled over the models.
    fans = pool.fans(scenario_start(step), settings)
    stated = baseline_table(own.scenarios, own.model.cycle, measures)
    intervals = monte_carlo.interval_table(pool.outcomes).merge(stated)
    intervals["chance_of_halving"] = final_chance_of_halving(fans)
    note = sentences.pool_note(pool)
    is_weighed = own.model.census is not None or own.model.later_counts is not None
    tables = {
        "reference_set": pool.model_table(),
        "reference_shares": pool.share_table(),
        "chances": pool.chance_table(simulation.alternatives()),
        "uncertainty": intervals.assign(note=note, weighed_by_census=is_weighed),
        "uncertainty_classes": monte_carlo.class_interval_table(pool.outcomes),
        "uncertainty_fisheries": pool.fishery_chances(),
        "uncertainty_bearable": pool.bearable_deaths(),
        "uncertainty_pairs": fans,
    }
    tables |= simulation.rule_tables(pool)
    tables |= simulation.axis_tables(tables)

    # On the study's own model alone.
    ranking = coverage.riskiest_hooks(own.model.fishing, own.scenarios[BASELINE].response(own.model.cycle))
    tables["riskiest_hooks"] = ranking
    tables["coverage_needed"] = coverage.coverage_needed(own.model, own.draws, own.count, measures, ranking)
    tables["uncertainty_rates"] = rate_spreads(own.model.rates, own.draws).assign(unit=study.rate_unit)
    if settings.vary:
        drivers = monte_carlo.driver_table(
            own.model, own.scenarios, simulation.fixed, simulation.drawn, settings.vary, own.count
        )
        tables["uncertainty_drivers"] = drivers
        drivers_note = f"One input at a time, before any weighing. {sentences.own_model_note(study)}"
        step.write_figure("uncertainty_drivers", drivers_figure(drivers, intervals), drivers_note)

    step.write_tables(tables)
    own_baselines = sentences.own_baseline_note(intervals)
    step.write_figure("uncertainty", intervals_figure(intervals, colony), f"{note} {own_baselines}")
    fans_note = f"At most {settings.projection_draws:,} of the draws are projected. {note} {own_baselines}"
    step.write_figure("uncertainty_pairs", fans_figure(fans, intervals, colony), fans_note)
    if "latitude_line" in tables:
        step.write_figure("latitude_line", line_figure(tables, study), note)
    if study.alternatives.reference_set:
        step.write_figure("reference_set", models_figure(tables, study), note)

    step.say(*sentences.interval_sentences(intervals), own_baselines)
    step.say(*sentences.line_sentences(tables.get("latitude_line")))
    step.say(sentences.impossible_draws_sentence(intervals), note)


if __name__ == "__main__":
    run_step("07", main)
