"""Each key that can be set to no effect is named, and is not once it has one."""

import pytest
import yaml
from helpers import ROOT, results_of

from waal.config.idle import idle_keys
from waal.config.study import load_study
from waal.config.yaml_file import merged

RATES = {"bpue_per_1000_hooks": {"pelagic": 0.01}}
CYCLE = yaml.safe_load((ROOT / "config/demography.yaml").read_text())
COUNTED, STUDIED = {"inputs": {"counts": "hooks.csv"}}, {"inputs": {"bpue_studies": "hooks.csv"}}
DROPPED = {"mitigate": {"efficacy": 0.5, "otherwise": "nothing"}}
OBSERVER = {"name": "trips", "path": "hooks.csv"}


def idle(tiny, settings):
    tiny.inputs = merged(tiny.inputs, settings.get("inputs", {}))
    for topic in settings.keys() - {"inputs"}:
        tiny.write(f"{topic}.yaml", settings[topic])
    return " ".join(idle_keys(results_of(tiny).study))


def observed(**keys):
    return {"inputs": {"observer": [OBSERVER | keys]}}


def mapped(bird_map):
    return {"inputs": {"populations": {"home": {"map": bird_map}}}}


@pytest.mark.parametrize(
    ("key", "settings", "mended"),
    [
        ("demersal", {"bycatch": {"bpue_per_1000_hooks": {"pelagic": 0.01, "demersal": 0.02}}}, {"bycatch": RATES}),
        ("counted_in", {"inputs": {"colony": {"counted_in": 2000}}}, COUNTED),
        ("census_noise", {"uncertainty": {"census_noise": True}}, COUNTED),
        ("hooks_unit", {"inputs": {"counts": {"path": "hooks.csv", "hooks_unit": 100}}}, COUNTED),
        ("pairs_cv", {"uncertainty": {"vary": ["bpue"], "pairs_cv": 0.2}}, {"uncertainty": {"pairs_cv": 0.2}}),
        (
            "bpue_cv",
            {"uncertainty": {"bpue_cv": 0.6}, "bycatch": RATES | {"method": "calibrated"}},
            {"alternatives": {"alternatives": {"other": {"bycatch": {"method": "overlap"}}}}},
        ),
        ("least_cv", {"calibration": {"least_cv": 0.5}}, STUDIED),
        ("all", {"calibration": {"groups": {"all": {"fishery": "pelagic"}}}}, STUDIED),
        ("size_power", {"review": {"size_power": 0.25}}, STUDIED),
        (
            "otherwise",
            {"scenarios": {"scenarios": {"it": [DROPPED]}}},
            {"bycatch": RATES | {"mitigation_in_use": {"pelagic": 0.3}}},
        ),
        (
            "start_year",
            {"scenarios": {"sweeps": {"it": [{"mitigate": {"efficacy": 1, "start_year": [2005, 2010]}}]}}},
            {"scenarios": {}},
        ),
        (
            "fishery",
            {"scenarios": {"measures": {}, "latitude_line": {"fishery": "pelagic"}}},
            {"scenarios": {"latitude_line": {"fishery": "pelagic"}}},
        ),
        (
            "zone",
            {"inputs": {"polygons": {"zone": {"path": "hooks.csv"}}}},
            {"scenarios": {"planner": {"polygon": "zone"}}},
        ),
        (
            "weight",
            mapped({"raster": "birds.tif", "weight": 2}),
            mapped({"mixture": [{"raster": "birds.tif", "weight": 2}]}),
        ),
        (
            "field",
            mapped({"polygons": "hooks.csv", "field": "a"}),
            mapped({"polygons": "hooks.csv", "field": "a", "select": "b"}),
        ),
        ("band_degrees", observed(band_degrees=2), observed(band_degrees=2, strata=["latitude_band"])),
        ("individuals", observed(individuals=9), observed(individuals=9, total_hooks=1000)),
        ("Night", observed(labels={"Night": "at night"}), observed(labels={"Night": "at night"}, strata=["Night"])),
        ("q", {"demography": merged(CYCLE, {"stages": {"PB": {"rates": {"q": 0.5}}}})}, {"demography": CYCLE}),
        ("q", {"demography": merged(CYCLE, {"rate_labels": {"q": "a rate"}})}, {"demography": CYCLE}),
        ("block_years", {"hindcast": {"block_years": 3}}, {"hindcast": {"block_years": 5}}),
        ("workers", {"pair_bonds": {"workers": 2, "scheduler": "x"}}, {"pair_bonds": {"workers": 2}}),
    ],
)
def test_a_key_with_no_effect_is_named_until_it_has_one(tiny, key, settings, mended):
    assert f"`{key}` has no effect, since" in idle(tiny, settings)
    assert idle(tiny, mended) == ""


def test_a_run_names_it_on_its_line_even_when_no_step_is_due(work, capsys):
    work.make("00")
    work.study.write("uncertainty.yaml", "vary: [bpue]\npairs_cv: 0.2\n")
    assert work.make("00") == []
    assert "uncertainty.yaml, line 2: `pairs_cv` has no effect" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["southern_ocean", "framework"])
def test_the_real_studies_have_none(shared, name):
    assert idle_keys(load_study(ROOT / "config" / name, ROOT / "config", shared / "data")) == []
