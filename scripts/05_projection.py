"""Step 05: per-capita mortality into the stage matrix.

Survival measured in the field already includes the bycatch h of its years, so the baseline is the field rates as they
stand, and natural survival is s / (1 - h). Where scenario_years are other years, `recent` puts their bycatch back in.

Reads:  the bycatch table of the `method` in bycatch.yaml; demography.yaml; the census, if there is one.
Writes: tables bycatch, bycatch_by_class, growth, mortality, stages, matrix, vital_rates, projection;
        figures projection, mortality, elasticity; for a study with `life`, table life_rates and stages.yaml.
"""

from waal import Step, bycatch, config, demography, report, run_step, steps


def main(step: Step) -> None:
    study, inputs, cycle = step.study, step.study.inputs, step.study.demography
    method = study.bycatch.method
    # 1. Each class's per-capita mortality h: when the vital rates were measured, and under recent fishing.
    deaths = step.table(f"bycatch_{config.METHOD_STEPS[method]}")
    measured, recent = steps.measured_and_recent_mortality(step)
    by_class = bycatch.class_table(deaths, step.birds, measured, recent)
    # 2. Take that bycatch out of field survival, and put each scenario's back in.
    demography.require_possible(cycle, measured)
    natural = demography.natural_rates(cycle, measured)
    scenarios = {config.BASELINE: demography.fished_rates(cycle, natural, measured), config.NO_BYCATCH: natural}
    if study.scenario_years != study.vital_rate_years:
        scenarios[config.RECENT] = demography.fished_rates(cycle, natural, recent)
    # 3. The stage matrix at each scenario's rates, and the pairs that it leads to.
    growth = demography.for_each_scenario(demography.growth_table, cycle, scenarios)
    rates = demography.for_each_scenario(demography.vital_rate_table, cycle, scenarios)
    mortality = demography.mortality_table(cycle, measured)
    start = demography.projection_start(cycle.projection, inputs, step.census, inputs.years[0])
    projection = demography.projection_table(cycle, scenarios, start)

    step.write_table("bycatch", deaths.assign(method=method))
    step.write_table("bycatch_by_class", by_class.assign(method=method))
    step.write_table("growth", growth.assign(method=method))
    step.write_table("mortality", mortality)
    step.write_table("stages", demography.for_each_scenario(demography.stage_table, cycle, scenarios))
    step.write_table("matrix", demography.for_each_scenario(demography.entry_table, cycle, scenarios))
    step.write_table("vital_rates", rates)
    step.write_table("projection", projection)
    steps.write_life(step, rates)
    step.write_figures(report.projection_figures(study, step.written, step.census))
    step.show(*report.class_summary(by_class, method, study))
    step.show(*report.growth_summary(growth, study))
    step.show(*report.elasticity_summary(rates, study))
    step.say(report.growth_sentence(growth, study), report.pairs_sentence(projection, start))


if __name__ == "__main__":
    run_step("05", main)
