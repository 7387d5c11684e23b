"""Step 04: from studies and observer data to a catch rate for each region and fishery.

A region's rate is the mean of its studies, weighted by sample size, recency and quality. A study that spans
regions is shared among them. A region with no study takes the fishery's global rate, and is listed as a gap.

Reads:  step 00; bpue_studies and observer in inputs.yaml; regions.yaml; review.yaml; bycatch.yaml.
Writes: tables regional_bpue, study_weights, bpue_gaps, observer_*; grids regional_bpue, regions; their figures.
"""

from waal.bycatch.regional import estimate_regional, gap_table, regional_catchability, regional_rates
from waal.bycatch.review import regional_bpue, weigh_studies
from waal.pipeline.method import with_cryptic_deaths
from waal.pipeline.observers import all_studies
from waal.pipeline.script import run_step
from waal.pipeline.step import Step
from waal.report.maps import category_map_figure
from waal.report.review import forest_figure, observer_figure, study_map_figure


def main(step: Step) -> None:
    inputs, bycatch, settings, regions = step.study.inputs, step.study.bycatch, step.study.review, step.regions
    observed, studies = all_studies(step.study)
    weighed = weigh_studies(studies, step.all_hooks, regions, settings)
    review = regional_bpue(
        weighed, regions.names, {name: bycatch.bpue_per_1000_hooks[name] for name in inputs.fisheries}
    )
    rates = regional_rates(with_cryptic_deaths(review, bycatch))
    estimate = estimate_regional(step.counted_effort, step.birds, regions, rates, bycatch.regional_allocation)
    gaps = gap_table(review, regional_catchability(estimate, regions, rates))

    for name, table in {"regional_bpue": review, "study_weights": weighed, "bpue_gaps": gaps, **observed}.items():
        step.write_table(name, table)
    step.write_grid("regional_bpue", 1000 * estimate.bpue_per_hook, "birds per 1000 hooks")
    step.write_grid("regions", (regions.index + 1).assign_attrs(flag_meanings=regions.names), "1")
    step.write_figure("regions", category_map_figure(regions.index, regions.names, "Regions", inputs.colony))
    step.write_figure(
        "bpue_forest", forest_figure(weighed, review), bycatch.bpue_source and f"Global rates: {bycatch.bpue_source}"
    )
    step.write_figure("bpue_study_map", study_map_figure(step.all_hooks, weighed, inputs.colony), inputs.effort_credit)
    if observed:
        rates_seen = observed["observer_rates"]
        step.write_figure("observer_rates", observer_figure(rates_seen), " ".join(rates_seen.credit.unique()))
        for row in rates_seen[rates_seen.by == "all"].itertuples():
            step.say(
                f"{row.name}: {row.birds:,.0f} birds on {row.hooks:,.0f} hooks, "
                f"{row.bpue_per_1000_hooks:.3g} per 1000 ({row.lower:.3g} to {row.upper:.3g})."
            )
    step.say(
        f"{len(studies)} studies give rates for {(review.studies > 0).sum()} of {len(review)} region x fishery strata."
    )
    for gap in gaps.head(1).itertuples():
        step.say(
            f"{gaps.percent_of_total.sum():.0f}% of the deaths are in strata that take the global rate; "
            f"the largest is {gap.region}, {gap.fishery}, with {gap.colony_bycatch:,.1f} birds a year."
        )


if __name__ == "__main__":
    run_step("04", main)
