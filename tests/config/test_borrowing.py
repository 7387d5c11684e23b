"""What a study takes from the wandering albatross's defaults, and from another study."""

import pytest
from helpers import LIFE, ROOT, TinyStudy, results_of, waal

from waal.config.borrowing import borrowed_values
from waal.config.demography import Demography
from waal.config.doubtful import doubts
from waal.config.study import load_downloads, load_study
from waal.errors import StudyError, attempt
from waal.io.effort.sources import read_effort
from waal.spatial.grid import Grid

STAGES = Demography(life=LIFE).life.written_out


def borrowed(tiny):
    return "; ".join(borrowed_values(results_of(tiny).study).values())


def test_own_stages_keep_the_defaults_and_each_is_named_until_it_is_given(tiny):
    tiny.as_another_species().write("demography.yaml", STAGES)
    assert borrowed(tiny) == "north_limit -30; optimal_adult_survival 0.96, age_at_first_breeding 10; maximum_age 70"
    tiny.write("scenarios.yaml", {"limits": {"optimal_adult_survival": 0.96}})
    tiny.write("viability.yaml", {"maximum_age": 70})
    assert borrowed(tiny) == "north_limit -30; age_at_first_breeding 10"
    [doubt] = doubts(results_of(tiny).study)
    assert "no `age_at_first_breeding` in scenarios.yaml" in doubt
    tiny.write("demography.yaml", STAGES | {"wandering_defaults": False})
    study = results_of(tiny).study
    assert (borrowed(tiny), study.bycatch.north_limit, study.scenarios.limits.age_at_first_breeding) == ("", -20, 9)


def test_bird_islands_own_rates_borrow_nothing(tiny):
    assert borrowed(tiny) == ""


def test_life_never_takes_our_catch_rates(tiny):
    (tiny.as_another_species().folder / "bycatch.yaml").unlink()
    with pytest.raises(StudyError, match="no catch rates of its own, so there is no estimate"):
        results_of(tiny)


def test_the_widowing_model_is_only_for_birds_that_take_a_year_off(tiny):
    assert results_of(tiny.as_another_species()).study.why_not_inherited("pair_bonds")
    tiny.write("pair_bonds.yaml", {"life": {"adult_survival": 0.93}})
    inherited, annual = doubts(results_of(tiny).study)
    assert "juvenile_survival 0.87" in inherited
    assert "adult_survival 0.9" not in inherited
    assert "Do not quote the pair bonds" in annual
    assert len(doubts(results_of(tiny.as_another_species(after_success=0)).study)) == 1
    tiny.inputs["skip"] = ["09"]
    assert not doubts(results_of(tiny.as_another_species()).study)


@pytest.fixture
def lender(tmp_path):
    """A study of our birds, with catches, a census and a second fishery."""
    lender = TinyStudy(tmp_path / "lender")
    lender.write("deep.csv", "year,lat,lon,hooks\n2000,-52.5,-32.5,6000\n2001,-52.5,-32.5,2000")
    lender.write("catches.csv", 'citation,fishery,area,birds,hooks\nA,pelagic,"30-60S, 70W-20E",10,1000000')
    lender.write("counts.csv", "year,pairs\n2000,500")
    lender.write("regions.yaml", {"regions": {"everywhere": {"box": {}}}})
    lender.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.01, "demersal": 0.02}, "north_limit": -35})
    lender.inputs["effort"].append({"name": "deep", "fishery": "demersal", "path": "$STUDY/deep.csv", "cell_size": 5})
    lender.write(
        "inputs.yaml", lender.inputs | {"bpue_studies": "catches.csv", "counts": "counts.csv", "title": "Ours"}
    )
    return lender


def borrower(tiny, fishing_from, **more):
    (tiny.as_another_species().folder / "hooks.csv").unlink(missing_ok=True)
    (tiny.folder / "birds.tif").replace(tiny.folder / "own.tif")
    tiny.inputs["populations"]["home"]["map"] = {"raster": "own.tif"}
    tiny.inputs = {key: tiny.inputs[key] for key in ("populations", "colony")} | {"fishing_from": fishing_from, **more}
    return tiny


@pytest.mark.parametrize("more", [{}, {"data_dir": "."}])
def test_fishing_from_takes_hooks_and_areas_and_no_birds_or_catches(tiny, lender, more):
    borrower(tiny, "../lender", years=[2001, 2001], **more)
    with pytest.raises(StudyError, match="no BPUE for the fishery 'demersal'.*under `fishing_from`"):
        results_of(tiny)
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.002, "demersal": 1}})
    study = results_of(tiny).study
    assert (study.inputs.bpue_studies, study.inputs.counts, study.inputs.title) == (None, None, None)
    assert (list(study.regions.regions), borrowed(tiny)) == (["everywhere"], "")
    deaths = tiny.run("03c").table("bycatch_03c").groupby("fishery").bycatch.sum()
    assert deaths.to_dict() == pytest.approx({"pelagic": 11, "demersal": 1})


def test_fishing_from_can_take_one_fishery_and_follows_an_edit_of_the_lender(tiny, lender):
    borrower(tiny, {"study": "../lender", "fishery": "pelagic"}).run("--if-outdated", "03c")
    assert tiny.table("bycatch_03c").bycatch.sum() == pytest.approx(11.5)
    lender.write("inputs.yaml", lender.inputs | {"years": [2000, 2000]})
    assert tiny.run("--if-outdated", "03c").table("bycatch_03c").bycatch.sum() == pytest.approx(12)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("../nowhere", "fishing_from names .*nowhere, which has no inputs.yaml"),
        (".", "fishing_from goes round in a circle"),
        ({"study": "../lender", "fishery": "pelagik"}, "Did you mean 'pelagic'"),
        ({"studdy": "../lender"}, "Did you mean 'study'"),
    ],
)
def test_a_bad_fishing_from_is_named_on_its_line(tiny, lender, written, cause):
    with pytest.raises(StudyError, match=rf"inputs.yaml, line \d+: .*{cause}"):
        results_of(borrower(tiny, written))


def test_based_on_one_of_ours_names_what_it_brings_and_based_on_the_same_species_does_not(
    tiny, lender, tmp_path, capsys
):
    tiny.write("demography.yaml", {"life": LIFE})
    tiny.inputs = {"based_on": "../lender"}
    with pytest.raises(StudyError, match="use `fishing_from` for another species"):
        results_of(tiny)
    tiny.write("demography.yaml", {"life": LIFE, "stages": None, "first_year": None, "rate_labels": None})
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.001, "demersal": 0.001}})
    waal("check", *tiny.options)
    said = capsys.readouterr()
    assert "Taken from the wandering albatross: bpue_studies, through `based_on`; counts" in said.out
    assert "use `fishing_from` in place of `based_on`" in said.err

    tiny.write("inputs.yaml", tiny.inputs | {"bpue_studies": "catches.csv", "counts": None})
    (variant := tmp_path / "variant").mkdir()
    (variant / "inputs.yaml").write_text("based_on: ../study")
    (variant / "demography.yaml").write_text("life: {adult_survival: 0.9}")
    assert borrowed_values(load_study(variant, ROOT / "config")) == {}


def test_it_downloads_the_hooks_and_maps_that_it_names_and_none_of_bird_islands_files(tmp_path):
    settings, folder = load_downloads(ROOT / "config/great_albatrosses/gibsons")
    kinds = [each.file.partition("/")[0] for each in settings.downloads]
    assert (folder, kinds) == (ROOT / "data", 4 * ["ranges"] + 5 * ["effort"])
    (tmp_path / "inputs.yaml").write_text(f"fishing_from: {ROOT / 'config/southern_ocean'}")
    files = [each.file for each in load_downloads(tmp_path)[0].downloads]
    assert {name.partition("/")[0] for name in files} == {"effort", "areas"}
    assert "areas/CCAMLR_ASD_EPSG4326.dbf" in files


@pytest.mark.parametrize(("lat", "side"), [(2.5, None), (-42.5, None), (62.5, "north")])
def test_a_northern_study_is_only_told_of_hooks_beyond_its_poleward_edge(tiny, lat, side):
    tiny.write("hooks.csv", f"year,lat,lon,hooks\n2000,32.5,-172.5,1000\n2001,32.5,-172.5,1000\n2001,{lat},-177.5,1000")
    inputs = results_of(tiny).study.inputs
    warned = [
        each for each in attempt(lambda: read_effort(inputs, Grid(5, 10, 60))).warned if "Extend the grid" in each
    ]
    assert [f"are {side} of the grid" in each for each in warned] == [True] * bool(side)


def test_only_a_region_of_the_studys_own_is_said_to_be_off_the_grid(tiny, capsys):
    tiny.inputs["grid"]["south"] = -60
    waal("check", *tiny.options)
    assert "has no cell" not in capsys.readouterr().err
    tiny.write("regions.yaml", {"regions": {"ice": {"box": {"north": -60}}, "sea": {"box": {"south": -60}}}})
    waal("check", *tiny.options)
    assert "The region ice has no cell" in capsys.readouterr().err
