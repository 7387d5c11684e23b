"""Runs scripts in an order that their needs allow. Imports are paid for once: steps run here, or in forks."""

import io
import multiprocessing
import os
import signal
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait

from waal.pipeline.plan import Plan
from waal.pipeline.workers import WATCH_SECONDS, can_fork, interrupts_held, start_worker

_SECONDS_TO_STOP = 5


@dataclass(frozen=True)
class Outcome:
    """What a script printed. `failure` is the message or number that it exited with, if it failed."""

    step: str
    printed: str
    complained: str
    failure: str | int | None


def _captured(run: Callable[[str], None], step: str) -> Outcome:
    printed, complained, failure = io.StringIO(), io.StringIO(), None
    with redirect_stdout(printed), redirect_stderr(complained):
        try:
            run(step)
        except SystemExit as stop:
            failure = stop.code
        except Exception:
            failure = f"{traceback.format_exc()}Error: step {step} failed, as shown above."
    return Outcome(step, printed.getvalue(), complained.getvalue(), failure)


def _interrupt_once(*_: object) -> None:
    """The terminal and the parent each send one, and the second must not cut short the tidying up."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _serve(run: Callable[[str], None], pipe: Connection) -> None:
    with suppress(KeyboardInterrupt, EOFError, OSError):
        start_worker(_interrupt_once)
        while step := pipe.recv():
            pipe.send(_captured(run, step))
        signal.signal(signal.SIGINT, signal.SIG_IGN)


class _Worker:
    """A fork of this process that runs each step that it is sent."""

    def __init__(self, run: Callable[[str], None]) -> None:
        context = multiprocessing.get_context("fork")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(run, theirs))
        with interrupts_held():
            self._process.start()
        theirs.close()
        self.step = ""

    def start(self, step: str) -> None:
        self.step = step
        with suppress(OSError):  # If it has died, `outcome` says so.
            self.pipe.send(step)

    def outcome(self) -> Outcome:
        step, self.step = self.step, ""
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            cause = "was stopped from outside, perhaps for lack of memory. Run the same command again to finish"
            return Outcome(step, "", "", f"Error: step {step} {cause}.")

    def stop(self) -> None:
        """A step under way is interrupted, so that it tidies up."""
        if self.step and self._process.pid and self._process.is_alive():
            os.kill(self._process.pid, signal.SIGINT)
        with suppress(OSError):
            self.pipe.send("")
        self._process.join(_SECONDS_TO_STOP)
        self._process.kill()


class Scheduler:
    """Calls `run` for the `due` steps of a plan, `jobs` at a time. After a failure it starts no more."""

    def __init__(self, plan: Plan, due: list[str], run: Callable[[str], None], jobs: int) -> None:
        self._plan, self._run, self._jobs = plan, run, jobs
        # Those that hold up most others go first; then the later ones, which are the longer.
        held_up = {step: sum(step in plan.in_turn([other]) for other in due) for step in due}
        self._waiting = sorted(due, key=held_up.__getitem__)[::-1]
        self._in_turn = [step for step in plan.in_turn(due) if step in due]
        self._workers: list[_Worker] = []
        self._make = os.getppid() if "MAKELEVEL" in os.environ else None

    @property
    def _under_way(self) -> list[str]:
        return [worker.step for worker in self._workers if worker.step]

    def outcomes(
        self, warm_up: Callable[[], None], on_wait: Callable[[list[str]], None]
    ) -> Generator[Outcome, None, None]:
        """Each step's outcome as it ends.

        While the first runs alone, `warm_up` fills caches here, and the later steps get new workers that have them.
        """
        if self._jobs < 2 or not can_fork():
            yield from self._one_by_one(on_wait)
            return
        try:
            self._start_ready()
            cold = []
            if self._waiting and len(self._workers) < self._jobs:
                on_wait(self._under_way)
                warm_up()
                cold = list(self._workers)
            while self._under_way:
                on_wait(self._under_way)
                worker = self._next_to_finish()
                outcome = worker.outcome()
                if outcome.failure:
                    self._waiting.clear()
                if worker in cold:
                    self._workers.remove(worker)
                self._start_ready()
                if worker in cold:
                    worker.stop()
                yield outcome
        finally:
            for worker in self._workers:
                worker.stop()

    def _stop_if_make_has(self) -> None:
        if self._make and os.getppid() != self._make:
            raise KeyboardInterrupt

    def _one_by_one(self, on_wait: Callable[[list[str]], None]) -> Iterator[Outcome]:
        for step in self._in_turn:
            self._stop_if_make_has()
            on_wait([step])
            yield (outcome := _captured(self._run, step))
            if outcome.failure:
                return

    def _ready(self) -> list[str]:
        unfinished = {*self._waiting, *self._under_way}
        before = {step: (*self._plan.waits_for(step), *self._plan.tasks[step].after) for step in self._waiting}
        return [step for step in self._waiting if unfinished.isdisjoint(before[step])]

    def _start_ready(self) -> None:
        for step in self._ready()[: self._jobs - len(self._under_way)]:
            if len(self._under_way) == len(self._workers):
                self._workers.append(_Worker(self._run))
            next(worker for worker in self._workers if not worker.step).start(step)
            self._waiting.remove(step)

    def _next_to_finish(self) -> _Worker:
        busy = {worker.pipe: worker for worker in self._workers if worker.step}
        while not (ready := wait(list(busy), WATCH_SECONDS)):
            self._stop_if_make_has()
        return next(worker for pipe, worker in busy.items() if pipe in ready)
