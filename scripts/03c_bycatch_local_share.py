"""Step 03c: the local-share method, Becker's approach 3 and the default.

1. Catchability is such that all populations together lose BPUE x hooks: beta = BPUE x sum(H) / sum(H x B).
2. The deaths of every population in a cell are beta x H x B, with B the density of the species.
3. The colony takes its local share of them, s.
4. The classes split those by p x D_class, or by p alone where no class map has birds.

The formula is `exposure`, in waal's bycatch/encounter.py. docs/own-steps.md shows how to try another.

Reads:  step 00; bycatch.yaml.
Writes: tables catchability_03c, bycatch_03c, mass_balance_03c, method_comparison, sensitivity_03c; their figures.
"""

from waal import Step, bycatch, report, run_step, steps


def main(step: Step) -> None:
    inputs, settings = step.study.inputs, step.study.bycatch
    hooks, birds, rates = step.counted_effort, step.birds, settings.deaths_per_1000_hooks
    estimate = bycatch.estimate_bycatch("local_share", hooks, birds, rates)
    catchability = bycatch.catchability_table(estimate)
    deaths = bycatch.bycatch_table(estimate)
    # How much the result owes to the method, the northern limit and the pair counts.
    comparison = bycatch.method_comparison(hooks, birds, settings, inputs.years)
    sensitivity = bycatch.local_share_sensitivity(step.mean_effort, birds, settings, inputs.other_pair_counts)

    step.write_table("catchability_03c", catchability.assign(bpue_source=settings.bpue_source))
    step.write_table("method_comparison", comparison)
    step.write_table("sensitivity_03c", sensitivity)
    step.write_figures(report.comparison_figures(inputs, step.written))
    step.show(*report.beta_summary(catchability))
    steps.write_estimate(step, estimate, deaths)
    step.show(*report.methods_summary(comparison))
    step.say(report.limit_sentence(step.study), report.rates_sentence(step.study))


if __name__ == "__main__":
    run_step("03c", main)
