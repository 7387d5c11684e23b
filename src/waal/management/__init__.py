"""What would stop the decline: bycatch and demography put together. Pure maths: nothing here touches a file."""

from lazy_loader import attach_stub

__getattr__, __dir__, _ = attach_stub(__name__, __file__)
__all__ = ["Fishing", "Scenario", "combined_efficacy", "least_coverage", "priorities"]
