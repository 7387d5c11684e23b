"""How the colony answers a change in bycatch."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from waal.config.demography import Demography
from waal.demography.growth import growth_rate
from waal.demography.life_cycle import (
    Mortality,
    VitalRates,
    female_mortality,
    fished_rates,
    natural_rates,
    projection_matrix,
)


@dataclass(frozen=True)
class Response:
    """A life cycle with its baseline bycatch taken out, ready to have any other put in. Values may be arrays of draws.

    Natural survival is s / (1 - h), where field survival s was measured under per-capita bycatch h. With
    `mortality: additive` it is s + h.

    Attributes:
        around(cycle, baseline): Makes one from a study's `demography`, and each class's h when survival was measured.
        growth(mortality): lambda under another h for each class, a yearly probability.
        matrix(mortality): The projection matrix under it.

    Source:
        The competing form is ours, and the additive one is that of Becker's scripts; see docs/methods.md.

    Example:
        >>> mortality = dict.fromkeys(study.inputs.colony.classes, 0.02)
        >>> response = Response.around(study.demography, mortality)
        >>> round(float(response.growth(dict.fromkeys(mortality, 0))), 4)  # 0.9749 / 0.98
        0.9948
    """

    cycle: Demography
    baseline: Mortality
    natural: VitalRates

    @classmethod
    def around(cls, cycle: Demography, baseline: Mortality, rates: VitalRates | None = None) -> "Response":
        return cls(cycle, baseline, natural_rates(cycle, baseline, rates))

    def rates(self, mortality: Mortality) -> VitalRates:
        return fished_rates(self.cycle, self.natural, mortality)

    def matrix(self, mortality: Mortality) -> np.ndarray:
        return projection_matrix(self.cycle, self.rates(mortality))

    def growth(self, mortality: Mortality) -> np.ndarray:
        return growth_rate(self.matrix(mortality))

    def impossible(self) -> dict[str, np.ndarray]:
        """For each stage, whether the baseline kills more birds than die in all, so that natural survival is above 1."""
        by_stage = female_mortality(self.cycle, self.baseline)
        return {
            name: (self.natural[name, "survival"] > 1 + 1e-12) | (by_stage[name] >= 1)
            for name, stage in self.cycle.survivors.items()
            if stage.age_class
        }

    @property
    def impossible_stages(self) -> str:
        return ", ".join(name for name, impossible in self.impossible().items() if impossible)

    def break_even(self, mortality: Mortality) -> float:
        """The multiple of this mortality at which lambda is 1. NaN if it is below 1 even with none, or nothing is killed."""

        def surplus(multiple: float) -> float:
            return float(self.growth({name: multiple * h for name, h in mortality.items()})) - 1

        most = 1 / max(min((h for h in dict(mortality).values() if h > 0), default=np.nan), 1e-12)
        return brentq(surplus, 0, most, xtol=1e-12) if np.isfinite(most) and surplus(0) >= 0 > surplus(most) else np.nan
