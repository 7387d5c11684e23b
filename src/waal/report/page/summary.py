"""The rest of the report's summary, in words that need no manual: then and now, and the main cautions."""

from collections.abc import Iterator, Mapping

import pandas as pd

from waal.config.bycatch import METHOD_STEPS
from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.io.provenance import shares_on
from waal.management.weights import is_few
from waal.report.page.sureness import listed
from waal.report.sentences import percent
from waal.report.style import readable, span

_NOTABLE_SHIFT = 0.05
_METHODS = {
    "overlap": "a catch rate for each fishery, wherever the birds occur",
    "catchability": "a catch rate for each fishery, shared out by where each class of bird is",
    "local_share": "a catch rate for each fishery, shared out by where the birds are",
    "regional": "a catch rate for each region and fishery",
    "calibrated": "the catches that observers saw, scaled by how much hooks and birds overlap",
}


def then_and_now(study: Study, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    deaths = tables["bycatch_by_period"].groupby("period").bycatch.sum()
    now, then, usual = study.scenario_years, study.vital_rate_years, study.inputs.years
    yield f"The answers are for fishing as it was in {span(now)}, and assume that it goes on so."
    yield f"Deaths come from {_METHODS[study.bycatch.method]}."
    if then != now:
        yield (
            f"The birds' survival was measured in {span(then)}, when longlines killed about {deaths['vital_rate_years']:,.0f} a "
            f"year. We take those deaths out, and put in the {deaths['scenario_years']:,.0f} a year of {span(now)}."
        )
    is_other_method = METHOD_STEPS[study.bycatch.method] != "03c"
    if is_other_method or usual != now:
        framework = tables["bycatch_03c"].bycatch.sum()
        own = f"this method gives {deaths['years']:,.0f} a year, and " if is_other_method else ""
        yield f"For {span(usual)}, {own}Becker's framework, with one catch rate for each fishery, gives {framework:,.0f}."


def _alternatives(table: pd.DataFrame | None) -> Iterator[str]:
    if table is None:
        yield "No other method, map or rate was tried, so the chances cover only the spread of this study's own numbers."
        return
    yield "The chances allow for spread in the numbers, not for a wrong map or method. The alternatives show what those would do."
    for status, words in (
        ("impossible", "would kill more birds than die from all causes"),
        ("skipped", "lacked a data file"),
    ):
        if names := [f"“{readable(name)}”" for name in table.alternative[table.status == status]]:
            yield f"Not counted among the alternatives: {listed(names)}, which {words}."


def _others(published: pd.DataFrame) -> Iterator[str]:
    for verdict, word in (("ours is higher", "above"), ("ours is lower", "below")):
        if len(rows := published[published.verdict == verdict]):
            pairs = "; ".join(
                f"{row.ours:,.0f} against {row.published:,.0f} ({row.source})" for row in rows.itertuples()
            )
            yield f"For the birds and fisheries that they cover, we are well {word} other estimates: {pairs}."


def cautions(study: Study, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    """What a reader must know before quoting the answers."""
    if modelled := shares_on(tables["bird_maps"], "modelled")["class"]:
        yield f"{modelled:.0%} of the colony's birds are on modelled maps, not measured ones."
    yield from _alternatives(tables.get("alternatives"))
    drawn = tables["uncertainty"].set_index("scenario").loc[BASELINE]
    if is_few(drawn.effective_draws, drawn.draws):
        yield f"The chances are rough: only about {drawn.effective_draws:,.0f} of {drawn.draws:,} draws fit the evidence."
    unfished = tables["uncertainty"].set_index("scenario").loc[NO_BYCATCH]
    if abs(unfished.chance_of_stability - unfished.chance_in_possible_draws) >= _NOTABLE_SHIFT:
        yield (
            "The census and the survival rates give different trends, and the chances lean towards the census. Without it, "
            f"the chance of stability with no bycatch would be {percent(unfished.chance_in_possible_draws)}, not "
            f"{percent(unfished.chance_of_stability)}."
        )
    yield (
        "How well mitigation works, and most spreads behind the chances, are assumptions. Any mitigation here is on top of "
        "what was in use when the catches were observed."
    )
    if "published_estimates" in tables:
        yield from _others(tables["published_estimates"])
    yield from study.inputs.caveats
