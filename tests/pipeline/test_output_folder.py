"""Results are whole or absent, whatever happens to a run."""

import resource
import signal
import subprocess
import sys
import time

import pytest
from helpers import HOOKS, ROOT, TinyStudy, waal

from waal.io.results import read_result

SCRIPT = ROOT / "scripts/03_bycatch_overlap.py"
# The script, killed outright just before its nth move of a file.
DIES_AT = """
import os, pathlib, runpy, signal, sys
moves, limit, replace = [], int(sys.argv.pop(1)), pathlib.Path.replace
def counted(self, target):
    moves.append(target)
    if len(moves) == limit:
        os.kill(os.getpid(), signal.SIGKILL)
    return replace(self, target)
pathlib.Path.replace = counted
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


@pytest.fixture
def edited(tiny):
    """A study whose step 03 gave 42.5 birds, and should now give 85."""
    tiny.run("03").write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.017}})
    return tiny


def results(study):
    return {path: path.read_bytes() for path in study.out.glob("[!.]*/*")}


def check_recovery(study, capsys):
    capsys.readouterr()
    waal("outdated", *study.options)
    assert "03" in capsys.readouterr().out.split()
    assert study.run("03").table("bycatch_03").bycatch.sum() == pytest.approx(85)
    assert not list(study.out.glob(".waal/*/*"))


@pytest.mark.parametrize("move", [1, 4, 8])
@pytest.mark.slow
def test_a_kill_while_results_move_into_place(edited, capsys, move):
    before = results(edited)
    assert (
        subprocess.run([sys.executable, "-c", DIES_AT, str(move), SCRIPT, *edited.options]).returncode
        == -signal.SIGKILL
    )
    after = {path: content for path, content in results(edited).items() if "_03" in path.name}
    # Old and new results are never side by side, and each is whole.
    assert {before[path] == content for path, content in after.items()} == {move == 1}
    assert all(content.endswith(b"\n") for path, content in after.items() if path.suffix == ".csv")
    check_recovery(edited, capsys)


@pytest.mark.slow
def test_ctrl_c_while_results_are_being_written(edited, capsys):
    before = results(edited)
    with subprocess.Popen(
        [sys.executable, SCRIPT, *edited.options],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        while run.poll() is None and not (edited.out / ".waal/03/grids/bycatch_03.tif").exists():
            time.sleep(0.005)
        run.send_signal(signal.SIGINT)
        message = run.stderr.read()
    assert (run.returncode, "Traceback" in message) == (130, False)
    assert results(edited) == before
    check_recovery(edited, capsys)


@pytest.mark.parametrize("room", [3000, 60_000])
@pytest.mark.slow
def test_a_disk_that_fills_up(edited, capsys, room):
    before = results(edited)
    command, limit = [sys.executable, SCRIPT, *edited.options], (resource.RLIMIT_FSIZE, (room, room))
    run = subprocess.run(command, capture_output=True, text=True, preexec_fn=lambda: resource.setrlimit(*limit))
    assert (run.returncode, run.stderr[:6], "Traceback" in run.stderr) == (1, "Error:", False)
    assert results(edited) == before
    check_recovery(edited, capsys)


@pytest.mark.slow
def test_two_runs_on_one_folder(tiny):
    runs = [
        subprocess.Popen([sys.executable, "-m", "waal", "run", "03", *tiny.options], stdout=subprocess.DEVNULL)
        for _ in range(2)
    ]
    assert [run.wait() for run in runs] == [0, 0]
    assert tiny.table("bycatch_03").bycatch.sum() == pytest.approx(42.5)


def test_a_step_does_not_publish_if_another_run_replaced_its_inputs(tiny, monkeypatch):
    def interfere(*_):
        record = tiny.out / "records/00.json"
        record.write_text(record.read_text().replace('"fingerprint": "', '"fingerprint": "other'))

    tiny.run("00")
    monkeypatch.setattr("waal.steps.step.Step.write_figure", interfere)
    assert "step 00, which are out of date" in tiny.fault("03")
    assert not (tiny.out / "tables/bycatch_03.csv").exists()


@pytest.mark.parametrize("name", ["tables/bird_maps.csv", "grids/birds.nc", "records/00.json"])
def test_a_damaged_result_is_made_again(tiny, name):
    (tiny.run("00").out / name).write_bytes(b"")
    assert tiny.run("03").table("bycatch_03").bycatch.sum() == pytest.approx(42.5)


def test_bad_input_leaves_earlier_results_whole(tiny):
    before = results(tiny.run("03"))
    tiny.write("hooks.csv", HOOKS + "2000,1,JP,-42.5,2.5,-1")
    assert "cannot be negative" in tiny.fault()
    assert results(tiny) == before


def test_results_of_a_step_that_no_longer_applies_are_removed(tiny, capsys):
    tiny.write("birds.inp", "1101 30;\n1010 20;\n0110 25;\n1111 9;")
    tiny.write("survival.yaml", {"models": ["phi(.)p(.)"]})
    tiny.inputs["capture_histories"] = "birds.inp"
    assert list(tiny.run("10").out.glob("*/survival*"))
    del tiny.inputs["capture_histories"]
    assert not list(tiny.run("10").out.glob("*/survival*"))
    assert "10_survival: Skipped: inputs.yaml lists no capture_histories." in capsys.readouterr().out


def test_clean_removes_only_what_the_pipeline_wrote(tiny):
    mine = tiny.run("03").out / "tables/my_notes.csv"
    mine.write_text("precious")
    waal("clean", *tiny.options)
    assert set(tiny.out.rglob("*")) == {mine, mine.parent}


@pytest.mark.slow
def test_names_stay_text_in_a_folder_with_spaces_and_accents(tmp_path):
    (tmp_path / "mes données").mkdir()
    study, fleet, scenario = TinyStudy(tmp_path / "mes données" / "étude 1"), "=cmd|$\\bad{$", "../../<b>$x^$"
    study.write("hooks.csv", HOOKS.replace("JP", fleet))
    study.write("scenarios.yaml", {"scenarios": {scenario: [{"mitigate": {"fleet": fleet, "efficacy": 1}}]}})
    study.run("06")
    assert f",'{fleet} (pelagic)," in (study.out / "tables/priorities.csv").read_text()
    assert f"{fleet} (pelagic)" in set(read_result(study.out / "tables/priorities.csv").name)
    assert study.table("scenarios").set_index("scenario").bycatch[scenario] == pytest.approx(21.25)
    assert {path.name for path in tmp_path.glob("*/*")} == {"étude 1", "out"}
