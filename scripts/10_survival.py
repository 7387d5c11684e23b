"""Step 10: survival from capture histories, set against fishing effort, after Veran et al. (2007).

The histories are tested for fit, and each model is fitted. Survival in the best is then regressed on the
principal components of effort. No BPUE is used, so the deaths that this implies are an independent estimate.

Reads:  step 00; capture_histories and covariates in inputs.yaml; survival.yaml.
Writes: tables survival_models, survival_fit_tests, survival_estimates, survival_coefficients, survival_effort,
        survival_components, survival_loadings; figures survival, survival_loadings, survival_components, survival_effort.
"""

from waal import Step, demography, io, report, run_step
from waal.published import veran


def main(step: Step) -> None:
    file, settings = step.study.inputs.capture_histories, step.study.survival
    if not file:
        step.skip("inputs.yaml lists no capture_histories.")
        return
    step.ignore_maps()
    histories = io.read_histories(file)
    covariates = veran.yearly_covariates(step, histories.occasions - 1)
    fitter = veran.Fitter(histories, settings)
    window_fitter, window_covariates = veran.in_effort_years(step, fitter, covariates)
    effort = veran.effort_covariates(step, window_covariates)

    tests = veran.goodness_of_fit(histories)
    fits = fitter.fit_all(covariates)
    models = veran.model_table(fits, tests, settings.c_hat)
    best = settings.effort_model or veran.best_yearly_model(models)
    c_hat = models.c_hat_used[0]
    estimates = veran.all_estimates(fits, c_hat)

    step.write_table("survival_fit_tests", tests)
    if histories.table.group.nunique() > 1:
        step.write_table("survival_fit_tests_by_group", veran.goodness_of_fit_by_group(histories))
    step.write_table("survival_models", models)
    step.write_table("survival_estimates", estimates)
    step.write_table("survival_coefficients", veran.all_coefficients(fits, c_hat))
    step.write_figure("survival", veran.survival_figure(estimates, best, covariates.index))
    step.say(veran.model_sentence(histories, models))
    if effort.empty:
        step.say(
            "Survival is not set against effort: that needs first_year and effort in those years, or a table of covariates."
        )
        return

    yearly = fits[best]
    if settings.effort_years:
        yearly = window_fitter.fit(window_fitter.model(best, window_covariates))
        estimates = veran.all_estimates({best: yearly}, c_hat)
        step.say(
            f"The regression on effort uses only the intervals that start in {report.span(settings.effort_years)}."
        )
    components = veran.principal_components(effort, settings.components)
    adult_classes = demography.class_groups(step.study.demography)["adults"]
    adults = float(step.birds.class_sizes.sel(age_class=adult_classes).sum())
    lines = veran.regress_on_effort(window_fitter, yearly, window_covariates, components, c_hat, adults)

    step.write_table("survival_effort", lines)
    step.write_table("survival_components", components.scores.reset_index())
    step.write_table("survival_loadings", components.loadings.rename_axis("covariate").reset_index())
    for name, figure in veran.effort_figures(estimates, best, components, lines).items():
        step.write_figure(name, figure)
    step.say(*veran.effort_sentences(lines))


if __name__ == "__main__":
    run_step("10", main)
