"""What is rerun, and when."""

import json
import subprocess
import sys

import pytest
from helpers import HOOKS, ROOT, waal

from waal.pipeline.folders import SCRIPTS

SPINE = ["00", "01", "02", "03", "03b", "03c", "05"]


def due(tiny, capsys):
    capsys.readouterr()
    waal("outdated", *tiny.options)
    return [step for step in capsys.readouterr().out.split() if step in SPINE]


@pytest.mark.slow
def test_only_what_an_edit_touches_is_out_of_date(tiny, capsys):
    tiny.run(*SPINE)
    assert due(tiny, capsys) == []
    tiny.write("demography.yaml", (ROOT / "config/demography.yaml").read_text().replace("0.943", "0.95"))
    assert due(tiny, capsys) == ["05"]
    tiny.run("05")
    (tiny.out / "tables/overlap.csv").unlink()
    assert due(tiny, capsys) == ["01"]
    tiny.write("hooks.csv", HOOKS.replace("8000000", "7000000"))
    assert due(tiny, capsys) == SPINE


def script(tiny, step):
    command = [sys.executable, ROOT / "scripts" / SCRIPTS[step], *tiny.options]
    return subprocess.run(command, capture_output=True, text=True, cwd=tiny.folder)


@pytest.mark.slow
def test_a_script_runs_alone_and_names_the_step_that_it_needs(tiny):
    result = script(tiny, "03c")
    assert result.returncode == 1
    assert "Run scripts/00_prepare_inputs.py first" in result.stderr
    tiny.run("00")
    assert "42.5 Test Island birds a year" in script(tiny, "03c").stdout
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.001}})
    assert "step 03c, which are out of date" in script(tiny, "05").stderr


@pytest.mark.slow
def test_the_same_inputs_give_the_same_bytes_and_a_record(tiny):
    def tables():
        return {path.name: path.read_bytes() for path in tiny.run("00", "03c", "05").out.glob("tables/*")}

    assert tables() == tables()
    record = json.loads((tiny.out / "records/00.json").read_text())
    assert [len(file["sha256"]) for file in record["data"].values()] == [64, 64]
    assert record["settings"]["inputs"]["years"] == [2000, 2001]
    assert "numpy" in record["versions"]


@pytest.mark.slow
def test_make_runs_in_parallel_and_then_does_nothing(tiny):
    def make():
        _, config, _, out = tiny.options
        settings = [f"CONFIG={config}", f"OUT={out}", f"PY={sys.executable}", "SETUP="]
        return subprocess.run(
            ["make", "-j2", "02", "03b", *settings], cwd=ROOT, capture_output=True, text=True, check=True
        )

    assert "42.5 Test Island birds" in make().stdout
    assert "_bycatch" not in make().stdout
    tiny.inputs["yeers"] = 1
    with pytest.raises(subprocess.CalledProcessError):
        make()
