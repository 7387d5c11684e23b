"""Deaths over the population sustainability threshold, in every draw of a pool."""

import numpy as np

from waal.config.scenarios import BASELINE, Limits
from waal.demography.limits import counted_classes, limits_table, risk_ratio
from waal.management.monte_carlo import spread
from waal.management.reference_set import Member, Pool


def _risks(member: Member, settings: Limits) -> np.ndarray:
    """The threshold moves with the colony's size in each draw. The highest growth rate is not drawn."""
    sizes = member.model.fishing.class_sizes[counted_classes(member.model.cycle, settings)]
    per_capita = member.outcomes[BASELINE][[f"per_capita {name}" for name in sizes.index]].to_numpy()
    return risk_ratio(per_capita @ sizes.to_numpy(), limits_table(sizes.sum(), np.nan, settings))


def drawn_risk(pool: Pool, settings: Limits) -> dict[str, float]:
    """Its median and bounds under recent fishing, and the chance that it is over 1."""
    risks = np.concatenate([_risks(member, settings) for member in pool.members.values()])
    return spread(risks, pool.weights, "risk") | {"chance_over_1": float(pool.weights.chance(risks > 1))}
