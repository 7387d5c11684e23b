"""`waal run` and `make all`: the terminal, the workers, and what is not done twice."""

import io
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import netCDF4
import numpy as np
import pytest
import xarray as xr
from helpers import HOOKS, QUICK, ROOT, TinyStudy, waal

from waal.pipeline.plan import Plan, Task
from waal.pipeline.scheduler import Scheduler
from waal.spatial import Grid


@pytest.fixture
def quick(tiny):
    for name, settings in QUICK.items():
        tiny.write(name, settings)
    return tiny


def tables(study):
    return {path.name: path.read_bytes() for path in study.out.glob("tables/*")}


@pytest.mark.slow
def test_a_line_a_step_then_the_answers_and_the_same_tables_however_it_is_run(quick, capsys, monkeypatch):
    quick.run()
    printed, complained = capsys.readouterr()
    steps, answers = printed.split("\n\n", 1)
    assert [line[:7] for line in steps.splitlines()] == [f"[{done:>2}/20]" for done in range(1, 21)]
    assert re.search(r"whole colony +2,125 +42.5 .*\nThe answer: 4\d deaths a year", answers, re.S)
    assert answers.endswith(f"The report is {quick.out / 'report.html'}.\n")
    assert len(complained.splitlines()) == len(set(complained.splitlines()))

    # Runs that are kept across an edit give what fresh ones do, and so does a machine with no fork.
    quick.write("scenarios.yaml", {"scenarios": {"other": [{"mitigate": {"efficacy": 0.2}}]}})
    waal("run", "--verbose", *quick.options)
    assert "09_pair_bonds [supplied data]\n" in capsys.readouterr().out
    side_by_side = tables(quick)
    waal("clean", *quick.options)
    monkeypatch.delattr(os, "fork")
    assert tables(quick.run()) == side_by_side


def test_effort_is_read_again_only_when_it_changes(tiny, monkeypatch, capsys):
    tiny.inputs["years"] = [2000, 2002]
    before = tables(tiny.run("00"))
    warned = capsys.readouterr().err
    assert "does not cover 2002" in warned
    with monkeypatch.context() as patch:
        patch.setattr("waal.steps.stored_effort.read_effort", lambda *given: pytest.fail("read again"))
        tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.001}})
        tiny.inputs["caveats"] = ["A caveat."]
        assert tables(tiny.run("00")) == before
        assert "does not cover 2002" in capsys.readouterr().err
        tiny.inputs["effort"][0]["credit"] = "A holder"
        assert set(tiny.run("00").table("effort_ledger").credit) == {"A holder"}
    (tiny.out / "grids/effort.parquet").write_bytes(b"damaged")
    assert tiny.run("00").table("effort_by_year").hooks.sum() == pytest.approx(24e6)
    tiny.write("hooks.csv", HOOKS.replace("8000000", "7000000"))
    assert tiny.run("00").table("effort_by_year").hooks.sum() == pytest.approx(23e6)


def test_effort_read_beside_the_birds_brings_back_its_hooks_warnings_and_faults(quick, monkeypatch, capsys):
    monkeypatch.setattr("waal.steps.inputs._BYTES_WORTH_FORKING", 0)
    quick.inputs["years"] = [2000, 2002]
    assert quick.run("00").table("effort_by_year").hooks.sum() == pytest.approx(24e6)
    assert capsys.readouterr().err.count("does not cover 2002") == 1
    quick.write("hooks.csv", HOOKS.replace("8000000", "-8000000"))
    quick.write("birds.tif", "not a raster")
    effort_fault, map_fault, *_ = quick.fault("00").splitlines()
    assert "hooks cannot be negative" in effort_fault
    assert "birds.tif: cannot be read" in map_fault


@pytest.fixture(autouse=True)
def two_jobs(monkeypatch):
    monkeypatch.setenv("WAAL_JOBS", "2")


def scheduled(tmp_path, run):
    needs = {"a": [], "b": ["a"], "c": ["a"], "d": ["b", "c"]}
    plan = Plan({step: Task(tmp_path / step, before, {}) for step, before in needs.items()}, [], tmp_path)
    return {each.step: each for each in Scheduler(plan, list(needs), run, 2).outcomes(lambda: None, lambda steps: None)}


def test_steps_that_do_not_need_each_other_run_at_once(tmp_path):
    def run(step):
        (tmp_path / f"{step}.began").touch()
        if other := {"b": "c", "c": "b"}.get(step):
            assert eventually((tmp_path / f"{other}.began").exists)

    assert [each.failure for each in scheduled(tmp_path, run).values()] == [None] * 4


@pytest.mark.parametrize(
    ("fail", "words"),
    [
        (lambda: sys.exit("Error: no"), "Error: no"),
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: os._exit(9), "stopped"),
    ],
)
def test_a_failure_lets_the_step_beside_it_finish_and_starts_no_more(tmp_path, fail, words):
    outcomes = scheduled(tmp_path, lambda step: fail() if step == "b" else print(step))
    assert words in outcomes["b"].failure
    assert (outcomes["c"].printed, "d" in outcomes) == ("c\n", False)


def eventually(holds):
    for _ in range(1200):
        if holds():
            return True
        time.sleep(0.05)
    return False


def living_in(group):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, own_group = path.read_text().rpartition(")")[2].split()[:3]
            found += [path] * (own_group == str(group) and state != "Z")
    return found


@pytest.mark.skipif(sys.platform != "linux", reason="it lists processes through /proc")
@pytest.mark.parametrize("how", ["kill make", "interrupt"])
@pytest.mark.slow
def test_a_run_that_is_stopped_leaves_no_worker(quick, how):
    quick.write("pair_bonds.yaml", {"runs": 10_000, "workers": 2})
    quick.run("06")
    _, config, _, out = quick.options
    command = ["make", "all", f"CONFIG={config}", f"OUT={out}", f"PY={sys.executable}", "SETUP="]
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # Tests that run in the background ignore it.
    with subprocess.Popen(
        command, cwd=ROOT, start_new_session=True, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    ) as make:
        try:
            assert eventually(lambda: (quick.out / ".waal/09").exists() and len(living_in(make.pid)) >= 6)
            make.kill() if how == "kill make" else os.killpg(make.pid, signal.SIGINT)
            assert eventually(lambda: not living_in(make.pid))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(make.pid, signal.SIGKILL)
        complained = make.stderr.read()
    assert (complained.count("Interrupted"), "Traceback" in complained) == (1, False), complained
    assert not (quick.out / "records/09.json").exists()


@pytest.mark.parametrize(("platform", "jobs"), [("darwin", "2"), ("linux", "1")])
@pytest.mark.slow
def test_nothing_forks_on_a_mac_or_with_one_job(quick, monkeypatch, platform, jobs):
    monkeypatch.setattr("waal.pipeline.workers.sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr("waal.steps.inputs._BYTES_WORTH_FORKING", 0)
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("forked"))
    monkeypatch.setenv("WAAL_JOBS", jobs)
    quick.write("pair_bonds.yaml", QUICK["pair_bonds.yaml"] | {"workers": 2})
    assert len(quick.run("--if-outdated", "09").table("pair_bonds")) == 3


def test_a_terminal_that_lacks_a_letter(tiny, monkeypatch):
    tiny.inputs["colony"]["name"] = "λ Island"
    terminal = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    tiny.run("03")
    assert b"42.5 ? Island birds" in terminal.buffer.getvalue()


def test_ctrl_c_while_a_script_is_importing(tmp_path):
    (tmp_path / "13_mine.py").write_text("import waal\nraise KeyboardInterrupt")
    done = subprocess.run([sys.executable, tmp_path / "13_mine.py"], capture_output=True, text=True)
    assert (done.stderr.count("Interrupted"), "Traceback" in done.stderr, done.returncode != 0) == (1, False, True)


@pytest.mark.slow
def test_netcdf_is_never_handed_a_path_beyond_ascii(tmp_path, no_figures, monkeypatch):
    (tmp_path / "José").mkdir()
    study = TinyStudy(tmp_path / "José" / "study")
    birds = Grid(5, -70, -20).label(np.ones((10, 72))).rename("birds")
    birds.to_netcdf(study.folder / "birds.nc", format="NETCDF3_CLASSIC")
    study.inputs["populations"]["home"]["map"] = {"raster": "birds.nc"}

    class AsOnWindows(netCDF4.Dataset):
        def __init__(self, path, *given, **options):
            assert str(path).isascii()
            super().__init__(path, *given, **options)

    with monkeypatch.context() as patch:
        patch.setattr(netCDF4, "Dataset", AsOnWindows)
        first = (study.run("04", "03c").out / "grids/birds.nc").read_bytes()
        assert (study.run("00").out / "grids/birds.nc").read_bytes() == first
    assert float(xr.load_dataset(study.out / "grids/bycatch_03c.nc").bycatch_03c.sum()) == pytest.approx(42.5)
