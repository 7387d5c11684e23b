"""Whole steps and studies, each in its own process."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
import pyarrow as pa
import yaml
from pyarrow import csv

from benchmarks.measure import ROOT, Result, edit, process

_SPINE = ["00", "01", "02", "03", "03b", "03c", "04", "04b", "04c", "05"]
_TIMED = "import time; {setup}; start = time.perf_counter(); {work}; print(time.perf_counter() - start)"


@contextmanager
def _copy_of(study: str, data: Path | None = None) -> Iterator[tuple[Path, list[str]]]:
    """A study's folder to edit, and the make command that runs it."""
    with tempfile.TemporaryDirectory() as folder:
        config = shutil.copytree(ROOT / study, Path(folder, "study"))
        yield config, ["make", f"CONFIG={config}", f"OUT={folder}/out", f"DATA={data or folder}"]


def _whole(name: str, study: str, data: Path | None, spine_target: float, target: float) -> Iterator[Result]:
    with _copy_of(study, data) as (_, make):
        time, memory, _ = process(*make, *_SPINE)
        yield Result(f"{name}: steps 00 to 05", time, "s", spine_target)
        yield Result(f"{name}: their peak memory", memory, "GB", 2)
    with _copy_of(study, data) as (config, make):
        yield Result(f"{name}: make all", process(*make, "all")[0], "s", target)
        shutil.copy(ROOT / "config/scenarios.yaml", config)
        edit(config / "scenarios.yaml", "factor: 0.5", "factor: 0.4")
        yield Result(f"{name}: from an edit of scenarios.yaml to the report", process(*make, "all")[0], "s", 30)


def studies(data: Path | None) -> Iterator[Result]:
    yield from _whole("demonstration", "config", None, 40, 90)
    if data:
        yield from _whole("real study", "config/southern_ocean", data, 60, 150)


def comparison(data: Path | None) -> Iterator[Result]:
    """In a folder of its own, so that every study starts with no results."""
    rounds = []
    for _ in range(3 if data else 0):
        with tempfile.TemporaryDirectory() as folder:
            process(sys.executable, "-m", "waal", "init", folder)
            goals = ["compare", "STUDIES=config/great_albatrosses/*"], ["all", "CONFIG=config/southern_ocean"]
            rounds.append([process("make", "-C", folder, f"DATA={data}", *goal) for goal in goals])
    if rounds:
        yield Result(
            "three species compared, over the real study", median(own[0] / real[0] for own, real in rounds), "x", 2
        )
        yield Result("three species compared: largest process", max(own[1] for own, _ in rounds), "GB", 1)


def fine_grid(data: Path | None) -> Iterator[Result]:
    if not data:
        return
    measured = []
    for resolution in (1, 0.25):
        with _copy_of("config/southern_ocean", data) as (config, make):
            edit(config / "inputs.yaml", "resolution: 1,", f"resolution: {resolution},")
            measured.append(process(*make, "all"))
    yield Result("real study at 0.25 degrees, against 1 degree", measured[1][0] / measured[0][0], "x", 16)
    yield Result("real study at 0.25 degrees: peak memory", measured[1][1], "GB", 4)


def _with_monthly_maps(path: Path, resolution: float) -> None:
    """Gives every class twelve maps: its own, mixed with a modelled band that moves north month by month."""
    inputs = yaml.safe_load(path.read_text())
    inputs["grid"]["resolution"] = resolution
    for age_class in inputs["colony"]["classes"].values():
        bands = {month: {"weight": 0.1, "range": {"south": month - 60, "north": month - 40}} for month in range(1, 13)}
        seasons = [{"months": month, "mixture": [age_class["map"], band]} for month, band in bands.items()]
        age_class["map"] = {"seasons": seasons}
    path.write_text(yaml.safe_dump(inputs, sort_keys=False))


def monthly_maps(data: Path | None) -> Iterator[Result]:
    for resolution, target in ((1, 1), (0.25, 4)) if data else ():
        with _copy_of("config/southern_ocean", data) as (config, make):
            _with_monthly_maps(config / "inputs.yaml", resolution)
            time, memory, _ = process(*make, *_SPINE, "06", "07")
        yield Result(f"monthly maps at {resolution:g} degrees: steps 00 to 07", time, "s")
        yield Result(f"monthly maps at {resolution:g} degrees: peak memory", memory, "GB", target)


def draws() -> Iterator[Result]:
    closure = {"close": {"box": {"south": -45, "north": -30, "west": -60, "east": -40}, "displace": True}}
    scenarios = {
        f"s{at}": [{"mitigate": {"fishery": "pelagic", "efficacy": 0.04 * at}}, closure] for at in range(1, 21)
    }
    with _copy_of("config") as (config, make):
        (config / "scenarios.yaml").write_text(yaml.safe_dump({"scenarios": scenarios}))
        process(*make, "06b")
        options = ["--config", config, "--data", config.parent, "--out", config.parent / "out"]
        time, memory, _ = process(sys.executable, "scripts/07_uncertainty.py", *options)
    yield Result("step 07, 10,000 draws of 20 scenarios, with its figures", time, "s", 10)
    yield Result("step 07: peak memory", memory, "GB", 1)


def sweep(data: Path | None) -> Iterator[Result]:
    """Every 25th cell is also run as a scenario."""
    if not data:
        return
    twentieths = {"from": 0, "to": 1, "by": 0.05}
    cells = {f"cell {at}": {"efficacy": at // 21 / 20, "compliance": at % 21 / 20} for at in range(15, 441, 25)}
    swept = {"sweeps": {"it": [{"mitigate": {"efficacy": twentieths, "compliance": twentieths}}]}}
    with _copy_of("config/southern_ocean", data) as (config, make):
        settings, out = yaml.safe_load((config / "scenarios.yaml").read_text()), config.parent / "out"

        def run(changes: dict, step: str) -> tuple[float, float, str]:
            """With none of its last results to reuse."""
            (config / "scenarios.yaml").write_text(yaml.safe_dump(settings | changes, sort_keys=False))
            process(*make, "05" if step == "06" else "06b")
            (out / f"records/{step}.json").unlink(missing_ok=True)
            return process(*make, step)

        for step, target in (("06", 1), ("07", 5)):
            rounds = [(run({}, step), run(swept, step)) for _ in range(3)]
            added = median(with_it[0] - without[0] for without, with_it in rounds)
            yield Result(f"a sweep of 441 cells: added to step {step}", added, "s", target)
        yield Result("a sweep of 441 cells: largest process", max(with_it[1] for _, with_it in rounds), "GB", 1)
        run(swept | {"scenarios": {name: [{"mitigate": cell}] for name, cell in cells.items()}}, "07")
        of_cells = pd.read_csv(out / "tables/sweep_chances.csv").chance_of_stability[15::25].to_numpy()
        of_scenarios = pd.read_csv(out / "tables/uncertainty.csv", index_col="scenario").chance_of_stability[
            list(cells)
        ]
    yield Result("its chances, from those of the same scenarios", 100 * max(abs(of_cells - of_scenarios)), "points", 2)


def closures() -> Iterator[Result]:
    boxes = [{"south": -50, "north": -30, "west": -60, "east": east} for east in range(-40, 50)]
    scenarios = {f"s{at}": [{"close": {"box": box, "displace": True}}] for at, box in enumerate(boxes)}
    with _copy_of("config") as (config, make):
        inputs = yaml.safe_load((config / "inputs.yaml").read_text())
        inputs["grid"]["resolution"] = 0.1
        (config / "inputs.yaml").write_text(yaml.safe_dump(inputs, sort_keys=False))
        (config / "scenarios.yaml").write_text(yaml.safe_dump({"scenarios": scenarios}))
        process(*make, "05")
        time, memory, _ = process(*make, "06")
    yield Result("step 06, 90 closures on a 0.1-degree grid", time, "s", 120)
    yield Result("90 closures: peak memory", memory, "GB", 4)


def _write_sets(path: Path, count: int) -> None:
    rng, batch = np.random.default_rng(0), 500_000
    for start in range(0, count, batch):
        columns = {
            "year": rng.integers(1990, 2010, batch),
            "month": rng.integers(1, 13, batch),
            "fleet": rng.choice(["JPN", "TWN", "KOR", "NZL", "ESP"], batch),
            "lat": rng.uniform(-55, -25, batch).round(3),
            "lon": rng.uniform(-180, 180, batch).round(3),
            "hooks": rng.integers(500, 4000, batch),
        }
        with path.open("ab") as file:
            csv.write_csv(pa.table(columns), file, csv.WriteOptions(include_header=not start, quoting_style="none"))


def large_table() -> Iterator[Result]:
    with _copy_of("config/shearwater") as (config, _):
        (config / "hooks.csv").unlink()
        _write_sets(config / "hooks.csv", 10_000_000)
        edit(config / "inputs.yaml", " cell_size: 5,", "")
        edit(config / "inputs.yaml", "[1998, 2002]", "[1990, 2009]")
        setup = (
            "from pathlib import Path; from waal.config.study import load_study; from waal.spatial.grid import Grid; "
            f"from waal.io.effort.sources import read_effort; inputs = load_study(Path({str(config)!r}), Path('config')).inputs; "
            "Grid(180).label([0, 0])"  # xarray finishes importing on first use, and imports are not timed on either side.
        )
        ours = _TIMED.format(
            setup=setup, work="read_effort(inputs, Grid(1, -90, -10))[0].annual_mean(inputs.years).maps()"
        )
        bare = _TIMED.format(setup="import pandas", work=f"pandas.read_csv({str(config / 'hooks.csv')!r})")
        runs = [[process(sys.executable, "-c", code) for code in (ours, bare)] for _ in range(5)]
    own, baseline = (min(float(printed.split()[-1]) for _, _, printed in side) for side in zip(*runs, strict=True))
    ratio, memory = own / baseline, max(run[0][1] for run in runs)
    yield Result("10 million sets read and gridded, against pandas.read_csv", ratio, "x", 3)
    yield Result("10 million sets: peak memory", memory, "GB", 2)
