"""Step 06: what would stop the decline.

Each scenario's actions change recent hooks or deaths, with beta kept as it was. Then come the searches: the least
coverage of each measure that gives lambda >= 1, where ending bycatch gains most, and which cells to close.

Reads:  step 05 and those before it; scenarios.yaml; regions.yaml.
Writes: tables scenarios, scenario_classes, scenario_pairs, least_coverage, efficacy_coverage, priorities,
        closure_curve, closure_plan, limits; grids/closure_plan.geojson; their figures.
"""

from functools import partial

from waal import Step, config, demography, io, management, report, run_step, steps


def main(step: Step) -> None:
    settings, cycle, inputs = step.study.scenarios, step.study.demography, step.study.inputs
    # 1. Cut recent fishing into strata, and set each scenario on them.
    fishing, scenarios = steps.build_scenarios(step)
    response = scenarios[config.BASELINE].response(cycle)
    # 2. Each scenario's deaths, growth and pairs.
    tables = management.scenario_tables(scenarios, cycle, settings.measures, steps.scenario_start(step))
    # 3. How much mitigation is enough, and where it gains most.
    tables["least_coverage"] = management.least_coverage(fishing, response, settings.measures)
    tables["efficacy_coverage"] = management.efficacy_by_coverage(fishing, response)
    tables["priorities"] = management.priorities(fishing, response)
    # 4. Which cells to close.
    hooks, deaths = management.closable(
        steps.planner_effort(step), steps.chosen_estimate(step), step.regions, settings.planner
    )
    growth_without = partial(management.growth_without, fishing, response)
    plan = management.plan_closure(hooks, deaths, growth_without, settings.planner.hooks_given_up)
    tables["closure_curve"], tables["closure_plan"] = plan.curve, plan.summary
    # 5. Deaths against the limits that agencies use.
    limits, ratios = demography.scenario_limits(cycle, fishing.class_sizes, tables["scenario_classes"], settings.limits)
    tables["scenarios"]["risk_ratio"] = ratios
    tables["limits"] = demography.with_break_even(limits, response.break_even(fishing.mortality(fishing.deaths())))

    step.write_tables(tables)
    step.write_shape("closure_plan", management.outline(step.grid, plan.cells))
    drawn = report.scenario_figures(tables, io.read_census(inputs.counts), step.grid, plan.cells, inputs)
    even_maps = report.even_maps_note(step.study, tables["scenario_classes"])
    for name, (figure, note) in drawn.items():
        if name in ("priorities", "closure_plan", "closure_curve"):
            note = f"{note} {even_maps}"
        step.write_figure(name, figure, f"{report.recent_note(step.study)} {note}")

    step.say(report.recent_note(step.study))
    step.say(*report.scenario_sentences(tables["scenarios"]))
    step.say(*report.coverage_sentences(tables["least_coverage"]))
    step.say(report.closure_sentence(plan.summary), even_maps)
    step.say(*report.limit_sentences(tables["limits"]))


if __name__ == "__main__":
    run_step("06", main)
