"""Invented studies of catch rates, and an invented observer programme."""

import numpy as np
import pandas as pd

# Fishery, years, area, hooks observed, the rate per 1000 hooks that birds are drawn at, and quality.
_STUDIES = [
    ("pelagic", "1998-2003", "28-44S, 12-31E", 3_200_000, 0.009, "high"),
    ("pelagic", "2004-2008", "36°30'-41°S 48-55°W", 1_500_000, 0.011, "medium"),
    ("pelagic", "1992-1996", "30-45S, 80-115E", 2_400_000, 0.007, "low"),
    ("pelagic", "2000-2006", "25-55S, 150E-165W", 4_000_000, 0.006, "high"),
    ("pelagic", "2005", "30-40S, 40-60E", 90_000, 0, "medium"),
    ("demersal", "1997-2002", "52-56S, 33-45W", 9_000_000, 0.014, "high"),
    ("demersal", "2001-2005", "44-52S, 40-75E", 6_000_000, 0.016, "medium"),
    ("demersal", "1999-2008", "65-76S, 165E-170W", 12_000_000, 0, "high"),
]


def study_table(rng: np.random.Generator) -> pd.DataFrame:
    table = pd.DataFrame(_STUDIES, columns=["fishery", "years", "area", "hooks", "rate", "quality"])
    table.insert(0, "citation", [f"Synthetic study {letter}" for letter in "ABCDEFGH"])
    return table.assign(birds=rng.poisson(table.hooks * table.rate / 1000)).drop(columns="rate")


def set_table(rng: np.random.Generator) -> pd.DataFrame:
    """Forty trips that differ in their catch rates. Night setting and a scaring line each cut the rate."""
    trip = np.repeat(np.arange(40), rng.integers(10, 30, 40))
    hooks = rng.integers(1800, 3200, len(trip))
    night = rng.random(len(trip)) < 0.5
    line = rng.random(40)[trip] < 0.5
    rate = 0.5 * rng.gamma(3, 1 / 3, 40)[trip] * np.where(night, 0.4, 1) * np.where(line, 0.25, 1)
    columns = {
        "trip": trip + 1,
        "year": rng.integers(2003, 2009, 40)[trip],
        "lat": (rng.uniform(-43, -32, 40)[trip] + rng.uniform(-1, 1, len(trip))).round(2),
        "lon": (rng.uniform(-30, -8, 40)[trip] + rng.uniform(-1, 1, len(trip))).round(2),
        "time_of_set": np.where(night, "night", "day"),
        "scaring_line": np.where(line, "yes", "no"),
        "hooks": hooks,
        "birds": rng.poisson(rate * hooks / 1000),
    }
    return pd.DataFrame(columns)
