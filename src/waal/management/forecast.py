"""A check on the pool: weighed on the earlier counts alone, how well does it forecast the later ones?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from waal.config.scenarios import BASELINE
from waal.config.uncertainty import Uncertainty
from waal.demography.census import walk_and_noise
from waal.demography.projection import Start
from waal.management.fans import Future
from waal.management.reference_set import Member, Pool


def _on_earlier_counts(member: Member, walk: float) -> Member:
    model = replace(member.model, later_counts=None)
    return replace(member, model=model, scenarios={BASELINE: member.scenarios[BASELINE]}, walk=walk)


def forecast_table(pool: Pool, census: pd.Series, years: tuple[int, int], settings: Uncertainty) -> pd.DataFrame:
    """Pairs under recent fishing from the last count of the vital rates' `years` on, beside the `census` and a `trend`.

    It is a forecast of counts, so with `census_noise` it has the earlier ones' counting noise as well as their walk.
    The trend is the slope of the log counts of those years, from the same last count.
    """
    earlier, known = census.loc[: years[1]], census.loc[years[0] : years[1]]
    walk, noise = walk_and_noise(earlier) if settings.census_noise else (0, 0)
    start = Start(np.arange(known.index.max(), census.index.max() + 1), known.iloc[-1], "the census")
    members = {name: _on_earlier_counts(member, walk) for name, member in pool.members.items()}
    projectors = Pool(members).projectors(start, settings)
    future = Future.pooled([projectors[name].future(each.scenarios[BASELINE]) for name, each in members.items()])
    errors = np.random.default_rng([settings.seed, 4]).normal(0, noise, future.pairs.shape)
    errors[0] = 0
    fan = replace(future, pairs=future.pairs * np.exp(errors)).fan(start)
    slope = np.polyfit(known.index, np.log(known), 1)[0]
    return pd.DataFrame(
        {
            "year": fan.year,
            "census": fan.year.map(census),
            **{f"pairs_{name}": fan[name] for name in ("median", "lower", "upper")},
            "trend": start.pairs * np.exp(slope * (fan.year - start.years[0])),
        }
    )
