from .census import (
    FEWEST_COUNTS as FEWEST_COUNTS,
    census_errors as census_errors,
    run_through_census as run_through_census,
    walk_and_noise as walk_and_noise,
)
from .growth import growth_rate as growth_rate
from .life_cycle import (
    fished_rates as fished_rates,
    mortality_table as mortality_table,
    natural_rates as natural_rates,
    projection_matrix as projection_matrix,
    require_possible as require_possible,
    vital_rates as vital_rates,
)
from .limits import (
    counted_classes as counted_classes,
    counted_deaths as counted_deaths,
    limits_table as limits_table,
    risk_ratio as risk_ratio,
    scenario_limits as scenario_limits,
    with_break_even as with_break_even,
)
from .matrix import analyse as analyse
from .projection import projection_start as projection_start, projection_table as projection_table
from .response import Response as Response
from .roles import class_groups as class_groups
from .summary import (
    entry_table as entry_table,
    for_each_scenario as for_each_scenario,
    growth_table as growth_table,
    stage_table as stage_table,
    vital_rate_table as vital_rate_table,
)
