"""From hooks, birds and catch rates to deaths. Pure maths: nothing here touches a file."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
__all__ = ["Estimate", "bycatch_table", "deaths_by", "encounters", "estimate_bycatch", "estimate_regional"]
