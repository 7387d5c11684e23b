"""Worker processes that never outlive the process that started them."""

import atexit
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from waal.errors import Attempt, Result, StudyError, attempt

Item = TypeVar("Item")
JOBS_VARIABLE = "WAAL_JOBS"
WATCH_SECONDS = 0.5
_INHERITED: list[Callable[[], Any]] = []  # A fork finds its work here, so that none of it need be pickled.


def collect_garbage_rarely() -> None:
    gc.set_threshold(250_000)  # More than the first imports make. At Python's own 700, collecting is a tenth of a run.
    atexit.register(gc.freeze)  # A last collection would hold up the prompt for half a second.


def can_fork() -> bool:
    """Never with one job, nor on macOS, whose system libraries can crash in a fork."""
    has_fork = hasattr(os, "fork") and "fork" in multiprocessing.get_all_start_methods()
    return has_fork and sys.platform != "darwin" and job_count() > 1


def job_count() -> int:
    """How many things to do at once: the Makefile's JOBS, or `waal run --jobs`."""
    text = os.environ.get(JOBS_VARIABLE) or "2"
    if not text.isdecimal() or not int(text):
        raise StudyError(f"the number of jobs is '{text}'; it must be a whole number, 1 or more.")
    return int(text)


def end_with_parent() -> None:
    """End this worker as soon as the process that started it has ended, however that came about."""
    parent = multiprocessing.parent_process()
    assert parent

    def watch() -> None:
        # A later fork may hold the pipe that `join` waits on, so the parent's number is checked too.
        while os.getppid() == parent.pid and parent.is_alive():
            parent.join(WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """For use around a fork: Ctrl-C waits until the worker has called `start_worker`, and so can end quietly."""
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def start_worker(on_interrupt: Any = signal.SIG_DFL) -> None:
    gc.freeze()  # To look for garbage among what it has inherited, it would have to copy all of that.
    signal.signal(signal.SIGINT, on_interrupt)
    end_with_parent()
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def _may_start_workers() -> bool:
    return can_fork() and not multiprocessing.current_process().daemon


@contextmanager
def _pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), start_worker)
    try:
        with interrupts_held():
            pool.submit(int)  # The first task forks all the workers.
        yield pool
    except BrokenProcessPool:
        raise StudyError(
            "a worker process was stopped, perhaps for lack of memory. Try fewer jobs or workers."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def side_by_side(work: Callable[[Item], Result], items: Sequence[Item], workers: int) -> Iterator[Result]:
    """The result for each item, in order. Where there is no fork, they are worked out one by one."""
    workers = min(workers, len(items))
    if workers < 2 or not _may_start_workers():
        yield from map(work, items)
        return
    with _pool(workers) as pool:
        yield from pool.map(work, items)


def _attempt_inherited() -> Attempt[Any]:
    return attempt(_INHERITED[-1])


def both_at_once(
    away: Callable[[], Item], here: Callable[[], Result], jobs: int
) -> tuple[Attempt[Item], Attempt[Result]]:
    """Attempts one piece of work in a worker and the other in this process; or with one job, each in turn."""
    if jobs < 2 or not _may_start_workers():
        return attempt(away), attempt(here)
    _INHERITED.append(away)
    try:
        with _pool(1) as pool:
            pending = pool.submit(_attempt_inherited)
            own = attempt(here)
            return pending.result(), own
    finally:
        _INHERITED.pop()
