from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, results_of
from hypothesis import given, strategies as st

from waal.config.pair_bonds import PAIRING_LAGS, Life, ObservedSurvival, PairBonds
from waal.errors import StudyError, StudyWarning
from waal.pipeline.last_run import LastRun
from waal.published.mills_ryan.model import TALLIES, UNPAIRED, Individuals, Longlining, live_one_year
from waal.published.mills_ryan.replicates import run_replicates
from waal.published.mills_ryan.stored_runs import StoredRuns
from waal.published.mills_ryan.widowing import Experiment, implied_longlining, warn_of_endings

SMALL = PairBonds(birds=400, runs=3, years=5, run_in_years=2)


@given(
    st.integers(0, 10_000), st.sampled_from(list(PAIRING_LAGS)), st.floats(0, 0.05), st.sampled_from([None, 0.3, 0.7])
)
def test_what_must_hold_every_year(seed, lag, rate, female_share):
    rng, life = np.random.default_rng(seed), Life(pairing_lag=lag, maximum_age=30)
    birds = Individuals.stable(life, 500, rng)
    # `keep` and `hatch` carry any array along, so this one lets the test follow individuals.
    birds.ring = np.arange(len(birds.age)) + 1
    for _ in range(12):
        before, mothers = set(birds.ring), set(birds.ring[birds.bred_successfully])
        couples = {(birds.ring[at], birds.ring[mate]) for at, mate in enumerate(birds.partner) if mate != UNPAIRED}
        tally = dict(
            zip(
                TALLIES,
                live_one_year(birds, life, Longlining(rate, rate, rate, female_share=female_share), rng),
                strict=True,
            )
        )
        chicks = birds.age == 0
        birds.ring[chicks] = max(before) + 1 + np.arange(chicks.sum())
        paired = np.flatnonzero(birds.partner != UNPAIRED)
        mates, alive = birds.partner[paired], set(birds.ring)

        assert (birds.partner[mates] == paired).all()
        assert (birds.is_female[mates] != birds.is_female[paired]).all()
        assert (birds.age[paired] >= 9).all() and birds.age.max() < 30
        assert {couple for couple in couples if set(couple) <= alive} <= set(
            zip(birds.ring[paired], birds.ring[mates], strict=True)
        )
        assert not mothers & set(birds.ring[birds.bred_successfully])
        assert (
            tally["chicks"]
            == chicks.sum()
            == (birds.bred_successfully & birds.is_female & (birds.partner != UNPAIRED)).sum()
        )
        assert (tally["deaths"], tally["birds"]) == (
            len(before - alive),
            len(before) - tally["deaths"] + tally["chicks"],
        )


def test_a_bias_moves_deaths_without_changing_their_number():
    rates = Longlining(0.1, 0.1, 0.1, adult_share=0.8, female_share=0.75).rates(100, 400, 500)
    assert rates == pytest.approx([60 / 100, 20 / 400, 20 / 500])


def test_the_papers_tables_4_and_5():
    cases = {"none": Longlining(), "even": Longlining(*[0.04] * 3), "biased": Longlining(*[0.04] * 3, female_share=0.8)}
    table = Experiment.run(PairBonds(), cases).summary()
    assert list(table["lambda"][:2]) == pytest.approx([1.0091, 0.9669], abs=0.0015)
    assert list(table.fecundity[:2]) == pytest.approx([0.177, 0.167], abs=0.004)
    assert list(table.percent_unpaired[:2]) == pytest.approx([16.8, 22.7], abs=1.5)
    assert list(table.percent_pairs_disrupted[:2]) == pytest.approx([6.5, 12.5], abs=1)
    assert 100 * (table.fecundity.even / table.fecundity.biased - 1) == pytest.approx(26.7, rel=0.2)
    assert not table.too_small.any()


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (Longlining(0.4, 0.4, 0.4, female_share=1), "bias cannot be met: too few adult females"),
        (Longlining(1, 1, 1), "died out"),
    ],
)
def test_a_run_that_cannot_go_on_ends_with_a_message(case, message):
    summary = Experiment.run(SMALL, {"harsh": case}).summary()
    assert summary.too_small.harsh
    with pytest.warns(StudyWarning, match=f"harsh: 3 runs ended early.*{message}"):
        warn_of_endings(summary)


def test_a_skewed_sex_ratio_lingers_after_fishing_stops():
    case = Longlining(*[0.04] * 3, female_share=0.8, stop_after_years=20)
    ratio = Experiment.run(PairBonds(runs=5, years=90), {"it": case}).course().set_index("year").sex_ratio
    assert ratio[20] > ratio[30] > 1.3
    assert ratio[90] == pytest.approx(1, abs=0.06)


def test_survival_gives_back_the_mortality_and_bias_behind_it():
    settings = PairBonds(runs=8)
    cases = {"sex": Longlining(*[0.02] * 3, female_share=0.8), "age": Longlining(*[0.06] * 3, adult_share=0.35)}
    by_sex, by_age = Experiment.run(settings, cases).summary().itertuples()
    seen = {
        "sex": ObservedSurvival(male=by_sex.male_survival, female=by_sex.female_survival),
        "age": ObservedSurvival(adult=by_age.adult_survival, immature=by_age.immature_survival),
    }
    implied = implied_longlining(seen, settings)
    assert list(implied.mortality) == pytest.approx([0.02, 0.06], rel=0.1)
    assert (implied.female_share[0], implied.adult_share[1]) == pytest.approx((0.8, 0.35), abs=0.02)
    unfished = Experiment.run(settings, {"none": Longlining()}).summary().fecundity.item()
    lost = [1 - each.fecundity / unfished for each in (by_sex, by_age)]
    assert list(implied.fecundity_lost_to_widowing) == pytest.approx(lost, abs=0.015)
    with pytest.raises(StudyError, match="above the 0.96 assumed"):
        implied_longlining({"odd": ObservedSurvival(male=0.97, female=0.9)}, settings)


def test_results_are_the_same_on_one_worker_two_or_a_cluster():
    distributed = pytest.importorskip("distributed")
    cases = [Longlining(0.02, 0.02, 0.02)]
    alone = run_replicates(SMALL, cases)[0]
    assert not np.array_equal(alone[0, 0], alone[0, 1])
    assert np.array_equal(alone, run_replicates(SMALL.model_copy(update={"workers": 2}), cases)[0])
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert np.array_equal(
            alone, run_replicates(SMALL.model_copy(update={"scheduler": cluster.scheduler_address}), cases)[0]
        )
        assert cluster.scheduler.n_tasks > 0


def test_the_baselines_widowing_is_not_counted_twice(tiny, capsys):
    tiny.write("scenarios.yaml", {"scenarios": {"same": []}})
    tiny.write("pair_bonds.yaml", {"female_share": 0.8, "runs": 10, "recovery_years": 5, "gain_years": 40})
    table = tiny.run("09").table("pair_bonds").set_index("scenario")
    assert "takes 80% of the adults killed as female, and the matrix 50%" in capsys.readouterr().err
    gain = tiny.table("pair_bonds_gain").set_index("year").mean_gain
    assert gain[10] < gain[20] == pytest.approx(table.fecundity_overlooked.no_bycatch, abs=0.005)
    assert gain[40] > 1.5 * gain[20]
    assert list(table.lambda_with_bonds[:2]) == pytest.approx([0.9749412] * 2)
    # Table 7 of the paper: 2% mortality that is 80% female costs 11.2% of fecundity.
    assert table.fecundity_lost_to_widowing.baseline == pytest.approx(0.112, abs=0.022)
    assert table.fecundity_overlooked.no_bycatch == pytest.approx(
        1 / (1 - table.fecundity_lost_to_widowing.baseline) - 1
    )
    assert table.lambda_with_bonds.no_bycatch > table.lambda_matrix.no_bycatch == pytest.approx(0.994838)


@pytest.mark.parametrize(("written", "share"), [("50%", 0.5), ("65%", 0.65)])
def test_the_matrixs_female_share_serves_the_pair_bonds(tiny, written, share):
    tiny.write("demography.yaml", (ROOT / "config/demography.yaml").read_text().replace("50%", written))
    assert results_of(tiny).study.pair_bonds.female_share == share


def test_a_stored_long_run_gives_what_a_short_one_would(tmp_path):
    """Killing only females soon leaves too few of them, so the long runs end early and the short ones do not."""
    runs, cases = (
        StoredRuns(SimpleNamespace(last_run=LastRun(tmp_path))),
        [Longlining(0.15, 0.15, 0.15, female_share=1)],
    )
    assert (runs(PairBonds(birds=500, runs=2, years=40), cases)[1] != "").all()
    short = PairBonds(birds=500, runs=2, years=2)
    for stored, fresh in zip(runs(short, cases), run_replicates(short, cases), strict=True):
        np.testing.assert_array_equal(stored, fresh)


def test_a_colony_that_dies_out_ends_with_no_birds():
    summary = Experiment.run(PairBonds(birds=50, runs=2, years=30), {"doomed": Longlining(0.7, 0.7, 0.7)}).summary()
    assert (summary.final_birds.item(), summary.why_ended.item()) == (0, "the population died out")


def test_the_noise_of_the_fecundity_lost_is_students_interval_of_the_paired_runs():
    """The losses are 0.1, 0.2 and 0.3, with a standard error of 0.1 / sqrt(3). Student's t on 2 is 4.3027."""
    index = pd.MultiIndex.from_product([range(2), range(3), range(1)], names=["case", "run", "year"])
    yearly = pd.DataFrame({"fecundity": [0.18, 0.16, 0.14, 0.2, 0.2, 0.2]}, index)
    bounds = Experiment(pd.Index(["fished", "not"]), yearly, np.array([])).fecundity_lost_bounds("fished", "not")
    assert bounds == pytest.approx(0.2 + 4.3027 * 0.1 / np.sqrt(3) * np.array([-1, 1]), abs=1e-4)
