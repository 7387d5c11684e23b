"""The Makefile's chain, steps of the user's own, and edits to the methods' scripts."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from helpers import HALVED, ROOT, waal, write_raster

pytestmark = pytest.mark.slow

OWN_STEP = re.search(r"```python\n(.*?)```", (ROOT / "docs/own-steps.md").read_text(), re.S)[1]


def add_line(work, line):
    with (work.folder / "Makefile").open("a") as file:
        file.write(f"\n{line}\n")


def test_a_goal_runs_only_the_steps_that_it_needs(work):
    _, config, _, out = work.study.options
    done = subprocess.run(["make", "05", f"CONFIG={config}", f"OUT={out}"], capture_output=True, text=True)
    assert "lambda is 0.9749" in done.stdout
    assert sorted(path.stem for path in work.study.out.glob("records/*")) == ["00", "03c", "05"]
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "overlap"})
    assert work.make("05") == ["03", "05"]


def test_the_order_is_the_makefiles_or_else_the_shipped_one(work):
    add_line(work, "02: \\\n  01  # mine")
    assert work.make("02") == ["00", "01", "02"]
    (work.folder / "Makefile").unlink()
    assert work.make("04b") == ["04", "04b"]


def test_steps_that_need_each_other(work):
    add_line(work, "00: 02")
    assert "go round in a circle" in work.study.fault("02")


def test_the_manuals_own_step_takes_one_file_and_reaches_the_report(work):
    mine = work.folder / "scripts/13_mine.py"
    mine.write_text(OWN_STEP)
    assert {"11", "13", "12"} < set(work.make())
    # Every class is on the one even map, so each loses 42.5 / 2125 of its birds.
    assert work.study.table("deaths_per_100_birds").deaths_per_100.to_numpy() == pytest.approx(2)
    section = (work.study.out / "report.html").read_text().partition('id="own"')[2]
    assert "deaths_per_100_birds.csv" in section
    assert 'alt="deaths per 100 birds"' in section
    work.study.inputs["title"] = "Another title"
    assert work.make() == ["12", "13"]
    mine.unlink()
    assert work.make() == ["12"]
    assert not list(work.study.out.glob("*/deaths_per_100*"))


def test_an_own_step_that_reads_more_than_its_line_says(work):
    (work.folder / "scripts/13_mine.py").write_text(OWN_STEP)
    add_line(work, "13: 00")
    assert "which no step before it wrote" in work.study.fault("13")
    work.make("03c")
    assert work.make("13") == ["13"]
    work.edit(work.script("03c"), *HALVED)
    with pytest.raises(SystemExit, match="Add the line `13: 03c`"):
        work.alone("scripts/13_mine.py")
    assert work.make("13") == ["03c", "13"]
    assert work.study.table("deaths_per_100_birds").deaths_per_100.to_numpy() == pytest.approx(1)


def test_an_own_step_cannot_take_anothers_table_or_number(work):
    add_line(work, "13: 03c")
    (work.folder / "scripts/13_mine.py").write_text(
        OWN_STEP.replace('table("deaths_per_100_birds"', 'table("bird_maps"')
    )
    assert "which is step 00's" in work.study.fault("13")
    (work.folder / "scripts/13_other.py").write_text(OWN_STEP)
    assert "are both step 13" in work.study.fault("13")


def test_no_other_file_displaces_a_step(work, capsys):
    (work.folder / "scripts/03c_a_plot.py").write_text("raise SystemExit('the wrong script')")
    work.make("03c")
    assert "03c_a_plot.py is not run" in capsys.readouterr().err
    shutil.copy(work.script("03c"), work.folder / "scripts/03c_trial.py")
    work.edit("scripts/03c_trial.py", *HALVED)
    with pytest.raises(SystemExit, match="its results would be replaced"):
        work.alone("scripts/03c_trial.py")
    assert "not scripts/03c_trial.py" in work.study.fault("scripts/03c_trial.py")
    assert work.study.table("bycatch_03c").bycatch.sum() == pytest.approx(42.5)


@pytest.mark.parametrize(
    ("step", "method", "old", "new", "deaths"),
    [
        ("03c", "local_share", "published.beta", "0 * published.beta + 0.00306", 21.25),
        ("03c", "local_share", "birds.density *", "birds.density.where(birds.density.lon > 0, 0) *", 17),
        ("03b", "catchability", "max=0.5", "max=0.1", 8.5),
    ],
)
def test_a_change_to_one_step_of_a_method_reaches_years_scenarios_and_draws(
    work, capsys, step, method, old, new, deaths
):
    """Beta is 0.0085 / 1000 x 720 cells = 0.00612, and 4 of the 10 million hooks a year are east of Greenwich."""
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": method})
    work.study.write("uncertainty.yaml", {"draws": 2, "vary": []})
    work.give_own_formula(step, old, new)
    work.make("05b", "07")
    table = work.study.table
    assert table(f"bycatch_{step}").bycatch.sum() == pytest.approx(deaths)
    assert table("bycatch_by_period").groupby("period").bycatch.sum().to_numpy() == pytest.approx(deaths)
    assert table("uncertainty").bycatch_median[0] == pytest.approx(deaths)
    assert f"Script {step} has been edited" in capsys.readouterr().err


def test_an_edited_method_keeps_its_seasons(work):
    """Only January's 2 million hooks a year meet birds in the west; birds are in the east for the rest of the year."""
    west = np.ones((10, 72)) * (np.arange(72) < 36)
    write_raster(work.study.folder / "west.tif", west)
    write_raster(work.study.folder / "east.tif", 1 - west)
    seasons = [{"months": [1], "raster": "west.tif"}, {"months": list(range(2, 13)), "raster": "east.tif"}]
    work.study.inputs["populations"]["home"]["map"] = {"seasons": seasons}
    work.give_own_formula("03c", "birds.local_share.clip(max=0.5)", "birds.local_share.where(birds.density.lon < 0, 0)")
    work.make("03c")
    assert work.study.table("bycatch_03c").bycatch.sum() == pytest.approx(42.5 * 2 / (2 + 4))


def test_a_change_to_the_stored_table_alone_is_pointed_out(work, capsys):
    work.edit(work.script("03c"), "bycatch_table(estimate)", "bycatch_table(estimate).assign(per_capita=0.01)")
    work.make("05")
    assert "are not those of its method" in capsys.readouterr().err


def test_upgrade_adds_no_other_studys_alternatives(work):
    for name in ("alternatives", "calibration", "review"):
        (work.folder / f"config/{name}.yaml").unlink()
    waal("upgrade")
    assert [(work.folder / f"config/{name}.yaml").exists() for name in ("alternatives", "calibration", "review")] == [
        False,
        False,
        True,
    ]


def test_an_edited_method_that_the_study_does_not_use_says_so(work, capsys):
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "overlap"})
    work.give_own_formula("03c", "max=0.5", "max=0.25")
    work.make("03c", "05")
    assert "Step 05 and those after it do not use this: `method` is overlap" in capsys.readouterr().err
    assert [work.study.table(name).bycatch.sum() for name in ("bycatch_03c", "bycatch")] == pytest.approx([21.25, 42.5])


def test_an_edit_to_the_librarys_formula_reaches_every_table_and_blames_no_script(work, capsys, monkeypatch):
    monkeypatch.setattr("waal.bycatch.encounter.exposure", lambda method, birds: birds.class_density / 2)
    work.make("05")
    deaths = work.study.table("method_comparison").set_index("method").bycatch["local_share"]
    assert [deaths, work.study.table("bycatch").bycatch.sum()] == pytest.approx([21.25, 21.25])
    warned = capsys.readouterr().err
    assert "bycatch/encounter.py been edited?" in warned
    assert "Script" not in warned
