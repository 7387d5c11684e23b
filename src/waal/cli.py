"""The `waal` command."""

import argparse
import runpy
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from waal.errors import StudyError, suggestion
from waal.pipeline.folder import OutputFolder
from waal.pipeline.freshness import Freshness
from waal.pipeline.messages import plain_messages
from waal.pipeline.steps import STEPS
from waal.pipeline.workspace import add_study_options, open_study, output_path, workspace


def _freshness(options: argparse.Namespace) -> Freshness:
    return Freshness(open_study(options), OutputFolder(output_path(options)))


def _run(options: argparse.Namespace) -> None:
    """Run the steps that are out of date, in order. Steps that you name always run, after any that they need."""
    named = [step.rpartition("/")[2].partition("_")[0] for step in options.steps]
    for step in set(named) - set(STEPS):
        raise StudyError(f"there is no step '{step}'. {suggestion(step, STEPS)}")
    freshness, scripts = _freshness(options), workspace() / "scripts"
    due = [
        step for step in freshness.with_earlier(named or list(STEPS)) if step in named or not freshness.is_current(step)
    ]
    flags = [f"--{name}={value}" for name in ("config", "data", "out") if (value := getattr(options, name))]
    own_arguments = sys.argv
    try:
        for step in due:
            script = str(scripts / STEPS[step].script)
            sys.argv = [script, *flags] + ["--in-sequence"] * (step != due[-1])
            runpy.run_path(script, run_name="__main__")
    finally:
        sys.argv = own_arguments
    print(f"Results are in {freshness.folder.path}." if due else f"{freshness.folder.path} is up to date.")


def _outdated(options: argparse.Namespace) -> None:
    """List the steps whose results are missing or out of date."""
    freshness = _freshness(options)
    print(*(step for step in STEPS if not freshness.is_current(step)))


def _clean(options: argparse.Namespace) -> None:
    """Remove the results that the pipeline wrote, and nothing else."""
    folder = OutputFolder(output_path(options))
    print(f"Removed {folder.clean()} results from {folder.path}.")


def _validate(options: argparse.Namespace) -> None:
    """Rerun the published cases, and list each figure beside ours."""
    from waal.pipeline.validate import validate  # Slow to import, and `make` calls this command line on every run.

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

    run = add(_run)
    run.add_argument("steps", nargs="*", metavar="STEP", help=f"any of {' '.join(STEPS)}")
    for command in (run, add(_outdated), add(_clean)):
        add_study_options(command)
    add(_validate).add_argument(
        "--out", type=Path, default=Path("outputs/validation"), metavar="DIR", help="where results go"
    )
    return parser


def main(arguments: list[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    with plain_messages():
        options.action(options)
