from .calibration import (
    estimate_calibrated as estimate_calibrated,
    group_catchability as group_catchability,
    totals_by as totals_by,
    why_not_calibrated as why_not_calibrated,
)
from .comparison import local_share_sensitivity as local_share_sensitivity, method_comparison as method_comparison
from .encounter import encounters as encounters
from .methods import (
    Estimate as Estimate,
    bycatch_table as bycatch_table,
    catchability_table as catchability_table,
    class_table as class_table,
    deaths_by as deaths_by,
    estimate_bycatch as estimate_bycatch,
)
from .own_formula import estimate_from as estimate_from, fishery_totals as fishery_totals
from .regional import (
    check_against_global as check_against_global,
    estimate_regional as estimate_regional,
    fleet_table as fleet_table,
    gap_table as gap_table,
    regional_bycatch_table as regional_bycatch_table,
    regional_catchability as regional_catchability,
    regional_rates as regional_rates,
)
from .review import regional_bpue as regional_bpue, weigh_studies as weigh_studies
from .years import (
    colony_size_table as colony_size_table,
    published_table as published_table,
    scaled_by_census as scaled_by_census,
)
