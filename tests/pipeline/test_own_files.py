"""What a step of one's own reads is watched, and a notebook is told of results that are out of date."""

import os
import shutil
import subprocess
import sys
import warnings

import numpy as np
import pytest
from helpers import ROOT, results_of, waal

from waal import StudyError, run_scenarios
from waal.errors import StudyWarning
from waal.io.provenance import companions
from waal.pipeline.code import own_modules
from waal.pipeline.in_process import run_script

pytestmark = pytest.mark.slow


def own_step(work, body, name="13_mine.py"):
    step = name.partition("_")[0]
    (work.folder / "scripts" / name).write_text(f"from waal import run_step\nrun_step('{step}', lambda step: {body})\n")
    return step


def with_line(work, line):
    with (work.folder / "Makefile").open("a") as file:
        file.write(f"\n{line}\n")


def test_the_documented_step_follows_each_of_its_files_and_no_other(work):
    def cost():
        assert work.make("14") == ["14"]
        return work.study.table("cost").cost[0]

    work.add_documented_step()
    with_line(work, "14: 03b")
    work.make("03b")
    assert cost() == pytest.approx(100 * 4.25)  # A million hooks a year are south of 45S.
    work.study.write("mine.yaml", {"south_of": -40})
    assert cost() == pytest.approx(100 * 25.5)
    work.edit(work.study.folder / "prices.csv", "100", "200")
    assert cost() == pytest.approx(200 * 25.5)
    work.edit("scripts/places.py", "<", ">")
    assert cost() == pytest.approx(200 * 17)
    (work.folder / "scripts/notes.py").write_text("unused = 1")
    work.study.write("mine.yaml", "south_of: -40  # A comment.")
    assert work.make("14") == []
    (work.study.folder / "mine.yaml").unlink()
    assert work.make("14") == ["14"]
    assert not (work.study.out / "tables/cost.csv").exists()
    work.study.write("mine.yaml", {"south_of": -40})
    assert cost() == pytest.approx(200 * 17)


@pytest.mark.parametrize(("writer", "reader"), [("13", "14"), ("14", "13")])
def test_a_step_comes_after_the_own_step_whose_table_it_read(work, monkeypatch, writer, reader):
    def write(number):
        own_step(work, f"step.write_table('a', step.table('bird_maps')[:1].assign(n={number}))", f"{writer}_a.py")

    write(1)
    if writer > reader:  # Nothing but the last run can tell of this order.
        work.make()
    own_step(work, "step.write_table('b', step.table('a'))", f"{reader}_b.py")
    monkeypatch.setenv("WAAL_JOBS", "2")
    work.make()
    for number, goals in ((2, [reader]), (3, [])):
        write(number)
        assert {writer, reader} <= set(work.make(*goals))
        assert work.study.table("b").n.tolist() == [number]


def test_a_copy_of_a_study_watches_its_own_files(work):
    own_step(work, "step.say(step.data_file('words.txt').read_text())")
    with_line(work, "13: 00")
    work.study.write("words.txt", "first")
    work.make("13")
    work.study.folder = shutil.copytree(work.study.folder, work.study.folder.with_name("copy"))
    assert work.make("13") == []
    work.study.write("words.txt", "other")
    assert work.make("13") == ["13"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("step.data_file('none.csv')", "there is no data file"),
        ("step.read_grid('none')", "none.nc, which no step before it wrote"),
        ("step.settings('twice')", "twice.yaml, line 2: duplicate key"),
        ("step.settings('slip')", "Rename it to slip.yaml"),
    ],
)
def test_what_is_not_there_is_named(work, body, cause):
    work.study.write("twice.yaml", "a: 1\na: 2")
    work.study.write("slip.yml", "a: 1")
    with_line(work, "13: 00")
    assert cause in work.study.fault(own_step(work, body))


def test_the_modules_that_a_script_uses(tmp_path):
    files = {"13_a.py": "def f():\n    from b import x", "b.py": "import c.d", "c/d.py": "", "idle.py": "import b"}
    for name, text in (files | {"14_any.py": "import importlib"}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert [path.name for path in own_modules(tmp_path / "13_a.py")] == ["b.py", "d.py"]
    assert tmp_path / "idle.py" in own_modules(tmp_path / "14_any.py")


def test_a_rasters_other_files_are_watched_once_they_appear(work):
    study = work.study
    study.add_map_with_world_file()
    before = study.run("01").table("overlap").density_overlap.sum()
    study.write("young.tfw", "5\n0\n0\n-5\n-77.5\n-22.5\n")
    assert work.make("01") == ["00", "01"]
    assert study.table("overlap").density_overlap.sum() != pytest.approx(before, rel=1e-5)
    study.write("young.txt", "Notes, which GDAL does not read.")
    assert work.make("01") == []
    study.write("young.tif.aux.xml", "<PAMDataset><SRS>EPSG:4326</SRS></PAMDataset>")
    assert work.make("00") == ["00"]
    source = '<SimpleSource><SourceFilename relativeToVRT="1">young.tif</SourceFilename></SimpleSource>'
    band = f'<VRTRasterBand dataType="Float32" band="1">{source}</VRTRasterBand>'
    study.write("all.vrt", f'<VRTDataset rasterXSize="72" rasterYSize="10">{band}</VRTDataset>')
    assert {"young.tif", "young.tfw"} <= {path.name for path in companions(study.folder / "all.vrt")}


def test_a_subfolder_uses_the_folders_scripts_and_results(work, monkeypatch):
    work.edit(work.script("02"), "float(birds", "2 * float(birds")
    config = f"--config={os.path.relpath(work.study.options[1], work.folder / 'scripts')}"
    monkeypatch.chdir("scripts")
    waal("run", "02", config)
    assert "up to 100% locally" in (work.folder / "outputs/study/records/02.json").read_text()
    run_script(work.script("01").relative_to(work.folder / "scripts"), [config])
    assert (work.folder / "outputs/study/tables/overlap.csv").is_file()
    assert not (work.folder / "scripts/outputs").exists()
    with pytest.raises(SystemExit, match=r"`make all CONFIG=\.\./study`"):
        run_script(work.script("05"), [config])


def test_a_users_own_07b_wins_and_is_kept_by_an_upgrade(work):
    own_step(work, "step.write_table('monitoring', step.table('viability'))", "07b_mine.py")
    assert "11" in work.make("07b")
    assert "gamma" in work.study.table("monitoring")
    work.script("07b").unlink()
    waal("upgrade")
    assert not work.script("07b").exists()


def test_a_notebook_is_warned_of_a_table_that_is_out_of_date(work):
    def warned(name):
        with warnings.catch_warnings(record=True, action="always", category=StudyWarning) as caught:
            results_of(work.study).table(name)
        return any("is out of date" in str(each.message) for each in caught)

    work.make("02", "03c")
    assert not warned("bycatch_03c")
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.001}})
    assert (warned("bycatch_03c"), warned("populations")) == (True, False)
    work.edit(work.script("02"), "float(birds", "2 * float(birds")
    assert warned("populations")


def test_scenarios_from_python_are_those_of_step_06(tiny):
    scenarios = {
        "some": [{"mitigate": {"efficacy": "50%", "fleet": "Japan", "south_of": -40, "months": np.array([1, 6])}}]
    }
    results = results_of(tiny.run("00"))
    files = sorted(tiny.out.rglob("*"))
    tried = run_scenarios(results, scenarios)
    assert list(tried.bycatch) == pytest.approx([42.5, 42.5 * 0.75, 0])
    assert sorted(tiny.out.rglob("*")) == files
    assert "some" not in results.study.scenarios.scenarios
    stored = tiny.run("06").table("scenarios")
    assert list(tried) == list(stored.drop(columns="basis"))
    assert tried.risk_ratio[0] == pytest.approx(stored.risk_ratio[0])
    for action, cause in (
        ({"eficacy": 0.5}, "Did you mean 'efficacy'"),
        ({"efficacy": 50}, "efficacy"),
        ({"measures": ["magic"]}, "magic"),
        ({"efficacy": 1, "fleet": "Spain"}, "matches no hooks"),
    ):
        with pytest.raises(StudyError, match=f"^run_scenarios: .*{cause}"):
            run_scenarios(results, {"bad": [{"mitigate": action}]})


def test_importing_waal_leaves_the_exception_hook_alone():
    code = "import sys, waal; sys.exit(sys.excepthook is not sys.__excepthook__)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
