"""One set of random inputs, which every scenario shares."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd
from scipy import special

from waal.bycatch.rates import Rates
from waal.confidence import TAILS, Z_95
from waal.config.demography import Demography
from waal.config.uncertainty import Source, Uncertainty
from waal.demography.life_cycle import VitalRates, vital_rates
from waal.errors import warn
from waal.management.sobol import Uniforms

# Steps of 5%, so that a source falls inside the spread and not on its edge.
_CVS = np.arange(1, 61) / 20
# An efficacy goes by its measure's name, by the number that was typed, or by the two ends of a range.
EfficacyKey = str | float | tuple[float, float]


@dataclass(frozen=True)
class Draws:
    """A row for each draw, or a single row for an input that is not varied.

    `bpue` has a column for each unit that has its own beta; `pairs` for each population; `space` holds block weights.
    """

    bpue: np.ndarray
    pairs: np.ndarray
    vital_rates: VitalRates
    efficacy: dict[EfficacyKey, np.ndarray]
    space: np.ndarray

    def part(self, rows: slice | np.ndarray) -> "Draws":
        def cut(values: np.ndarray | dict) -> np.ndarray | dict:
            if isinstance(values, dict):
                return {key: cut(value) for key, value in values.items()}
            return values if len(values) == 1 else values[rows]

        return replace(self, **{source: cut(getattr(self, source)) for source in get_args(Source)})  # type: ignore[arg-type]


def logit_normal(value: np.ndarray | float, shifts: np.ndarray) -> np.ndarray:
    """A probability moved on the logit scale, so that it stays between 0 and 1 and keeps its median."""
    return special.expit(special.logit(value) + shifts)


def _gamma(mean: float, error: float, uniform: np.ndarray) -> np.ndarray:
    if not mean or not error:
        return np.full(len(uniform), mean)
    return special.gammaincinv((mean / error) ** 2, uniform) * error**2 / mean


def _spanning_cv(unit: Any, cv: float) -> float:
    """The least CV from `cv` on whose 95% spread holds the rate's sources. A source of 0 is beyond any."""
    sources = np.array([getattr(unit, end, np.nan) for end in ("lowest_source", "highest_source")])
    sources = sources[sources > 0] / (unit.rate or np.nan)
    if not np.isfinite(sources).any():
        return cv
    cvs = np.append(cv, _CVS[cv < _CVS])
    with np.errstate(all="ignore"):
        low, high = np.nan_to_num(special.gammaincinv(cvs**-2.0, np.array(TAILS)[:, None]) * cvs**2, nan=1)
    spans = (low <= sources.min() * (1 + 1e-9)) & (high >= sources.max() * (1 - 1e-9))
    if not spans.any():
        warn(
            f"No spread about the {unit.fishery} BPUE spans the rates that it came from. Check them, or set `bpue_range`."
        )
    return float(cvs[spans.argmax()])


def _within_interval(estimate: float, lower: float, upper: float, uniform: np.ndarray) -> np.ndarray:
    """Draws with this median and this 95% interval: each side is half a normal on the square-root scale."""
    reach, middle = special.ndtri(uniform) / Z_95, np.sqrt(estimate)
    side = np.where(reach < 0, middle - np.sqrt(lower), np.sqrt(upper) - middle)
    return np.maximum(middle + reach * side, 0) ** 2


def _drawn_rate(unit: Any, by: str, settings: Uncertainty, uniform: np.ndarray) -> np.ndarray:
    """A group's beta from its interval, or gamma draws with a catch rate as their mean."""
    if by == "group":
        return _within_interval(unit.rate, unit.lower, unit.upper, uniform)
    if np.isnan(unit.standard_error):
        cvs = settings.bpue_cv
        cv = _spanning_cv(unit, cvs[unit.fishery] if isinstance(cvs, dict) else cvs)
        return _gamma(unit.rate, cv * unit.rate, uniform)
    if unit.rate:
        return _gamma(unit.rate, unit.standard_error, uniform)
    # No bird was seen, which does not prove a rate of 0: Jeffreys' shape, scaled to the upper bound.
    return special.gammaincinv(0.5, uniform) * unit.upper / special.gammaincinv(0.5, TAILS[1])


def _bpue(rates: Rates, settings: Uncertainty, uniforms: Uniforms) -> np.ndarray:
    """Rates that rest on the same estimate share its draw."""
    uniform = {name: uniforms.next() for name in rates.estimates.unique()}
    units = zip(rates.table.itertuples(), rates.estimates, strict=True)
    return np.column_stack([_drawn_rate(unit, rates.by, settings, uniform[name]) for unit, name in units])


def rate_spreads(units: Rates | pd.DataFrame, draws: Draws) -> pd.DataFrame:
    """Each rate, or each group's beta, beside its sources and the 95% spread of its draws before any weighing."""
    lower, upper = np.quantile(draws.bpue, TAILS, axis=0)
    table = Rates.of(units).table.filter(["group", "region", "fishery", "lowest_source", "highest_source", "rate"])
    return table.assign(lower=lower, upper=upper)


def _vital_rates(cycle: Demography, settings: Uncertainty, uniforms: Uniforms) -> VitalRates:
    """Stages share a draw where they have one estimate: one of the numbers of `life`, or else the same value of a rate."""
    normal, drawn, errors = dict[Any, np.ndarray](), {}, settings.standard_errors
    for (stage, rate), value in vital_rates(cycle).items():
        number = cycle.life.number_behind(stage, rate) if cycle.life else ""
        if (estimate := number or (rate, value)) not in normal:
            normal[estimate] = special.ndtri(uniforms.next())
        error = errors.get(stage, {}).get(rate, errors.get("life", {}).get(number))
        spread = settings.vital_rate_logit_sd if error is None else error / max(value * (1 - value), 1e-9)
        drawn[stage, rate] = logit_normal(value, spread * normal[estimate])
    return drawn


def fixed_inputs(
    units: Rates | pd.DataFrame,
    pairs: np.ndarray,
    cycle: Demography,
    efficacies: Mapping[EfficacyKey, float],
    blocks: int,
) -> Draws:
    return Draws(
        bpue=Rates.of(units).table.rate.to_numpy()[None],
        pairs=pairs[None],
        vital_rates={key: np.array([value]) for key, value in vital_rates(cycle).items()},
        efficacy={key: np.array([value]) for key, value in efficacies.items()},
        space=np.ones((1, blocks)),
    )


def drawn_inputs(fixed: Draws, units: Rates | pd.DataFrame, cycle: Demography, settings: Uncertainty) -> Draws:
    """Every input drawn. Adding a scenario, or holding an input at its value, leaves the others' draws alone."""
    uniforms, sigma = Uniforms(settings.seed, settings.draws), np.sqrt(np.log(1 + settings.pairs_cv**2))
    # Those that models are likeliest to have alike come first, so that they get the same numbers in each.
    vital = _vital_rates(cycle, settings, uniforms)
    pairs = fixed.pairs * np.exp(sigma * special.ndtri(np.column_stack([uniforms.next() for _ in fixed.pairs.T])))
    efficacy: dict[EfficacyKey, np.ndarray] = {}
    for key, value in fixed.efficacy.items():
        uniform = uniforms.next() if isinstance(key, str) else uniforms.spare(f"efficacy {key}")
        if isinstance(key, tuple):
            efficacy[key] = key[0] + (key[1] - key[0]) * uniform
        else:
            efficacy[key] = logit_normal(value, settings.efficacy_logit_sd * special.ndtri(uniform))
    bpue = _bpue(Rates.of(units), settings, uniforms)
    # The Bayesian form of the bootstrap: no block's weight is 0, so no draw leaves a fishery without birds.
    space = np.column_stack([-np.log(uniforms.next(), dtype=np.float32) for _ in fixed.space.T])
    return Draws(bpue, pairs, vital, efficacy, space)


def varying(fixed: Draws, drawn: Draws, sources: Iterable[Source]) -> Draws:
    return replace(fixed, **{source: getattr(drawn, source) for source in sources})
