"""Life cycles and population models. Pure maths: nothing here touches a file."""

from waal.demography.growth import growth_rate
from waal.demography.life_cycle import projection_matrix, vital_rates
from waal.demography.matrix import analyse
from waal.demography.response import Response

__all__ = ["Response", "analyse", "growth_rate", "projection_matrix", "vital_rates"]
