"""`waal run` and `make all`: what is run, and what the terminal shows of it."""

import sys
from contextlib import closing
from functools import partial

from waal.engine.scheduler import Outcome, Scheduler, run_script
from waal.pipeline.freshness import Freshness
from waal.pipeline.stale_report import mark_report
from waal.pipeline.steps import STEPS
from waal.workers import job_count


class _Terminal:
    """A line for each step, or all that it printed if `verbose`; and each warning once."""

    def __init__(self, freshness: Freshness, count: int, verbose: bool) -> None:
        self._folder, self._count, self._verbose = freshness.folder, count, verbose
        self._done, self._status = 0, ""
        self._warned: set[str] = set()

    def show_under_way(self, steps: list[str]) -> None:
        """A line that the next one replaces, on a terminal only."""
        if sys.stdout.isatty():
            status = f"Running {', '.join(steps)} ..." if steps else ""
            print(f"\r{' ' * len(self._status)}\r{status}", end="", flush=True)
            self._status = status

    def show(self, outcome: Outcome) -> None:
        self.show_under_way([])
        self._done += 1
        if not self._verbose and not outcome.failure:
            record = self._folder.record(outcome.step)
            skipped = f": {record['headlines'][0]}" if record.get("status") == "skipped" else ""
            print(f"[{self._done:>2}/{self._count}] {STEPS[outcome.step].title}{skipped}")
        print(outcome.printed, end="", flush=True)
        for line in outcome.complained.splitlines():
            if line not in self._warned:
                print(line, file=sys.stderr, flush=True)
            if line.startswith("Warning: "):
                self._warned.add(line)

    def show_answers(self) -> None:
        record = self._folder.record("12")
        print(f"\n[{record.get('basis')}]", *record.get("headlines", []), sep="\n")


def _warm_up(freshness: Freshness) -> None:
    from waal.io.land import sea
    from waal.report.maps import warm_up
    from waal.spatial.grid import Grid

    warm_up(Grid(**freshness.study.inputs.grid.model_dump()))
    if not freshness.is_current("00"):
        sea()


def _run_apart(freshness: Freshness, arguments: list[str], step: str) -> None:
    """An edited script may restyle its own figures, but not those of the next step in the same process."""
    from waal.report.style import own_style

    with own_style():
        run_script(freshness.plan.tasks[step].script, arguments)


def run_all(freshness: Freshness, flags: list[str], verbose: bool) -> None:
    """Every step that is out of date. `flags` name the study to the scripts."""
    due = [step for step in STEPS if not freshness.is_current(step)]
    jobs = job_count()
    if not due:
        print(f"{freshness.folder.path} is up to date. The report is {freshness.folder.path / 'report.html'}.")
        return
    mark_report(freshness.folder)
    terminal, failures = _Terminal(freshness, len(due), verbose), []
    arguments = [*flags, "--in-sequence"] if verbose else [*flags, "--in-sequence", "--quiet"]
    scheduler = Scheduler(freshness.plan, due, partial(_run_apart, freshness, arguments), jobs)
    with closing(scheduler.outcomes(lambda: _warm_up(freshness), terminal.show_under_way)) as outcomes:
        for outcome in outcomes:
            terminal.show(outcome)
            failures += [outcome.failure] if outcome.failure else []
    if failures:
        messages = dict.fromkeys(failure for failure in failures if isinstance(failure, str))
        sys.exit("\n".join(messages) or failures[0])
    if not verbose:
        terminal.show_answers()


def run_named(freshness: Freshness, named: list[str], flags: list[str]) -> None:
    """These steps, after any that they need and that are out of date, one by one and in full."""
    due = [step for step in freshness.with_earlier(named) if step in named or not freshness.is_current(step)]
    for step in due:
        _run_apart(freshness, flags if step == due[-1] else [*flags, "--in-sequence"], step)
    print(f"Results are in {freshness.folder.path}.")
