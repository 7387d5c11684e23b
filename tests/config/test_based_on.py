"""A study based on another."""

import pytest
import yaml
from helpers import ROOT, waal

from waal.config.study import load_study
from waal.errors import StudyError
from waal.io.results import read_result


@pytest.fixture
def based(tiny, tmp_path):
    tiny.inputs |= {"title": "The base", "caveats": ["One.", "Two."]}
    tiny.inputs["effort"][0]["path"] = "$STUDY/hooks.csv"
    tiny.write("inputs.yaml", tiny.inputs)
    tiny.write("bycatch.yaml", "north_limit: -40\nbpue_per_1000_hooks: {pelagic: 0.017}\n")

    def write(name="mine", base="../study", **files):
        folder = tmp_path / name
        folder.mkdir(exist_ok=True)
        for topic, values in (files | {"inputs": {"based_on": base} | files.get("inputs", {})}).items():
            (folder / f"{topic}.yaml").write_text(yaml.safe_dump(values, sort_keys=False))
        return folder

    return write


def test_keys_merge_null_removes_and_paths_keep_their_meaning(based, tmp_path):
    based(inputs={"colony": {"share": 0.25}, "caveats": ["Mine."]}, bycatch={"north_limit": None})
    folder = based("third", "../mine", inputs={"title": None}, demography={"female_share": 0.6})
    study = load_study(folder, ROOT / "config")
    assert (study.inputs.title, study.inputs.caveats, study.demography.female_share) == (None, ["Mine."], 0.6)
    assert (study.is_borrowed("bycatch"), study.is_borrowed("scenarios")) == (False, True)
    waal("run", "03c", "--config", folder, "--out", tmp_path / "results")
    assert read_result(tmp_path / "results/tables/bycatch_03c.csv").bycatch.sum() == pytest.approx(0.25 * 170)


def test_a_fault_names_the_file_that_its_key_came_from(based, tiny):
    tiny.write("bycatch.yaml", "north_limit: -400\nbpue_per_1000_hooks: {pelagic: 0.017}\n")
    with pytest.raises(StudyError) as fault:
        load_study(based(bycatch={"method": "guess"}), ROOT / "config")
    assert "study/bycatch.yaml, line 1: north_limit" in str(fault.value)
    assert "mine/bycatch.yaml, line 1: method" in str(fault.value)


@pytest.mark.parametrize(("base", "cause"), [("../nowhere", "has no inputs.yaml"), (".", "circle")])
def test_a_base_that_cannot_be_used(based, base, cause):
    with pytest.raises(StudyError, match=f"inputs.yaml, line 1: based_on .*{cause}"):
        load_study(based(base=base), ROOT / "config")
