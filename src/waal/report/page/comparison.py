"""What the page of a comparison says about the studies that it ranks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import pandas as pd

from waal.config.bycatch import PublishedEstimate
from waal.config.topics import Study
from waal.report.answer_tables import with_interval
from waal.report.page.rule_words import efficacy_words, rule_at_edge
from waal.report.page.summary import METHOD_WORDS, first_notices
from waal.report.style import listed, readable, span


@dataclass
class Compared:
    """One study: its row of the table `comparison`, and the tables and warnings of its run. If it failed, it has no `study`."""

    row: dict
    study: Study | None = None
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _conventions(study: Study, tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """In words, all that must be alike for a fair comparison."""
    effort, (first, last), limits = tables["effort_by_year"], study.scenario_years, study.scenarios.limits
    hooks = effort[effort.year.between(first, last)].groupby("fishery").hooks.sum() / (last - first + 1)
    cryptic = {name: factor for name, factor in study.bycatch.cryptic_multiplier.items() if factor > 1}
    survival = "field" if study.optimum_note else "optimal"
    return {
        "years of fishing": span((first, last)),
        "hooks a year": listed([f"{count:,.0f} {name}" for name, count in hooks.items()]),
        "conventions for the PST": f"phi {limits.phi:g}, {limits.population} birds, r_max as {readable(limits.r_max)}, "
        f"{survival} survival".replace("adults birds", "adults"),
        "multipliers for birds never hauled aboard": listed([f"{name} {each:g}" for name, each in cryptic.items()])
        or "none",
    }


def conventions_of(compared: list[Compared]) -> pd.DataFrame:
    """With a row for each study that ran."""
    return pd.DataFrame({each.row["title"]: _conventions(each.study, each.tables) for each in compared if each.study}).T


def differences(conventions: pd.DataFrame) -> Iterator[str]:
    for kind, words in conventions.items():
        if words.nunique() > 1:
            sides = "; ".join(f"{own} for {listed(list(rows.index))}" for own, rows in words.groupby(words, sort=False))
            yield f"The studies' {kind} differ, so their risks are not like for like: {sides}."


def rule_sentence(study: Study, title: str, edge: dict[str, float] | None) -> str:
    if edge is None:
        return "No rule was tested: that needs measures, and deaths for them to prevent."
    compliance = max(study.scenarios.latitude_line.compliance)
    return (
        f"Every study takes the rule of {title}: {rule_at_edge(study, edge)}, at {compliance:.0%} compliance. "
        f"{efficacy_words(study)}"
    )


def _published_words(estimate: PublishedEstimate) -> str:
    total = sum(estimate.bycatch.values())
    deaths = with_interval(total, *estimate.interval or (total, total), ",.0f", " deaths a year")
    return f"Another estimate is {deaths}{f' in {span(estimate.years)}' if estimate.years else ''}, from {estimate.source}."


def _cautions(study: Study, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    is_whole_species = study.inputs.colony_pairs == sum(each.pairs for each in study.inputs.populations.values())
    covered = "species" if is_whole_species else "colony"
    optimum = [
        f"The threshold takes a survival of {study.scenarios.limits.optimal_adult_survival:g}. {study.optimum_note}."
    ]
    return [
        f"Deaths come from {METHOD_WORDS[study.bycatch.method]}.",
        *study.inputs.caveats,
        *first_notices(study, tables),
        *(optimum if study.optimum_note else []),
        *(_published_words(each) for each in study.bycatch.published_estimates if each.covers == covered),
        f"Vital rates: {study.demography.source or 'source not stated.'}",
    ]


def cautions_of(compared: list[Compared]) -> dict[str, list[str]]:
    own = {each.row["title"]: _cautions(each.study, each.tables) for each in compared if each.study}
    conventions = conventions_of(compared)
    alike = [
        f"The {kind}: {words.iloc[0]}." for kind, words in conventions.iloc[:, 1:3].items() if words.nunique() == 1
    ]
    return once_each({title: [*lines, *alike] for title, lines in own.items()})


def once_each(lines: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Those that every study has come first, under a heading of their own."""
    shared = [line for line in next(iter(lines.values()), []) if all(line in own for own in lines.values())]
    return {"All the studies": shared} | {
        title: [line for line in own if line not in shared] for title, own in lines.items()
    }
