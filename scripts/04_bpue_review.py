"""Step 04: from studies and observer data to a catch rate for each region and fishery.

A region's rate is the mean of its studies, weighted by sample size, recency and quality. A study that spans
regions is shared among them. A region with no study takes the fishery's global rate, and is listed as a gap.

Reads:  step 00; bpue_studies and observer in inputs.yaml; regions.yaml; review.yaml; bycatch.yaml.
Writes: tables regional_bpue, study_weights, bpue_gaps, observer_*; grids regional_bpue, regions; their figures.
"""

from waal import Step, bycatch, report, run_step, steps


def main(step: Step) -> None:
    study, settings, regions = step.study, step.study.bycatch, step.regions
    observed, studies = steps.all_studies(study)
    weighed = bycatch.weigh_studies(studies, step.all_hooks, regions, study.review)
    review = bycatch.regional_bpue(weighed, regions.names, study.global_rates)
    rates = bycatch.regional_rates(steps.with_cryptic_deaths(review, settings))
    estimate = bycatch.estimate_regional(step.counted_effort, step.birds, regions, rates, settings.regional_allocation)
    gaps = bycatch.gap_table(review, bycatch.regional_catchability(estimate, regions, rates))

    step.write_table("regional_bpue", review)
    step.write_table("study_weights", weighed)
    step.write_table("bpue_gaps", gaps)
    step.write_tables(observed)
    step.write_grid("regional_bpue", 1000 * estimate.bpue_per_hook, "birds per 1000 hooks")
    step.write_grid("regions", (regions.index + 1).assign_attrs(flag_meanings=regions.names), "1")
    step.write_figures(report.review_figures(study, step.written, step.all_hooks, regions))
    step.say(*report.observer_sentences(observed["observer_rates"]) if observed else ())
    step.show(*report.review_summary(review, study))
    step.say(*report.review_sentences(studies, review, report.by_region_label(gaps, study)))


if __name__ == "__main__":
    run_step("04", main)
