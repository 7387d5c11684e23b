"""Step 06: what would stop the decline.

Each scenario's actions change recent hooks or deaths, with beta kept as it was. Then come the searches: the least
coverage of each measure that gives lambda >= 1, where ending bycatch gains most, and which cells to close.

Reads:  step 05 and those before it; scenarios.yaml, and any tables of rules that it names; regions.yaml.
Writes: tables scenarios, scenario_classes, scenario_pairs, sweeps, least_coverage, efficacy_coverage, priorities,
        closure_curve, closure_plan, limits; grids/closure_plan.geojson; their figures.
"""

from waal import Step, config, management, report, run_step, steps


def main(step: Step) -> None:
    study = step.study
    # 1. Cut recent fishing into strata, and work out each scenario and each cell of a sweep on them.
    fishing, scenarios = steps.build_scenarios(step)
    outcomes = steps.scenario_outcomes(step, scenarios)
    sweeps = steps.sweep_tables(study, fishing)
    # 2. Search the same strata for what would be enough.
    response = scenarios[config.BASELINE].response(study.demography)
    coverage = management.least_coverage(fishing, response, study.scenarios.measures)
    by_efficacy = management.efficacy_by_coverage(fishing, response)
    priorities = management.priorities(fishing, response)
    closure = steps.best_closure(step, fishing, response)

    step.write_tables(outcomes, sweeps)
    step.write_table("least_coverage", coverage)
    step.write_table("efficacy_coverage", by_efficacy)
    step.write_table("priorities", priorities)
    step.write_table("closure_curve", closure.curve)
    step.write_table("closure_plan", closure.summary)
    step.write_shape("closure_plan", management.outline(step.grid, closure.cells))
    step.write_figures(report.management_figures(study, step.written, step.census, step.grid, closure.cells))
    step.say(*report.management_sentences(study, step.written))


if __name__ == "__main__":
    run_step("06", main)
