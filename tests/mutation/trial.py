"""Runs the tests that reach each fault, quickest first, in a copy of the project."""

import argparse
import multiprocessing
import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import coverage
import pytest

from mutation.faults import Fault, every_fault, planted_faults

ROOT = Path(__file__).resolve().parents[2]
_SECONDS_UNTIL_HUNG = 600
_WANTED = 0.85
_NOT_OF_THE_MATHS = ("compat", "pipeline", "io/test_fetch.py", "test_project.py")


_LIBRARIES = [
    "pytest",
    "hypothesis",
    "geopandas",
    "matplotlib.figure",
    "netCDF4",
    "rioxarray",
    "scipy.stats",
    "pydantic",
]
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(_LIBRARIES)


def _copy(source: Path, target: Path) -> Path:
    shutil.copytree(source, target, ignore=shutil.ignore_patterns(".*", "outputs"))
    (target / "outputs").mkdir()
    shutil.copy(source / "outputs/README.md", target / "outputs")
    return target


def _pytest(folder: Path, *arguments: str) -> subprocess.CompletedProcess:
    """With one job, since the lines that a forked worker reaches are not recorded."""
    environment = os.environ | {"PYTHONPATH": str(folder / "src"), "WAAL_JOBS": "1"}
    command = [sys.executable, "-m", "pytest", "-q", f"--basetemp={folder}.tmp", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def _until_one_fails(folder: Path, tests: list[str]) -> None:
    """In a process that has imported the libraries, but nothing of waal."""
    os.chdir(folder)
    os.environ["PYTHONPATH"], sys.path[0] = (str(folder / "src"),) * 2
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    os._exit(pytest.main(["-x", "--tb=no", f"--basetemp={folder}.tmp", *tests]))


class Trial:
    """The project, with each test's time and the lines that it reaches."""

    def __init__(self, scratch: Path) -> None:
        self.folder = _copy(ROOT, scratch / "whole")
        for compiled in list(self.folder.glob("tests/**/__pycache__")):  # They hold the paths of the original.
            shutil.rmtree(compiled)
        ignored = [f"--ignore=tests/{name}" for name in _NOT_OF_THE_MATHS]
        recording = "--cov=src", "--cov=scripts", "--cov-context=test", "--cov-report=", "--junitxml=times.xml"
        run = _pytest(self.folder, "-n2", "--dist=worksteal", "-mnot slow", *ignored, *recording)
        if run.returncode:
            sys.exit(f"{run.stdout}\nThe tests fail before any fault is planted.")
        self.seconds = {
            f"{case.get('classname').replace('.', '/')}.py::{case.get('name')}": float(case.get("time"))
            for case in ElementTree.parse(self.folder / "times.xml").iter("testcase")
        }
        self.reached = coverage.CoverageData(str(self.folder / ".coverage"))
        self.reached.read()

    def tests_for(self, fault: Fault) -> list[str]:
        contexts = self.reached.contexts_by_lineno(str(fault.file))
        reaching = {context for line in fault.lines for context in contexts.get(line, [])}
        # What a fixture runs may serve any test in its file.
        files = tuple(context.partition("::")[0] for context in reaching if context.endswith("|setup"))
        found = [test for test in sorted(self.seconds) if f"{test}|run" in reaching or test.startswith(files)]
        return sorted(found, key=self.seconds.get)

    def _exit_code(self, arguments: list[str], fault: Fault | None = None) -> int | None:
        """None if the tests hang."""
        with tempfile.TemporaryDirectory() as scratch:
            folder = _copy(self.folder, Path(scratch, "faulty"))
            if fault:
                (folder / fault.file.relative_to(self.folder)).write_text(fault.source)
            process = _FORKS.Process(target=_until_one_fails, args=(folder, arguments))
            process.start()
            process.join(_SECONDS_UNTIL_HUNG)
            code = process.exitcode
            process.kill()
        return code

    def is_caught(self, fault: Fault, tests: list[str]) -> bool:
        """A fault that stops the tests from loading is caught too, provided that they load without it."""
        code = self._exit_code(tests, fault) if tests else pytest.ExitCode.OK
        if code in (None, pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
            return code != pytest.ExitCode.OK
        loads = self._exit_code(["--collect-only", *tests]) == pytest.ExitCode.OK
        print(f"The tests do not load with {fault.change}, {'but do' if loads else 'nor'} without it.")
        return loads

    def share_caught(self, faults: list[Fault], name: str) -> float:
        caught = 0
        with ThreadPoolExecutor(2) as pool:
            results = pool.map(self.is_caught, faults, [self.tests_for(fault) for fault in faults])
            for fault, is_caught in zip(faults, results, strict=True):
                caught += is_caught
                if not is_caught:
                    print(
                        f"survived: {fault.file.relative_to(self.folder)}:{fault.lines[0]}: {fault.change}", flush=True
                    )
        print(f"{name}: {caught} of {len(faults)} caught.", flush=True)
        return caught / len(faults)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="how many faults to sample")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(Path(scratch).resolve())
        library = trial.folder / "src" / "waal"
        planted = trial.share_caught(list(planted_faults(library)), "Planted faults")
        faults = every_fault(library)
        sample = random.Random(options.seed).sample(faults, options.count)
        sampled = trial.share_caught(sample, f"Sample of {len(faults)} faults, seed {options.seed}")
    sys.exit(planted < 1 or sampled < _WANTED)
