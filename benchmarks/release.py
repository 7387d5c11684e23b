"""Today's code against the releases, which are taken from git and timed in the same run on the same libraries."""

import csv
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import yaml

from benchmarks.measure import ROOT, Result, edit, process

RELEASE, FIRST_RELEASE = "f49d9a8", "4763216"
_ROUNDS = 8  # A single pair of runs can differ by a tenth, which is more than the targets allow.
_TARGETS = {"real study, make all": 1.05, "make all after an edit": 1.05, "make 06 after an edit": 0.65}
_TRISTAN = "reference/tristan-albatross/tristan_ch_1979_2022.csv"


@dataclass(frozen=True)
class Side:
    """One version of waal, with a study and a results folder of its own in `scratch`."""

    root: Path
    scratch: Path

    def take_study(self, name: str) -> Path:
        shutil.rmtree(self.scratch, ignore_errors=True)
        return shutil.copytree(self.root / "config" / name, self.scratch / "study")

    def make(self, *arguments: str) -> tuple[float, float]:
        """Its seconds, and the gigabytes of its largest process."""
        folders = f"CONFIG={self.scratch / 'study'}", f"OUT={self.scratch / 'out'}"
        command = "make", "-C", self.root, f"PY={sys.executable}", "SETUP=", *folders, *arguments
        return process("env", f"PYTHONPATH={self.root / 'src'}", *command)[:2]

    def tables(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.scratch.glob("out/tables/*")}


def _sides(folder: Path, release: str) -> tuple[Side, Side]:
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "release", filter="data")
    for root in (ROOT, folder / "release"):
        process(sys.executable, "-m", "compileall", "-q", root / "src")
    return Side(ROOT, folder / "ours"), Side(folder / "release", folder / "theirs")


def _compared(name: str, pairs: list[list[float]], target: float) -> Iterator[Result]:
    ours, theirs = map(median, zip(*pairs, strict=True))
    yield Result(f"{name}: the release", theirs, "s")
    yield Result(f"{name}: today", ours, "s")
    yield Result(f"{name}: today over the release", median(own / old for own, old in pairs), "x", target)


def _whole_and_edited(side: Side, data: Path) -> list[tuple[float, float]]:
    """Each side runs the study that it ships. Then one of its scenarios is edited, and edited again."""
    scenarios = side.take_study("southern_ocean") / "scenarios.yaml"
    runs = [side.make("all", f"DATA={data}")]
    for old, new, goal in (("72%", "75%", "all"), ("75%", "78%", "06")):
        edit(scenarios, f"efficacy: {old}", f"efficacy: {new}")
        runs.append(side.make(goal, f"DATA={data}"))
    return runs


def _more_models(side: Side, data: Path) -> Iterator[Result]:
    """Ten times the models, each with as many draws as before."""
    study, times = side.scratch / "study", []
    settings = yaml.safe_load((study / "alternatives.yaml").read_text())
    draws = yaml.safe_load((ROOT / "config/uncertainty.yaml").read_text())
    for count in (1, 10):
        levels = {f"{at}": {"demography": {"female_share": 0.5 + at / 100}} for at in range(count)}
        settings["reference_set"]["females"] = levels
        (study / "alternatives.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))
        (study / "uncertainty.yaml").write_text(yaml.safe_dump(draws | {"draws": count * draws["draws"]}))
        times.append(side.make("07", f"DATA={data}")[0])
    yield Result("steps 06b and 07 with 120 models, over 12", times[1] / times[0], "x", 10)


def _round(sides: tuple[Side, Side], data: Path, first: int) -> list[list[tuple[float, float]]]:
    """The sides take turns to go first, so that a machine that speeds up or slows down favours neither."""
    runs = {side: _whole_and_edited(side, data) for side in (sides[first], sides[1 - first])}
    return [runs[side] for side in sides]


def _real_study(sides: tuple[Side, Side], data: Path) -> Iterator[Result]:
    rounds = [_round(sides, data, at % 2) for at in range(_ROUNDS)]
    for at, (name, target) in enumerate(_TARGETS.items()):
        yield from _compared(name, [[runs[at][0] for runs in each] for each in rounds], target)
        yield Result(f"{name}: largest process", max(ours[at][1] for ours, _ in rounds), "GB", 0.8)
    ours = sides[0]
    ours.make("all", f"DATA={data}")  # The last edit has so far reached only step 06.
    side_by_side = ours.tables()
    shutil.rmtree(ours.scratch / "out")
    ours.make("all", f"DATA={data}", "JOBS=1")
    same = side_by_side.items() & ours.tables().items()
    yield Result("tables that are the same bytes with JOBS=1", len(same), "tables", at_least=len(side_by_side))
    yield from _more_models(ours, data)


def _step_10(side: Side, histories: Path) -> tuple[float, dict[str, float]]:
    """Its seconds, and each model's -2lnL."""
    path = side.take_study("shearwater") / "inputs.yaml"
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | {"capture_histories": str(histories)}))
    side.make("00")
    time, _ = side.make("10")
    rows = csv.DictReader(side.tables()["survival_models.csv"].decode().splitlines())
    return time, {row["model"]: float(row["neg2lnl"]) for row in rows}


def _tristan(sides: tuple[Side, Side], histories: Path) -> Iterator[Result]:
    (own, ours), (old, theirs) = (_step_10(side, histories) for side in sides)
    yield from _compared("step 10 on the Tristan set", [[own, old]], 1 / 3)
    worst = max(0, *(ours[model] - theirs[model] for model in theirs))
    yield Result("step 10: most by which a model's -2lnL is worse", worst, "", 0.01)


def against_release(data: Path | None) -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        if data:
            yield from _real_study(_sides(Path(folder, RELEASE), RELEASE), data)
        if shared := os.environ.get("WAAL_SHARED"):
            yield from _tristan(_sides(Path(folder, FIRST_RELEASE), FIRST_RELEASE), Path(shared, _TRISTAN).resolve())
        else:
            print("step 10 on the Tristan set: skipped; set WAAL_SHARED to the folder of reference cases.")
