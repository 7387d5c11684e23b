"""The results that every bycatch method writes."""

import pandas as pd

from waal.bycatch.balance import mass_balance
from waal.bycatch.methods import Estimate
from waal.config.agreement import doubtful_rates
from waal.config.bycatch import METHOD_STEPS
from waal.errors import warn
from waal.report.bycatch import fishery_bars
from waal.report.main_job import class_summary
from waal.report.maps import map_figure
from waal.report.style import labelled, readable, span
from waal.steps.step import Step


def write_estimate(step: Step, estimate: Estimate, table: pd.DataFrame) -> None:
    """Check the mass balance; then write the table, grid and figures of deaths, and print the totals."""
    name = METHOD_STEPS[estimate.method]
    colony = step.study.inputs.colony
    source = step.study.bycatch.bpue_source
    for doubt in doubtful_rates(step.study) if estimate.method != "calibrated" else ():
        warn(doubt)
    if estimate.is_edited:
        warn(
            f"Script {name} has been edited, and departs from the {estimate.method.replace('_', ' ')} method. The "
            "comparison of methods, the sensitivities and steps 04b and 04c show the methods as published."
        )
    step.write_table(f"mass_balance_{name}", mass_balance(estimate))
    step.write_table(f"bycatch_{name}", table)
    step.write_grid(f"bycatch_{name}", estimate.deaths, "year-1")

    title = f"{colony.name}: birds killed in {span(step.study.inputs.years)}, by the {readable(estimate.method)} method"
    unit = "Birds a year per cell"
    note = f"{'Global catch rates' if estimate.method == 'regional' else 'Catch rates'}: {source}" if source else ""
    if estimate.method == "calibrated":
        note = "Catchability is from observed catches, and all hooks count."
    step.write_figure(
        f"bycatch_{name}_by_fishery", map_figure(estimate.deaths.sum("age_class"), title, unit, colony), note
    )
    step.write_figure(
        f"bycatch_{name}_by_class",
        map_figure(labelled(estimate.deaths.sum("fishery"), colony), title, unit, colony),
        note,
    )
    panels = {"Birds killed a year": table.bycatch, "Share of the class killed a year (%)": 100 * table.per_capita}
    step.write_figure(
        f"bycatch_{name}",
        fishery_bars(title, labelled(table, colony), "age_class", panels, step.study.inputs.fisheries),
        note,
    )

    step.show(*class_summary(table, estimate.method, step.study))
    deaths = table.groupby("fishery", sort=False).bycatch.sum()
    parts = " + ".join(f"{count:,.1f} {fishery}" for fishery, count in deaths.items())
    step.say(
        f"{parts} = {deaths.sum():,.1f} {colony.name} birds a year, {deaths.sum() / colony.individuals:.2%} of the colony."
    )
