"""Whole studies against answers that were worked out independently."""

import netCDF4
import pandas as pd
import pytest
import xarray as xr
from compliance_checker.suite import CheckSuite
from helpers import waal

from waal.io.results import read_result


def test_the_worked_case(shared, tmp_path, no_figures):
    case = shared / "cases" / "worked"
    waal("run", "03", "03b", "05", "--config", case, "--out", tmp_path)
    for step, expected in pd.read_csv(case / "expected.csv", dtype={"step": str}).groupby("step"):
        ours = read_result(tmp_path / "tables" / f"bycatch_{step}.csv")
        ours = ours.merge(read_result(tmp_path / "tables" / f"catchability_{step.ljust(3, 'c')}.csv"), on="fishery")
        both = expected.merge(ours, on=["fishery", "age_class"], suffixes=("", "_ours"))
        assert len(both) == 12
        for column in ("bycatch", "per_capita", "hooks", "beta"):
            assert list(both[f"{column}_ours"]) == pytest.approx(list(both[column]), rel=1e-6)


def test_a_tiny_study_by_hand(tiny):
    tiny.run("05")
    assert tiny.table("bycatch_03c").bycatch.sum() == pytest.approx(42.5)
    growth = tiny.table("growth").set_index("scenario")["lambda"]
    assert growth.to_dict() == pytest.approx({"baseline": 0.9749412, "no_bycatch": 0.994838}, abs=5e-7)


def test_the_method_chooses_what_feeds_the_demography(tiny):
    # Under the overlap method, a class that is absent from the fishing grounds loses no birds.
    tiny.inputs["colony"]["classes"]["NB"]["map"] = {"range": {"south": -70, "north": -60}}
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "overlap"})
    mortality = tiny.run("05").table("mortality").set_index("stage").bycatch_mortality
    assert pytest.approx((0, 0.02)) == (mortality.ENB, mortality.PB)
    assert not (tiny.out / "tables/bycatch_03c.csv").exists()


@pytest.mark.slow
def test_the_demonstration_runs_whole_and_says_what_it_is(tmp_path):
    waal("run", "--data", tmp_path / "data", "--out", tmp_path / "out")
    tables = {path.stem: read_result(path) for path in (tmp_path / "out/tables").glob("*.csv")}
    assert all(table.basis.str.startswith("DEMONSTRATION").all() for table in tables.values())
    assert list(tables["catchability_03c"].hooks) == pytest.approx([163e6, 36e6], rel=0.01)
    assert "Nothing in this report is about a real colony" in (tmp_path / "out/report.html").read_text()
    assert tables["estimates"].adult_mortality.notna().all()
    for path in (tmp_path / "out/grids").glob("*.[nt][ci]*"):
        assert b"DEMONSTRATION" in path.read_bytes()
    assert_cf_compliant(tmp_path / "out/grids")


def assert_cf_compliant(folder):
    suite = CheckSuite()
    suite.load_all_available_checkers()
    paths = list(folder.glob("*.nc"))
    assert paths
    for path in paths:
        with netCDF4.Dataset(path) as data:
            [(results, errors)] = suite.run_all(data, [data.Conventions.lower().replace("-", ":")]).values()
        assert not errors
        assert [result.msgs for result in results if result.value[0] < result.value[1]] == [], path.name


def test_netcdf_files_follow_cf_whatever_the_names(tiny):
    tiny.write(
        "regions.yaml", {"regions": {"Océan Indien (sud)": {"box": {"west": 20, "east": 150}}, "南": {"box": {}}}}
    )
    tiny.inputs["effort"][0]["fishery"] = "pélagique"
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pélagique": 0.0085}})
    assert_cf_compliant(tiny.run("04").out / "grids")
    assert list(xr.load_dataset(tiny.out / "grids/hooks.nc").fishery) == ["pélagique"]
