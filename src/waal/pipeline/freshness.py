"""Whether a step's stored results are those of the study as it now stands."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from waal.compat.records import settings_as_stored
from waal.config.bycatch import METHOD_STEPS
from waal.config.overrides import with_its_variants
from waal.config.study import TOPICS, Study
from waal.config.watching import BORROWED
from waal.io.provenance import companions, data_files, matched_names
from waal.pipeline.chain import Chain, read_chain
from waal.pipeline.code import code_digest
from waal.pipeline.digests import checksum, digest, portable
from waal.pipeline.folders import FIRST_STEP, PACKAGE, REPORT_STEP, enclosing_workspace, make_command
from waal.pipeline.output_folder import OutputFolder, Record
from waal.pipeline.plan import Plan, Task
from waal.pipeline.settings import as_written, names_to_keep, value_of
from waal.steps.own_files import contents

_EVERYTHING = {"inputs.title", "inputs.skip", *TOPICS, *(f"{topic}.{BORROWED}" for topic in TOPICS)}


def study_plan(study: Study, chain: Chain | None = None) -> Plan:
    chain, paths = chain or read_chain(study), list(data_files(study.inputs))
    tasks = {step: Task(chain.scripts[step], needs) for step, needs in chain.needs.items()}
    return Plan(tasks, [file for path in paths for file in companions(path)], PACKAGE, matched_names(paths))


def _may_read(chain: Chain, folder: OutputFolder) -> Iterator[tuple[str, str]]:
    """Each step with those that it last read beyond its line. Then, if it has no line, with own steps of lower number."""
    for step in chain.needs:
        record = folder.record(step)
        before: list[str] = record.get("read", []) if step in chain.own else []  # All that an earlier waal stored.
        yield from ((step, each) for each in record.get("also_read", before))
    yield from ((step, each) for step in chain.unlisted for each in chain.own if each < step)


class Freshness:
    """Three things in a step's record say whether its results still stand.

    The `fingerprint` covers the settings that it read, those of the steps before it, and the contents of the data. `read`
    has a digest of each earlier step's results as they were when it read them. A script refuses to build on results for
    which either has changed. The `edition` adds the code: `make` reruns a step with another.
    """

    def __init__(self, study: Study, folder: OutputFolder, named: Mapping[str, Path] | None = None) -> None:
        """`named` are the folders that the user's command gave."""
        self.study, self.folder, self._named = study, folder, named or {}
        self.chain = read_chain(study)
        self.plan = study_plan(study, self.chain).putting_after(_may_read(self.chain, folder))
        self._value, self.code = cache(partial(value_of, study)), cache(self._code)

    @cached_property
    def data(self) -> dict[str, dict[str, Any]]:
        """Size, date and checksum of each data file."""
        return {
            str(path.resolve()): {"bytes": stat.st_size, "modified_ns": stat.st_mtime_ns, "sha256": checksum(path)}
            for path, stat in ((path, path.stat()) for path in self.plan.data_files)
        }

    @cached_property
    def data_contents(self) -> list[str]:
        return [*(self.data[str(path.resolve())]["sha256"] for path in self.plan.data_files), *self.plan.data_names]

    def _code(self, step: str) -> str:
        """Any step from 05 on may run the formula in the script of a method that the study uses."""
        methods = {each.bycatch.method for each in with_its_variants(self.study)}
        formulas = sorted(METHOD_STEPS[each] for each in methods) if "05" in self.with_earlier([step]) else []
        return code_digest(self.chain.scripts[step], [self.chain.scripts[each] for each in formulas])

    def make(self, goal: str = "all") -> str:
        """The command that brings this goal up to date, for a message."""
        return make_command(goal, self._named)

    def with_earlier(self, steps: list[str]) -> list[str]:
        return self.plan.with_earlier(steps)

    def sources(self, step: str) -> list[str]:
        """The steps whose results it needs, or read when it last ran."""
        return list(dict.fromkeys([*self.with_earlier([step])[:-1], *self.folder.record(step).get("read", ())]))

    def settings(self, step: str, names: Iterable[str] | None = None) -> dict[str, Any]:
        """Today's values of these, or else of those that the step read when it last ran."""
        names = self.folder.record(step).get("settings", ()) if names is None else names
        return {name: self._value(name) for name in names}

    def fingerprint(self, step: str, names: Iterable[str] | None = None) -> str:
        earlier = [self.folder.record(need).get("fingerprint") for need in self.plan.tasks[step].needs]
        return digest(step, portable(self.settings(step, names)), [] if earlier else self.data_contents, earlier)

    def _fingerprint_as_stored(self, step: str, record: Record) -> str:
        """Over only those settings and steps that the result depended on when an earlier waal stored it."""
        needs = [need for need in self.plan.tasks[step].needs if need in record.get("read", self.folder.steps())]
        each_file_once = [*(file["sha256"] for file in self.data.values()), *self.plan.data_names]
        contents = [] if needs else self.data_contents if "read" in record else each_file_once
        earlier = [self.folder.record(need).get("fingerprint") for need in needs]
        return digest(step, portable(settings_as_stored(record, self.study)), contents, earlier)

    def edition(self, step: str, names: Iterable[str] | None = None) -> str:
        written = [as_written(self.study, name) for name in self.settings(step, names)]
        return digest(self.code(step), portable([written, self.study.figures]))

    def stamp(self, step: str, read: Iterable[str]) -> Record:
        """For the record of a step that has read these settings. A user's own step may open any YAML file for itself."""
        names = names_to_keep(_EVERYTHING if step in (*self.chain.own, REPORT_STEP) else set(read))
        names = ["inputs", *names] if step == FIRST_STEP else names
        return {
            "fingerprint": self.fingerprint(step, names),
            "edition": self.edition(step, names),
            "settings": self.settings(step, names),
        }

    def results(self, step: str) -> str:
        """A digest of all that the step has stored and said."""
        record = self.folder.record(step)
        return digest([record.get(key) for key in ("status", "checksums", "headlines", "warnings")])

    def is_usable(self, step: str) -> bool:
        record = self.folder.record(step)
        is_older = bool(record) and "also_read" not in record
        fingerprint = self._fingerprint_as_stored(step, record) if is_older else self.fingerprint(step)
        return (
            record.get("fingerprint") == fingerprint
            and all(self.results(earlier) == then for earlier, then in record.get("read", {}).items())
            and all(contents(self.study, kind, name) == then for kind, name, then in record.get("watched", ()))
            and self.folder.is_whole(record)
        )

    def due(self, goals: list[str] | None = None) -> list[str]:
        """Of the goals and the steps that they need, those that are out of date or that come after one which is.

        Left out, the goals are those of a whole run.
        """
        due: list[str] = []
        for step in self.plan.in_turn(goals or self.chain.goals):
            record = self.folder.record(step)
            follows_one = not {*self.plan.tasks[step].needs, *record.get("read", ())}.isdisjoint(due)
            if follows_one or record.get("edition") != self.edition(step) or not self.is_usable(step):
                due.append(step)
        return due

    def is_current(self, step: str) -> bool:
        return step not in self.due([step])

    def has_changed_since(self, step: str) -> bool:
        """Whether its settings, data or script have, or those of a step before it. A newer waal is no such change."""
        read = self.folder.record(step).get("read", ())
        for each in self.with_earlier([step]):
            record = self.folder.record(each)
            if (not record and each not in read) or (each == REPORT_STEP and "read" not in record):
                continue  # A step that has been added since, or a report that did not say what it read.
            script = record.get("script")
            is_edited = script and enclosing_workspace() and script != checksum(self.plan.tasks[each].script)
            if is_edited or not self.is_usable(each):
                return True
        return False
