"""The `waal` command. What is slow to import is imported by the command that needs it."""

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from importlib.metadata import version
from pathlib import Path

from waal.compat.older import refuse_strays, upgrade_notice
from waal.config.bycatch import METHOD_STEPS, Bycatch
from waal.config.downloads import web_address
from waal.config.files import lineage, topic_file
from waal.config.study import load_downloads
from waal.errors import StudyError, suggestion
from waal.pipeline.captions import remove_captions
from waal.pipeline.chain import step_of, step_scripts
from waal.pipeline.folders import SCRIPTS, enclosing_workspace, workspace
from waal.pipeline.freshness import Freshness
from waal.pipeline.init import initialise, upgrade
from waal.pipeline.messages import plain_messages
from waal.pipeline.options import (
    add_study_options,
    flags_of,
    giving_north_limit,
    in_working_folder,
    open_study,
    output_path,
    study_folder,
)
from waal.pipeline.output_folder import OutputFolder
from waal.pipeline.stale_report import remove_set_aside
from waal.pipeline.whole_run import open_run, run_all
from waal.pipeline.workers import JOBS_VARIABLE, job_count


def _freshness(options: argparse.Namespace) -> Freshness:
    if notice := upgrade_notice():
        print(notice, file=sys.stderr, flush=True)
    return open_run(options)


def _init(options: argparse.Namespace) -> None:
    """Write the scripts, the example studies and a Makefile into a new folder to work in."""
    initialise(options.folder)
    print(f"Ready. In {options.folder}, `waal run` or `make all` runs the demonstration.")


def _upgrade(options: argparse.Namespace) -> None:
    """Renew a working folder's scripts and Makefile, and add missing defaults and examples. Your edits are kept."""
    folder = options.folder or enclosing_workspace() or Path()
    print(*upgrade(folder) or [f"{folder.resolve()} is up to date."], sep="\n")


def _fetch(options: argparse.Namespace) -> None:
    """Download the data files that a study lists in downloads.yaml. Those that are there already are left alone."""
    from waal.io.fetching import Fetcher

    settings, folder = load_downloads(study_folder(options), options.data)
    if not settings.downloads:
        print(f"{study_folder(options)} lists no downloads, so there is nothing to fetch.")
        return
    print("Each holder's terms apply:")
    for credit, terms in dict.fromkeys((each.credit, each.terms) for each in settings.downloads):
        print(f"  {credit}: {terms}")
    count = Fetcher(settings, folder, options.mirror, partial(print, flush=True)).fetch_all()
    print(f"Fetched {count}; {len(settings.downloads) - count} were there already. The data are in {folder}.")


def _check(options: argparse.Namespace) -> None:
    """Check a study's settings and data files for faults and common mistakes. No result is computed or written."""
    from waal.pipeline.check import check

    study = open_study(options)
    with plain_messages(), giving_north_limit(study):
        summary = check(study)
    print(*summary, "No faults found.", sep="\n")


def _run(options: argparse.Namespace) -> None:
    """Run the steps that are out of date. Steps that you name always run, after any that they need."""
    named, steps = [step_of(Path(step)) for step in options.steps], step_scripts()
    for given, step in zip(options.steps, named, strict=True):
        if step not in steps:
            raise StudyError(f"there is no step '{step}'. {suggestion(step, steps)}")
        if "_" in Path(given).name and not steps[step].name.startswith(Path(given).name):
            raise StudyError(f"step {step} is {steps[step]}, not {given}.")
    if options.jobs is not None:
        os.environ[JOBS_VARIABLE] = options.jobs
    job_count()
    run_all(_freshness(options), flags_of(options), options.verbose, named, always=not options.if_outdated)


def _outdated(options: argparse.Namespace) -> None:
    """List the steps whose results are missing or out of date."""
    freshness = _freshness(options)
    refuse_strays(freshness.chain.strays)
    print(*freshness.due())


def _method(options: argparse.Namespace) -> None:
    """Print the step whose estimate feeds the demography. The Makefile asks this."""
    file = topic_file("bycatch", lineage(study_folder(options)), workspace() / "config")
    assert file
    print(METHOD_STEPS[file.parse(Bycatch).method])


def _clean(options: argparse.Namespace) -> None:
    """Remove the results that the pipeline wrote, and nothing else."""
    folder = OutputFolder(output_path(options))
    remove_set_aside(folder)
    remove_captions(folder)
    print(f"Removed {folder.clean()} results from {folder.path}.")


def _compare(options: argparse.Namespace) -> None:
    """Rank several studies by their risk, without the first one's rule and with it. Each is run as far as that needs."""
    from waal.pipeline.compare import compare

    compare(options.studies, options.data, options.out)


def _validate(options: argparse.Namespace) -> None:
    """Rerun the published cases, and list each figure beside ours."""
    from waal.published.validate import validate

    validate(options.out)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="waal", description="Longline bycatch of albatrosses, and what it does to a colony."
    )
    parser.add_argument("--version", action="version", version=f"waal {version('waal')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(action: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        command = commands.add_parser(action.__name__.lstrip("_"), help=action.__doc__, description=action.__doc__)
        command.set_defaults(action=action)
        return command

    add(_init).add_argument("folder", type=Path, metavar="DIR", help="the folder to create")
    add(_upgrade).add_argument("folder", type=Path, nargs="?", metavar="DIR", help="default: the one you are in")
    fetch = add(_fetch)
    fetch.add_argument("--mirror", type=web_address, metavar="URL", help="replaces each address's scheme and host")
    check, run = add(_check), add(_run)
    run.add_argument("steps", nargs="*", metavar="STEP", help=f"any of {' '.join(SCRIPTS)}, or one of your own")
    run.add_argument("--if-outdated", action="store_true", help="run the named steps only if they are out of date")
    run.add_argument("--for-make", nargs=2, help=argparse.SUPPRESS)
    run.add_argument("--jobs", metavar="N", help="how many steps to run at once (default: 2)")
    run.add_argument("--verbose", action="store_true", help="print all that each step says")
    for command in (fetch, check, run, add(_outdated), add(_method), add(_clean)):
        add_study_options(command)
    compare = add(_compare)
    compare.add_argument("studies", nargs="+", type=Path, metavar="FOLDER", help="a study's folder")
    compare.add_argument("--data", type=Path, metavar="DIR", help="where relative data paths start")
    for command, name in ((compare, "comparison"), (add(_validate), "validation")):
        command.add_argument("--out", type=Path, default=Path("outputs", name), metavar="DIR", help="where results go")
    return parser


def main(arguments: list[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    with plain_messages(), in_working_folder(options) if "config" in options else nullcontext():
        options.action(options)
