from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, results_of, waal

from waal.config.demography import Demography
from waal.config.viability import Viability
from waal.config.yaml_file import YamlFile
from waal.demography.life_cycle import vital_rates
from waal.demography.stable import summarised_cycle
from waal.io.results import read_result
from waal.published.baker_wise.analyses import (
    bearable_bpue,
    drawn_runs,
    life_history,
    rate_table,
    run_summary,
    sweep,
)
from waal.published.baker_wise.model import (
    LifeHistory,
    adult_paths,
    break_even_mortality,
    decline_times,
    growth_without_density,
)
from waal.published.baker_wise.study import viability_inputs

SHEARWATER = LifeHistory(0.94, 0.32, 0.263, 7, 40)


def test_unfished_growth_and_the_break_even():
    assert growth_without_density(SHEARWATER) == pytest.approx(1.012, abs=5e-4)
    assert break_even_mortality(SHEARWATER) == pytest.approx(0.018, abs=5e-4)
    assert np.isnan(break_even_mortality(replace(SHEARWATER, fecundity=0.1)))


def test_the_model_is_its_leslie_matrix():
    def leslie(fishing):
        matrix = np.diag([1] * 5 + [0.32 * (1 - fishing)] + [0.94 * (1 - fishing)] * 33, -1)
        matrix[0, 6:] = 0.263
        return matrix

    stable = np.linalg.matrix_power(leslie(0), 3000)[:, 0]
    expected = [
        (np.linalg.matrix_power(leslie(0.05), year) @ stable)[6:].sum() / stable[6:].sum() for year in range(1, 61)
    ]
    assert np.ravel(list(adult_paths(SHEARWATER, 0.05, 0, 60))) == pytest.approx(expected, rel=1e-9)


def test_recruits_meet_each_years_fishing_by_hand():
    exposed = replace(SHEARWATER, juvenile_exposure=0.5)
    assert exposed.recruits_spared(0.1) == pytest.approx(0.95**6 * 0.9)
    assert replace(exposed, spare_recruits=True).recruits_spared(0.1) == pytest.approx(0.95**6)
    thinned = replace(SHEARWATER, juvenile_survival=0.32 * 0.95**6)
    assert growth_without_density(exposed, 0.1) == pytest.approx(growth_without_density(thinned, 0.1))


@pytest.mark.parametrize(("female_share", "adults"), [("50%", 0.02), ("75%", 0.03)])
def test_a_studys_juveniles_are_fished_too(tiny, female_share, adults):
    tiny.write("demography.yaml", (ROOT / "config/demography.yaml").read_text().replace("50%", female_share))
    given = viability_inputs(results_of(tiny.run("05")), tiny.table("mass_balance_03c"))
    assert (given.baseline, given.baseline * given.life.juvenile_exposure) == pytest.approx((adults, 0.02))
    assert given.bpue == pytest.approx({"pelagic": 0.0085})


def test_the_sweep_takes_each_mortality_once_from_0_to_1():
    table = sweep(SHEARWATER, Viability(sweep_gammas=[0], years=60)).set_index("fishing_mortality")
    assert table.index.is_unique and table.index.is_monotonic_increasing
    assert list(table.halving_years[[0, 0.096, 1]]) == pytest.approx([np.inf, 12, 1], rel=0.15)


def test_runs_that_never_halve_count_towards_the_median():
    settings = Viability(adult_survival={"plus_or_minus": 0.01}, runs=200, years=300)
    summary = run_summary(SHEARWATER, drawn_runs(SHEARWATER, {"light": 0.018}, settings), settings).iloc[0]
    assert 100 < summary.never_halving < 200
    assert summary.median_halving_years == np.inf
    assert decline_times(SHEARWATER, 1.0, 0.5, 10).halving_years.item() == 1


def test_a_stage_model_boils_down_to_the_rates_that_it_was_built_from():
    cycle = YamlFile(ROOT / "config/shearwater/demography.yaml").parse(Demography)
    assert list(summarised_cycle(cycle, vital_rates(cycle)).values()) == pytest.approx([0.94, 0.32, 0.263, 7], abs=1e-4)


def test_the_shearwater_study_goes_from_counts_to_the_published_halving_times(tmp_path, no_figures):
    waal("run", "11", "--config", ROOT / "config/shearwater", "--out", tmp_path)
    table = read_result(tmp_path / "tables/viability.csv")
    assert list(table.fishing_mortality[::2]) == pytest.approx([0.038, 0.096, 0.079], abs=0.0006)
    assert list(table.median_halving_years) == pytest.approx([54, np.inf, 12, 15, 16, 21], rel=0.15)
    *matched, missed = table.median_quasi_extinction_years
    assert matched == pytest.approx([111, np.inf, 29, 51, 37], rel=0.15)
    # A known miss: the paper has 118 years, and an independent implementation of this reading about 80.
    assert missed == pytest.approx(80, rel=0.15)
    assert set(table.years_run) == {1000}
    assert read_result(tmp_path / "tables/viability_limit.csv").highest_mortality[0] == pytest.approx(0.018, abs=5e-4)
    highest = read_result(tmp_path / "tables/viability_limit.csv").highest_bpue_per_1000_hooks[0]
    assert highest == pytest.approx(0.018 * 47_000 / 4747, rel=0.03)


def test_a_drawn_survival_stays_within_one_and_fecundity_need_not():
    rates = {
        name: {"value": 0.95, "plus_or_minus": 0.1} for name in ("adult_survival", "juvenile_survival", "fecundity")
    }
    settings = Viability(**rates, age_at_first_breeding=4)
    table = rate_table(life_history(settings, {}, 0), settings)
    assert table[["low", "high"]].to_numpy() == pytest.approx(np.array([[0.85, 1], [0.85, 1], [0.85, 1.05], [4, 4]]))


def test_the_bearable_catch_rate_is_in_proportion_to_the_break_even():
    """Adults that breed from 2 to 3 leave 0.5 x 2.5 x (1 - F) x (1 + 0.8 (1 - F)) daughters, which is 1 at F = 0.4458."""
    row = bearable_bpue(LifeHistory(0.8, 0.5, 2.5, 2, 3), 0.1, {"pelagic": 0.02}).iloc[0]
    assert [row.highest_mortality, row.highest_bpue_per_1000_hooks] == pytest.approx([0.44575, 0.08915], abs=1e-4)


def test_in_an_empty_colony_juveniles_survive_as_adults_do():
    assert SHEARWATER.at_low_density().juvenile_survival == pytest.approx(0.94**6)


def test_recruits_that_are_spared_and_replace_themselves_can_bear_any_fishing():
    assert break_even_mortality(LifeHistory(0.8, 0.5, 2.5, 2, 3, spare_recruits=True)) == 1


def test_a_colony_that_is_all_but_gone_falls_at_its_low_density_rate():
    """Survival to first breeding rises from 0.5 at most to 0.9, that of adults, and no further."""
    *_, before, after = adult_paths(LifeHistory(0.9, 0.5, 0.4, 2, 60), 0.5, 1.0, 200)
    assert after / before == pytest.approx((0.45 + np.sqrt(0.45**2 + 4 * 0.18)) / 2)


def test_birds_cannot_breed_in_their_first_year_but_may_in_their_second():
    derived = {"adult_survival": 0.9, "juvenile_survival": 0.5, "fecundity": 0.3, "age_at_first_breeding": 1}
    assert life_history(Viability(), derived, 0).age_at_first_breeding == 2


def test_a_run_grows_if_it_ends_above_its_start():
    """Unfished, it grows by 1.2% a year."""
    assert list(decline_times(SHEARWATER, np.array([0, 0.05]), 0, 10).grows) == [True, False]
