"""Scenarios and intervals in words, for the terminal and the report alike."""

import math

import pandas as pd

from waal.config.inputs import Inputs
from waal.config.scenarios import BASELINE
from waal.management.answers import ALL_FISHERIES
from waal.report.style import readable


def is_impossible(table: pd.DataFrame) -> pd.Series:
    return table.impossible_stages.notna() & (table.impossible_stages != "")


def at_least(share: float) -> str:
    """Rounded up, so that the figure given is enough."""
    return f"{math.ceil(100 * share - 1e-9)}%"


def scenario_labels(table: pd.DataFrame) -> list[str]:
    """Each scenario's name, marked if its baseline is not the study's or is impossible."""
    usual = table.baseline_bycatch.iloc[0]
    labels = []
    for row in table.itertuples():
        marks = (
            [] if math.isclose(row.baseline_bycatch, usual) else [f"own baseline of {row.baseline_bycatch:,.0f} deaths"]
        )
        marks += ["impossible"] if is_impossible(table)[row.Index] else []
        labels.append(readable(row.scenario) + (f" ({'; '.join(marks)})" if marks else ""))
    return labels


def scenario_sentences(table: pd.DataFrame) -> list[str]:
    rows = zip(scenario_labels(table), table.bycatch, table["lambda"], strict=True)
    return [f"{label}: {deaths:,.1f} birds a year, lambda {growth:.4f}." for label, deaths, growth in rows]


def coverage_sentences(table: pd.DataFrame) -> list[str]:
    sentences = []
    for row in table[table.fishery == ALL_FISHERIES].itertuples():
        name = f"{readable(row.measure).capitalize()} (assumed efficacy {100 * row.efficacy:.3g}%)"
        if row.least_coverage == 0:
            return ["The colony is not declining in the baseline, so it is stable with no mitigation."]
        if row.is_enough:
            sentences.append(f"{name}: stops the decline if used on {at_least(row.least_coverage)} of all hooks.")
        else:
            sentences.append(f"{name}: not enough even on every hook (lambda {row.lambda_at_full_coverage:.4f}).")
    return sentences


def closure_sentence(plan: pd.DataFrame) -> str:
    row = plan.iloc[0]
    needed = row.share_of_hooks_for_stability
    stability = (
        "No closure reaches lambda 1." if math.isnan(needed) else f"Lambda reaches 1 at {at_least(needed)} of them."
    )
    return (
        f"Closing the best {row.cells:,.0f} cells gives up {row.share_of_hooks:.1%} of the hooks, prevents "
        f"{row.deaths_prevented:,.0f} deaths a year and gives lambda {row['lambda']:.4f}, if no hooks move elsewhere. {stability}"
    )


def limit_sentences(table: pd.DataFrame) -> list[str]:
    return [
        f"{row.limit} is {row.birds_per_year:,.1f} birds a year, and deaths are {row.deaths_over_limit:.2f} times that"
        f"{' (the risk ratio)' * (row.limit == 'PST')}. {row.limit} = {row.conventions}."
        for row in table.itertuples()
    ]


def interval_sentences(table: pd.DataFrame) -> list[str]:
    return [
        f"{label}: {row.bycatch_median:,.0f} birds ({row.bycatch_lower:,.0f} to {row.bycatch_upper:,.0f}), "
        f"lambda {row.lambda_median:.3f} ({row.lambda_lower:.3f} to {row.lambda_upper:.3f}), "
        f"{row.chance_of_stability:.0%} chance of lambda >= 1."
        for label, row in zip(scenario_labels(table), table.itertuples(), strict=True)
    ]


def impossible_draws_sentence(table: pd.DataFrame) -> str:
    row = table.set_index("scenario").loc[BASELINE]
    return (
        f"{row.impossible_draws:,.0f} of {row.draws:,.0f} baseline draws imply natural survival above 1 in some stage. All draws "
        "are kept, with survival under a scenario held to at most 1; uncertainty.csv also gives each chance without them."
    )


def seasons_note(inputs: Inputs) -> str:
    if inputs.has_seasons:
        return "Each month's hooks meet that month's birds."
    return "Bird maps are year-round, so months differ only in their hooks."
