"""Step 06: what would stop the decline.

Each scenario's actions change recent hooks or deaths, with beta kept as it was. Then come the searches: the least
coverage of each measure that gives lambda >= 1, where ending bycatch gains most, and which cells to close.

Reads:  step 05 and those before it; scenarios.yaml; regions.yaml.
Writes: tables scenarios, scenario_classes, scenario_pairs, least_coverage, efficacy_coverage, priorities,
        closure_curve, closure_plan, limits; grids/closure_plan.geojson; their figures.
"""

from functools import partial

from waal.config.scenarios import BASELINE
from waal.demography.limits import counted_classes, counted_deaths, limits_table, risk_ratio, with_break_even
from waal.io.counts import read_census
from waal.management import answers, closures
from waal.management.outcomes import scenario_tables
from waal.pipeline.script import run_step
from waal.report import scenarios as figures
from waal.report import sentences
from waal.steps.method import chosen_estimate
from waal.steps.scenarios import build_scenarios, planner_effort, scenario_start
from waal.steps.step import Step


def main(step: Step) -> None:
    settings, cycle, inputs = step.study.scenarios, step.study.demography, step.study.inputs
    fishing, scenarios = build_scenarios(step)
    response = scenarios[BASELINE].response(cycle)

    tables = scenario_tables(scenarios, cycle, settings.measures, scenario_start(step))
    tables["least_coverage"] = answers.least_coverage(fishing, response, settings.measures)
    tables["efficacy_coverage"] = answers.efficacy_by_coverage(fishing, response)
    tables["priorities"] = answers.priorities(fishing, response)

    hooks, deaths = closures.closable(planner_effort(step), chosen_estimate(step), step.regions, settings.planner)
    growth_without = partial(answers.growth_without, fishing, response)
    plan = closures.plan_closure(hooks, deaths, growth_without, settings.planner.hooks_given_up)
    tables["closure_curve"] = plan.curve
    tables["closure_plan"] = plan.summary

    counted = counted_classes(cycle, settings.limits)
    killed = counted_deaths(tables["scenario_classes"], counted)
    limits = limits_table(fishing.class_sizes[counted].sum(), killed[BASELINE], settings.limits)
    break_even = response.break_even(fishing.mortality(fishing.deaths()))
    tables["limits"] = with_break_even(limits, break_even)
    tables["scenarios"]["risk_ratio"] = risk_ratio(killed, limits)

    step.write_tables(tables)
    step.write_shape("closure_plan", closures.outline(step.grid, plan.cells))
    drawn = figures.scenario_figures(tables, read_census(inputs.counts), step.grid, plan.cells, inputs)
    even_maps = sentences.even_maps_note(step.study, tables["scenario_classes"])
    for name, (figure, note) in drawn.items():
        if name in ("priorities", "closure_plan", "closure_curve"):
            note = f"{note} {even_maps}"
        step.write_figure(name, figure, f"{sentences.recent_note(step.study)} {note}")

    step.say(sentences.recent_note(step.study))
    step.say(*sentences.scenario_sentences(tables["scenarios"]))
    step.say(*sentences.coverage_sentences(tables["least_coverage"]))
    step.say(sentences.closure_sentence(plan.summary), even_maps)
    step.say(*sentences.limit_sentences(tables["limits"]))


if __name__ == "__main__":
    run_step("06", main)
