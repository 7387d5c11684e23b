"""Step 08: the density-dependent model of Tuck et al. (2001), fitted to the colony's counts.

The colony starts unfished and meets each year's hooks. Catchability, density dependence, the equilibrium and
any mitigation are fitted under three ideas of where the birds are. No BPUE is used, so it is a check on 03c.

Reads:  steps 00 and 03c; counts in inputs.yaml; hindcast.yaml; the roles of the classes in demography.yaml.
Writes: tables hindcast_fit, hindcast_parameters, hindcast_series, hindcast_years, hindcast_check; their figures.
"""

from waal.demography.tuck import tables
from waal.demography.tuck.fitting import bootstrap, fit_model
from waal.frames import stacked
from waal.pipeline.hindcast import FEWEST_COUNTS, counts_in_span, hindcast_problems
from waal.pipeline.script import run_step
from waal.pipeline.step import Step
from waal.report.hindcast import females_figure, fit_figure, hypotheses_figure
from waal.report.model_sentences import hindcast_sentences


def main(step: Step) -> None:
    inputs, settings, keys = step.study.inputs, step.study.hindcast, ("hypothesis", "effort")
    if not inputs.counts:
        step.skip("inputs.yaml lists no counts.")
        return
    if reason := step.study.why_not_inherited("hindcast"):
        step.skip(reason)
        return
    counts = counts_in_span(step)
    if counts.count().sum() < FEWEST_COUNTS:
        step.skip(f"fewer than {FEWEST_COUNTS} counts fall in the hindcast's years.")
        return

    fits = {key: fit_model(problem) for key, problem in hindcast_problems(step, counts).items()}
    main_key, main_fit = next(iter(fits.items()))
    resampled = bootstrap(main_fit)
    tested = {key: tables.error_table(fit, settings.test_after) for key, fit in fits.items()}
    errors, series = (stacked({key: pair[at] for key, pair in tested.items()}, *keys) for at in (0, 1))
    parameters = stacked(
        {key: tables.parameter_table(fit, resampled if fit is main_fit else None) for key, fit in fits.items()}, *keys
    )
    years = tables.yearly_table(main_fit)
    check = tables.check_table(main_fit, resampled, inputs, step.table("bycatch_03c").bycatch.sum())

    results = {"fit": errors, "parameters": parameters, "series": series, "years": years, "check": check}
    for name, table in results.items():
        step.write_table(f"hindcast_{name}", table)
    colony, note = inputs.colony.name, f"Model of Tuck et al. (2001). {inputs.counts_credit}"
    step.write_figure("hindcast_fit", fit_figure(tested[main_key][1], settings.test_after, colony), note)
    step.write_figure("hindcast_hypotheses", hypotheses_figure(series, errors, colony), note)
    step.write_figure("hindcast_females", females_figure(years, check, colony), note)
    step.say(*hindcast_sentences(errors, parameters, check))


if __name__ == "__main__":
    run_step("08", main)
