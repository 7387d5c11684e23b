"""The releases, taken from git: their programs, results and workspaces must work with today's library."""

import inspect
import json
import pkgutil
import re
import shutil
import subprocess
from contextlib import chdir, suppress
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
from helpers import ROOT, TinyStudy, results_of, waal, write_raster
from numpy.random import default_rng
from releases import FIRST, FOURTH, RELEASES, SECOND, THIRD, checked_out, data_of_the_releases, old_workspace, python

from waal.config.study import load_study
from waal.errors import attempt
from waal.io.results import read_result
from waal.pipeline.folders import SCRIPTS
from waal.pipeline.renewal import folder_version, version_numbers
from waal.steps.step import Results

QUICK = {
    "uncertainty": {"draws": 50, "vary": ["bpue"]},
    "pair_bonds": {"birds": 300, "runs": 2, "recovery_years": 5},
    "viability": {"runs": 10, "years": 50},
    "scenarios": {"scenarios": {"shut": [{"close": {"region": "indian_ocean", "months": 6, "displace": True}}]}},
}
# Runs a module as `python -m` does, but with figures built and not drawn.
UNDRAWN = (
    "import runpy, waal.pipeline.writer as writer; writer.save_figure = lambda figure, path, *_: path.write_bytes(b''); "
    "runpy.run_module('waal', run_name='__main__')"
)
PARAMETERS = """
import importlib, inspect, json, pathlib, pkgutil, re, waal

def parameters(function):
    return [(p.name, p.kind.name, p.default is not p.empty) for p in inspect.signature(function).parameters.values()]
"""
# From the third release on, what is promised is what the reference page lists and what the scripts call.
DESCRIBE_FRONTS = (
    PARAMETERS
    + r"""
from waal.manual import PACKAGES

names = {f"{package}:{name}" for package in PACKAGES for name in importlib.import_module(package).__all__}
for script in pathlib.Path("scripts").glob("*.py"):
    text = script.read_text()
    for package, imported in re.findall(r"^from (waal\S*) import (.*)", text, re.M):
        for front in imported.split(", "):
            names |= {f"{package}:{front}"}
            names |= {f"{package}.{front}:{name}" for name in re.findall(rf"(?<![\w.]){front}\.(?!yaml)(\w+)", text)}
found = {}
for name in names:
    try:
        value = pkgutil.resolve_name(name)
    except (AttributeError, ImportError):  # A package, or a variable that has a package's name.
        continue
    is_made = inspect.isclass(value) and "__init__" in vars(value)
    found[name] = parameters(value) if inspect.isfunction(value) or is_made else None
    for member, own in vars(value).items() if inspect.isclass(value) else ():
        if not member.startswith("_"):
            found[f"{name}.{member}"] = parameters(own) if inspect.isfunction(own) else None
print(json.dumps({name: each for name, each in found.items() if not inspect.ismodule(pkgutil.resolve_name(name))}))
"""
)
DESCRIBE = (
    PARAMETERS
    + """
found = {}
for name in (each.name for each in pkgutil.walk_packages(waal.__path__, "waal.") if "__main__" not in each.name):
    module = importlib.import_module(name)
    lines = inspect.getsource(module).splitlines()
    assigned = [line.split()[0].strip(":,") for line in lines if " = " in line and line[0] != " "]
    for key, value in vars(module).items():
        if key.startswith("_") or not (getattr(value, "__module__", None) == name or key in assigned):
            continue
        is_class = inspect.isclass(value) and key not in assigned
        is_made = is_class and ("__init__" in vars(value) or hasattr(value, "model_fields"))
        found[f"{name}:{key}"] = parameters(value) if inspect.isfunction(value) or is_made else None
        for member in (member for member in vars(value) if not member.startswith("_")) if is_class else ():
            is_method = isinstance(inspect.getattr_static(value, member), (classmethod, type(parameters)))
            found[f"{name}:{key}.{member}"] = parameters(getattr(value, member)) if is_method else None
print(json.dumps(found))
"""
)


@pytest.fixture(scope="module", params=RELEASES)
def release(tmp_path_factory, request):
    return checked_out(request.param, tmp_path_factory.mktemp("release"))


def uneven_study(folder):
    study = TinyStudy(folder)
    del study.inputs["colony"]["accept"]
    for at, name in enumerate(("birds", "away", "young")):
        write_raster(folder / f"{name}.tif", 0.5 + default_rng(at).random((10, 72)))
    study.inputs["populations"]["away"] = {"pairs": 700, "map": {"raster": "away.tif"}}
    study.inputs["colony"]["classes"]["IMM"]["map"] = {"raster": "young.tif"}
    for topic, settings in QUICK.items():
        study.write(f"{topic}.yaml", settings)
    return study


def with_few_replicates(settings):
    for key, count in {"draws": 400, "projection_draws": 100, "runs": 4, "starts": 2}.items():
        settings = re.sub(rf"(?m)^{key}: \d+", f"{key}: {count}", settings)
    return settings


def exists(name):
    with suppress(AttributeError, ImportError):
        pkgutil.resolve_name(name)
        return True
    return False


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "describe", "least"),
    [(FIRST, DESCRIBE, 700), (SECOND, DESCRIBE, 700), (THIRD, DESCRIBE_FRONTS, 200), (FOURTH, DESCRIBE_FRONTS, 200)],
    indirect=["release"],
    ids=RELEASES,
)
def test_every_released_name_imports_and_takes_the_same_calls(release, describe, least):
    described = json.loads(python("-c", describe, release=release, cwd=release).stdout)
    assert len(described) > least
    assert [name for name in described if not exists(name)] == []
    for name, old in described.items():
        value = pkgutil.resolve_name(name)
        if old is not None:
            signature = inspect.signature(value)
            by_place = [key for key, kind, _ in old if kind.startswith("POSITIONAL")]
            assert list(signature.parameters)[: len(by_place)] == by_place, name
            for needed_only in (True, False):
                named = [key for key, kind, optional in old if "VAR" not in kind and not (optional and needed_only)]
                signature.bind(**dict.fromkeys(named))


@pytest.mark.slow
def test_stored_results_open_and_the_old_workspace_gives_them_again(release, tmp_path, monkeypatch):
    monkeypatch.setenv("WAAL_JOBS", "1")
    folder, study = old_workspace(release, tmp_path / "work"), uneven_study(tmp_path / "study")
    python("-c", UNDRAWN, "run", *study.options, release=release, cwd=folder)
    before = {path.stem: read_result(path) for path in study.out.glob("tables/*.csv")}

    stored = results_of(study)
    xr.testing.assert_allclose(stored.counted_effort.maps(), stored.hooks)
    assert float(stored.birds.density.sum()) == pytest.approx(1)
    assert "growth" in before
    with chdir(folder):
        as_left = Results(load_study(study.folder, folder / "config"), study.out)
        assert not attempt(lambda: [as_left.table(name) for name in before]).warned
    # Today's script builds on them as they are.
    python(ROOT / "scripts" / SCRIPTS["02"], *study.options, cwd=tmp_path)

    (study.out / "report.html").unlink()
    assert python("-c", UNDRAWN, "run", *study.options, cwd=folder).stderr.count("waal upgrade") == 1
    assert (study.out / "report.html").stat().st_size > 5000
    for name, old in before.items():
        new = study.table(name)
        assert set(old) <= set(new), name
        if name.startswith(("bycatch", "catchability", "growth", "scenario", "overlap", "closure", "mass", "least")):
            pd.testing.assert_frame_equal(new[list(old)], old, obj=name, rtol=1e-9, atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("release", [FIRST], indirect=True)
def test_the_old_makefile_runs_todays_library_and_refuses_what_its_scripts_would_ignore(release, tmp_path):
    folder, study = old_workspace(release, tmp_path / "work"), TinyStudy(tmp_path / "study")

    def make():
        _, config, _, out = study.options
        return subprocess.run(
            ["make", "03b", f"CONFIG={config}", f"OUT={out}"], cwd=folder, capture_output=True, text=True
        )

    made = make()
    assert "42.5 Test Island birds" in made.stdout
    assert made.stderr.count("waal upgrade") == 1
    halves = [{"months": list(range(start, start + 6)), "raster": "birds.tif"} for start in (1, 7)]
    study.inputs["populations"]["home"]["map"] = {"seasons": halves}
    assert "would ignore this study's seasonal maps" in make().stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "study"),
    list(zip(RELEASES, ["southern_ocean", "demo", "demo", "southern_ocean"], strict=True)),
    indirect=["release"],
)
def test_a_releases_own_folder_runs_whole_before_and_after_upgrade(release, tmp_path, request, study):
    """A run is slow, so each release has one study, with few replicates. Only the real study is run again."""
    real = []
    if study != "demo":
        data = data_of_the_releases(request.getfixturevalue("shared"), tmp_path / "data")
        real = [f"CONFIG=config/{study}", f"DATA={data}"]
    folder = old_workspace(release, tmp_path / "work")
    for path in folder.glob("config/*.yaml"):
        path.write_text(with_few_replicates(path.read_text()))
    out = folder / "outputs" / study
    flags = [f"--{option.partition('=')[0].lower()}={option.partition('=')[2]}" for option in real]
    python("-m", "waal", "run", "06", *flags, release=release, cwd=folder)
    released = read_result(out / "tables/scenarios.csv")[["bycatch", "lambda"]]
    for _ in ("before", "after") if real else ("before",):
        made = subprocess.run(["make", "all", "JOBS=1", *real], cwd=folder, capture_output=True, text=True)
        assert made.returncode == 0, made.stderr
        page = (out / "report.html").read_text()
        assert "How many birds die?" in page
        assert "OUT OF DATE" not in page
        pd.testing.assert_frame_equal(read_result(out / "tables/scenarios.csv")[list(released)], released, rtol=1e-9)
        python("-m", "waal", "upgrade", cwd=folder)


@pytest.mark.slow
@pytest.mark.parametrize("release", [FIRST, SECOND], indirect=True)
def test_a_stray_script_stops_an_old_makefile(release, tmp_path, monkeypatch):
    monkeypatch.chdir(old_workspace(release, tmp_path / "work"))
    Path("scripts/05_my_plot.py").touch()
    with pytest.raises(SystemExit, match="could run it in that step's place"):
        waal("outdated", "--config", "config/shearwater")


@pytest.mark.slow
def test_upgrade_renews_what_is_unedited_and_keeps_the_rest(release, tmp_path, capsys, monkeypatch):
    folder = old_workspace(release, tmp_path / "work")
    edited = [folder / "scripts" / SCRIPTS["12"], folder / "config/bycatch.yaml"]
    for path in edited:
        path.write_text(path.read_text() + "# mine\n")
    (folder / "config/review.yaml").unlink()
    settings = {path: path.read_bytes() for path in folder.glob("config/**/*.yaml")}
    monkeypatch.chdir(folder)
    waal("upgrade")
    assert "Kept scripts/12_report.py" in capsys.readouterr().out
    assert folder_version(folder) == version_numbers(version("waal"))
    assert all(path.read_text().endswith("# mine\n") for path in edited)
    assert all(path.read_bytes() == content for path, content in settings.items())
    renewed = [f"scripts/{name}" for step, name in SCRIPTS.items() if step != "12"]
    for name in (
        *renewed,
        "Makefile",
        *(
            f"config/{path.name}"
            for path in ROOT.glob("config/*.yaml")
            if folder / "config" / path.name not in settings
            and path.stem not in ("alternatives", "calibration", "monitoring")
        ),
    ):
        assert (folder / name).read_bytes() == (ROOT / name).read_bytes()
    proposed = folder / "scripts/12_report.py.new"
    assert proposed.read_bytes() == (ROOT / "scripts/12_report.py").read_bytes()
    proposed.write_text("half merged")
    waal("upgrade", folder)
    assert proposed.read_text() == "half merged"
    assert "Kept scripts/12_report.py" in capsys.readouterr().out
    proposed.unlink()
    waal("upgrade")
    assert proposed.exists()  # It was thrown away, and nothing was merged.
    proposed.write_text(proposed.read_text() + "# mine\n")
    proposed.replace(edited[0])
    assert all((folder / path.relative_to(ROOT)).exists() for path in ROOT.glob("config/*/inputs.yaml"))
    shutil.rmtree(folder / "config/framework")
    capsys.readouterr()
    waal("upgrade")
    assert capsys.readouterr().out.endswith("is up to date.\n")
    waal("outdated", "--config", "config/shearwater")
    assert "waal upgrade" not in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "step", "topic", "settings"),
    [
        (THIRD, "07", "bycatch", {"published_estimate": {"source": "A", "bycatch": {"pelagic": 9}, "anchor": True}}),
        (FOURTH, "07b", "scenarios", {"latitude_line": {"efficacy": 0.5}}),
    ],
    indirect=["release"],
)
def test_an_old_script_refuses_a_setting_that_it_would_ignore(release, tiny, monkeypatch, step, topic, settings):
    monkeypatch.chdir(old_workspace(release, tiny.folder.parent / "work"))
    rates = {"bpue_per_1000_hooks": {"pelagic": 0.0085}} if topic == "bycatch" else {}
    tiny.write(f"{topic}.yaml", rates | settings)
    tiny.write("uncertainty.yaml", {"draws": 4, "vary": []})
    assert f"{SCRIPTS[step]} is from an earlier waal, and would ignore" in tiny.fault(step)
