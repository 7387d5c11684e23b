"""The two Bird Island studies, against independent calculations."""

import pytest
from helpers import ROOT, waal

from waal.io.results import read_result


def run(shared, out, study, *steps):
    waal("run", *steps, "--config", ROOT / "config" / study, "--data", shared / "data", "--out", out)
    return lambda name: read_result(out / "tables" / f"{name}.csv")


@pytest.mark.slow
def test_the_framework_and_its_alternatives(shared, tmp_path, no_figures):
    table = run(shared, tmp_path, "framework", "06", "06b")
    hooks = table("catchability_03c").set_index("fishery").hooks
    assert hooks.to_dict() == pytest.approx({"pelagic": 163_306_970, "demersal": 36_098_310}, rel=1e-7)
    rows = table("effort_ledger").groupby("source").rows.sum()
    assert (rows.ICCAT, rows.IOTC, rows.kingclip) == (43620, 105171, 384)
    chosen = (
        table("alternatives")
        .set_index("alternative")
        .loc[["baseline", "The lower demersal rate", "Hooks south of 35°S"]]
    )
    assert list(chosen.bycatch) == pytest.approx([311, 209, 228], abs=0.5)
    assert list(chosen.lambda_no_bycatch) == pytest.approx([1.0076, 0.9954, 0.9996], abs=5e-5)
    assert list(table("limits").birds_per_year[1:]) == pytest.approx([122, 72], abs=0.5)


@pytest.mark.slow
def test_the_calibrated_study_and_its_twelve_models(shared, tmp_path, no_figures):
    table = run(shared, tmp_path, "southern_ocean", "07")
    growth = table("growth").set_index("scenario")["lambda"]
    assert (growth.recent, growth.no_bycatch) == pytest.approx((0.9805, 1.0018), abs=0.0005)
    deaths = table("reference_set").bycatch
    assert len(deaths) == 12
    assert (deaths[0], deaths.min()) == pytest.approx((183, 85.3), rel=0.02)
    assert table("uncertainty").set_index("scenario").chance_of_stability.no_bycatch == pytest.approx(0.47, abs=0.08)
    rule = table("latitude_line").set_index("latitude").loc[-25]
    assert list(rule.chance_of_stability) == pytest.approx([0.44, 0.31, 0.14], abs=0.08)
