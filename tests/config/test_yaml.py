"""YAML typed by hand."""

import pytest

from waal.config.actions import Mitigate
from waal.config.bycatch import Bycatch
from waal.config.inputs import GridSettings
from waal.config.uncertainty import Uncertainty
from waal.config.yaml_file import YamlFile
from waal.errors import StudyError


def parse(tmp_path, text, model=Mitigate, encoding="utf-8"):
    (tmp_path / "it.yaml").write_bytes(text.encode(encoding))
    return YamlFile(tmp_path / "it.yaml").parse(model)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_what_people_type_means_what_they_meant(tmp_path, encoding):
    typed = parse(
        tmp_path, "efficacy: 60%\r\ncoverage:\t1e-3\r\nfleet: [NO, NA, 007, Réunion]\r\nmonths: 08", encoding=encoding
    )
    assert typed == Mitigate(efficacy=0.6, coverage=0.001, fleet=["NO", "NA", "007", "Réunion"], months=[8])


def test_all_faults_come_in_one_message_with_their_lines(tmp_path):
    text = "bpue_per_1000_hooks:\n\tpelagic: 0,0085\nnorth_limit: -30\nmethod: locl_share\nnorth_limit: -20\nmetod: x\n"
    with pytest.raises(StudyError) as fault:
        parse(tmp_path, text, Bycatch)
    for part in (
        "2: indented with a tab",
        "2: bpue_per_1000_hooks.pelagic is '0,0085'",
        "4: method is 'locl_share'",
        "5: duplicate key 'north_limit', also on line 3",
        "6: unknown key 'metod'",
    ):
        assert f"it.yaml, line {part}" in str(fault.value)


def test_faults_in_several_files_come_together(tiny):
    tiny.write("scenarios.yaml", "scenarios: {a: [mitigate: {efficacy: 60}]}")
    tiny.write("uncertainty.yaml", "draws: [1")
    message = tiny.fault()
    assert "for 60 per cent, write 60%" in message
    assert "uncertainty.yaml, line 1: not valid YAML" in message


LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "model", "cause"),
    [
        (LAUGHS, Mitigate, "passes the limit of 100,000 values"),
        ("a: &a [*a]", Mitigate, "or 40 levels"),
        ("a: " + "[" * 5000, Mitigate, "nested beyond the limit|not valid YAML"),
        ("#" * 1_000_001, Mitigate, "larger than the limit"),
        ("resolution: 0.001", GridSettings, "cells, over the limit"),
        ("draws: 1e9", Uncertainty, "less than or equal to 1000000"),
        ("efficacy: true", Mitigate, "must be a number"),
    ],
    ids=range(7),
)
def test_limits_are_refused_at_once(tmp_path, text, model, cause):
    with pytest.raises(StudyError, match=cause):
        parse(tmp_path, text, model)
