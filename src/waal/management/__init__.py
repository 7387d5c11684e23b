"""What would stop the decline: bycatch and demography put together. Pure maths: nothing here touches a file."""

from waal.management.answers import least_coverage, priorities
from waal.management.fishing import Fishing
from waal.management.scenarios import Scenario, combined_efficacy

__all__ = ["Fishing", "Scenario", "combined_efficacy", "least_coverage", "priorities"]
