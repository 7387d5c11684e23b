"""Step 03: the overlap method, Becker's approach 1. It is kept for comparison, and not recommended.

1. Every hook kills at the catch rate, however many birds are there: all deaths are BPUE x H.
2. The colony takes its local share of them, s.
3. Each class takes its share of the colony, p, wherever it occurs.

The formula is `exposure`, in waal's bycatch/encounter.py. docs/own-steps.md shows how to try another.

Reads:  step 00; bycatch.yaml.
Writes: tables bycatch_03, mass_balance_03; grid and figures bycatch_03.
"""

from waal import Step, bycatch, run_step, steps


def main(step: Step) -> None:
    rates = step.study.bycatch.deaths_per_1000_hooks
    estimate = bycatch.estimate_bycatch("overlap", step.counted_effort, step.birds, rates)
    deaths = bycatch.bycatch_table(estimate)

    steps.write_estimate(step, estimate, deaths)
    step.say("This method ignores how dense the birds are; it is here for comparison.")


if __name__ == "__main__":
    run_step("03", main)
