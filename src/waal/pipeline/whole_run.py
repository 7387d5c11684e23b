"""`waal run`, and so `make`: decides which steps are due, and calls their scripts."""

import argparse
import gc
import inspect
import sys
from collections.abc import Callable
from contextlib import closing, nullcontext, suppress
from contextvars import ContextVar, copy_context
from importlib import import_module

from waal.config.idle import idle_keys
from waal.pipeline.chain import likely_slips
from waal.pipeline.code import code_digest
from waal.pipeline.folders import FIRST_STEP, REPORT_STEP
from waal.pipeline.freshness import Freshness
from waal.pipeline.in_process import run_script
from waal.pipeline.messages import print_warning
from waal.pipeline.options import named_folders, names_a_study, open_study, output_path
from waal.pipeline.output_folder import OutputFolder
from waal.pipeline.scheduler import Scheduler
from waal.pipeline.stale_report import mark_if_outdated, marking_on_failure
from waal.pipeline.terminal import Terminal
from waal.pipeline.workers import collect_garbage_rarely, job_count

_FRONTS = ("waal.io", "waal.steps", "waal.report")
# Slow to import, and left until a step needs them. xarray looks for the last whenever it saves a grid.
_IMPORTED_LATE = ("scipy.stats", "netCDF4", "geopandas", "pyogrio", "pycountry", "contourpy", "dask.distributed")
# While `waal run` calls a script, this is its run, so that the script need not open the study again.
UNDER_WAY: ContextVar[Freshness] = ContextVar("run")


def open_run(options: argparse.Namespace) -> Freshness:
    """The study, its chain and its results, as the command line names them."""
    folder = OutputFolder(output_path(options))
    with marking_on_failure(folder) if names_a_study(options) else nullcontext():
        return Freshness(open_study(options), folder, named_folders(options))


def what_is_outdated(freshness: Freshness, steps: list[str]) -> list[str]:
    """Lines on the report, and on stored results that these steps, or a whole run, have left out of date."""
    folder, whole_run = freshness.folder, freshness.with_earlier(freshness.chain.goals)
    stale = [step for step in freshness.due(list(freshness.plan.tasks)) if folder.record(step) and step not in steps]
    stale = [step for step in stale if not steps or set(steps) & set(freshness.sources(step))]
    lines = [mark_if_outdated(freshness)]
    if stale:
        goals = ["all"] * bool(steps) + [step for step in stale if step not in whole_run]
        renewal = f"`{freshness.make(' '.join(goals or ['all']))}` renews them."
        lines.insert(0, f"The results of steps {', '.join(stale)} in {folder.path} are now out of date. {renewal}")
    return [line for line in lines if line]


def _warm_up(freshness: Freshness) -> None:
    """What every worker would otherwise import or work out for itself."""
    from waal.io.land import sea
    from waal.report.maps import warm_up
    from waal.spatial.grid import Grid

    for front in map(import_module, _FRONTS):
        inspect.getmembers(front)
    for name in _IMPORTED_LATE:
        with suppress(ImportError):
            import_module(name)
    warm_up(Grid(**freshness.study.inputs.grid.model_dump()))
    import_module("waal.report.page.render").templates()  # By name, or every step would count it as its code.
    for task in freshness.plan.tasks.values():
        code_digest(task.script, [])  # Not through `freshness`, which would then miss an edit made before the step.
    if not freshness.is_current(FIRST_STEP):
        sea()


def _run_apart(freshness: Freshness, arguments: list[str], step: str) -> None:
    """An edited script may restyle its own figures, but not those of the next step in the same process."""
    from waal.report.style import own_style

    gc.set_threshold(100_000)  # Sooner than during the imports, since only a collection frees a figure's pixels.
    script, context = freshness.plan.tasks[step].script, copy_context()
    context.run(UNDER_WAY.set, freshness)
    with own_style():
        context.run(run_script, script, arguments)
    if freshness.folder.record(step).get("edition") != freshness.edition(step):
        sys.exit(f'Error: {script} did not store step {step}. It must end by calling run_step("{step}", main).')


def _prepare(freshness: Freshness) -> str:
    """Warns of likely slips, and removes the results of a step that is no longer run. Returns any note on the report."""
    for slip in (*likely_slips(freshness.chain), *idle_keys(freshness.study)):
        print_warning(slip)
    marked = mark_if_outdated(freshness)
    gone: dict[str, list[str]] = {}
    for step in freshness.folder.steps():
        if step[0].isdigit() and step not in freshness.plan.tasks:
            freshness.folder.withdraw(step)
            gone.setdefault(freshness.chain.left_out.get(step, "its script has gone"), []).append(step)
    for why, steps in gone.items():
        print(f"Removed the results of step{'s' * (len(steps) > 1)} {', '.join(steps)}, since {why}.")
    return marked


def is_left_out(freshness: Freshness, step: str) -> bool:
    """Says so if it is."""
    if why := freshness.chain.left_out.get(step):
        print(f"Step {step} is not run, since {why}.", flush=True)
    return bool(why)


def _ending(freshness: Freshness, goals: list[str], has_run: bool, verbose: bool) -> list[str]:
    path = freshness.folder.path
    if goals:
        return [f"Results are in {path}." if has_run else f"Up to date: {', '.join(goals)}."]
    if REPORT_STEP in freshness.chain.left_out:
        return [f"{path} is up to date."]
    if not has_run:
        return [f"{path} is up to date. The report is {path / 'report.html'}."]
    record = freshness.folder.record(REPORT_STEP)
    return [] if verbose else [f"\n[{record['basis']}]", *record["shown"], *record["headlines"]]


def _call_scripts(freshness: Freshness, due: list[str], run: Callable[[str], None], verbose: bool) -> list[str | int]:
    """Side by side on the way to a report, and otherwise one by one. Returns what each that failed exited with."""
    collect_garbage_rarely()
    import_module("waal.steps.step")  # Once, before the workers fork.
    terminal, failures = Terminal(freshness, len(due), verbose), []
    is_whole = REPORT_STEP in due or REPORT_STEP in freshness.chain.left_out
    scheduler = Scheduler(freshness.plan, due, run, job_count() if is_whole else 1)
    try:
        with closing(scheduler.outcomes(lambda: _warm_up(freshness), terminal.show_under_way)) as outcomes:
            for outcome in outcomes:
                terminal.show(outcome)
                failures += [outcome.failure] if outcome.failure else []
    finally:
        terminal.show_warnings()
    return failures


def run_all(
    freshness: Freshness, flags: list[str], verbose: bool, goals: list[str] | None = None, always: bool = False
) -> None:
    """Every step that is out of date, or those that the `goals` need. `flags` name the study to the scripts.

    With `always`, the goals themselves run even if they are current.
    """
    marked, verbose = _prepare(freshness), verbose or bool(goals)
    asked, goals = goals, [step for step in goals or () if not is_left_out(freshness, step)]
    if asked and not goals:
        return
    forced = goals if always else []
    due = freshness.plan.in_turn(goals) if forced else freshness.due(goals)
    arguments = [*flags, "--in-sequence"] if verbose else [*flags, "--in-sequence", "--quiet"]

    def run(step: str) -> None:
        # The steps before it may have run again and given the very results that it read.
        if step in forced or not freshness.is_current(step):
            _run_apart(freshness, arguments, step)

    if due and (failures := _call_scripts(freshness, due, run, verbose)):
        messages = dict.fromkeys(failure for failure in failures if isinstance(failure, str))
        sys.exit("\n".join([*messages, marked]).strip() if messages else failures[0])
    for line in (*what_is_outdated(freshness, goals), *_ending(freshness, goals, bool(due), verbose)):
        print(line)
