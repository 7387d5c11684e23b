"""What a life cycle implies at its stable stages: how many birds a pair stands for, and its mean rates."""

import numpy as np

from waal.config.demography import FIRST_YEAR, Demography
from waal.demography.life_cycle import VitalRates, projection_matrix, survival_and_reproduction, vital_rates
from waal.demography.matrix import dominant_vector
from waal.demography.projection import stable_females


def birds_per_pair(cycle: Demography) -> dict[str, float]:
    """Birds of both sexes in each class, for each breeding pair. That year's fledglings are the first-years."""
    rates = vital_rates(cycle)
    females = stable_females(cycle, projection_matrix(cycle, rates), 1)
    _, fledging = survival_and_reproduction(cycle, rates | {(FIRST_YEAR, "survival"): 1})
    by_stage = {FIRST_YEAR: (fledging @ females).sum(), **dict(zip(cycle.stages, females, strict=True))}
    birds: dict[str, float] = {}
    for name, stage in cycle.survivors.items():
        if stage.age_class:
            birds[stage.age_class] = birds.get(stage.age_class, 0) + 2 * float(by_stage[name])
    return birds


def summarised_cycle(cycle: Demography, rates: VitalRates) -> dict[str, float]:
    """A stage model boiled down: means over its stable adults, and the chance and mean age of joining them."""
    survival, reproduction = survival_and_reproduction(cycle, rates)
    adult = np.isin(list(cycle.stages), list(cycle.adult_stages))
    first_year = rates.get((FIRST_YEAR, "survival"), 1)
    adults = dominant_vector(survival + reproduction) * adult
    young = reproduction @ adults / adults.sum()
    adults = adults / adults.sum()
    years_young = np.linalg.inv(np.eye(len(adult)) - survival * ~adult)
    recruits = (years_young @ young)[adult].sum()
    return {
        "adult_survival": (survival @ adults).sum(),
        "juvenile_survival": first_year * recruits / young.sum(),
        "fecundity": young.sum() / first_year,
        "age_at_first_breeding": (years_young @ years_young @ young)[adult].sum() / recruits,
    }
