"""Step 05: per-capita mortality into the stage matrix.

Survival measured in the field already includes the bycatch h of its years, so the baseline is the field rates as they
stand, and natural survival is s / (1 - h). Where scenario_years are other years, `recent` puts their bycatch back in.

Reads:  the bycatch table of the `method` in bycatch.yaml; demography.yaml; the census, if there is one.
Writes: tables growth, mortality, stages, matrix, vital_rates, projection; figures projection, mortality, elasticity.
"""

from waal.config.scenarios import BASELINE, NO_BYCATCH, RECENT
from waal.demography import summary
from waal.demography.life_cycle import fished_rates, mortality_table, natural_rates, require_possible
from waal.demography.projection import projection_start, projection_table
from waal.io.counts import read_census
from waal.pipeline.script import run_step
from waal.report.demography import elasticity_figure, mortality_figure, projection_figure
from waal.report.sentences import growth_sentence
from waal.report.style import labelled
from waal.steps.method import then_and_now
from waal.steps.step import Step


def main(step: Step) -> None:
    study, inputs, cycle = step.study, step.study.inputs, step.study.demography
    bycatch, recent_bycatch = then_and_now(step)
    census = read_census(inputs.counts)

    require_possible(cycle, bycatch)
    natural = natural_rates(cycle, bycatch)
    with_and_without = {BASELINE: fished_rates(cycle, natural, bycatch), NO_BYCATCH: natural}
    scenarios = with_and_without.copy()
    if study.scenario_years != study.vital_rate_years:
        scenarios[RECENT] = fished_rates(cycle, natural, recent_bycatch)
    growth = summary.for_each_scenario(summary.growth_table, cycle, scenarios)
    rates = summary.for_each_scenario(summary.vital_rate_table, cycle, scenarios)
    mortality = mortality_table(cycle, bycatch)
    start = projection_start(cycle.projection, inputs, census, inputs.years[0])
    projection = projection_table(cycle, with_and_without, start)

    step.write_table("growth", growth.assign(method=study.bycatch.method))
    step.write_table("mortality", mortality)
    step.write_table("stages", summary.for_each_scenario(summary.stage_table, cycle, scenarios))
    step.write_table("matrix", summary.for_each_scenario(summary.entry_table, cycle, scenarios))
    step.write_table("vital_rates", rates)
    step.write_table("projection", projection)
    note = f"Vital rates: {cycle.source}" if cycle.source else ""
    figure = projection_figure(projection, growth, census, inputs.colony.name, study.vital_rate_years)
    step.write_figure("projection", figure, f"{note} {inputs.counts_credit}")
    step.write_figure("mortality", mortality_figure(mortality, inputs.colony.name), note)
    classes = list(inputs.colony.labels.values())
    step.write_figure("elasticity", elasticity_figure(rates, labelled(mortality, inputs.colony), classes), note)

    ends = projection.groupby("scenario").pairs.last()
    step.say(growth_sentence(growth, study))
    step.say(
        f"{start.pairs:,.0f} pairs in {start.years[0]} (from {start.source}) become {ends[BASELINE]:,.0f} by "
        f"{start.years[-1]}, or {ends[NO_BYCATCH]:,.0f} without bycatch."
    )


if __name__ == "__main__":
    run_step("05", main)
