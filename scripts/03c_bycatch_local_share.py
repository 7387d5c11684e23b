"""Step 03c: the local-share method, Becker's approach 3 and the default.

The four steps below are the method. Change one, and every later step that uses this method follows.

Reads:  step 00; bycatch.yaml.
Writes: tables catchability_03c, bycatch_03c, mass_balance_03c, method_comparison, sensitivity_03c; their figures.
"""

import xarray as xr

from waal import Step, bycatch, report, run_step, spatial, steps


def estimate_deaths(
    hooks: spatial.Effort, birds: spatial.Birds, bpue_per_1000_hooks: dict[str, float]
) -> bycatch.Estimate:
    totals = bycatch.fishery_totals(hooks, birds, bpue_per_1000_hooks)
    # 1. Catchability: such that all populations together lose BPUE x hooks.
    beta = totals.bpue_per_hook * totals.hooks / totals.encounters
    return bycatch.estimate_from("local_share", hooks, birds, bpue_per_1000_hooks, beta, deaths_per_hook)


def deaths_per_hook(birds: spatial.Birds) -> xr.DataArray:
    """Maps for one season's birds. Each is then multiplied by beta, and by that season's hooks."""
    # 2. All deaths, of every population: in proportion to the density of the species, B.
    all_deaths = birds.density
    # 3. The colony's local share of them, s.
    colony_deaths = all_deaths * birds.local_share
    # 4. The classes: by p x D_class, or by p alone where no class map has birds.
    return colony_deaths * birds.class_split


def main(step: Step) -> None:
    inputs, settings = step.study.inputs, step.study.bycatch
    estimate = estimate_deaths(step.counted_effort, step.birds, settings.deaths_per_1000_hooks)
    catchability = bycatch.catchability_table(estimate)
    comparison = bycatch.method_comparison(step.counted_effort, step.birds, settings, inputs.years)
    sensitivity = bycatch.local_share_sensitivity(step.mean_effort, step.birds, settings, inputs.other_pair_counts)

    step.write_table("catchability_03c", catchability.assign(bpue_source=settings.bpue_source))
    step.write_table("method_comparison", comparison)
    step.write_table("sensitivity_03c", sensitivity)
    labels = inputs.colony.name, inputs.fisheries, inputs.years
    step.write_figure("method_comparison", report.comparison_figure(comparison, *labels))
    step.write_figure("sensitivity_03c", report.sensitivity_figure(sensitivity, *labels))

    step.show(*report.beta_summary(catchability))
    steps.write_estimate(step, estimate, bycatch.bycatch_table(estimate))
    step.show(*report.methods_summary(comparison))
    step.say(f"Only hooks south of latitude {settings.north_limit:g} count.")
    if settings.bpue_source:
        step.say(f"Catch rates: {settings.bpue_source}")


if __name__ == "__main__":
    run_step("03c", main)
