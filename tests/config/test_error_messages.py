"""Bad input ends in a message that names the cause."""

import numpy as np
import pytest
from helpers import HOOKS, waal, write_raster


def test_a_missing_file(tiny):
    (tiny.folder / "hooks.csv").unlink()
    assert "inputs.yaml, line 12: effort.path names a file that does not exist" in tiny.fault()


def test_an_unknown_key(tiny):
    tiny.write("bycatch.yaml", "bpue_per_1000_hooks: {pelagic: 0.01}\nnorth_limt: -30")
    assert "bycatch.yaml, line 2: unknown key 'north_limt'. Did you mean 'north_limit'?" in tiny.fault()
    assert not tiny.out.exists()


def test_a_misnamed_file_does_not_bring_in_the_defaults(tiny):
    tiny.write("bycatch.yml", "bpue_per_1000_hooks: {pelagic: 0.01}")
    assert "Rename it to bycatch.yaml" in tiny.fault()


def test_faults_in_several_data_files_come_together(tiny):
    tiny.write("hooks.csv", HOOKS.replace("8000000", "-4500"))
    write_raster(tiny.folder / "birds.tif", np.zeros((10, 72)))
    message = tiny.fault()
    assert "hooks.csv, line 3: hooks is -4500; hooks cannot be negative." in message
    assert "birds.tif: the map of home is empty" in message


@pytest.mark.parametrize(
    ("share", "cause"), [(0.5, "shares that exceed 1"), (0.01, "fall short of 1"), (1.5, "between 0 and 1")]
)
def test_shares_that_do_not_add_up(tiny, share, cause):
    tiny.inputs["colony"]["classes"]["FB"]["share"] = share
    assert cause in tiny.fault()


@pytest.mark.parametrize("step", ["03", "03b", "03c"])
def test_hooks_that_meet_no_bird(tiny, step):
    write_raster(tiny.folder / "birds.tif", [[1]], north=-60)
    assert "pelagic fishery's hooks meet no bird" in tiny.fault(step)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"bpue_per_1000_hooks": {"demersal": 0.01}}, "no BPUE for the fishery 'pelagic'"),
        ({"bpue_per_1000_hooks": {"pelagic": 0.01}, "north_limit": 30}, "north_limit is 30, but the grid"),
        ({"bpue_per_1000_hooks": {"pelagic": 0.03}}, "ENB: bycatch kills 7.06%"),
    ],
)
def test_bycatch_settings_that_do_not_suit_the_study(tiny, settings, cause):
    tiny.write("bycatch.yaml", settings)
    assert cause in tiny.fault("05")


def test_maps_that_borrow_from_each_other(tiny):
    tiny.inputs["populations"]["home"]["map"] = {"same_as": "FB"}
    assert "same_as goes round in a circle" in tiny.fault()


def test_a_class_that_no_stage_uses(tiny):
    classes = tiny.inputs["colony"]["classes"]
    classes["chicks"] = classes.pop("J1")
    assert "no stage has the class 'chicks'" in tiny.fault()


def test_the_generator_leaves_a_users_own_folder_alone(tmp_path):
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo/mine.csv").write_text("precious")
    with pytest.raises(SystemExit, match="holds files that waal did not generate"):
        waal("run", "--data", tmp_path, "--out", tmp_path / "out")


def test_a_raster_listed_as_a_table(tiny):
    tiny.inputs["effort"][0]["path"] = "birds.tif"
    assert "set `format: raster`" in tiny.fault()


def test_a_projection_that_would_start_from_no_pairs(tiny):
    tiny.write("counts.csv", "year,pairs\n2000,0\n2001,500")
    tiny.inputs["counts"] = "counts.csv"
    assert "0 pairs in 2000" in tiny.fault("05")
