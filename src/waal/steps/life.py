"""What step 05 adds for a study that gives `life`."""

import pandas as pd
import yaml

from waal.demography.summary import life_rate_table
from waal.report.main_job_sentences import colony_lines
from waal.steps.step import Step

_FILE = "stages.yaml"
_HEADING = "# The stages that `life` made. To take them further, copy this file over the study's demography.yaml.\n"


def write_life(step: Step, rates: pd.DataFrame) -> None:
    """Its stages, and lambda's elasticities to its numbers. `rates` is the table vital_rates."""
    cycle = step.study.demography
    step.say(*colony_lines(step.study))
    if not cycle.life:
        return
    others = cycle.model_dump(exclude_defaults=True, exclude={"life", "first_year", "stages"})
    settings = others | {"wandering_defaults": cycle.takes_wandering_defaults} | cycle.life.written_out
    text = yaml.safe_dump(settings, default_flow_style=None, sort_keys=False, allow_unicode=True, width=150)
    step.path(_FILE).write_text(_HEADING + text, encoding="utf-8")
    step.write_table("life_rates", life_rate_table(cycle, rates))
    step.say(f"The stages that `life` makes are in {_FILE}, with the results.")
