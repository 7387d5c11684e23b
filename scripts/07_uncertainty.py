"""Step 07: intervals for deaths, growth and pairs, from a seeded Monte Carlo.

BPUE, pair counts, vital rates and efficacies are drawn, and blocks of cells are reweighted. All scenarios share
the draws. A draw that implies natural survival above 1 is kept and counted; survival is only held to at most 1.

Reads:  step 06 and those before it; uncertainty.yaml.
Writes: tables uncertainty, uncertainty_classes, uncertainty_drivers, uncertainty_pairs; their figures.
"""

from waal.errors import warn
from waal.management import monte_carlo
from waal.management.draws import drawn_inputs, fixed_inputs, varying
from waal.management.fans import fan_table
from waal.pipeline.scenarios import build_scenarios, monte_carlo_model, scenario_start, stated_efficacies
from waal.pipeline.script import run_step
from waal.pipeline.step import Step
from waal.report.sentences import impossible_draws_sentence, interval_sentences
from waal.report.uncertainty import drivers_figure, fans_figure, intervals_figure


def main(step: Step) -> None:
    settings, colony = step.study.uncertainty, step.study.inputs.colony.name
    fishing, scenarios = build_scenarios(step, settings.block_degrees)
    model = monte_carlo_model(step, fishing)
    if model.method == "overlap" and "pairs" in settings.vary:
        warn("Under method: overlap, drawn pair counts change the colony's size but not its local share.")

    fixed = fixed_inputs(
        model.units, model.pairs, model.cycle, stated_efficacies(step, scenarios), model.blocks.max() + 1
    )
    drawn = drawn_inputs(fixed, model.units, model.cycle, settings)
    draws, projected = varying(fixed, drawn, settings.vary), min(settings.draws, settings.projection_draws)
    outcomes = monte_carlo.simulate(model, scenarios, draws, settings.draws)
    fans = fan_table(
        monte_carlo.Sample(model, draws.part(slice(projected))), scenarios, scenario_start(step), settings, projected
    )
    table = monte_carlo.interval_table(outcomes).merge(
        step.table("scenarios")[["scenario", "baseline_bycatch", "impossible_stages"]]
    )
    table["chance_of_halving"] = fans.groupby("scenario", sort=False).chance_of_halving.last().to_numpy()

    spreads = "Spreads are assumptions unless a study or a standard error gives them."
    note = f"{settings.draws:,} draws. {spreads}"
    step.write_table("uncertainty", table.assign(note=note))
    step.write_table("uncertainty_classes", monte_carlo.class_interval_table(outcomes))
    step.write_table("uncertainty_pairs", fans)
    step.write_figure("uncertainty", intervals_figure(table, colony), note)
    step.write_figure("uncertainty_pairs", fans_figure(fans, table, colony), f"{projected:,} draws. {spreads}")
    if settings.vary:
        drivers = monte_carlo.driver_table(model, scenarios, fixed, drawn, settings.vary, settings.draws)
        step.write_table("uncertainty_drivers", drivers)
        step.write_figure("uncertainty_drivers", drivers_figure(drivers, table), note)

    step.say(*interval_sentences(table), impossible_draws_sentence(table), note)


if __name__ == "__main__":
    run_step("07", main)
