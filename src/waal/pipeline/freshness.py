"""A study as a plan for the engine."""

import re
from operator import attrgetter
from pathlib import Path
from typing import Any

from waal.config.base import files_matching
from waal.config.overrides import variants
from waal.config.study import Study
from waal.engine.folder import OutputFolder
from waal.engine.freshness import PlanFreshness, checksum
from waal.engine.plan import Plan, Task
from waal.io.provenance import DEMO_MARKER, data_files
from waal.pipeline.steps import STEPS
from waal.pipeline.workspace import PACKAGE, script_path


def companions(path: Path) -> list[Path]:
    """A data file or those of a pattern, and the files beside it that change how it is read."""
    sidecars = [path.with_suffix(end) for end in (".dbf", ".prj")] if path.suffix.lower() == ".shp" else []
    return [file for file in (*files_matching(path), *sidecars, path.parent / DEMO_MARKER) if file.is_file()]


def _alternative_files(study: Study) -> dict[str, list[str]]:
    """Checksums of the data files that only alternatives read. One that is absent has none."""
    own = set(data_files(study.inputs))
    paths = {path for variant in variants(study).values() for path in data_files(variant.study.inputs)} - own
    return {path.name: [checksum(file) for file in companions(path)] for path in sorted(paths)}


def _settings(step: str, study: Study) -> dict[str, Any]:
    spec = STEPS[step]
    settings = {name: attrgetter(name)(study) for name in (*spec.settings, *spec.if_given)}
    if "alternatives" in settings:
        settings["alternative files"] = _alternative_files(study)
    return {name: value for name, value in settings.items() if value or name not in spec.if_given}


def _task(step: str, study: Study) -> Task:
    script, beside = script_path(step), STEPS[step].beside
    # An older or edited script that reads any table for itself waits for all the steps before it.
    if beside and re.search(rb"\.table\(|\.out\b|read_", script.read_bytes()):
        beside = ()
    return Task(script, STEPS[step].needs(study), _settings(step, study), beside)


def study_plan(study: Study) -> Plan:
    tasks = {step: _task(step, study) for step in STEPS}
    named = list(data_files(study.inputs))
    matched = [file.name for pattern in named if not pattern.is_file() for file in files_matching(pattern)]
    return Plan(tasks, [file for path in named for file in companions(path)], PACKAGE, matched)


class Freshness(PlanFreshness):
    """Whether each step's stored results are those of the study as it now stands."""

    def __init__(self, study: Study, folder: OutputFolder) -> None:
        super().__init__(study_plan(study), folder)
        self.study = study
