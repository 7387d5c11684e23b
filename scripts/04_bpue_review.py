"""Step 04: from studies and observer data to a catch rate for each region and fishery.

A region's rate is the mean of its studies, weighted by sample size, recency and quality. A study that spans
regions is shared among them. A region with no study takes the fishery's global rate, and is listed as a gap.

Reads:  step 00; bpue_studies and observer in inputs.yaml; regions.yaml; review.yaml; bycatch.yaml.
Writes: tables regional_bpue, study_weights, bpue_gaps, observer_*; grids regional_bpue, regions; their figures.
"""

from waal.bycatch.regional import estimate_regional, gap_table, regional_catchability, regional_rates
from waal.bycatch.review import regional_bpue, weigh_studies
from waal.pipeline.script import run_step
from waal.report import review as report
from waal.report.maps import category_map_figure
from waal.steps.method import with_cryptic_deaths
from waal.steps.observers import all_studies
from waal.steps.step import Step


def main(step: Step) -> None:
    study, regions = step.study, step.regions
    inputs, bycatch = study.inputs, study.bycatch
    observed, studies = all_studies(study)
    weighed = weigh_studies(studies, step.all_hooks, regions, study.review)
    review = regional_bpue(weighed, regions.names, study.global_rates)
    rates = regional_rates(with_cryptic_deaths(review, bycatch))
    estimate = estimate_regional(step.counted_effort, step.birds, regions, rates, bycatch.regional_allocation)
    gaps = gap_table(review, regional_catchability(estimate, regions, rates))

    step.write_table("regional_bpue", review)
    step.write_table("study_weights", weighed)
    step.write_table("bpue_gaps", gaps)
    step.write_tables(observed)
    step.write_grid("regional_bpue", 1000 * estimate.bpue_per_hook, "birds per 1000 hooks")
    step.write_grid("regions", (regions.index + 1).assign_attrs(flag_meanings=regions.names), "1")

    source = f"Global rates: {bycatch.bpue_source}" if bycatch.bpue_source else ""
    step.write_figure("regions", category_map_figure(regions.index, regions.names, "Regions", inputs.colony))
    step.write_figure("bpue_forest", report.forest_figure(weighed, review), source)
    study_map = report.study_map_figure(step.all_hooks, weighed, inputs.colony)
    step.write_figure("bpue_study_map", study_map, inputs.effort_credit)
    if observed:
        rates_seen = observed["observer_rates"]
        step.write_figure("observer_rates", report.observer_figure(rates_seen), " ".join(rates_seen.credit.unique()))
        step.say(*report.observer_sentences(rates_seen))
    step.say(*report.review_sentences(studies, review, gaps))


if __name__ == "__main__":
    run_step("04", main)
