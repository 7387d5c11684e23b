"""The life cycle declared in demography.yaml, as survival and reproduction matrices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from waal.config.demography import FIRST_YEAR, Demography
from waal.config.formula import evaluate
from waal.errors import StudyError

# Keyed by (stage, rate). A value is a number, or an array of them for a stack of matrices.
VitalRates = dict[tuple[str, str], Any]
# Per-capita bycatch by class, likewise numbers or arrays.
Mortality = Mapping[str, Any]
_LEAST_SPARED = 1e-12


def vital_rates(cycle: Demography) -> VitalRates:
    """The vital rates that a life cycle states.

    Args:
        cycle: The `demography` of a study.

    Returns:
        A dictionary from stage and rate to its value. Survival is a yearly probability.

    Example:
        >>> vital_rates(study.demography)["ES", "survival"]
        0.895
    """
    rates = {(name, "survival"): stage.survival for name, stage in cycle.survivors.items()}
    return rates | {(name, rate): value for name, stage in cycle.stages.items() for rate, value in stage.rates.items()}


def breeding_stages(cycle: Demography) -> np.ndarray:
    return np.array([stage.breeding for stage in cycle.stages.values()])


def _fill(cycle: Demography, rates: VitalRates, survival: np.ndarray, reproduction: np.ndarray) -> None:
    index = {name: position for position, name in enumerate(cycle.stages)}
    first_year = rates.get((FIRST_YEAR, "survival"), 1)
    for name, stage in cycle.stages.items():
        own = {rate: rates[name, rate] for rate in stage.rates}
        for target, formula in stage.to.items():
            survival[..., index[target], index[name]] += rates[name, "survival"] * evaluate(formula, own)
        for target, formula in stage.offspring.items():
            reproduction[..., index[target], index[name]] += first_year * evaluate(formula, own)


def _zeros(cycle: Demography, rates: VitalRates) -> np.ndarray:
    stack = np.broadcast_shapes(*(np.shape(value) for value in rates.values()))
    kind = complex if any(np.iscomplexobj(value) for value in rates.values()) else float
    # Each entry's values for the whole stack lie together in memory, since they are written and read that way.
    return np.moveaxis(np.zeros((len(cycle.stages), len(cycle.stages), *stack), kind), (0, 1), (-2, -1))


def survival_and_reproduction(cycle: Demography, rates: VitalRates) -> tuple[np.ndarray, np.ndarray]:
    """The matrices U and F. A bird moves on at the rates of the stage that it leaves."""
    survival = _zeros(cycle, rates)
    reproduction = _zeros(cycle, rates)
    _fill(cycle, rates, survival, reproduction)
    return survival, reproduction


def projection_matrix(cycle: Demography, rates: VitalRates) -> np.ndarray:
    """The stage matrix A = U + F: survival and transitions, plus offspring.

    Args:
        cycle: The `demography` of a study.
        rates: As from `vital_rates`. Any value may be an array of draws.

    Returns:
        A[i, j]: birds in stage i next year for each bird in stage j now. With draws, a stack of such matrices.

    Source:
        The stage matrix in docs/methods.md, which is checked against the R package popbio.

    Example:
        >>> matrix = projection_matrix(study.demography, vital_rates(study.demography))
        >>> round(float(growth_rate(matrix)), 4)
        0.9749
    """
    matrix = _zeros(cycle, rates)
    _fill(cycle, rates, matrix, matrix)
    return matrix


def female_mortality(cycle: Demography, mortality: Mortality) -> dict[str, Any]:
    """h for the females of each stage. Among adults it is their class's times `female_share` over a half."""
    adults = cycle.adult_stages
    return {
        name: mortality[stage.age_class] * (2 * cycle.female_share if name in adults else 1) if stage.age_class else 0
        for name, stage in cycle.survivors.items()
    }


def _without_bycatch(cycle: Demography, survival: Any, h: Any) -> Any:
    return survival + h if cycle.mortality == "additive" else survival / np.maximum(1 - h, _LEAST_SPARED)


def _with_bycatch(cycle: Demography, survival: Any, h: Any) -> Any:
    if cycle.mortality == "additive":
        return np.maximum(survival - h, survival * _LEAST_SPARED)
    return survival * np.maximum(1 - h, _LEAST_SPARED)


def natural_rates(cycle: Demography, baseline: Mortality, rates: VitalRates | None = None) -> VitalRates:
    """Rates without bycatch, for field rates that already include it: s0 = s / (1 - h), or s + h if mortality is additive."""
    rates = vital_rates(cycle) if rates is None else rates
    by_stage = female_mortality(cycle, baseline) if cycle.rates_include_bycatch else {}
    return rates | {
        (name, "survival"): _without_bycatch(cycle, rates[name, "survival"], h) for name, h in by_stage.items()
    }


def fished_rates(cycle: Demography, natural: VitalRates, mortality: Mortality) -> VitalRates:
    """Rates under bycatch: s = s0 (1 - h), or s0 - h. It is held to 1 where an impossible baseline has put s0 above that."""
    return natural | {
        (name, "survival"): np.minimum(_with_bycatch(cycle, natural[name, "survival"], h), 1)
        for name, h in female_mortality(cycle, mortality).items()
    }


def require_possible(cycle: Demography, baseline: Mortality) -> None:
    """Refuse an estimate that kills more birds than die from all causes together."""
    faults, by_stage = [], female_mortality(cycle, baseline)
    for name, stage in cycle.survivors.items():
        h, called = by_stage[name], f"{stage.label}, {name}" if stage.label else name
        if h >= 1:
            faults.append(f"  {called}: bycatch kills {h:.0%} of class {stage.age_class} a year, which is every bird.")
        elif cycle.rates_include_bycatch and stage.survival > 1 - h + 1e-12:
            faults.append(
                f"  {called}: bycatch kills {h:.2%} of class {stage.age_class} a year, but only "
                f"{1 - stage.survival:.2%} die from all causes, so natural survival would be "
                f"{_without_bycatch(cycle, stage.survival, h):.4f}, above 1."
            )
    if faults:
        advice = (
            "Check the catch rates, north_limit, the colony's individuals and the class's map. If the survival rates leave "
            "bycatch out, set rates_include_bycatch: false in demography.yaml."
        )
        raise StudyError("\n".join(["The bycatch estimate is impossible for these stages:", *faults, advice]))


def mortality_table(cycle: Demography, baseline: Mortality) -> pd.DataFrame:
    """Each stage's deaths split by cause. Bycatch acts first, and natural deaths are the rest."""
    natural = natural_rates(cycle, baseline)
    stages = cycle.survivors
    h = np.array(list(female_mortality(cycle, baseline).values()))
    s0 = np.array([natural[name, "survival"] for name in stages])
    survival = _with_bycatch(cycle, s0, h)
    return pd.DataFrame(
        {
            "stage": list(stages),
            "age_class": [stage.age_class for stage in stages.values()],
            "survival": survival,
            "natural_survival": s0,
            "bycatch_mortality": h,
            "natural_mortality": 1 - survival - h,
            "total_mortality": 1 - survival,
        }
    )
