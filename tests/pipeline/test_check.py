"""`waal check` finds what would stop a later step; and nothing of another species or of the user's is taken silently."""

import pandas as pd
import pytest
from helpers import waal

from waal.errors import StudyWarning
from waal.report.style import new_figure, save_figure

RATES = {"bpue_per_1000_hooks": {"pelagic": 0.0085}}


def cycle(young=0.8, adult=0.93):
    stages = {
        "young": {"class": "all", "survival": young, "to": {"adult": 1}},
        "adult": {"class": "all", "survival": adult, "to": {"adult": 1}, "offspring": {"young": 0.1}, "breeding": True},
    }
    return {"stages": stages}


@pytest.fixture
def petrel(tiny):
    tiny.inputs["colony"]["classes"] = {"all": {"share": 1, "map": {"same_as": "home"}}}
    tiny.write("demography.yaml", cycle())
    return tiny


@pytest.mark.parametrize(
    ("topic", "settings", "cause"),
    [
        ("scenarios", {"scenarios": {"it": [{"close": {"region": "eastern_pacific"}}]}}, "matches no hooks"),
        ("scenarios", {"planner": {"months": 2}}, "month '2' matches no hooks"),
        ("calibration", {"groups": {"it": {"fishery": "pelagic", "fleet": "KOR"}}}, "sets no pelagic hooks"),
        ("bycatch", RATES | {"scenario_years": [2010, 2012]}, "does not cover 2012"),
        ("bycatch", RATES | {"method": "calibrated"}, "no study of catches"),
        ("bycatch", {"bpue_per_1000_hooks": {"pelagic": 0.085}}, "impossible"),
        ("demography", cycle(adult=0), "no adult survives"),
        ("demography", cycle(young=0), "never reach"),
        ("monitoring", {"trip_cv": -1}, r"monitoring.yaml, line 1: trip_cv"),
        ("viability", {"runs": 100_000, "years": 2000}, "over the limit"),
        ("pair_bonds", {"birds": 10_000_000, "runs": 10_000}, "over the limit"),
        ("uncertainty", {"draws": 1_000_000, "block_degrees": 5}, "over the limit"),
    ],
)
def test_check_finds_it(petrel, topic, settings, cause):
    petrel.write(f"{topic}.yaml", settings)
    with pytest.raises(SystemExit, match=cause):
        waal("check", *petrel.options)
    assert not petrel.out.exists()


def test_check_finds_a_model_that_needs_an_age_that_is_blank(petrel):
    petrel.write("rings.csv", "ch,age\n1101,4\n0111,")
    petrel.inputs["capture_histories"] = "rings.csv"
    with pytest.raises(SystemExit, match="uses age, which is blank for 1"):
        waal("check", *petrel.options)


@pytest.mark.slow
def test_another_species_inherits_no_albatross_biology_silently(petrel, capsys):
    petrel.write("counts.csv", pd.DataFrame({"year": range(1990, 2002), "pairs": 20}).to_csv(index=False))
    petrel.inputs["counts"] = "counts.csv"
    petrel.run("08", "09")
    said = capsys.readouterr()
    for topic in ("hindcast", "pair_bonds"):
        assert f"Skipped: the study has a life cycle of its own but no {topic}.yaml" in said.out
    assert "no `limits` in scenarios.yaml" in said.err
    assert "set `share_of_colony`" in said.err
    (petrel.folder / "demography.yaml").unlink()
    assert "has no demography.yaml, and the default one is the wandering albatross's" in petrel.fault()


def test_a_users_own_file_in_the_output_folder_is_not_overwritten(tiny):
    mine = tiny.run("00").out / "tables/overlap.csv"
    mine.write_text("mine")
    assert "overlap.csv was not written by waal" in tiny.fault("01")
    assert mine.read_text() == "mine"


def test_a_name_with_an_underscore_stays_in_a_legend_and_missing_glyphs_warn(tmp_path):
    figure, axes = new_figure("\U00013000\U00013001")
    axes.plot([1, 2], label="_mine")
    axes.bar([1], [1], label="_bars")
    axes.plot([2, 1])
    assert [text.get_text().strip("\u200b") for text in axes.legend().get_texts()] == ["_mine", "_bars"]
    with pytest.warns(StudyWarning, match="No installed font") as caught:
        save_figure(figure, tmp_path / "figure.png", "supplied data")
    assert len({str(each.message) for each in caught}) == 1
