"""Step 03b: the catchability method, Becker's approach 2.

1. Catchability is such that all populations together lose BPUE x hooks: beta = BPUE x sum(H) / sum(H x B).
2. If the whole species were spread as a class is, its deaths would be beta x H x D_class.
3. The colony takes its share of the species, which is the same in every cell.
4. Each class takes its share of the colony, p.

The formula is `exposure`, in waal's bycatch/encounter.py. docs/own-steps.md shows how to try another.

Reads:  step 00; bycatch.yaml.
Writes: tables catchability_03b, bycatch_03b, mass_balance_03b; grid and figures bycatch_03b.
"""

from waal import Step, bycatch, report, run_step, steps


def main(step: Step) -> None:
    settings = step.study.bycatch
    estimate = bycatch.estimate_bycatch("catchability", step.counted_effort, step.birds, settings.deaths_per_1000_hooks)
    catchability = bycatch.catchability_table(estimate)
    deaths = bycatch.bycatch_table(estimate)

    step.write_table("catchability_03b", catchability.assign(bpue_source=settings.bpue_source))
    step.show(*report.beta_summary(catchability))
    steps.write_estimate(step, estimate, deaths)


if __name__ == "__main__":
    run_step("03b", main)
