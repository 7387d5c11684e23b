"""Step 04b: regional catchability, Becker's approach 4.

Each region and fishery has its own beta = alpha x sum(H) / sum(H x B), so that the deaths of all populations
there add up to its BPUE x its hooks. They are then given to the colony's classes as in 03c, or as in 03b.

Reads:  steps 00 and 04.
Writes: tables catchability_04b, bycatch_04b, bycatch_04b_by_fleet, regional_check, mass_balance_04b; their figures.
"""

from waal import Step, bycatch, report, run_step, steps


def main(step: Step) -> None:
    settings, regions = step.study.bycatch, step.regions
    review = steps.with_cryptic_deaths(step.table("regional_bpue"), settings)
    rates = bycatch.regional_rates(review)

    estimate = bycatch.estimate_regional(step.counted_effort, step.birds, regions, rates, settings.regional_allocation)
    overall = bycatch.estimate_bycatch(
        settings.regional_allocation, step.counted_effort, step.birds, settings.deaths_per_1000_hooks
    )
    catchability = bycatch.regional_catchability(estimate, regions, rates)
    check = bycatch.check_against_global(catchability, regions, overall)

    sources = review[["region", "fishery", "source"]].rename(columns={"source": "bpue_source"})
    step.write_table("catchability_04b", catchability.merge(sources))
    step.write_table("bycatch_04b_by_fleet", bycatch.fleet_table(estimate, regions, step.counted_effort))
    step.write_table("regional_check", check)
    steps.write_estimate(step, estimate, bycatch.regional_bycatch_table(estimate, regions, catchability))
    step.write_figures(report.regional_figures(step.study, check, review))
    step.say(f"One global beta gives {check.global_bycatch.sum():,.1f}; regional_check.csv shows where they differ.")


if __name__ == "__main__":
    run_step("04b", main)
