"""A script's command line: opens the study, runs its `main`, and prints what it said. Every step is run this way."""

import argparse
import inspect
from collections.abc import Callable
from copy import copy, deepcopy
from pathlib import Path
from textwrap import indent

from waal.compat.older import refuse_older_script, unknown_to_make
from waal.config.idle import idle_keys
from waal.config.study import TOPICS
from waal.config.watching import BORROWED, settings_read
from waal.errors import StudyError
from waal.pipeline.captions import write_captions
from waal.pipeline.chain import step_scripts
from waal.pipeline.digests import checksum
from waal.pipeline.folders import FIRST_STEP, REPORT_STEP
from waal.pipeline.freshness import Freshness
from waal.pipeline.last_run import LastRun
from waal.pipeline.messages import plain_messages, print_warning
from waal.pipeline.options import add_study_options, flags_of, giving_north_limit, in_working_folder
from waal.pipeline.output_folder import Record
from waal.pipeline.publishing import run_and_publish
from waal.pipeline.stale_report import mark_if_outdated, remove_set_aside
from waal.pipeline.whole_run import UNDER_WAY, is_left_out, open_run, run_all, what_is_outdated
from waal.steps.step import Step

_WATCHED = {topic: model for topic, model in TOPICS.items() if topic != "figures"}  # That one is in every edition.


def _borrowed(name: str, freshness: Freshness) -> list[str]:
    """The default files that this is the first step to read."""
    *earlier, own = (
        {setting.partition(".")[0] for setting in freshness.settings(step) if not setting.endswith(BORROWED)}
        for step in freshness.with_earlier([name])
    )
    return [
        f"This study has no {topic}.yaml; using {freshness.study.files[topic].path}."
        for topic in TOPICS
        if topic in own.difference(*earlier) and freshness.study.is_borrowed(topic)
        if name not in (REPORT_STEP, *freshness.chain.own)
    ]


def _work(name: str, main: Callable[[Step], None], freshness: Freshness, staged: Path) -> Record:
    out = freshness.folder.path
    study = copy(freshness.study)  # Whatever a script changes in its settings must not reach the next step.
    vars(study).update({topic: deepcopy(getattr(study, topic)) for topic in TOPICS})
    step = Step(study, out, staged, name != FIRST_STEP, freshness.with_earlier([name])[:-1])
    step.last_run = LastRun(out, freshness.folder.record(name))
    try:
        with giving_north_limit(study), settings_read(_WATCHED) as read:
            main(step)
    except FileNotFoundError as error:
        if not error.filename or Path(error.filename).parent not in (out / "tables", out / "grids"):
            raise
        raise StudyError(
            f"step {name} reads {error.filename}, which no step before it wrote. Check its name in docs/tables.md, and "
            f"that the Makefile puts step {name} after the step that writes it."
        ) from None
    return {
        "status": "skipped" if step.skipped else "done",
        "title": freshness.plan.tasks[name].script.stem,
        "basis": step.basis,
        "headlines": step.headlines,
        "shown": step.shown,
        "captions": step.captions,
        "drawn": step.drawn,
        "script": checksum(freshness.plan.tasks[name].script),
        "watched": [[*request, contents] for request, contents in step.watched.items()],
        "files_read": step.files_read,
        "settings_read": read,
    }


def _run(name: str, main: Callable[[Step], None], freshness: Freshness, in_sequence: bool, quiet: bool = False) -> None:
    study, folder = freshness.study, freshness.folder
    with plain_messages() as notes:
        for earlier in freshness.with_earlier([name])[:-1] if in_sequence else []:
            notes.seen_before.update(folder.record(earlier).get("warnings", []))

        def work(staged: Path) -> Record:
            return _work(name, main, freshness, staged) | {"warnings": notes.raised}

        refuse_older_script(name, study)
        record = run_and_publish(name, work, freshness)
        write_captions(folder)
    if name == REPORT_STEP:
        remove_set_aside(folder)
    if quiet:
        return
    if record["status"] == "skipped":
        print(f"{record['title']}: {record['headlines'][0]}", flush=True)
    else:
        lines = [
            f"{record['title']} [{record['basis']}]",
            *_borrowed(name, freshness),
            *record["shown"],
            *record["headlines"],
        ]
        print("\n".join([lines[0], indent("\n".join(lines[1:]), "  ")]), flush=True)


def _require_own_script(name: str, file: Path | None) -> None:
    """A trial copy of a script must not publish as the step that it was copied from."""
    script = step_scripts().get(name)
    if not script:
        raise StudyError(
            f"there is no step '{name}'. Its script must be in scripts/, and be named like {name}_mine.py."
        )
    if file and checksum(file) != checksum(script):
        raise StudyError(
            f'{file} calls run_step("{name}"), but step {name} is {script}, and its results would be replaced. Edit that '
            "script; or put this one in scripts/ with a free number, such as 13, both in its name and in `run_step`."
        )


def run_step(name: str, main: Callable[[Step], None]) -> None:
    """Reads a script's command line, opens the study, calls `main` and stores what it wrote.

    Args:
        name: The step's number, which is also the start of the script's file name.
        main: The step's work, as a function of one `Step`.

    Returns:
        Nothing. A `StudyError` ends the script with its message, and leaves earlier results whole.

    Example:
        [own-steps.md](own-steps.md) has a whole script.
    """
    script = inspect.currentframe().f_back.f_globals  # type: ignore[union-attr]
    parser = argparse.ArgumentParser(description=script.get("__doc__"), formatter_class=argparse.RawTextHelpFormatter)
    add_study_options(parser)
    parser.add_argument("--in-sequence", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    options = parser.parse_args()
    file = Path(script["__file__"]).absolute() if "__file__" in script else None
    with plain_messages(), in_working_folder(options):
        _require_own_script(name, file)
        if freshness := UNDER_WAY.get(None):
            _run(name, main, freshness, options.in_sequence, options.quiet)
            return
        freshness = open_run(options)
        mark_if_outdated(freshness)
        if is_left_out(freshness, name):
            return
        if unknown := [step for step in unknown_to_make(freshness.with_earlier([name])[:-1]) if freshness.due([step])]:
            run_all(freshness, flags_of(options), True, unknown)
        for idle in () if unknown or options.in_sequence else idle_keys(freshness.study):
            print_warning(idle)
        _run(name, main, freshness, options.in_sequence, options.quiet)
        if options.in_sequence:
            mark_if_outdated(freshness)
            return
        if edited := [step for step in freshness.due([name]) if step in freshness.sources(name)]:
            print_warning(
                f"The code of step {edited[0]} has changed since it ran, and step {name} used its old results. "
                f"`{freshness.make(name)}` renews both."
            )
        for line in what_is_outdated(freshness, [name]):
            print(line)
