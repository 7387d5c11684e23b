"""A step depends on the settings and the code that it uses, and on no others."""

import pytest
from helpers import ROOT

from waal.config.study import TOPICS, load_study
from waal.config.watching import settings_read, unwatched
from waal.pipeline.code import library_used
from waal.pipeline.folders import SCRIPTS
from waal.pipeline.workers import both_at_once
from waal.report.fingerprint import fingerprint


def test_keys_properties_whole_files_and_workers_are_all_noted():
    study = load_study(ROOT / "config/shearwater", ROOT / "config")
    with settings_read(TOPICS) as read:
        assert study.bycatch.model_copy().north_limit < 0
        assert not study.scenarios.strata_cuts.is_hidden_by_month
        study.review.model_dump()
        study.is_borrowed("hindcast")
        both_at_once(lambda: study.viability.runs, list, 2)
        with unwatched():
            assert study.uncertainty.draws
    assert read == {"bycatch.north_limit", "scenarios.strata_cuts", "review", "hindcast.is_borrowed", "viability.runs"}


@pytest.mark.parametrize(
    ("file", "steps"),
    [
        ("report.page.answers.py", ["12"]),
        ("report.page.template.detail.html", ["12"]),
        ("published.tuck.descent.py", ["08"]),
        ("management.anchor.py", ["06b", "07"]),
        ("assets.land.geojson", list(SCRIPTS)),
    ],
)
def test_the_steps_that_an_edit_to_the_library_outdates(file, steps):
    using = [step for step, name in SCRIPTS.items() if f"waal.{file}" in library_used(ROOT / "scripts" / name)]
    assert using == steps


@pytest.mark.slow
def test_an_edit_to_a_scenario_does_not_work_out_the_answer_again_and_one_to_the_rule_does(work, monkeypatch):
    study = work.study
    monkeypatch.setattr("waal.steps.writer.fingerprint", fingerprint)
    work.make("07")
    answer = (study.out / "tables/rule_grid.csv").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr("waal.steps.reference_set.answer_tables", lambda *given: pytest.fail("It was worked out again."))
        study.write("scenarios.yaml", {"scenarios": {"most": [{"mitigate": {"efficacy": 0.9}}]}})
        assert work.make("07") == ["07"]
    assert (study.out / "tables/rule_grid.csv").read_bytes() == answer
    for efficacy in (0.5, 0.2):
        study.write("scenarios.yaml", {"latitude_line": {"efficacy": efficacy}})
        work.make("07")
        deaths = study.table("answer").bycatch_median
        assert deaths[1] / deaths[0] == pytest.approx(1 - efficacy)
