import numpy as np
import pytest
from helpers import ROOT, slow, waal, write_raster

from waal import load_study
from waal.config.overrides import reference_models

FIELD = 0.9749412
BYCATCH = {"bpue_per_1000_hooks": {"pelagic": 0.0085}}


def listing(tiny, **alternatives):
    tiny.write("bycatch.yaml", BYCATCH)
    tiny.write("alternatives.yaml", {"alternatives": alternatives})
    return tiny


def test_alternatives_by_hand(tiny, capsys):
    listing(
        tiny,
        doubled={"bycatch": {"cryptic_multiplier": {"pelagic": 2}}},
        smaller={"inputs": {"colony": {"individuals": 1700}}},
        too_many={"bycatch": {"bpue_per_1000_hooks": {"pelagic": 0.085}}},
        absent={"inputs": {"populations": {"home": {"map": {"raster": "optional.tif"}}}}},
    )
    table = tiny.run("06b").table("alternatives").set_index("alternative")
    assert list(table.bycatch) == pytest.approx([42.5, 85, 42.5, 425, np.nan], nan_ok=True)
    assert list(table.lambda_no_bycatch) == pytest.approx(
        [FIELD / 0.98, FIELD / 0.96, FIELD / 0.975, np.nan, np.nan], nan_ok=True
    )
    assert table.break_even["doubled"] == pytest.approx(2125 * (1 - 0.96 / FIELD), rel=1e-5)
    assert list(table.status[3:]) == ["impossible", "skipped"]
    assert "'absent' is skipped: it needs optional.tif" in capsys.readouterr().err
    write_raster(tiny.folder / "optional.tif", np.ones((10, 72)))
    waal("outdated", *tiny.options)
    assert "06b" in capsys.readouterr().out.split()


@pytest.mark.parametrize("method", [slow("overlap"), slow("regional"), "calibrated"])
def test_an_alternative_equals_a_separate_run_of_its_settings(tiny, method):
    for at, name in enumerate(("birds", "away", "young")):
        write_raster(tiny.folder / f"{name}.tif", 0.5 + np.random.default_rng(at).random((10, 72)))
    tiny.write("studies.csv", 'citation,fishery,years,area,birds,hooks\nA,pelagic,2000,"30-50S, 10-50W",9,1000000')
    tiny.inputs |= {"bpue_studies": "studies.csv"}
    tiny.inputs["populations"]["away"] = {"pairs": 700, "map": {"raster": "away.tif"}}
    bycatch = {
        "method": method,
        "north_limit": -40,
        "scenario_years": [2001, 2001],
        "cryptic_multiplier": {"pelagic": 1.2},
    }
    inputs = {"populations": {"away": {"pairs": 300}}, "colony": {"classes": {"IMM": {"map": {"raster": "young.tif"}}}}}
    listing(tiny, other={"bycatch": bycatch, "inputs": inputs, "demography": {"female_share": 0.6}})
    row = tiny.run("06b").table("alternatives").iloc[1]

    (tiny.folder / "alternatives.yaml").unlink()
    tiny.write("bycatch.yaml", BYCATCH | bycatch)
    tiny.write(
        "demography.yaml",
        (ROOT / "config/demography.yaml").read_text().replace("female_share: 50%", "female_share: 0.6"),
    )
    tiny.inputs["populations"]["away"]["pairs"] = 300
    tiny.inputs["colony"]["classes"]["IMM"]["map"] = {"raster": "young.tif"}
    alone = tiny.run("06").table("scenarios").set_index("scenario")
    expected = (alone.bycatch["baseline"], alone["lambda"]["baseline"], alone["lambda"]["no_bycatch"])
    assert (row.bycatch, row["lambda"], row.lambda_no_bycatch) == pytest.approx(expected, rel=1e-12)


def test_the_female_share_moves_adults_only(tiny):
    tiny.write(
        "demography.yaml",
        (ROOT / "config/demography.yaml").read_text().replace("female_share: 50%", "female_share: 70%"),
    )
    mortality = tiny.run("05").table("mortality").set_index("stage").bycatch_mortality
    assert list(mortality[["first_year", "PB", "IS", "Sabb"]]) == pytest.approx([0.02, 0.02, 0.028, 0.028])


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ({"inputs": {"grid": {"resolution": 1}}}, "overrides `grid`"),
        ({"bycatch": {"north_limt": -35}}, "line 4: unknown key 'north_limt'"),
        ({"bycatch": {"north_limit": 10}}, "under it: "),
        ({"inputs": {"populations": {"hmoe": {"pairs": 5}}}}, "lacks the key 'map'"),
    ],
)
def test_a_wrong_override_stops_the_study_at_once(tiny, override, cause):
    fault = listing(tiny, it=override).fault("00")
    assert "alternatives.yaml, line" in fault
    assert cause in fault


def test_a_colony_that_grows_has_no_deaths_to_prevent(tiny):
    table = (
        listing(tiny, fertile={"demography": {"stages": {"ES": {"offspring": {"J2": 3}}}}})
        .run("06b")
        .table("alternatives")
    )
    assert (table["lambda"][1] > 1, table.share_to_prevent[1]) == (True, 0)


def test_an_absent_file_that_can_be_downloaded_says_how(tiny, capsys):
    download = {
        "file": "optional.tif",
        "url": "http://127.0.0.1/a",
        "sha256": "0" * 64,
        "credit": "A holder",
        "terms": "Ask.",
    }
    tiny.write("downloads.yaml", {"downloads": [download]})
    listing(tiny, absent={"inputs": {"populations": {"home": {"map": {"raster": "optional.tif"}}}}}).run("06b")
    assert "make data" in capsys.readouterr().err


def test_the_demonstrations_models_do_not_lack_the_files_that_are_still_to_be_generated(tmp_path):
    models = reference_models(load_study(ROOT / "config", data=tmp_path))
    assert len(models) > 1
    assert [path for model in models.values() for path in model.absent] == []
