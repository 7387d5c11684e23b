"""Step 07: intervals and chances, from a seeded Monte Carlo.

Catch rates, pair counts, vital rates and efficacies are drawn, and blocks of cells are reweighted. All scenarios share
the draws. A draw that implies natural survival above 1 has no weight; the others are weighed by how well their growth
fits the census. Then each draw is asked how many hooks would need mitigation.

Reads:  step 05 and those before it; scenarios.yaml; uncertainty.yaml; the census, if there is one.
Writes: tables uncertainty, uncertainty_classes, _fisheries, _rates, _drivers and _pairs, coverage_needed and
        riskiest_hooks; their figures.
"""

from waal.config.scenarios import BASELINE
from waal.errors import warn
from waal.management import coverage, monte_carlo
from waal.management.draws import drawn_inputs, fixed_inputs, rate_spreads, varying
from waal.management.fans import fan_table, final_chance_of_halving
from waal.management.outcomes import baseline_table
from waal.pipeline.script import run_step
from waal.report import sentences
from waal.report.uncertainty import drivers_figure, fans_figure, intervals_figure
from waal.steps.scenarios import build_scenarios, monte_carlo_model, scenario_start, stated_efficacies
from waal.steps.step import Step


def main(step: Step) -> None:
    study, settings, colony = step.study, step.study.uncertainty, step.study.inputs.colony.name
    fishing, scenarios = build_scenarios(step, settings.block_degrees)
    model = monte_carlo_model(step, fishing)
    if model.method == "overlap" and "pairs" in settings.vary:
        warn("Under method: overlap, drawn pair counts change the colony's size but not its local share.")

    efficacies = stated_efficacies(step, scenarios)
    fixed = fixed_inputs(model.rates, model.pairs, model.cycle, efficacies, model.block_count)
    drawn = drawn_inputs(fixed, model.rates, model.cycle, settings)
    draws = varying(fixed, drawn, settings.vary)
    outcomes = monte_carlo.simulate(model, scenarios, draws, settings.draws)

    projected = min(settings.draws, settings.projection_draws)
    sample = monte_carlo.Sample(model, draws.part(slice(projected)))
    fans = fan_table(sample, scenarios, scenario_start(step), settings, projected)

    stated = baseline_table(scenarios, model.cycle, study.scenarios.measures)
    table = monte_carlo.interval_table(outcomes).merge(stated)
    table["chance_of_halving"] = final_chance_of_halving(fans)

    ranking = coverage.riskiest_hooks(fishing, scenarios[BASELINE].response(model.cycle))
    needed = coverage.coverage_needed(model, draws, settings.draws, study.scenarios.measures, ranking)

    note = sentences.draws_note(settings.draws, model.census)
    step.write_table("uncertainty", table.assign(note=note, weighed_by_census=model.census is not None))
    step.write_table("uncertainty_classes", monte_carlo.class_interval_table(outcomes))
    step.write_table("uncertainty_fisheries", coverage.fishery_chances(model, draws, settings.draws))
    step.write_table("uncertainty_rates", rate_spreads(model.rates, draws))
    step.write_table("uncertainty_pairs", fans)
    step.write_table("coverage_needed", needed)
    step.write_table("riskiest_hooks", ranking)
    own_baselines = sentences.own_baseline_note(table)
    fans_note = sentences.draws_note(projected, model.census)
    step.write_figure("uncertainty", intervals_figure(table, colony), f"{note} {own_baselines}")
    step.write_figure("uncertainty_pairs", fans_figure(fans, table, colony), f"{fans_note} {own_baselines}")
    if settings.vary:
        drivers = monte_carlo.driver_table(model, scenarios, fixed, drawn, settings.vary, settings.draws)
        step.write_table("uncertainty_drivers", drivers)
        drivers_note = "One input at a time, before any weighing."
        step.write_figure("uncertainty_drivers", drivers_figure(drivers, table), drivers_note)

    step.say(*sentences.interval_sentences(table), own_baselines)
    step.say(*sentences.needed_sentences(needed))
    step.say(sentences.impossible_draws_sentence(table), note)


if __name__ == "__main__":
    run_step("07", main)
