"""The two Bird Island studies, against independent calculations."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT, waal
from releases import data_of_the_releases

from waal.io.results import read_result
from waal.management.benefit import leading_rows


def run(shared, out, study, *steps):
    waal("run", *steps, "--config", ROOT / "config" / study, "--data", shared / "data", "--out", out)
    return lambda name: read_result(out / "tables" / f"{name}.csv")


def with_beckers_efficacy(folder):
    """The real study under the assumptions that the separate calculations of the benefit and of monitoring made."""
    study = shutil.copytree(ROOT / "config/southern_ocean", folder / "study")
    rule = {"latitude_line": {"fishery": "pelagic"}}
    for name, changes in (("scenarios.yaml", rule), ("calibration.yaml", {"least_cv": 0.3})):
        (study / name).write_text(yaml.safe_dump(yaml.safe_load((study / name).read_text()) | changes, sort_keys=False))
    return study


@pytest.mark.slow
def test_the_answer_its_ladder_and_the_forecast(shared, tmp_path, no_figures):
    table = run(shared, tmp_path, "southern_ocean", "07")
    assert list(table("deaths_ladder").bycatch) == pytest.approx([244.5, 194.5, 130.8, 104, 75], rel=0.02)
    separate = pd.DataFrame(
        [
            ("own", 0, 446, 1, 1, 1, 0.57, 0.02),
            ("own", 1, 612, 1.34, 1.07, 2.20, 0.17, 0.35),
            ("own", 0.8, 575, 1.27, 1.06, 1.88, 0.21, 0.26),
            ("own", 0.5, 524, 1.16, 1.04, 1.48, 0.31, 0.13),
            ("own", 0.15, 468, 1.05, 1.01, 1.13, 0.48, 0.04),
            ("published", 0, 422, 1, 1, 1, 0.70, 0),
            ("published", 1, 498, 1.19, 1.10, 1.27, 0.36, 0.02),
            ("published", 0.5, 459, 1.09, 1.05, 1.13, 0.53, 0),
        ]
    ).set_index([0, 1])
    within = {"pairs_median": 15, "ratio_median": 0.03, "ratio_lower": 0.03, "ratio_upper": 0.15}
    within |= {"chance_of_halving": 0.035, "chance_of_stability": 0.035}
    answer, grid = table("answer"), table("rule_grid")
    for rows in (answer[answer.scenario != "no_bycatch"].fillna({"compliance": 0}), grid[grid.latitude == -25]):
        rows = rows.set_index(["catchability", "compliance"])
        shared_rows = separate.index.intersection(rows.index)
        assert len(shared_rows) >= 7
        assert (
            np.abs(rows.loc[shared_rows, list(within)] - separate.loc[shared_rows].to_numpy()) <= list(within.values())
        ).all(axis=None)
        assert [rows.bycatch_median["own", 0], rows.bycatch_median["published", 0]] == pytest.approx([75, 44], rel=0.05)
    assert list(table("forecast").iloc[-1]["pairs_median":"pairs_upper"]) == pytest.approx([714, 528, 984], rel=0.03)


@pytest.mark.slow
def test_the_framework_and_its_alternatives(shared, tmp_path, no_figures):
    table = run(shared, tmp_path, "framework", "06", "06b")
    hooks = table("catchability_03c").set_index("fishery").hooks
    assert hooks.to_dict() == pytest.approx({"pelagic": 163_306_970, "demersal": 36_098_310}, rel=1e-7)
    rows = table("effort_ledger").groupby("source").rows.sum()
    assert (rows.ICCAT, rows.IOTC, rows.kingclip) == (43620, 105171, 384)
    assert table("bycatch_03c").groupby("fishery").bycatch.sum().tolist() == pytest.approx([146.6, 206.0], abs=0.05)
    chosen = (
        table("alternatives").set_index("alternative").loc[["baseline", "Hooks south of 35°S", "Hooks south of 25°S"]]
    )
    assert list(chosen.bycatch) == pytest.approx([352.5, 270, 443], abs=0.5)
    assert chosen.lambda_no_bycatch.baseline == pytest.approx(1.0130, abs=5e-5)


@pytest.mark.slow
def test_the_calibrated_study_and_its_twelve_models(shared, tmp_path, no_figures):
    table = run(shared, tmp_path / "out", with_beckers_efficacy(tmp_path), "07b")
    growth = table("growth").set_index("scenario")["lambda"]
    assert (growth.recent, growth.no_bycatch) == pytest.approx((0.9816, 1.0043), abs=5e-5)
    deaths = table("reference_set").bycatch
    assert len(deaths) == 12
    assert list(deaths[[0, 1, 4, 5, 8, 9]]) == pytest.approx([194.5, 151.5, 134.3, 90.2, 115.1, 99.2], rel=0.005)
    stability = table("uncertainty").set_index("scenario").chance_of_stability
    rule = table("latitude_line").set_index("latitude").chance_of_stability[-25]
    assert [stability.baseline, stability.no_bycatch, *rule] == pytest.approx([0.02, 0.51, 0.48, 0.35, 0.17], abs=0.02)
    benefit = leading_rows(table("benefit"))
    assert list(benefit.ratio_median) == pytest.approx([1, 1.49, 1.46, 1.36, 1.21], abs=0.02)
    assert list(benefit.ratio_lower) == pytest.approx([1, 1.18, 1.17, 1.13, 1.08], abs=0.02)
    assert list(benefit.ratio_upper) == pytest.approx([1, 2.34, 2.26, 1.92, 1.50], abs=0.08)
    assert list(benefit.chance_of_halving) == pytest.approx([0.53, 0.07, 0.08, 0.12, 0.22], abs=0.03)
    assert list(table("benefit_drivers").share_of_variance[:3]) == pytest.approx([0.47, 0.27, 0.13], abs=0.03)
    power = table("monitoring").pivot_table("power", "compliance", "amount").loc[[1, 0.8, 0.5]]
    published = [
        [0.25, 0.42, 0.53, 0, 0.99, 1, 1],
        [0.2, 0.31, 0.39, 0, 0.58, 0.94, 1],
        [0.12, 0.18, 0.22, 0, 0.18, 0.41, 0.79],
    ]
    assert power[[10, 20, 30, 5e5, 1e6, 2e6, 5e6]].to_numpy() == pytest.approx(np.array(published), abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("multiplier", "ratio"), [(0.5, 1.22), (2.07, 1.92)])
def test_the_benefit_under_other_pelagic_deaths(shared, tmp_path, no_figures, multiplier, ratio):
    study = with_beckers_efficacy(tmp_path)
    if multiplier > 1:  # As a level of every model, since the study's own would be impossible at its stated inputs.
        settings = yaml.safe_load((study / "alternatives.yaml").read_text())
        settings["reference_set"]["cryptic"] = {"yes": {"bycatch": {"cryptic_multiplier": {"pelagic": multiplier}}}}
        (study / "alternatives.yaml").write_text(yaml.safe_dump(settings | {"alternatives": {}}))
    else:
        studies = pd.read_csv(study / "bpue_studies.csv", dtype=str)
        studies.loc[studies.citation.str.startswith("Ochi"), "species_share"] = f"{multiplier}"
        studies.to_csv(study / "bpue_studies.csv", index=False)
    benefit = leading_rows(run(shared, tmp_path / "out", study, "07")("benefit"))
    assert benefit.ratio_median.iloc[2] == pytest.approx(ratio, abs=0.05)


@pytest.mark.slow
def test_the_further_tracks_go_in_as_the_data_page_says(shared, tmp_path, no_figures):
    """The 2009 tracks stand in for both sets, so Bird Island's breeders stay as they were and Crozet's move."""
    waal("init", tmp_path / "work")
    name, text = re.search(r"```yaml\n# (\S+)\n(.*?)```", (ROOT / "data/README.md").read_text(), re.S).groups()
    (path := tmp_path / "work" / name).parent.mkdir()
    path.write_text(text)
    data = data_of_the_releases(shared, tmp_path / "data")
    waal("run", "00", "--config", path.parent, "--data", data, "--out", tmp_path / "out")
    modelled = read_result(tmp_path / "out/tables/bird_maps.csv").set_index("map").modelled
    assert (modelled.SB, modelled.crozet) == pytest.approx((0, 0.77))
