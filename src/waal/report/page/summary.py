"""The rest of the report's summary, in words that need no manual: then and now, and the main cautions."""

from collections.abc import Iterator, Mapping

import pandas as pd

from waal.config.borrowing import borrowed_values
from waal.config.bycatch import METHOD_STEPS
from waal.config.doubtful import size_doubt
from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.io.counts import read_census
from waal.io.provenance import shares_on
from waal.management.weights import is_few
from waal.report.main_job_sentences import range_notice
from waal.report.page.findings import baseline_deaths
from waal.report.sentences import mitigation_note, percent, share_of_deaths, share_words
from waal.report.style import listed, readable, span

_NOTABLE_SHIFT = 0.05
METHOD_WORDS = {
    "overlap": "a catch rate for each fishery, wherever the birds occur",
    "catchability": "a catch rate for each fishery, shared out by where each class of bird is",
    "local_share": "a catch rate for each fishery, shared out by where the birds are",
    "regional": "a catch rate for each region and fishery",
    "calibrated": "the catches that observers saw, scaled by how much hooks and birds overlap",
}


def period_sentences(study: Study, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    if "bycatch_by_period" not in tables:
        return
    deaths = tables["bycatch_by_period"].groupby("period").bycatch.sum()
    now, then, usual = study.scenario_years, study.vital_rate_years, study.inputs.years
    if then != now:
        yield (
            f"The birds' survival was measured in {span(then)}, so we take those years' deaths out of it and put the recent "
            f"ones in. In the study's own model of {study.inputs.colony.individuals:,.0f} birds, they are "
            f"{deaths['vital_rate_years']:,.0f} and {deaths['scenario_years']:,.0f} a year."
        )
    is_other_method = METHOD_STEPS[study.bycatch.method] != "03c"
    if "bycatch_03c" in tables and (is_other_method or usual != now):
        framework = tables["bycatch_03c"].bycatch.sum()
        own = f"this method gives {deaths['years']:,.0f} a year, and " if is_other_method else ""
        yield f"For {span(usual)}, {own}the method of Becker's framework, on these inputs, gives {framework:,.0f}."


def modelled_maps(tables: Mapping[str, pd.DataFrame]) -> str:
    maps = tables["bird_maps"].set_index("map")
    if not (birds := shares_on(maps, "modelled")["class"]):
        return ""
    deaths = share_of_deaths(baseline_deaths(tables), maps.modelled.to_dict())
    of_deaths = "" if pd.isna(deaths) else f" and, at the stated inputs, {share_words(deaths)} of the deaths"
    return f"Modelled maps hold {share_words(birds)} of the colony's birds{of_deaths}."


def first_notices(study: Study, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """What a reader must know before any answer."""
    name, step = study.inputs.colony.name, METHOD_STEPS[study.bycatch.method]
    notices = [range_notice(tables.get(f"within_range_{step}")), size_doubt(study)]
    if borrowed_values(study):
        notices.append("Some settings are the wandering albatross's, and the warnings list them.")
    if study.has_bird_islands_vital_rates:
        notices.append(f"The vital rates are Bird Island's, so growth and its chances may say little about {name}.")
    if read_census(study.inputs.counts) is None:
        notices.append("The study has no census, so nothing checks the colony's trend.")
    if not any(factor > 1 for factor in study.bycatch.cryptic_multiplier.values()):
        notices.append("Birds that are killed but never hauled aboard are left out.")
    return list(filter(None, [*notices, modelled_maps(tables)]))


def _left_out(table: pd.DataFrame) -> Iterator[str]:
    for status, words in (
        ("impossible", "would kill more birds than die from all causes"),
        ("skipped", "lacked a data file"),
    ):
        if names := [f"“{readable(name)}”" for name in table.alternative[table.status == status]]:
            yield f"There is no result for the alternative {listed(names)}, which {words}."


def _others(published: pd.DataFrame) -> Iterator[str]:
    for verdict, side, benefit in (("ours is higher", "above", "smaller"), ("ours is lower", "below", "larger")):
        if sources := list(published.source[published.verdict == verdict]):
            totals = (
                f"{len(sources)} of the {len(published)} published totals"
                if len(published) > 1
                else "the published total"
            )
            yield (
                f"At its stated inputs, the study's own model is clearly {side} {totals}: {'; '.join(sources)}. "
                f"If {'those are' if len(sources) > 1 else 'that is'} right, the benefit is {benefit}."
            )


def _of_the_draws(study: Study, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    drawn = tables["uncertainty"].set_index("scenario")
    models = len(tables["reference_set"]) if "reference_set" in tables else 1
    effective, draws = drawn.effective_draws[BASELINE], drawn.draws[BASELINE] // models
    if is_few(effective, draws):
        yield f"The chances are rough: only about {effective:,.0f} of {draws:,} draws fit the evidence."
    yield f"The projections assume that fishing goes on as it was in {span(study.scenario_years)}."
    if models > 1:
        yield f"The chances cover the {models} models that the study lists, and no others. They start with equal weight."
    else:
        yield "The chances rest on one model. They allow for spread in its numbers, not for a wrong map or method."
    in_use = mitigation_note(study, True) if study.scenarios.latitude_line.efficacy is None else ""
    yield f"How well mitigation works, and most spreads behind the chances, are assumptions. {in_use}".strip()
    unfished = drawn.loc[NO_BYCATCH]
    if abs(unfished.chance_of_stability - unfished.chance_in_possible_draws) >= _NOTABLE_SHIFT:
        yield (
            "The census and the survival rates give different trends, and the chances lean towards the census. Without it, "
            f"the chance of stability with no bycatch would be {percent(unfished.chance_in_possible_draws)}, not "
            f"{percent(unfished.chance_of_stability)}."
        )


def cautions(study: Study, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    """What a reader must know before quoting the answers, the weightiest first."""
    if "uncertainty" in tables:
        yield from _of_the_draws(study, tables)
    else:
        yield "Every number here is one model's, at its stated inputs. None allows for error in a rate, a count or a map."
    if "published_estimates" in tables:
        yield from _others(tables["published_estimates"])
    yield from study.inputs.caveats
    if "alternatives" in tables:
        yield from _left_out(tables["alternatives"])
