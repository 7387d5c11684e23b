"""Step 03: the overlap method, Becker's approach 1. It is kept for comparison, and not recommended.

A cell with one bird counts as much as a cell with a thousand.
The four steps below are the method. Change one, and every later step that uses this method follows.

Reads:  step 00; bycatch.yaml.
Writes: tables bycatch_03, mass_balance_03; grid and figures bycatch_03.
"""

import xarray as xr

from waal import Step, bycatch, run_step, spatial, steps


def estimate_deaths(
    hooks: spatial.Effort, birds: spatial.Birds, bpue_per_1000_hooks: dict[str, float]
) -> bycatch.Estimate:
    totals = bycatch.fishery_totals(hooks, birds, bpue_per_1000_hooks)
    # 1. Catchability: the catch rate itself.
    beta = totals.bpue_per_hook
    return bycatch.estimate_from("overlap", hooks, birds, bpue_per_1000_hooks, beta, deaths_per_hook)


def deaths_per_hook(birds: spatial.Birds) -> xr.DataArray:
    """Maps for one season's birds. Each is then multiplied by beta, and by that season's hooks."""
    # 2. All deaths: the same for every hook, however many birds are there.
    all_deaths = xr.ones_like(birds.density)
    # 3. The colony's local share of them, s.
    colony_deaths = all_deaths * birds.local_share
    # 4. The classes: each takes its share of the colony, p, wherever it occurs.
    return colony_deaths * birds.class_shares * (birds.class_maps > 0)


def main(step: Step) -> None:
    estimate = estimate_deaths(step.counted_effort, step.birds, step.study.bycatch.deaths_per_1000_hooks)
    steps.write_estimate(step, estimate, bycatch.bycatch_table(estimate))
    step.say("This method ignores how dense the birds are; it is here for comparison.")


if __name__ == "__main__":
    run_step("03", main)
