"""Step 03b: the catchability method, Becker's approach 2.

beta = alpha x sum(H) / sum(H x B) makes the deaths of all populations add up to BPUE x hooks. A class's
deaths are then beta x H x D_class x p x colony share x w: its own map, scaled to its share of the species.

Reads:  step 00; bycatch.yaml.
Writes: tables catchability_03b, bycatch_03b, mass_balance_03b; grid and figures bycatch_03b.
"""

from waal.bycatch.methods import bycatch_table, catchability_table, estimate_bycatch
from waal.pipeline.estimates import write_estimate
from waal.pipeline.script import run_step
from waal.pipeline.step import Step


def main(step: Step) -> None:
    settings = step.study.bycatch
    estimate = estimate_bycatch("catchability", step.counted_effort, step.birds, settings.deaths_per_1000_hooks)

    step.write_table("catchability_03b", catchability_table(estimate).assign(bpue_source=settings.bpue_source))
    write_estimate(step, estimate, bycatch_table(estimate))


if __name__ == "__main__":
    run_step("03b", main)
