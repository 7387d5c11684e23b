"""Step 08: the density-dependent model of Tuck et al. (2001), fitted to the colony's counts.

The colony starts unfished and meets each year's hooks. Catchability, density dependence, the equilibrium and
any mitigation are fitted under three ideas of where the birds are. No BPUE is used, so it is a check on 03c.
The counts fit many histories almost equally well, so the deaths are given for every fit.

Reads:  steps 00 and 03c; counts in inputs.yaml; hindcast.yaml; the roles of the classes in demography.yaml.
Writes: tables hindcast_fit, hindcast_parameters, hindcast_series, hindcast_years, hindcast_deaths, hindcast_check;
        their figures.
"""

from waal import Step, run_step
from waal.published import tuck


def main(step: Step) -> None:
    inputs, settings = step.study.inputs, step.study.hindcast
    if not inputs.counts:
        step.skip("inputs.yaml lists no counts.")
        return
    if reason := step.study.why_not_inherited("hindcast"):
        step.skip(reason)
        return
    counts = tuck.counts_in_span(step)
    if counts.count().sum() < tuck.FEWEST_COUNTS:
        step.skip(f"fewer than {tuck.FEWEST_COUNTS} counts fall in the hindcast's years.")
        return

    fits = tuck.fit_each(tuck.hindcast_problems(step, counts))
    main_fit = fits[tuck.main_key(fits)]
    resampled = tuck.bootstrap(main_fit)

    errors, series = tuck.errors_and_series(fits, settings.test_after)
    parameters = tuck.all_parameters(fits, resampled)
    years = tuck.yearly_table(main_fit)
    deaths = tuck.deaths_table(fits, inputs.years)
    check = tuck.check_table(main_fit, resampled, inputs, step.table("bycatch_03c").bycatch.sum())
    check = tuck.with_spread(check, deaths)

    step.write_table("hindcast_fit", errors)
    step.write_table("hindcast_parameters", parameters)
    step.write_table("hindcast_series", series)
    step.write_table("hindcast_years", years)
    step.write_table("hindcast_deaths", deaths)
    step.write_table("hindcast_check", check)
    colony = inputs.colony.name
    note = f"Model of Tuck et al. (2001). {inputs.counts_credit}"
    step.write_figure("hindcast_fit", tuck.fit_figure(series, settings.test_after, colony), note)
    step.write_figure("hindcast_hypotheses", tuck.hypotheses_figure(series, errors, colony), note)
    step.write_figure("hindcast_females", tuck.females_figure(years, check, colony), f"The main fit only. {note}")
    step.say(*tuck.hindcast_sentences(errors, parameters, check))


if __name__ == "__main__":
    run_step("08", main)
