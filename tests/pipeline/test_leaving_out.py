"""`skip`, the report's line in the Makefile, and deleted scripts."""

import re

import pytest
from helpers import first_page, page_words, waal
from releases import FOURTH, checked_out, old_workspace

from waal.config.study import load_study
from waal.pipeline.chain import read_chain
from waal.pipeline.folders import SCRIPTS

LINE = "12: 01 02 03 03b 04b 04c 05b 07b 08 09 10 11"
OWN_STEP = 'from waal import run_step\nrun_step("13", lambda step: step.say("Mine."))\n'


def reported(work):
    work.study.write("inputs.yaml", work.study.inputs)
    return read_chain(load_study(work.study.folder)).needs["12"]


def all_but(*steps):
    return [step for step in SCRIPTS if step not in (*steps, "12")]


def test_steps_to_skip_may_be_written_as_numbers(work):
    work.study.write("inputs.yaml", work.study.inputs)
    with (work.study.folder / "inputs.yaml").open("a") as file:
        file.write('skip: [03, 3B, 8, "09", 11, 07b]\n')
    assert read_chain(load_study(work.study.folder)).needs["12"] == all_but("03", "03b", "07b", "08", "09", "11")


@pytest.mark.parametrize(
    ("skip", "words"),
    [
        ("06", r"step 06 is left out, since `skip` says so, in .*inputs.yaml, line \d+. It is needed by 09\."),
        (["03c", "08"], r"step 03c .* It is needed by 05, .*12"),
        ("99", r"inputs.yaml, line \d+: there is no step to skip called '99'"),
    ],
)
def test_a_step_that_another_needs_is_refused_by_name(work, skip, words):
    work.study.inputs["skip"] = skip
    assert re.search(words, work.study.fault("01"))
    with pytest.raises(SystemExit, match=words):
        waal("check", *work.study.options)


def test_the_report_is_of_the_steps_on_its_line_and_of_own_steps_that_need_no_others(work):
    work.edit("Makefile", LINE, "13: 08\n12: 06")
    (work.folder / "scripts/13_mine.py").write_text(OWN_STEP)
    (work.folder / "scripts/14_mine.py").write_text(OWN_STEP)
    assert reported(work) == ["00", "03c", "05", "06", "14"]


def test_a_deleted_script_stays_away_and_an_older_folder_gets_a_newer_one(work):
    work.script("09").unlink()
    assert reported(work) == all_but("09")
    work.edit(".waal-files.json", "07b_monitoring", "07b_unknown")
    work.edit("Makefile", "07b: 07\n", "")
    work.edit("Makefile", " 07b ", " 07 ")
    work.script("07b").unlink()
    assert reported(work) == all_but("09")
    work.script("04").unlink()
    assert "04_bpue_review.py has been deleted. It is needed by 04b. Put it back" in work.study.fault("01")


def test_a_released_script_12_needs_steps_06_and_07(tiny, tmp_path, monkeypatch):
    monkeypatch.chdir(old_workspace(checked_out(FOURTH, tmp_path / "release"), tmp_path / "work"))
    tiny.inputs["skip"] = ["07", "07b"]
    assert "It is needed by 12" in tiny.fault("01")


@pytest.mark.slow
def test_a_report_of_the_main_job_alone_and_then_with_the_scenarios(work, capsys):
    study = work.study
    work.edit("Makefile", LINE, "12: 05")
    assert work.make() == ["00", "03c", "05", "12"]
    assert "42.5 a year in 2000–2001 That is 2.0% of the colony's 2,125 birds" in first_page(study)
    assert "-2.5% a year with the fishing of 2000–2001 With no bycatch it would be -0.5%." in first_page(study)
    assert "no interval" in first_page(study)
    assert not re.search("The answer|Scenarios|Hindcast \\(Tuck", page_words(study, "Sources and files"))

    work.make("08")
    work.edit("Makefile", "12: 05", "12: 06")
    study.write("hindcast.yaml", {"starts": 3})
    study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.017}})
    assert work.make() == ["03c", "05", "06", "12"]
    assert re.search(r"steps 08 in .* are now out of date. `make 08 ", capsys.readouterr().out)
    assert "half 42 " in page_words(study)


@pytest.mark.slow
def test_skipping_removes_a_steps_results_and_reruns_only_the_report(work, capsys):
    study = work.study
    work.make()
    answer = first_page(study)
    for skip in (
        ["03", "03b", "08", "09", "11"],
        ["01", "02", "03", "03b", "04", "04b", "04c", "05b", "06", "08", "09", "10", "11"],
    ):
        study.inputs["skip"] = skip
        assert work.make() == ["12"]
        assert first_page(study) == answer
        assert "Left out of this report" in page_words(study)
    assert not list(study.out.glob("*/pair_bonds*"))
    work.alone("09")
    assert work.make("09") == []
    assert capsys.readouterr().out.count("Step 09 is not run, since `skip` says so") == 2
    study.inputs["skip"] = ["03c", "06", "08", "09", "12"]
    study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "overlap"})
    assert "03" in work.make()
    assert not (study.out / "report.html").exists()
    study.inputs["skip"].remove("12")
    assert work.make() == ["12"]
