"""How much the estimate owes to the choice of method, of northern limit and of pair counts."""

from collections.abc import Mapping

import pandas as pd

from waal.bycatch.methods import Estimate, estimate_bycatch, sum_by
from waal.bycatch.within_range import hooks_in_range
from waal.config.bycatch import METHOD_STEPS, Allocation, Bycatch
from waal.errors import StudyError, warn
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort, Hooks

_GLOBAL_METHODS: tuple[Allocation, ...] = ("overlap", "catchability", "local_share")


def _by_fishery(estimate: Estimate) -> pd.DataFrame:
    return sum_by(estimate.encounters.rows, fishery=estimate.fisheries)[["hooks", "bycatch"]].reset_index()


def method_comparison(
    hooks: Hooks, birds: Birds, settings: Bycatch, years: tuple[int, int] | None = None
) -> pd.DataFrame:
    """The colony's deaths by fishery under each method, and any published estimate of them for the same years."""
    tables = [
        _by_fishery(estimate_bycatch(method, hooks, birds, settings.deaths_per_1000_hooks)).assign(
            method=method, source=f"step {METHOD_STEPS[method]}"
        )
        for method in _GLOBAL_METHODS
    ]
    for published in settings.published_estimates:
        if published.covers == "colony" and published.years in (None, years):
            rows = pd.DataFrame(published.bycatch.items(), columns=["fishery", "bycatch"])
            tables.append(rows.assign(method="published", source=published.source))
    table = pd.concat(tables, ignore_index=True)[["method", "source", "fishery", "bycatch"]]
    return table.assign(per_capita=table.bycatch / birds.individuals)


def local_share_sensitivity(
    all_hooks: Hooks, birds: Birds, settings: Bycatch, pair_counts: Mapping[str, Mapping[str, float]]
) -> pd.DataFrame:
    """Step 03c's deaths by fishery as configured, then with each other northern limit and set of pair counts."""
    effort = hooks_in_range(Effort.of(all_hooks), birds, settings.within_range)
    grid, limit, own = effort.grid, settings.north_limit, "as configured"
    cases = [("nothing", limit, own, birds)]
    cases += [
        ("north_limit", other, own, birds)
        for other in settings.other_north_limits
        if other != limit and grid.south < other <= grid.north
    ]
    cases += [("pair_counts", limit, name, birds.with_pairs(pairs)) for name, pairs in pair_counts.items()]
    tables = []
    for changed, north, counts, case_birds in cases:
        counted = effort.south_of(north)
        case = {"changed": changed, "north_limit": north, "pair_counts": counts}
        totals = counted.totals("fishery")
        fisheries = totals.fishery[totals.hooks > 0]
        if fisheries.empty:
            tables.append(pd.DataFrame({"fishery": effort.fisheries, "hooks": 0.0, "bycatch": 0.0, **case}))
            continue
        fished = Effort(counted.table[counted.table.fishery.isin(fisheries)], counted.footprints, grid)
        try:
            table = _by_fishery(estimate_bycatch("local_share", fished, case_birds, settings.deaths_per_1000_hooks))
        except StudyError:
            warn(f"The sensitivity table leaves out north_limit {north:g}: there, a fishery's hooks meet no bird.")
            continue
        table = sum_by(table, fishery=effort.fisheries).reset_index()
        tables.append(table.assign(**case))
    table = pd.concat(tables, ignore_index=True)
    configured = table.fishery.map(tables[0].set_index("fishery").bycatch)
    table["ratio_to_configured"] = table.bycatch / configured.where(configured > 0)
    return table[["changed", "north_limit", "pair_counts", "fishery", "hooks", "bycatch", "ratio_to_configured"]]
