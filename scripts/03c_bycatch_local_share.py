"""Step 03c: the local-share method, Becker's approach 3 and the default.

With beta as in 03b, all populations lose beta x H x B birds in a cell, and the colony takes its local share s
of them. Those deaths are split among the classes by p x D_class, or by p alone where no class map has birds.

Reads:  step 00; bycatch.yaml.
Writes: tables catchability_03c, bycatch_03c, mass_balance_03c, method_comparison, sensitivity_03c; their figures.
"""

from waal.bycatch.comparison import local_share_sensitivity, method_comparison
from waal.bycatch.methods import bycatch_table, catchability_table, estimate_bycatch
from waal.pipeline.estimates import write_estimate
from waal.pipeline.script import run_step
from waal.pipeline.step import Step
from waal.report.bycatch import comparison_figure, sensitivity_figure


def main(step: Step) -> None:
    inputs, settings = step.study.inputs, step.study.bycatch
    estimate = estimate_bycatch("local_share", step.counted_effort, step.birds, settings.deaths_per_1000_hooks)
    catchability = catchability_table(estimate)
    comparison = method_comparison(step.counted_effort, step.birds, settings, inputs.years)
    sensitivity = local_share_sensitivity(step.mean_effort, step.birds, settings, inputs.other_pair_counts)

    step.write_table("catchability_03c", catchability.assign(bpue_source=settings.bpue_source))
    step.write_table("method_comparison", comparison)
    step.write_table("sensitivity_03c", sensitivity)
    step.write_figure("method_comparison", comparison_figure(comparison, inputs.colony.name, inputs.fisheries))
    step.write_figure("sensitivity_03c", sensitivity_figure(sensitivity, inputs.colony.name, inputs.fisheries))

    for row in catchability.itertuples():
        step.say(
            f"{row.fishery}: {row.hooks:,.0f} hooks a year south of {settings.north_limit:g} x BPUE "
            f"{row.bpue_per_1000_hooks:g} = {row.all_population_bycatch:,.0f} birds of all populations."
        )
    write_estimate(step, estimate, bycatch_table(estimate))
    if settings.bpue_source:
        step.say(f"BPUE: {settings.bpue_source}")


if __name__ == "__main__":
    run_step("03c", main)
