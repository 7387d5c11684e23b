"""A study as a plan for the engine: what each step's results depend on, besides the results that it reads."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from waal.compat.older import fingerprint_as_stored
from waal.config.bycatch import METHOD_STEPS
from waal.config.overrides import reference_models, variants
from waal.config.study import TOPICS, Study
from waal.engine.folder import OutputFolder, Record
from waal.engine.freshness import PlanFreshness, checksum
from waal.engine.plan import Plan, Task
from waal.folders import FIRST_STEP, PACKAGE, REPORT_STEP, SCRIPTS, enclosing_workspace, make_command
from waal.io.provenance import companions, data_files, matched_names
from waal.pipeline.chain import Chain, read_chain
from waal.pipeline.own_modules import own_modules
from waal.steps.own_files import contents

_RATES = ("bycatch.bpue_per_1000_hooks", "bycatch.bpue_source", "bycatch.north_limit")
_CRYPTIC = "bycatch.cryptic_multiplier"
_WINDOWS = ("bycatch.vital_rate_years", "bycatch.scenario_years")
_VARIED = ("alternatives", "bycatch", "calibration", "regions", "review")
_ROLES = ("demography.stages", "demography.first_year")
# Whole YAML files, or keys in them, beyond those of the steps before. Any other step depends on all the YAML.
SETTINGS = {
    "00": ("inputs",),
    "01": ("bycatch.north_limit",),
    "02": (),
    "03": (*_RATES, _CRYPTIC),
    "03b": (*_RATES, _CRYPTIC),
    "03c": (*_RATES, "bycatch.other_north_limits", "bycatch.published_estimate", _CRYPTIC),
    "04": (*_RATES, "bycatch.regional_allocation", "regions", "review", _CRYPTIC),
    "04b": (),
    "04c": ("calibration", "regions", "review", "bycatch.is_calibrated", _CRYPTIC),
    "05": ("demography", *_WINDOWS),
    "05b": ("bycatch.published_estimate",),
    "06": ("scenarios", "regions"),
    "06b": (*_VARIED, "scenarios.limits", "scenarios.strata_cuts", "uncertainty.block_degrees"),
    "07": ("uncertainty", "scenarios", *_VARIED),
    "07b": (),
    "08": ("hindcast", *_ROLES, "hindcast_groups"),
    "09": ("pair_bonds",),
    "10": ("survival", "regions", "bycatch.north_limit", *_ROLES),
    "11": ("viability",),
}
# Keys that change only a step's words. They run it again, but a script may build on its results meanwhile.
_WORDING = {
    **dict.fromkeys(("03", "03b", "03c", "04b", "04c"), ("bycatch.method", "bycatch.bpue_source", *_WINDOWS)),
    **dict.fromkeys(("05b", "06"), ("alternatives.has_reference_set",)),
}


def setting_names(step: str) -> tuple[str, ...]:
    return SETTINGS.get(step, tuple(TOPICS))


@lru_cache(128)
def _parsed(source: bytes) -> tuple[str, frozenset[str]]:
    """A script without its comments and layout, and the attributes that it names. A faulty one says so when it runs."""
    with suppress(SyntaxError, ValueError):
        tree = ast.parse(source)
        return ast.dump(tree), frozenset(node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute))
    return "", frozenset()


def _settings(step: str, study: Study, alternative_files: list) -> dict[str, Any]:
    settings = {name: attrgetter(name)(study) for name in setting_names(step)}
    if step == FIRST_STEP:
        settings["inputs"] = study.inputs.model_copy(update={"title": None})  # Only the report shows it.
    if "alternatives" in settings:
        settings["alternative files"] = alternative_files
    return settings


def _as_written(step: str, study: Study) -> list:
    """The step's own YAML files. A step may be skipped for lack of one, or warn of a key that only repeats its default."""
    topics = [name for name in setting_names(step) if name in study.files and name != "inputs"]
    return [(study.is_borrowed(topic), study.files[topic].values) for topic in topics]


def _unlisted_settings(step: str, study: Study, script: Path) -> dict[str, Any]:
    """Settings that a script names, as an edited one may, and that are not in its list."""
    named = _parsed(script.read_bytes())[1]
    in_part = {name.partition(".")[0] for name in setting_names(step)} | {"inputs"}
    found = {}
    for topic in sorted(named & TOPICS.keys()):
        found[topic] = {key: value for key, value in getattr(study, topic) if topic not in in_part or key in named}
    return found


def _code(script: Path, chain: Chain, methods: list[str]) -> list[str]:
    """Other code of the user's that a step may run: the scripts of these methods, and the modules that any imports."""
    formulas = [chain.scripts[METHOD_STEPS[method]] for method in methods]  # type: ignore[index]
    modules = [module for each in (script, *formulas) for module in own_modules(each)]
    return [*map(checksum, modules), *(_parsed(each.read_bytes())[0] for each in formulas)]


def study_plan(study: Study, chain: Chain | None = None) -> Plan:
    chain = chain or read_chain(METHOD_STEPS[study.bycatch.method])
    others = [variant.study for variant in (*variants(study).values(), *reference_models(study).values())]
    own = list(data_files(study.inputs))
    only_theirs = list(dict.fromkeys(path for other in others for path in data_files(other.inputs) if path not in own))
    alternative_files = [[checksum(file) for file in companions(path)] for path in only_theirs]
    alternative_files.append(matched_names(only_theirs))
    tasks = {}
    for step, needs in chain.needs.items():
        script = chain.scripts[step]
        listed_as = step if script.name == SCRIPTS.get(step) else script.name
        settings = _settings(listed_as, study, alternative_files)
        uses_method = others if "alternatives" in settings else []
        uses_method = [study, *uses_method] if "05" in (step, *needs) else uses_method
        methods = sorted({str(each.bycatch.method) for each in uses_method})
        unlisted, code = _unlisted_settings(listed_as, study, script), _code(script, chain, methods)
        wording = [attrgetter(name)(study) for name in _WORDING.get(listed_as, ())]
        extras = _as_written(listed_as, study), unlisted, code, study.figures, wording
        tasks[step] = Task(script, needs, settings, extras=extras)
    return Plan(tasks, [file for path in own for file in companions(path)], PACKAGE, matched_names(own))


def _may_read(chain: Chain, folder: OutputFolder) -> Iterator[tuple[str, str]]:
    """Each step with those that it last read beyond its line. Then, if it has no line, with own steps of lower number."""
    own = sorted(step for step, script in chain.scripts.items() if script.name != SCRIPTS.get(step))
    for step in chain.scripts:
        record = folder.record(step)
        before: list[str] = record.get("read", []) if step in own else []  # All that an earlier waal stored.
        yield from ((step, each) for each in record.get("also_read", before))
    yield from ((step, each) for step in chain.unlisted for each in own if each < step)


class Freshness(PlanFreshness):
    """Whether each step's stored results are those of the study as it now stands."""

    def __init__(self, study: Study, folder: OutputFolder, named: Mapping[str, Path] | None = None) -> None:
        """`named` are the folders that the user's command gave."""
        self.study, self._named = study, named or {}
        self.chain = read_chain(METHOD_STEPS[study.bycatch.method])
        super().__init__(study_plan(study, self.chain).putting_after(_may_read(self.chain, folder)), folder)

    def make(self, goal: str = "all") -> str:
        return make_command(goal, self._named)

    def is_usable(self, step: str) -> bool:
        watched = self.folder.record(step).get("watched", ())
        return super().is_usable(step) and all(contents(self.study, kind, name) == then for kind, name, then in watched)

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

    def has_same_settings(self, step: str, record: Record) -> bool:
        if super().has_same_settings(step, record):
            return True
        is_older = bool(record) and "also_read" not in record
        return is_older and record.get("fingerprint") == fingerprint_as_stored(step, self.study, self)
