"""What a study's numbers rest on."""

from collections.abc import Iterator, Mapping

import pandas as pd

from waal.bycatch.calibration import USED
from waal.config.bycatch import METHOD_STEPS
from waal.config.study import Study
from waal.io.provenance import shares_on
from waal.report.main_job_sentences import colony_lines, range_notice
from waal.report.style import readable

_GAPS = ("no_hooks", "no_position", "no_year", "unknown_area", "withheld")


def _maps(maps: pd.DataFrame) -> Iterator[str]:
    for basis, words in (("modelled", "modelled maps, not measured ones"), ("demonstration", "demonstration maps")):
        shares = shares_on(maps, basis)
        if shares.any():
            yield f"{shares['class']:.0%} of the colony's birds, and {shares['population']:.0%} of the species', are on {words}."
    if not (maps.modelled + maps.demonstration).any():
        yield "All the bird maps are measured."


def _effort(ledger: pd.DataFrame) -> Iterator[str]:
    gaps = ledger[ledger.outcome.isin(_GAPS)]
    if len(gaps):
        listed = "; ".join(f"{row.source} {row.rows:,} ({readable(row.outcome)})" for row in gaps.itertuples())
        yield f"Rows of effort that could not be used, over all the years in the files: {listed}."
    yield "Fishing that is not in the effort files is not in the baseline."


def _rates(study: Study, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    rates = "; ".join(f"{name} {rate:g}" for name, rate in study.global_rates.items())
    cryptic = "; ".join(f"{name} {factor:g}" for name, factor in study.bycatch.cryptic_multiplier.items())
    if cryptic:
        yield f"For birds killed but never hauled aboard, observed deaths are multiplied: {cryptic}."
    else:
        yield "Birds killed but never hauled aboard are not in the baseline."
    if study.bycatch.is_calibrated:
        studies = tables["studies_04c"]
        used = studies[studies.status == USED].drop_duplicates("study")
        yield from (
            f"Observed catches: {row.citation}{f' ({row.note})' if pd.notna(row.note) else ''}."
            for row in used.itertuples()
        )
    source = study.bycatch.bpue_source or "not stated, so unverified."
    yield f"The framework's catch rates per 1000 hooks are {rates}. Source: {source}"
    if outside := range_notice(tables.get(f"within_range_{METHOD_STEPS[study.bycatch.method]}"), least=0.005):
        yield outside
    if "bpue_gaps" in tables:
        borrowed = tables["bpue_gaps"].percent_of_total.sum()
        yield f"{borrowed:.0f}% of the regional estimate is in regions and fisheries with no study of their own."
    if "sensitivity_03c" not in tables:
        return
    totals = tables["sensitivity_03c"].groupby(["changed", "north_limit", "pair_counts"], sort=False).bycatch.sum()
    if len(totals) > 1:
        span = f"{totals.min():,.0f} and {totals.max():,.0f}"
        yield f"Other northern limits and pair counts give step 03c between {span} birds a year."


def basis_sentences(study: Study, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    borrowed = study.borrowed_files
    return [
        *_maps(tables["bird_maps"]),
        *_effort(tables["effort_ledger"]),
        *_rates(study, tables),
        *colony_lines(study),
        f"Vital rates: {study.demography.source or 'source not stated.'}",
        "The efficacies of mitigation, and the spreads behind the intervals, are assumptions unless the study's "
        "files say otherwise.",
        *([f"These settings are the defaults, not the study's own: {', '.join(borrowed)}."] if borrowed else []),
    ]
