"""The real `make`, in a new folder and in one of the second release."""

import json
import re
import shutil
import subprocess
import sys
from importlib.metadata import version

import pytest
from helpers import QUICK, TinyStudy, waal
from releases import SECOND, THIRD, checked_out, old_workspace

from waal.io.results import read_result

pytestmark = pytest.mark.slow

OWN_STEP = """from waal import run_step
run_step("13", lambda step: step.write_table("mine", step.table("bird_maps")))
"""


class Folder:
    def __init__(self, path, study):
        self.path, self.study = path, study

    def add(self, *lines):
        with (self.path / "Makefile").open("a") as file:
            file.write("\n".join(["", *lines, ""]))

    def make(self, *goals, fails=False):
        _, config, _, out = self.study.options
        command = ["make", *goals, f"CONFIG={config}", f"OUT={out}"]
        done = subprocess.run(command, cwd=self.path, capture_output=True, text=True)
        assert bool(done.returncode) == fails, done.stderr
        return done.stdout + done.stderr

    @property
    def ran(self):
        return sorted(path.stem for path in self.study.out.glob("records/*.json"))


@pytest.fixture
def new(tmp_path):
    waal("init", tmp_path / "work")
    return Folder(tmp_path / "work", TinyStudy(tmp_path / "study"))


@pytest.fixture(params=["new", SECOND])
def either(request, tmp_path):
    if request.param == "new":
        return request.getfixturevalue("new")
    path = old_workspace(checked_out(request.param, tmp_path / "release"), tmp_path / "work")
    return Folder(path, TinyStudy(tmp_path / "study"))


def test_a_bare_make_runs_the_chain_that_make_itself_reads_and_the_results_carry_the_version(either):
    for name, settings in QUICK.items():
        either.study.write(name, settings)
    (either.path / "more.mk").write_text("01: 02\n")
    either.add("include more.mk", "ifdef NOT_SET", "02: 01", "endif", "03c: some_file $(VARIABLE)")
    either.make()
    record = json.loads((either.study.out / "records/01.json").read_text())
    assert (list(record["read"]), record["versions"]["waal"]) == (["00", "02"], version("waal"))
    assert f"waal {version('waal')}" in (either.study.out / "report.html").read_text()


def test_a_rule_that_needs_a_step_gets_its_fresh_results(either):
    either.add("2024_paper.txt: 03c", '\tcp "$(OUT)/tables/bycatch_03c.csv" $@', "paper: 1990_hooks.csv", "\ttrue")
    for rate, mortality in ((0.0085, 0.02), (0.017, 0.04)):
        either.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": rate}})
        either.make("2024_paper.txt")
        assert read_result(either.path / "2024_paper.txt").per_capita.to_numpy() == pytest.approx(mortality)
    assert "No rule to make target '1990_hooks.csv'" in either.make("paper", fails=True)


def test_an_upgrade_mends_the_edited_makefile_whose_own_rules_got_old_results(tmp_path, capsys):
    path = old_workspace(checked_out(THIRD, tmp_path / "release"), tmp_path / "work")
    old = Folder(path, TinyStudy(tmp_path / "study"))
    old.add("paper: 05", '\tcp "$(OUT)/tables/mortality.csv" paper.csv')
    assert "uses step 05's old results" in old.make("05")
    (path / "python.mk").write_text("PY = /no/such/python\nSETUP =\nJOBS = 1\n")
    waal("upgrade", path)
    assert (path / "python.mk").read_text() == f"PY = {sys.executable}\nSETUP =\nJOBS = 1\n"
    old.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.017}})
    assert "waal upgrade" not in old.make("paper")
    assert read_result(path / "paper.csv").bycatch_mortality.to_numpy() == pytest.approx(0.04)


@pytest.mark.parametrize("failures", [0, 1, 2])
def test_an_install_never_compiles_unasked(new, failures):
    """A stand-in for Python lists pip's calls, and fails the first few."""
    (new.path / "python.mk").unlink()
    (python := new.path / ".venv/bin/python").parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\n[ "$2" = pip ] || exit 0\necho "$@" >>calls\n[ $(wc -l <calls) -gt {failures} ]\n')
    python.chmod(0o755)
    for name in ("pyproject.toml", "constraints.txt"):
        (new.path / name).touch()
    said = new.make("ready", "PYTHON=true", fails=failures == 2)
    calls = (new.path / "calls").read_text().splitlines()
    assert [("--only-binary :all:" in call, "constraints" in call) for call in calls] == [(True, True), (True, False)][
        : failures + 1
    ]
    assert ("Trying the newest" in said, "add BUILT= to compile" in said) == (failures > 0, failures > 1)


def test_names_that_are_not_steps_are_left_to_make(either):
    (either.path / "scripts/13_plot.py").touch()
    either.add("VARIABLE = by_variable", "13: 03c", "\ttouch by_13", "00: my_target", "03c: some_file", "03c: | folder")
    either.add("03c: $(VARIABLE)", "my_target some_file folder by_variable:", "\ttouch $@")
    assert "Warning" not in either.make("13")
    assert either.ran == ["00", "03c"]
    for name in ("by_13", "my_target", "some_file", "folder", "by_variable"):
        assert (either.path / name).exists()


def test_a_dry_run_shows_the_steps_and_runs_none(either):
    shown = re.findall(r"(?:outdated |scripts/)(\d\d[a-z]?)", either.make("-n", "05"))
    assert [step for step in shown if step in ("00", "03c", "05")] == ["00", "03c", "05"]
    assert either.ran == []


def test_make_follows_includes_and_conditionals(either):
    (either.path / "more.mk").write_text("02: 03\n")
    either.add("include more.mk", "ifdef WITH_01", "02: 01", "endif")
    either.make("02")
    assert either.ran == ["00", "02", "03"]
    either.make("02", "WITH_01=yes")
    assert either.ran == ["00", "01", "02", "03"]


def test_an_own_steps_line_may_be_in_an_included_file(new):
    (new.path / "scripts/13_my step.py").write_text(OWN_STEP)
    (new.path / "more.mk").write_text("13: 00\n")
    new.add("include more.mk")
    new.make("13")
    assert new.ran == ["00", "13"]


def test_goals_side_by_side_give_the_same_bytes(new):
    def results():
        return {path: path.read_bytes() for path in new.study.out.glob("[!.]*/*")}

    new.make("01", "05")
    in_turn = results()
    assert new.ran == ["00", "01", "03c", "05"]
    shutil.rmtree(new.study.out)
    new.make("-j2", "01", "05")
    assert results() == in_turn


def test_a_likely_slip_for_a_step_gets_a_warning(new):
    new.add("02: 5")
    assert re.search(r"Warning: Makefile, line \d+: no script .* is step '5'.*Did you mean '05'", new.make("00"))


def test_a_step_on_the_way_is_left_to_the_goal_unless_a_rule_of_the_users_needs_it(new):
    assert new.make("05").count("Results are in") == 1
    copying = "03c.csv: 03c", '\tcp "$(OUT)/tables/bycatch_03c.csv" $@', "05: 03c.csv"
    (new.path / "more.mk").write_text("\n".join([*copying, ""]))
    for rate, goal in ((0.017, ["-f", "Makefile", "-f", "more.mk", "05"]), (0.0085, ["05"])):
        new.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": rate}})
        new.make(*goal)
        assert read_result(new.path / "03c.csv").bycatch.sum() == pytest.approx(5000 * rate)
        new.add("include more.mk")
