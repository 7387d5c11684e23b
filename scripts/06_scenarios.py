"""Step 06: what would stop the decline.

Each scenario's actions change the baseline's hooks or deaths, with beta kept as it was. Then come the searches:
the least coverage of each measure that gives lambda >= 1, where ending bycatch gains most, and which cells to close.

Reads:  step 05 and those before it; scenarios.yaml; regions.yaml.
Writes: tables scenarios, scenario_classes, scenario_pairs, least_coverage, efficacy_coverage, priorities,
        closure_curve, closure_plan, limits; grids/closure_plan.geojson; their figures.
"""

from functools import partial

from waal.config.scenarios import BASELINE
from waal.demography.limits import counted_classes, limits_table
from waal.demography.response import Response
from waal.io.counts import read_census
from waal.management import answers, closures
from waal.management.outcomes import scenario_tables
from waal.pipeline.scenarios import build_scenarios, chosen_estimate, rates_by_region, scenario_start
from waal.pipeline.script import run_step
from waal.pipeline.step import Step
from waal.report import scenarios as figures
from waal.report import sentences


def main(step: Step) -> None:
    settings, cycle, inputs = step.study.scenarios, step.study.demography, step.study.inputs
    fishing, scenarios = build_scenarios(step)
    response = Response.around(cycle, fishing.mortality(fishing.deaths()))
    tables = scenario_tables(scenarios, cycle, settings.measures, scenario_start(step))

    tables["least_coverage"] = answers.least_coverage(fishing, response, settings.measures)
    tables["efficacy_coverage"] = answers.efficacy_by_coverage(fishing, response)
    tables["priorities"] = answers.priorities(fishing, response)
    cells = closures.closable(
        step.counted_effort, chosen_estimate(step, rates_by_region(step)), step.regions, settings.planner
    )
    plan = closures.plan_closure(
        *cells, partial(answers.growth_without, fishing, response), settings.planner.hooks_given_up
    )
    tables |= {"closure_curve": plan.curve, "closure_plan": plan.summary}

    counted = counted_classes(cycle, settings.limits)
    deaths = tables["scenario_classes"].query("age_class in @counted").groupby("scenario", sort=False).bycatch.sum()
    tables["limits"] = limits_table(fishing.class_sizes[counted].sum(), deaths[BASELINE], settings.limits)
    tables["scenarios"]["risk_ratio"] = deaths.to_numpy() / tables["limits"].set_index("limit").birds_per_year["PST"]

    for name, table in tables.items():
        step.write_table(name, table)
    step.write_shape("closure_plan", closures.outline(step.grid, plan.cells))
    drawn = figures.scenario_figures(tables, read_census(inputs.counts), step.grid, plan.cells, inputs)
    for name, (figure, note) in drawn.items():
        step.write_figure(name, figure, note)

    step.say(*sentences.scenario_sentences(tables["scenarios"]))
    step.say(*sentences.coverage_sentences(tables["least_coverage"]))
    step.say(sentences.closure_sentence(plan.summary))
    step.say(*sentences.limit_sentences(tables["limits"]))


if __name__ == "__main__":
    run_step("06", main)
