"""Step 05b: deaths year by year, and whether they explain the census.

Per-capita mortality in a year is beta x that year's encounters, with beta held. The stage matrix is run through the
census years under that mortality, and at constant rates. Nothing is fitted but each run's scale. The run stops where
a source of effort ends, since that is no fall in fishing.

Reads:  step 05 and those before it; published_estimate in bycatch.yaml; the census, if there is one.
Writes: tables bycatch_by_year, bycatch_by_period, colony_size, census_runs, census_errors, published_estimates;
        their figures.
"""

from waal import Step, bycatch, demography, io, report, run_step, steps


def main(step: Step) -> None:
    study, inputs = step.study, step.study.inputs
    census = io.read_census(inputs.counts)
    yearly = steps.yearly_deaths(step)
    by_year = yearly.table.assign(bycatch_at_census=bycatch.scaled_by_census(yearly.table, census, inputs.counted_in))
    windows = {
        "years": inputs.years,
        "vital_rate_years": study.vital_rate_years,
        "scenario_years": study.scenario_years,
    }

    step.write_table("bycatch_by_year", by_year)
    step.write_table("bycatch_by_period", yearly.by_period(windows))
    step.write_table(
        "colony_size",
        bycatch.colony_size_table(inputs.colony.individuals, census, inputs.counted_in, study.scenario_years),
    )
    step.write_figure("bycatch_by_year", report.years_figure(by_year, inputs.colony.name), inputs.effort_credit)
    title = f"Deaths in {report.span(study.scenario_years)}"
    unit = f"Birds a year per cell, in a colony of {inputs.colony.individuals:,.0f}"
    deaths = report.map_figure(yearly.map(study.scenario_years), title, unit, inputs.colony)
    step.write_figure("recent_deaths", deaths, report.own_model_note(study))
    step.say(*report.year_sentences(by_year))

    if study.bycatch.published_estimates:
        published = bycatch.published_table(yearly, study.bycatch.published_estimates, inputs.years)
        step.write_table("published_estimates", published)
        step.say(*report.published_sentences(published))

    counts = None if census is None else census.loc[yearly.years[0] : yearly.last_unbroken_year]
    if counts is None or len(counts) < demography.FEWEST_COUNTS:
        step.say(
            f"The matrix is not set against a census: that needs {demography.FEWEST_COUNTS} counts in years with effort."
        )
        return
    measured = steps.by_class(yearly.mean(study.vital_rate_years))
    response = demography.Response.around(study.demography, measured)
    mortality = by_year.pivot_table("per_capita", index="year", columns="age_class", aggfunc="sum")
    mortality = mortality.loc[counts.index.min() : counts.index.max()]
    runs = demography.run_through_census(response, mortality, measured, counts)
    errors = demography.census_errors(runs)

    step.write_table("census_runs", runs)
    step.write_table("census_errors", errors)
    figure = report.census_figure(runs, errors, census, by_year, inputs.colony.name)
    step.write_figure("census_runs", figure, inputs.counts_credit)
    step.say(report.census_sentence(errors))


if __name__ == "__main__":
    run_step("05b", main)
