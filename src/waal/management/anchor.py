"""A model with its catchability scaled to somebody else's total."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from waal.confidence import Z_95
from waal.config.bycatch import PublishedEstimate
from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.uncertainty import Uncertainty
from waal.errors import StudyError
from waal.management.monte_carlo import Sample
from waal.management.reference_set import Member
from waal.management.sobol import Uniforms

_NEXT_TO_NOTHING = 1e-9


def _drawn_over_stated(anchor: PublishedEstimate, settings: Uncertainty, count: int) -> np.ndarray:
    """The total in each draw over the published one: normal, as wide as its interval, and never below 0."""
    if not anchor.interval or "bpue" not in settings.vary:
        return np.ones(count)
    cv = (anchor.interval[1] - anchor.interval[0]) / (2 * Z_95) / sum(anchor.bycatch.values())
    return np.maximum(1 + cv * special.ndtri(Uniforms(settings.seed, count).spare("anchor")), 0)


def _deaths_covered(sample: Sample, covers: str, colony_share: float, to_recent_numbers: float) -> np.ndarray:
    """Under recent fishing, by draw and unit."""
    if covers == "species":
        return sample.species_by_unit()
    fishing = sample.model.fishing
    of_colony = to_recent_numbers * sample.by_unit(fishing, np.ones(len(fishing.strata))).sum(axis=2)
    return of_colony / colony_share if covers == "population" else of_colony


def anchored(member: Member, anchor: PublishedEstimate, colony_share: float, settings: Uncertainty) -> Member:
    """Each of the anchor's fisheries has its rates scaled, in all years, so that recent deaths are a draw of its total."""
    rates = member.model.rates.table
    # A rate that was drawn as 0 could not be scaled.
    bpue = np.maximum(member.draws.bpue, _NEXT_TO_NOTHING * rates.rate.to_numpy())
    member = replace(member, draws=replace(member.draws, bpue=bpue))
    deaths = member.by_draw(
        partial(
            _deaths_covered, covers=anchor.covers, colony_share=colony_share, to_recent_numbers=member.to_recent_numbers
        )
    )
    scales, drawn = np.ones_like(deaths), _drawn_over_stated(anchor, settings, member.count)
    for fishery, total in anchor.bycatch.items():
        is_own = (rates.fishery == fishery).to_numpy()
        ours = deaths[:, is_own].sum(axis=1)
        if total and not ours.all():
            raise StudyError(
                f"recent {fishery} hooks kill no birds in this study, so no scaling gives the anchor's {total:g}. Check "
                "that fishery's rate, or remove `anchor`."
            )
        scales[:, is_own] = (total * drawn / ours if total else 0 * drawn)[:, None]
    scenarios = {name: member.scenarios[name] for name in (BASELINE, NO_BYCATCH)}
    return replace(member, scenarios=scenarios, draws=replace(member.draws, bpue=bpue * scales))
