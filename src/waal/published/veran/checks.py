"""The analysis of deviance in Veran et al. (2007), from their Table 1. Their capture histories are not public."""

from collections.abc import Iterator

from waal.published.comparison import Comparison
from waal.published.veran.effort import anodev

_CONSTANT, _YEARLY, _DF = 7822.80, 7756.63, 9
# The covariate model's deviance, then the printed per cent explained and F.
_COMPONENTS = {"PC2 of eight covariates": (7793.45, 44.4, 7.717), "PC2 of four covariates": (7789.12, 50.9, 10.583)}


def comparisons() -> Iterator[Comparison]:
    for name, (deviance, explained, statistic) in _COMPONENTS.items():
        test = anodev(_CONSTANT, deviance, _YEARLY, _DF, slope=-1)
        yield Comparison(f"{name}: % of deviance explained", explained, 100 * test["deviance_explained"], 0.05)
        yield Comparison(
            f"{name}: F", statistic, test["f"], 0.01, "the printed F does not follow from the paper's equation 6"
        )
