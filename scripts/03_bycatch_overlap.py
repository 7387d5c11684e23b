"""Step 03: the overlap method, Becker's approach 1. It is kept for comparison, and not recommended.

Deaths are alpha x s x H x p in each cell where the class occurs: the catch rate per hook, the colony's local
share, the hooks and the class's share of the colony. A cell with one bird counts as much as a cell with a thousand.

Reads:  step 00; bycatch.yaml.
Writes: tables bycatch_03, mass_balance_03; grid and figures bycatch_03.
"""

from waal.bycatch.methods import bycatch_table, estimate_bycatch
from waal.pipeline.estimates import write_estimate
from waal.pipeline.script import run_step
from waal.pipeline.step import Step


def main(step: Step) -> None:
    estimate = estimate_bycatch("overlap", step.counted_effort, step.birds, step.study.bycatch.deaths_per_1000_hooks)
    write_estimate(step, estimate, bycatch_table(estimate))
    step.say("This method ignores how dense the birds are; it is here for comparison.")


if __name__ == "__main__":
    run_step("03", main)
