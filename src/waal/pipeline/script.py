"""A script's command line: opens the study, runs its `main` through the engine, and prints what it said."""

import argparse
import gc
import runpy
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from waal.config.study import TOPICS, Study
from waal.engine.folder import OutputFolder, Record
from waal.engine.messages import plain_messages
from waal.engine.runner import run_and_publish
from waal.pipeline.freshness import Freshness
from waal.pipeline.older import refuse_older_script, unknown_to_make
from waal.pipeline.stale_report import mark_report, marking_on_failure
from waal.pipeline.step import Step
from waal.pipeline.steps import STEPS
from waal.pipeline.workspace import add_study_options, open_study, output_path


def _borrowed(name: str, study: Study) -> list[str]:
    topics = {setting.partition(".")[0] for setting in STEPS[name].settings}
    return [
        f"This study has no {topic}.yaml; using {study.files[topic].path}."
        for topic in TOPICS
        if topic in topics and study.is_borrowed(topic)
    ]


def _run(name: str, main: Callable[[Step], None], freshness: Freshness, in_sequence: bool, quiet: bool = False) -> None:
    study, folder = freshness.study, freshness.folder
    with plain_messages() as notes:
        for earlier in freshness.with_earlier([name])[:-1] if in_sequence else []:
            notes.seen_before.update(folder.record(earlier).get("warnings", []))

        def work(staged: Path) -> Record:
            step = Step(study, folder.path, staged, has_maps=bool(STEPS[name].after))
            main(step)
            status = "skipped" if step.skipped else "done"
            return {"status": status, "basis": step.basis, "headlines": step.headlines, "warnings": notes.raised}

        refuse_older_script(name, study)
        record = run_and_publish(name, work, freshness)
    if quiet:
        return
    if record["status"] == "skipped":
        print(f"{STEPS[name].title}: {record['headlines'][0]}", flush=True)
    else:
        lines = [f"{STEPS[name].title} [{record['basis']}]", *_borrowed(name, study), *record["headlines"]]
        print("\n  ".join(lines), flush=True)


def _run_steps_unknown_to_make(name: str, freshness: Freshness) -> None:
    for step in freshness.with_earlier([name])[:-1]:
        if step in unknown_to_make() and not freshness.is_current(step):
            _run(step, runpy.run_path(str(freshness.plan.tasks[step].script))["main"], freshness, in_sequence=True)


@cache
def _spare_the_libraries() -> None:
    """What has been imported never becomes garbage, and sweeping it is a tenth of a short step."""
    gc.freeze()


def run_step(name: str, main: Callable[[Step], None]) -> None:
    """The whole of a script's command line."""
    summary = sys.modules[main.__module__].__doc__
    parser = argparse.ArgumentParser(description=summary, formatter_class=argparse.RawDescriptionHelpFormatter)
    add_study_options(parser)
    parser.add_argument("--in-sequence", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    options = parser.parse_args()
    _spare_the_libraries()
    folder = OutputFolder(output_path(options))
    with marking_on_failure(folder), plain_messages():
        freshness = Freshness(open_study(options), folder)
        marked = "" if freshness.is_current("12") else mark_report(folder)
        _run_steps_unknown_to_make(name, freshness)
        _run(name, main, freshness, options.in_sequence, options.quiet)
        later = [other for other in STEPS if name in freshness.with_earlier([other])]
        stale = [other for other in later if freshness.folder.record(other) and not freshness.is_usable(other)]
        if stale and not options.in_sequence:
            print(
                f"The results of steps {', '.join(stale)} in {folder.path} are now out of date. `make all` renews them."
            )
        if marked and name != "12" and not options.in_sequence:
            print(marked)
