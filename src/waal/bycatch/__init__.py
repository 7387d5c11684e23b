"""From hooks, birds and catch rates to deaths. Pure maths: nothing here touches a file."""

from waal.bycatch.encounter import encounters
from waal.bycatch.methods import Estimate, bycatch_table, deaths_by, estimate_bycatch
from waal.bycatch.regional import estimate_regional

__all__ = ["Estimate", "bycatch_table", "deaths_by", "encounters", "estimate_bycatch", "estimate_regional"]
