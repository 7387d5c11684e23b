"""Runs a script's `main`: checks the study, refuses stale inputs, and publishes the results with their record."""

import argparse
import gc
import platform
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata

from pydantic_core import to_jsonable_python
from threadpoolctl import threadpool_limits

from waal.config.study import TOPICS, Study
from waal.errors import StudyError
from waal.pipeline.folder import OutputFolder
from waal.pipeline.freshness import Freshness
from waal.pipeline.messages import plain_messages
from waal.pipeline.step import Step
from waal.pipeline.steps import STEPS
from waal.pipeline.workspace import add_study_options, open_study, output_path


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version(), "waal": metadata.version("waal")}
    for requirement in metadata.requires("waal") or []:
        if "extra" not in requirement:
            with suppress(metadata.PackageNotFoundError):
                name = re.split(r"[^\w-]", requirement)[0]
                versions[name] = metadata.version(name)
    return versions


def _require_earlier_steps(name: str, freshness: Freshness) -> None:
    for step in freshness.with_earlier([name])[:-1]:
        if not freshness.is_usable(step):
            state = "out of date or incomplete" if freshness.folder.record(step) else "missing"
            raise StudyError(
                f"step {name} needs the results of step {step}, which are {state} in {freshness.folder.path}. "
                f"Run scripts/{STEPS[step].script} first, or `make all`."
            )


def _borrowed(name: str, study: Study) -> list[str]:
    topics = {setting.partition(".")[0] for setting in STEPS[name].settings}
    return [
        f"This study has no {topic}.yaml; using {study.files[topic].path}."
        for topic in TOPICS
        if topic in topics and study.is_borrowed(topic)
    ]


def _run(name: str, main: Callable[[Step], None], freshness: Freshness, warnings: list[str]) -> Step:
    study, folder = freshness.study, freshness.folder
    with folder.staging(name) as staged:
        with folder.locked():
            _require_earlier_steps(name, freshness)
        record = {"fingerprint": freshness.fingerprint(name), "edition": freshness.edition(name)}
        step = Step(study, folder.path, staged, has_maps=bool(STEPS[name].after))
        # The matrices are small: threads only slow them, and would make the last digits depend on the machine.
        with threadpool_limits(1):
            main(step)
        record |= to_jsonable_python(
            {
                "status": "skipped" if step.skipped else "done",
                "basis": step.basis,
                "headlines": step.headlines,
                "warnings": warnings,
                "settings": freshness.settings(name),
                "data": {} if STEPS[name].after else freshness.data,
                "versions": _versions(),
            }
        )
        with folder.locked():
            # Another run may have replaced the earlier results while this step was reading them.
            _require_earlier_steps(name, freshness)
            folder.publish(name, staged, record)
    return step


def run_step(name: str, main: Callable[[Step], None]) -> None:
    """The whole of a script's command line."""
    summary = sys.modules[main.__module__].__doc__
    parser = argparse.ArgumentParser(description=summary, formatter_class=argparse.RawDescriptionHelpFormatter)
    add_study_options(parser)
    parser.add_argument("--in-sequence", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    gc.freeze()  # The imported libraries never become garbage, and sweeping them is a tenth of a short step.
    with plain_messages() as notes:
        freshness = Freshness(open_study(options), OutputFolder(output_path(options)))
        for earlier in freshness.with_earlier([name])[:-1] if options.in_sequence else []:
            notes.seen_before.update(freshness.folder.record(earlier).get("warnings", []))
        step = _run(name, main, freshness, notes.raised)
        title = STEPS[name].title
        if step.skipped:
            print(f"{title}: {step.headlines[0]}", flush=True)
        else:
            lines = [*_borrowed(name, freshness.study), *step.headlines]
            print("\n  ".join([f"{title} [{step.basis}]", *lines]), flush=True)
        later = [other for other in STEPS if name in freshness.with_earlier([other])]
        stale = [other for other in later if freshness.folder.record(other) and not freshness.is_usable(other)]
        if stale and not options.in_sequence:
            print(f"The results of steps {', '.join(stale)} in {step.out} are now out of date. `make all` renews them.")
