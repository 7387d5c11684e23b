"""Step 04b: regional catchability, Becker's approach 4.

Each region and fishery has its own beta = alpha x sum(H) / sum(H x B), so that the deaths of all populations
there add up to its BPUE x its hooks. They are then given to the colony's classes as in 03c, or as in 03b.

Reads:  steps 00 and 04.
Writes: tables catchability_04b, bycatch_04b, bycatch_04b_by_fleet, regional_check, mass_balance_04b; their figures.
"""

from waal.bycatch import regional
from waal.bycatch.methods import estimate_bycatch
from waal.pipeline.script import run_step
from waal.report.bycatch import fishery_bars
from waal.steps.estimates import write_estimate
from waal.steps.method import with_cryptic_deaths
from waal.steps.step import Step


def main(step: Step) -> None:
    inputs, settings, regions = step.study.inputs, step.study.bycatch, step.regions
    review = with_cryptic_deaths(step.table("regional_bpue"), settings)
    rates = regional.regional_rates(review)

    estimate = regional.estimate_regional(step.counted_effort, step.birds, regions, rates, settings.regional_allocation)
    overall = estimate_bycatch(
        settings.regional_allocation, step.counted_effort, step.birds, settings.deaths_per_1000_hooks
    )
    catchability = regional.regional_catchability(estimate, regions, rates)
    check = regional.check_against_global(catchability, regions, overall)

    sources = review[["region", "fishery", "source"]].rename(columns={"source": "bpue_source"})
    step.write_table("catchability_04b", catchability.merge(sources))
    step.write_table("bycatch_04b_by_fleet", regional.fleet_table(estimate, regions, step.counted_effort))
    step.write_table("regional_check", check)
    write_estimate(step, estimate, regional.regional_bycatch_table(estimate, regions, catchability))
    panels = {
        "Birds a year, with a beta for each region": check.regional_bycatch,
        "Birds a year, with one global beta": check.global_bycatch,
    }
    title = f"{inputs.colony.name}: birds killed by region"
    note = f"Strata with a study of their own: {(review.studies > 0).sum()} of {len(review)}."
    figure = fishery_bars(title, check, "region", panels, inputs.fisheries, same_scale=True)
    step.write_figure("bycatch_04b_by_region", figure, note)

    step.say(f"One global beta gives {check.global_bycatch.sum():,.1f}; regional_check.csv shows where they differ.")


if __name__ == "__main__":
    run_step("04b", main)
