"""Timing, and the form of a result."""

import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self) -> str:
        target = f"at most {self.at_most:g}" if self.at_most else f"at least {self.at_least:g}" if self.at_least else ""
        met = (self.at_least or -float("inf")) <= self.value <= (self.at_most or float("inf"))
        verdict = "met" if met else "MISSED"
        return f"{self.name:<66}{self.value:>8.3g} {self.unit:<10}{target:<16} {verdict if target else ''}"


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The quickest of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(*command: object) -> tuple[float, float, str]:
    """A command's seconds, the peak gigabytes of its largest process, and what it printed."""
    start = time.perf_counter()
    quiet = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    with subprocess.Popen(
        list(map(str, command)), cwd=ROOT, env=quiet, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as child:
        assert child.stdout
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(printed)
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9, printed


def edit(path: Path, old: str, new: str) -> None:
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))
