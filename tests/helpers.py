"""Small studies, rasters and birds for the tests."""

import html
import json
import re
from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr
import yaml
from PIL import Image

from waal import cli
from waal.config.demography import Demography
from waal.config.study import load_study
from waal.config.yaml_file import YamlFile
from waal.io.results import read_result
from waal.pipeline.folders import SCRIPTS
from waal.pipeline.in_process import run_script
from waal.spatial.birds import Birds
from waal.spatial.grid import Grid
from waal.steps.step import Results

ROOT = Path(__file__).parents[1]
CLASSES = {"FB": 0.0596, "SB": 0.172, "NB": 0.2488, "J1": 0.0688, "J2J3": 0.1005, "IMM": 0.3503}
# An edit to script 03c that halves its catch rates.
HALVED = (
    "settings.deaths_per_1000_hooks\n",
    "{name: rate / 2 for name, rate in settings.deaths_per_1000_hooks.items()}\n",
)
LIFE = {
    "adult_survival": 0.926,
    "juvenile_survival": 0.804,
    "first_breeding": 9,
    "breeding_success": 0.56,
    "breeding_chance": 0.7,
}
COARSE = Grid(30, -60, 0)

HOOKS = """year,month,fleet,lat,lon,hooks
2000,1,JP,-42.5,-32.5,4000000
2000,6,TW,-37.5,62.5,8000000
2001,6,JP,-42.5,-27.5,6000000
2001,7,TW,-47.5,-172.5,2000000
2001,7,TW,-22.5,72.5,3000000
1999,1,JP,-42.5,-32.5,1000000
"""


def default(topic, model):
    return YamlFile(ROOT / "config" / f"{topic}.yaml").parse(model)


def albatross():
    return default("demography", Demography)


def waal(*arguments):
    cli.main([str(argument) for argument in arguments])


def write_raster(path, values, west=-180, north=-20, size=5, south_up=False, crs="EPSG:4326", **profile):
    """A GeoTIFF of `values`, given north row first."""
    values = np.array(values, float, ndmin=3)
    corner = rasterio.Affine(size, 0, west, 0, -size, north)
    if south_up:
        values, corner = values[:, ::-1], rasterio.Affine(size, 0, west, 0, size, north - size * values.shape[1])
    count, height, width = values.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, corner, "float64", **profile) as file:
        file.write(values)
    return path


def random_birds(rng, grid=COARSE, maps_agree=False):
    def maps(count):
        values = rng.random((count, *grid.shape)) * (rng.random((count, *grid.shape)) < 0.7)
        return values / values.sum(axis=(1, 2), keepdims=True)

    classes, populations, shares = maps(len(CLASSES)), maps(3), np.array(list(CLASSES.values()))
    if maps_agree:
        populations[0] = np.tensordot(shares, classes, 1)
    names = ["home", "east", "west"]
    return Birds(
        grid.label(populations, population=names),
        xr.DataArray(rng.uniform(100, 2000, 3), {"population": names}),
        grid.label(classes, age_class=list(CLASSES)),
        xr.DataArray(shares, {"age_class": list(CLASSES)}),
        "home",
        0.6,
        9870,
    )


def random_hooks(rng, grid=COARSE):
    return grid.label(rng.uniform(0, 4e6, (2, *grid.shape)), fishery=["pelagic", "demersal"])


def results_of(tiny):
    """The stored results of a tiny study, with its YAML as it now stands."""
    tiny.write("inputs.yaml", tiny.inputs)
    return Results(load_study(tiny.folder, ROOT / "config"), tiny.out)


class TinyStudy:
    """One population on one even map, so that the colony's deaths are 0.5 x BPUE x hooks.

    Ten million hooks a year are south of 30S, so at the default 0.0085 that is 42.5 birds.
    """

    def __init__(self, folder):
        self.folder, self.out = folder, folder.parent / "out"
        folder.mkdir()
        self.write("hooks.csv", HOOKS)
        write_raster(folder / "birds.tif", np.ones((10, 72)))
        self.inputs = {
            "grid": {"resolution": 5, "south": -70, "north": -20},
            "years": [2000, 2001],
            "effort": [{"name": "fleet", "fishery": "pelagic", "format": "table", "path": "hooks.csv", "cell_size": 5}],
            "populations": {"home": {"pairs": 1000, "map": {"raster": "birds.tif"}}},
            "colony": {
                "name": "Test Island",
                "population": "home",
                "share": 0.5,
                "individuals": 2125,  # Few for its pairs, so that it loses an even 2%.
                "accept": ["individuals"],
                "classes": {name: {"share": share, "map": {"same_as": "home"}} for name, share in CLASSES.items()},
            },
        }

    def write(self, name, content):
        text = content if isinstance(content, str) else yaml.safe_dump(json.loads(json.dumps(content)), sort_keys=False)
        path = self.folder / name
        if not path.exists() or path.read_bytes() != text.encode():
            path.write_bytes(text.encode())

    def as_another_species(self, **changes):
        """With LIFE, and no size or classes. It has 500 pairs, and loses half of 0.002 x 11,500 = 23 birds a year."""
        self.inputs["colony"] = {"name": "Test Island", "population": "home", "share": 0.5}
        self.write("demography.yaml", {"life": LIFE | changes})
        self.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.002}})
        return self

    def add_map_with_world_file(self):
        """The immatures get an uneven map, which only young.tfw places."""
        Image.fromarray(np.linspace(1, 2, 720, dtype=np.float32).reshape(10, 72)).save(self.folder / "young.tif")
        self.write("young.tfw", "5\n0\n0\n-5\n-177.5\n-22.5\n")
        self.inputs["colony"]["classes"]["IMM"]["map"] = {"raster": "young.tif"}

    @property
    def options(self):
        self.write("inputs.yaml", self.inputs)
        return ["--config", str(self.folder), "--out", str(self.out)]

    def run(self, *steps):
        waal("run", *steps, *self.options)
        return self

    def fault(self, *steps):
        with pytest.raises(SystemExit) as stop:
            self.run(*steps)
        assert isinstance(stop.value.code, str)
        return stop.value.code

    def table(self, name):
        return read_result(self.out / "tables" / f"{name}.csv")


QUICK = {
    "scenarios.yaml": {"scenarios": {"half": [{"mitigate": {"efficacy": 0.5}}]}},
    "uncertainty.yaml": {"draws": 200, "vary": ["bpue"]},
    "pair_bonds.yaml": {"runs": 2, "birds": 1500, "recovery_years": 5, "gain_years": 20},
    "viability.yaml": {"runs": 20, "years": 50},
}


class Workspace:
    def __init__(self, folder, study, monkeypatch):
        self.folder, self.study = folder, study
        waal("init", folder)
        monkeypatch.chdir(folder)
        monkeypatch.setenv("WAAL_JOBS", "1")
        for name, settings in QUICK.items():
            study.write(name, settings)

    def script(self, step):
        return self.folder / "scripts" / SCRIPTS[step]

    def add_documented_step(self):
        """Step 14 of docs/own-steps.md, with its YAML, data and module."""
        for name, text in re.findall(r"```\w+\n# (\S+/\S+)\n(.*?)```", (ROOT / "docs/own-steps.md").read_text(), re.S):
            folder = self.study.folder if name.startswith("config/") else self.folder / "scripts"
            (folder / name.partition("/")[2]).write_text(text)

    def give_own_formula(self, step, old, new):
        """The edits of docs/own-steps.md, on a fresh copy of a method's script, with one more."""
        page = (ROOT / "docs/own-steps.md").read_text().partition("## Change a method")[2]
        formula, call = re.findall(r"```python\n(.*?)\n```", page, re.S)
        script = (ROOT / "scripts" / SCRIPTS[step]).read_text()
        method = re.search(r'estimate_bycatch\(("\w+"), ', script)
        assert old in formula
        formula = formula.replace(old, new).replace('"local_share"', method[1])
        script = script.replace(f"bycatch.{method[0]}", re.search(r"\w+\(", call)[0])
        self.script(step).write_text(script.replace("def main", f"{formula}\n\n\ndef main"))

    def edit(self, path, old, new):
        text = (self.folder / path).read_text()
        assert old in text
        (self.folder / path).write_text(text.replace(old, new))

    def alone(self, script):
        """As `python scripts/...` runs it."""
        run_script(self.script(script) if script in SCRIPTS else self.folder / script, self.study.options)

    def make(self, *goals):
        """What the Makefile does for these goals, or for `all`. Returns the steps that ran."""
        before = self._stamps()
        waal("run", "--if-outdated", *goals, *self.study.options)
        return sorted(step for step, stamp in self._stamps().items() if before.get(step) != stamp)

    def _stamps(self):
        return {path.stem: path.stat().st_mtime_ns for path in self.study.out.glob("records/*.json")}


def page_words(study, until="<footer>"):
    page = (study.out / "report.html").read_text().partition("<body>")[2].partition(until)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def first_page(study):
    """The words of its report before the links to the detail."""
    return page_words(study, "<nav>")


def slow(*values):
    """A case that repeats a whole run for another setting, and is left to `make test-slow`."""
    return pytest.param(*values, marks=pytest.mark.slow)
