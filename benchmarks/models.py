"""The library's numerical kernels."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.measure import ROOT, Result, seconds
from waal.bycatch.intervals import bootstrap_interval
from waal.config.demography import Demography
from waal.config.hindcast import Hindcast
from waal.config.pair_bonds import Life
from waal.config.viability import Viability
from waal.config.yaml_file import YamlFile
from waal.demography.growth import growth_rate
from waal.demography.life_cycle import projection_matrix, vital_rates
from waal.io.land import sea
from waal.management.draws import logit_normal
from waal.published.baker_wise import checks as baker_wise
from waal.published.baker_wise.analyses import drawn_runs, life_history
from waal.published.mills_ryan import checks as mills_ryan
from waal.published.mills_ryan.model import Individuals, Longlining, live_one_year
from waal.published.tuck import fitting as hindcast
from waal.spatial.ranges import smoothed_fixes


def growth() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    cycle = YamlFile(ROOT / "config/demography.yaml").parse(Demography)
    stack = projection_matrix(
        cycle, {key: logit_normal(rate, rng.normal(0, 0.2, 100_000)) for key, rate in vital_rates(cycle).items()}
    )
    ours = seconds(lambda: growth_rate(stack))
    lapack = seconds(lambda: np.abs(np.linalg.eigvals(stack)).max(axis=1))
    yield Result("growth_rate on 100,000 matrices, against batched eigvals", lapack / ours, "x faster", at_least=10)


def observer() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    birds = rng.negative_binomial(0.3, 0.4, 10_000)
    hooks = rng.integers(1000, 3000, 10_000)
    yield Result(
        "10,000 resamples of 10,000 sets", seconds(lambda: bootstrap_interval(birds, hooks, 10_000, rng)), "s", 3
    )


def tuck() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    years = pd.RangeIndex(1950, 2015, name="year")
    exposure = np.zeros((2, 2, 3, len(years)))
    exposure[0, 0, :, :40] = np.linspace(0, 1, 40)
    exposure[0, 1, :, 40:] = 1
    exposure[1, 0, :, 45:] = rng.random(20)
    problem = hindcast.Problem(Hindcast(mitigation={"year": 1990}), ["a", "b"], exposure, pd.DataFrame())
    truth = {
        "catchability a": 0.02,
        "catchability b": 0.03,
        "gamma": 2,
        "equilibrium_pairs": 1500,
        "mitigation_factor": 0.5,
    }
    series = problem.run({name: np.array([value]) for name, value in truth.items()}).series()
    counts = pd.DataFrame(
        {name: values[0] * rng.lognormal(0, 0.03, len(years)) for name, values in series.items()}, years
    )
    fit = seconds(lambda: hindcast.fit_model(replace(problem, counts=counts)))
    yield Result("hindcast: four series, both stages, six starts", fit, "s", 2)


def viability() -> Iterator[Result]:
    settings = YamlFile(ROOT / "config/shearwater/viability.yaml").parse(Viability)
    life = life_history(settings, {}, 0)
    cases = baker_wise.fishing_mortality(settings)
    yield Result("viability: 6 x 1000 runs of 1000 years", seconds(lambda: drawn_runs(life, cases, settings)), "s", 3)


def _bird_years_a_second(count: int) -> float:
    rng = np.random.default_rng(0)
    life = Life()
    fishing = Longlining(0.01, 0.01, 0.01, female_share=0.7)
    lived = []

    def run() -> None:
        birds = Individuals.stable(life, count, rng)
        lived.append(sum(live_one_year(birds, life, fishing, rng)[0] for _ in range(40)))

    return 1 / seconds(run, 5) * min(lived)


def pair_bonds() -> Iterator[Result]:
    speeds = {count: _bird_years_a_second(count) for count in (5000, 50_000, 500_000)}
    for count, speed in speeds.items():
        yield Result(f"pair bonds: bird-years a second, one core, {count:,} birds", speed / 1e6, "million", at_least=15)
    yield Result("pair bonds: time per bird at 500,000, against 5,000", speeds[5000] / speeds[500_000], "x", 1.2)
    yield Result("pair bonds: the paper's whole experiment, two cores", seconds(mills_ryan.experiment, 1), "s", 15)


def smoothing() -> Iterator[Result]:
    rng, count = np.random.default_rng(0), 100_000
    fixes = rng.uniform(-65, -25, count), rng.uniform(-180, 180, count), np.ones(count)
    yield Result("100,000 fixes smoothed by 2,000 km", seconds(lambda: smoothed_fixes(*fixes, 2000, sea()), 1), "s", 30)
