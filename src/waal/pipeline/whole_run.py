"""`waal run` and `make all`: which steps are run."""

import argparse
import atexit
import gc
import inspect
import sys
from contextlib import closing, nullcontext
from contextvars import ContextVar, copy_context
from functools import partial
from importlib import import_module

from waal.engine.folder import OutputFolder
from waal.engine.messages import print_warning
from waal.engine.runner import run_script
from waal.engine.scheduler import Scheduler
from waal.folders import FIRST_STEP
from waal.pipeline.chain import likely_slips
from waal.pipeline.freshness import Freshness
from waal.pipeline.stale_report import mark_if_outdated, marking_on_failure
from waal.pipeline.terminal import Terminal
from waal.pipeline.workspace import named_folders, names_a_study, open_study, output_path
from waal.workers import job_count

_FRONTS = ("waal.io", "waal.steps", "waal.report")
_OBJECTS_BETWEEN_SWEEPS = 100_000  # At Python's own 700, sweeping is a tenth of a run.
# While `waal run` calls a script, this is its run, so that the script need not open the study again.
UNDER_WAY: ContextVar[Freshness] = ContextVar("run")


def open_run(options: argparse.Namespace) -> Freshness:
    """The study, its chain and its results, as the command line names them."""
    folder = OutputFolder(output_path(options))
    with marking_on_failure(folder) if names_a_study(options) else nullcontext():
        return Freshness(open_study(options), folder, named_folders(options))


def what_is_outdated(freshness: Freshness, steps: list[str]) -> list[str]:
    """Lines on the later results that running these steps has left out of date, and on the report."""
    folder = freshness.folder
    later = [step for step in freshness.due() if step not in steps and set(steps) & set(freshness.sources(step))]
    stale = ", ".join(step for step in later if folder.record(step))
    lines = [mark_if_outdated(freshness)]
    if stale:
        lines.insert(
            0, f"The results of steps {stale} in {folder.path} are now out of date. `{freshness.make()}` renews them."
        )
    return [f"{line}\n" for line in lines if line]


def _warm_up(freshness: Freshness) -> None:
    """What every worker would otherwise import or work out for itself."""
    from waal.io.land import sea
    from waal.report.maps import warm_up
    from waal.spatial.grid import Grid

    for front in map(import_module, _FRONTS):
        inspect.getmembers(front)
    import_module("scipy.stats")
    warm_up(Grid(**freshness.study.inputs.grid.model_dump()))
    if not freshness.is_current(FIRST_STEP):
        sea()


def _run_apart(freshness: Freshness, arguments: list[str], step: str) -> None:
    """An edited script may restyle its own figures, but not those of the next step in the same process."""
    from waal.report.style import own_style

    script, edition = freshness.plan.tasks[step].script, freshness.edition(step)
    context = copy_context()
    context.run(UNDER_WAY.set, freshness)
    with own_style():
        context.run(run_script, script, arguments)
    if freshness.folder.record(step).get("edition") != edition:
        sys.exit(f'Error: {script} did not store step {step}. It must end by calling run_step("{step}", main).')


def _run_if_due(freshness: Freshness, arguments: list[str], step: str) -> None:
    """The steps before it may have run again and given the very results that it read."""
    if not freshness.is_current(step):
        _run_apart(freshness, arguments, step)


def _prepare(freshness: Freshness) -> str:
    """Warns of likely slips, and removes the results of a step whose script has gone. Returns any note on the report."""
    for slip in likely_slips(freshness.chain):
        print_warning(slip)
    marked = mark_if_outdated(freshness)
    for step in freshness.folder.steps():
        if step[0].isdigit() and step not in freshness.plan.tasks:
            freshness.folder.withdraw(step)
            print(f"Step {step} no longer has a script, so its results are removed.")
    return marked


def run_all(freshness: Freshness, flags: list[str], verbose: bool, goals: list[str] | None = None) -> None:
    """Every step that is out of date, or those that the `goals` need. `flags` name the study to the scripts."""
    jobs, marked = job_count(), _prepare(freshness)
    due, path = freshness.due(goals), freshness.folder.path
    if not due:
        print(
            f"Up to date: {', '.join(goals)}."
            if goals
            else f"{path} is up to date. The report is {path / 'report.html'}."
        )
        return
    gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
    atexit.register(gc.freeze)  # A last sweep would hold up the prompt for half a second.
    import_module("waal.steps.step")  # Once, before the workers fork.
    terminal, failures = Terminal(freshness, len(due), verbose), []
    arguments = [*flags, "--in-sequence"] if verbose else [*flags, "--in-sequence", "--quiet"]
    scheduler = Scheduler(freshness.plan, due, partial(_run_if_due, freshness, arguments), jobs)
    try:
        with closing(scheduler.outcomes(lambda: _warm_up(freshness), terminal.show_under_way)) as outcomes:
            for outcome in outcomes:
                terminal.show(outcome)
                failures += [outcome.failure] if outcome.failure else []
    finally:
        terminal.show_warnings()
    if messages := list(dict.fromkeys(failure for failure in failures if isinstance(failure, str))):
        sys.exit("\n".join([*messages, marked]).strip())
    if failures:
        sys.exit(failures[0])
    if not verbose and not goals:
        terminal.show_answers()
    print(*what_is_outdated(freshness, goals or []), sep="", end="")


def run_named(freshness: Freshness, named: list[str], flags: list[str]) -> None:
    """These steps, after any that they need and that are out of date, one by one and in full."""
    _prepare(freshness)
    for step in freshness.plan.in_turn(named):
        (_run_apart if step in named else _run_if_due)(freshness, [*flags, "--in-sequence"], step)
    print(*what_is_outdated(freshness, named), f"Results are in {freshness.folder.path}.", sep="")
