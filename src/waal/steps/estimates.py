"""The results that every bycatch method writes."""

import pandas as pd

from waal.bycatch.balance import mass_balance
from waal.bycatch.methods import Estimate
from waal.bycatch.within_range import range_table
from waal.config.bycatch import METHOD_STEPS
from waal.config.doubtful import doubtful_rates
from waal.config.topics import Study
from waal.errors import warn
from waal.report.main_job import class_summary
from waal.report.main_job_figures import estimate_figures
from waal.report.main_job_sentences import deaths_sentence, method_in_use, range_notice
from waal.report.style import readable
from waal.steps.step import Step


def range_check(study: Study, estimate: Estimate) -> dict[str, pd.DataFrame]:
    """The table within_range, for a chosen method that counts hooks wherever they are. Warns if those far from birds matter."""
    if estimate.method != study.bycatch.method or study.bycatch.is_calibrated or study.bycatch.within_range:
        return {}
    if notice := range_notice(table := range_table(estimate)):
        warn(f"{notice} To count only those inside, set `within_range: 99%` in bycatch.yaml.")
    return {"within_range": table}


def write_estimate(step: Step, estimate: Estimate, table: pd.DataFrame) -> None:
    """Check the mass balance; then write the table, grid and figures of deaths, and print the totals."""
    study, name = step.study, METHOD_STEPS[estimate.method]
    for doubt in doubtful_rates(study) if estimate.method != "calibrated" else ():
        warn(doubt)
    if estimate.is_edited:
        warn(
            f"Script {name} has been edited, and departs from the library's {readable(estimate.method)} method. "
            f"{method_in_use(estimate.method, study) or 'Step 05 and those after it follow the edit.'} The comparison of "
            "methods, the sensitivities and steps 04b and 04c do not follow it."
        )
    step.write_table(f"mass_balance_{name}", mass_balance(estimate))
    step.write_table(f"bycatch_{name}", table)
    step.write_tables({f"{each}_{name}": rows for each, rows in range_check(study, estimate).items()})
    step.write_grid(f"bycatch_{name}", estimate.deaths, "year-1")
    step.write_figures(estimate_figures(study, estimate, table))
    step.show(*class_summary(table, estimate.method, study))
    step.say(deaths_sentence(table, study), method_in_use(estimate.method, study))
