"""Runs scripts in an order that their needs allow. Each is forked from this process, so imports are paid for once."""

import ast
import gc
import io
import multiprocessing
import os
import runpy
import signal
import sys
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import cast

from waal.engine.plan import Plan
from waal.workers import WATCH_SECONDS, can_fork, end_with

_SECONDS_TO_STOP = 5


@dataclass(frozen=True)
class Outcome:
    """What a script printed. `failure` is the message or number that it exited with, if it failed."""

    step: str
    printed: str
    complained: str
    failure: str | int | None


def run_script(script: Path, arguments: list[str]) -> None:
    """In this process, as if from the command line."""
    own_arguments, own_path = sys.argv, sys.path
    sys.argv, sys.path = [str(script), *arguments], [str(script.resolve().parent), *sys.path]
    try:
        runpy.run_path(str(script), run_name="__main__")
    finally:
        sys.argv, sys.path = own_arguments, own_path


def _captured(step: str, script: Path, arguments: list[str]) -> Outcome:
    printed, complained, failure = io.StringIO(), io.StringIO(), None
    with redirect_stdout(printed), redirect_stderr(complained):
        try:
            run_script(script, arguments)
        except SystemExit as stop:
            failure = stop.code
        except Exception:
            failure = f"{traceback.format_exc()}Error: {script} failed, as shown above."
    return Outcome(step, printed.getvalue(), complained.getvalue(), failure)


def _in_child(step: str, script: Path, arguments: list[str], parent: int, pipe: Connection) -> None:
    end_with(parent)
    with suppress(KeyboardInterrupt):
        pipe.send(_captured(step, script, arguments))


def _import_for(scripts: Iterable[Path]) -> None:
    """The parts of waal that these scripts import. A faulty script is left to say so when it runs."""
    for script in scripts:
        with suppress(SyntaxError, ValueError, ImportError, OSError):
            for node in ast.parse(script.read_bytes()).body:
                if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("waal."):
                    __import__(str(node.module), fromlist=[alias.name for alias in node.names])
    gc.freeze()


class Scheduler:
    """Runs the `due` steps of a plan, `jobs` at a time. After a failure it lets those under way finish, and starts no more."""

    def __init__(self, plan: Plan, due: list[str], arguments: list[str], jobs: int) -> None:
        self._plan, self._arguments, self._jobs = plan, arguments, jobs
        # Those that hold up most others go first.
        self._waiting = sorted(due, key=lambda step: -sum(step in plan.with_earlier([other]) for other in due))
        self._running: dict[Connection, tuple[str, BaseProcess]] = {}
        self._make = os.getppid() if "MAKELEVEL" in os.environ else None

    @property
    def under_way(self) -> list[str]:
        return [step for step, _ in self._running.values()]

    def outcomes(
        self, warm_up: Callable[[], None], on_wait: Callable[[list[str]], None]
    ) -> Generator[Outcome, None, None]:
        """Each step's outcome as it ends. `warm_up` fills caches for the later steps while the first one runs."""
        if not can_fork():
            yield from self._one_by_one()
            return
        try:
            _import_for(self._plan.tasks[step].script for step in self._waiting[:1])
            self._start_ready()
            on_wait(self.under_way)
            if self._waiting:
                warm_up()
                _import_for(self._plan.tasks[step].script for step in self._waiting)
            while self._running:
                on_wait(self.under_way)
                outcome = self._next_outcome()
                if outcome.failure:
                    self._waiting.clear()
                self._start_ready()
                yield outcome
        finally:
            self._stop_all()

    def _one_by_one(self) -> Iterator[Outcome]:
        for step in self._waiting:
            yield (outcome := _captured(step, self._plan.tasks[step].script, self._arguments))
            if outcome.failure:
                return

    def _start_ready(self) -> None:
        context = multiprocessing.get_context("fork")
        for step in list(self._waiting):
            earlier = self._plan.with_earlier([step])[:-1]
            if len(self._running) < self._jobs and set(earlier).isdisjoint(self._waiting + self.under_way):
                ours, theirs = context.Pipe(duplex=False)
                details = (step, self._plan.tasks[step].script, self._arguments, os.getpid(), theirs)
                process = context.Process(target=_in_child, args=details)
                process.start()
                self._running[ours] = step, process
                self._waiting.remove(step)
                theirs.close()

    def _next_outcome(self) -> Outcome:
        while not (ready := wait(list(self._running), WATCH_SECONDS)):
            if self._make and os.getppid() != self._make:
                raise KeyboardInterrupt  # make has been killed, and the run goes with it.
        pipe = cast(Connection, ready[0])
        step, process = self._running[pipe]
        try:
            outcome = pipe.recv()
        except EOFError:
            cause = "was stopped from outside, perhaps for lack of memory. Run the same command again to finish"
            outcome = Outcome(step, "", "", f"Error: {self._plan.tasks[step].script} {cause}.")
        process.join()
        del self._running[pipe]
        pipe.close()
        return outcome

    def _stop_all(self) -> None:
        for _, process in self._running.values():
            if process.pid and process.is_alive():
                os.kill(process.pid, signal.SIGINT)
        for _, process in self._running.values():
            process.join(_SECONDS_TO_STOP)
            process.kill()
