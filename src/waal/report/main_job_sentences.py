"""What steps 00 to 05 say, for the terminal and the report alike."""

from collections.abc import Iterator

import pandas as pd

from waal.config.bycatch import METHOD_STEPS, Method
from waal.config.inputs import Inputs
from waal.config.scenarios import BASELINE, NO_BYCATCH, RECENT
from waal.config.study import Study
from waal.demography.projection import Start
from waal.report.style import readable, span


def input_sentences(ledger: pd.DataFrame, hooks: pd.Series, inputs: Inputs) -> Iterator[str]:
    """`hooks` are each fishery's in a year."""
    kept = ledger.rows[ledger.outcome == "kept"].sum()
    yield f"{kept:,} of {ledger.rows.sum():,} rows of effort kept; effort_ledger.csv gives the reason for each other."
    for fishery, total in hooks.items():
        yield f"{fishery}: {total:,.0f} hooks a year on the whole grid, {inputs.years[0]}-{inputs.years[1]}."
    yield from (f"Caveat: {caveat}" for caveat in inputs.caveats)


def counted_words(study: Study) -> str:
    settings = study.bycatch
    limits = [f"south of latitude {settings.north_limit:g}"] if settings.north_limit < study.inputs.grid.north else []
    if settings.within_range:
        limits.append(f"in the range of {100 * settings.within_range:g}% of the species' birds")
    return " and ".join(limits) or "on the whole grid"


def limit_sentence(study: Study) -> str:
    return f"The hooks that count are those {counted_words(study)}."


def range_notice(table: pd.DataFrame | None, least: float = 0.25) -> str:
    """From the table within_range. Empty unless over this share of the deaths come from hooks outside the range."""
    if table is None or (within := table.bycatch_within_range.sum()) >= (1 - least) * table.bycatch.sum():
        return ""
    deaths = table.bycatch.sum()
    return (
        f"Hooks outside the range of 99% of the species' birds give {1 - within / deaths:.0%} of the sum: it is "
        f"{deaths:,.1f} deaths a year with them, and {within:,.1f} without."
    )


def colony_lines(study: Study) -> Iterator[str]:
    """What the life cycle has filled in."""
    colony, given = study.inputs.colony, study.as_given["inputs"].colony
    if not given.individuals:
        yield f"{study.inputs.colony_pairs:,.0f} pairs imply {colony.individuals:,.0f} birds, at the stable stages."
    if not any(each.share for each in given.classes.values()):
        shares = ", ".join(f"{colony.labels[name]} {each.share:.0%}" for name, each in colony.classes.items())
        yield f"The classes' shares are those of the stable stages: {shares}."


def seasons_note(inputs: Inputs) -> str:
    if inputs.has_seasons:
        return "Each month's hooks meet that month's birds."
    return "Bird maps are year-round, so months differ only in their hooks."


def colony_sentences(colony: pd.DataFrame) -> Iterator[str]:
    row = colony.iloc[0]
    yield f"{row.colony} is {row.share_of_species:.2%} of the species, and up to {row.highest_local_share:.0%} locally."
    yield f"The summed class maps and the map of the colony's population correlate at r = {row.class_map_correlation:.3f}."
    if row.class_map_correlation > 1 - 1e-9:
        yield "They are one and the same map, so that is no independent check, and 03b will equal 03c."


def rates_sentence(study: Study, kind: str = "Catch rates") -> str:
    return f"{kind}: {study.bycatch.bpue_source}" if study.bycatch.bpue_source else ""


def deaths_sentence(table: pd.DataFrame, study: Study) -> str:
    colony, deaths = study.inputs.colony, table.groupby("fishery", sort=False).bycatch.sum()
    parts = " + ".join(f"{count:,.1f} {fishery}" for fishery, count in deaths.items())
    share = deaths.sum() / colony.individuals
    return f"{parts} = {deaths.sum():,.1f} {colony.name} birds a year, {share:.2%} of the colony."


def method_in_use(method: Method, study: Study) -> str:
    """Empty for the method that the study has chosen."""
    if method == (chosen := study.bycatch.method):
        return ""
    return f"Step 05 and those after it do not use this: `method` is {chosen}, which is step {METHOD_STEPS[chosen]}."


def growth_sentence(growth: pd.DataFrame, study: Study) -> str:
    rates = growth.set_index("scenario")["lambda"]
    method = readable(study.bycatch.method)
    fished = f"{rates[BASELINE]:.4f} with bycatch ({method} method)"
    if RECENT in rates:
        fished = (
            f"{rates[BASELINE]:.4f} with the bycatch of {span(study.vital_rate_years)}, {rates[RECENT]:.4f} with that of "
            f"{span(study.scenario_years)} ({method} method)"
        )
    measured = rates[BASELINE if study.demography.rates_include_bycatch else NO_BYCATCH]
    return f"lambda is {fished} and {rates[NO_BYCATCH]:.4f} without. {measured:.4f} is an input: it is the vital rates' own."


def pairs_sentence(projection: pd.DataFrame, start: Start) -> str:
    ends = projection.groupby("scenario").pairs.last()
    return (
        f"{start.pairs:,.0f} pairs in {start.years[0]} (from {start.source}) become {ends[BASELINE]:,.0f} by "
        f"{start.years[-1]}, or {ends[NO_BYCATCH]:,.0f} without bycatch."
    )
