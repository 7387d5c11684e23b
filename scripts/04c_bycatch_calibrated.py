"""Step 04c: catchability from observed catches, for each group of fleets and years.

A study's encounters are its observed hooks x the mean of B where and when its fleet fished. A group's beta is its
studies' birds over their encounters. It is used on all of the group's hooks, so no northern limit is needed.
With `per_km2`, B is a share per km2, and beta is in km2 a hook on any grid.

Reads:  step 00; bpue_studies and observer in inputs.yaml; calibration.yaml; the quality weights in review.yaml.
Writes: tables catchability_04c, studies_04c, bycatch_04c, bycatch_04c_by_group, bycatch_04c_by_fleet, mass_balance_04c;
        their figures.
"""

from waal import Step, StudyError, bycatch, report, run_step, steps


def main(step: Step) -> None:
    study, inputs = step.study, step.study.inputs
    groups = steps.calibration_groups(step)
    studies = steps.calibration_studies(step, groups)
    if reason := bycatch.why_not_calibrated(studies, inputs.fisheries, groups):
        if study.bycatch.is_calibrated:
            raise StudyError(f"{study.place('bycatch', 'method')}: the method is calibrated, but {reason}")
        step.skip(reason)
        return

    observed = bycatch.group_catchability(studies, groups, study.calibration.least_cv).assign(
        unit=study.calibration.beta_unit
    )
    catchability = steps.with_cryptic_deaths(observed, study.bycatch)
    beta = catchability.set_index("group").beta.to_xarray()
    estimate = bycatch.estimate_calibrated(step.mean_effort, steps.calibration_birds(step), groups, beta)
    by_group = bycatch.totals_by(estimate, "group", "fishery")
    by_fleet = bycatch.totals_by(estimate, "group", "fishery", "fleet")

    step.write_table("catchability_04c", catchability)
    step.write_table("studies_04c", studies)
    step.write_table("bycatch_04c_by_group", by_group)
    step.write_table("bycatch_04c_by_fleet", by_fleet)
    step.write_figures(report.calibrated_figures(inputs, step.written, observed))
    step.say(*report.catchability_sentences(catchability, studies, by_group))
    steps.write_estimate(step, estimate, bycatch.bycatch_table(estimate))


if __name__ == "__main__":
    run_step("04c", main)
