"""All that steps 06 and 07 say."""

from collections.abc import Mapping

import pandas as pd

from waal.config.study import Study
from waal.report.forecast import forecast_sentences
from waal.report.rules import census_comparison
from waal.report.sentences import (
    benefit_sentences,
    closure_sentence,
    coverage_sentences,
    even_maps_note,
    impossible_draws_sentence,
    interval_sentences,
    limit_sentences,
    line_sentences,
    own_baseline_note,
    recent_note,
    scenario_sentences,
)
from waal.report.sweeps import CHANCE, GROWTH, sweep_sentences


def management_sentences(study: Study, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """What step 06 says."""
    return [
        recent_note(study),
        *scenario_sentences(tables["scenarios"]),
        *census_comparison(study, tables["scenarios"], tables["scenario_pairs"]),
        *sweep_sentences(tables.get("sweeps"), GROWTH),
        *coverage_sentences(tables["least_coverage"]),
        closure_sentence(tables["closure_plan"]),
        even_maps_note(study, tables["scenario_classes"]),
        *limit_sentences(tables["limits"]),
    ]


def uncertainty_sentences(study: Study, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """What step 07 says."""
    intervals = tables["uncertainty"]
    return [
        *benefit_sentences(tables["benefit"]),
        f"Deaths a year under each scenario, in a colony of {study.inputs.colony.individuals:,.0f} birds:",
        *interval_sentences(intervals),
        own_baseline_note(intervals),
        *sweep_sentences(tables.get("sweep_chances"), CHANCE),
        *line_sentences(tables.get("latitude_line")),
        *forecast_sentences(tables.get("forecast")),
        impossible_draws_sentence(intervals),
        intervals.note[0],
    ]
