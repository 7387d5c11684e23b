"""The steps that a folder has, and their order, which is read from lines of its Makefile such as `05b 06: 05`."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from waal.compat.older import as_meant, first_release_checksums, report_needs
from waal.config.bycatch import METHOD_STEPS
from waal.config.study import Study
from waal.errors import Faults, StudyError, located, require_known, suggestion
from waal.pipeline.folders import FIRST_STEP, REPORT_STEP, SCRIPTS, YIELDING_STEPS, script_path, shipped, workspace
from waal.pipeline.links import reachable
from waal.pipeline.makefile import CHOSEN_METHOD, Rule, rules_in_force, written_rules
from waal.pipeline.renewal import ever_copied

_NUMBER = r"\d+[a-z]*"


@dataclass(frozen=True)
class Chain:
    """Each step's script and the steps that it needs, in an order that they can run in. `strays` are no step's script.

    `own` are the user's own steps, and `unlisted` those of them that have no line. `left_out` says why each step that
    the study does without is not run.
    """

    scripts: dict[str, Path]
    needs: dict[str, list[str]]
    strays: list[Path]
    own: list[str]
    unlisted: list[str]
    left_out: dict[str, str]

    @property
    def goals(self) -> list[str]:
        """Those of a whole run: the report and the user's own steps. With no report, they are all the steps."""
        return [step for step in self.needs if step in (REPORT_STEP, *self.own) or REPORT_STEP in self.left_out]


def step_of(script: Path) -> str:
    return script.name.partition("_")[0]


def _numbered_scripts() -> list[Path]:
    return [path for path in sorted(workspace().glob("scripts/*_*.py")) if re.fullmatch(_NUMBER, step_of(path))]


def step_scripts() -> dict[str, Path]:
    """The shipped steps, and the user's own: every other numbered script that calls `run_step`."""
    own: dict[str, Path] = {}
    for path in _numbered_scripts():
        step = step_of(path)
        is_free = step not in SCRIPTS or (step in YIELDING_STEPS and path.name != SCRIPTS[step])
        if is_free and b"run_step" in path.read_bytes():
            if step in own:
                raise StudyError(f"{own[step]} and {path} are both step {step}. Give one of them another number.")
            own[step] = path
    return {step: script_path(step) for step in SCRIPTS} | own


def _needs(rules: list[Rule], steps: list[str]) -> dict[str, list[str]]:
    """What these rules say that each step needs. A step with no rule, or that needs only make's own things, is left out."""
    needs: dict[str, list[str]] = {}
    for rule in rules:
        earlier = [name for name in rule.prerequisites if name in (*steps, CHOSEN_METHOD)]
        if earlier or not (rule.prerequisites or rule.has_recipe):
            for step in set(rule.targets).intersection(steps):
                needs.setdefault(step, []).extend(earlier)
    return needs


def written_needs(makefile: Path, steps: list[str]) -> dict[str, list[str]]:
    return _needs(written_rules(makefile), steps)


def _with_earlier(steps: Iterable[str], needs: dict[str, list[str]]) -> set[str]:
    return reachable(steps, lambda step: needs.get(step, ()))


def _in_order(needs: dict[str, list[str]]) -> list[str]:
    """By number, as far as their needs allow."""
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        raise StudyError(
            f"{workspace() / 'Makefile'}: the steps go round in a circle: {' -> '.join(error.args[1])}. A step of your "
            "own comes after step 11 unless it has a line, such as `13: 00`."
        ) from None
    order: list[str] = []
    while left := needs.keys() - order:
        order.append(min(step for step in left if left.isdisjoint(needs[step])))
    return order


def _left_out(study: Study, scripts: dict[str, Path]) -> dict[str, str]:
    """A shipped script that the folder once had has been deleted. One that it never had is newer than the folder."""
    had = {*ever_copied(workspace()), *first_release_checksums()}
    left_out = {
        step: f"scripts/{script.name} has been deleted"
        for step, script in scripts.items()
        if not (workspace() / "scripts" / script.name).is_file()
        and (f"scripts/{script.name}" in had or not script.is_file())
    }
    for step in study.inputs.skip:
        with located(study.place("inputs", "skip")):
            require_known("step to skip called", step, scripts)
        left_out[step] = f"`skip` says so, in {study.place('inputs', 'skip')}"
    return left_out


def _refuse_gaps(needs: dict[str, list[str]], left_out: dict[str, str]) -> None:
    faults = Faults()
    for step, why in left_out.items():
        if later := [each for each in needs if each not in left_out and step in _with_earlier([each], needs)]:
            back = "Take it off the list" if "`skip`" in why else "Put it back with `waal upgrade`"
            faults.append(
                f"step {step} is left out, since {why}. It is needed by {', '.join(later)}. {back}, or skip "
                f"{'those' if len(later) > 1 else 'that'} too."
            )
    faults.raise_any()


def _reported(needs: dict[str, list[str]], written: dict[str, list[str]], shipped_steps: set[str]) -> set[str]:
    """The steps on the report's line and those that they need; and any newer than the Makefile that need no others."""
    line = [*needs[REPORT_STEP], *report_needs()]
    reported = (_with_earlier(line, needs) | _with_earlier(line, written)) & needs.keys()
    for step in sorted(shipped_steps - _with_earlier(written, written) - {REPORT_STEP}):
        if reported.issuperset(needs[step]):
            reported.add(step)
    return reported


def read_chain(study: Study) -> Chain:
    """The chain of the folder being worked in. A shipped step that has no line there takes the shipped one."""
    scripts, method = step_scripts(), METHOD_STEPS[study.bycatch.method]
    own = {step for step, script in scripts.items() if script.name != SCRIPTS.get(step)}
    usual = written_needs(shipped() / "Makefile", list(scripts))
    written = _needs(rules_in_force(workspace() / "Makefile"), list(scripts))
    unlisted = [step for step in sorted(own) if written.get(step) in (None, usual.get(step))]
    needs = {}
    for step, earlier in (dict.fromkeys(scripts, list[str]()) | usual | as_meant(written, CHOSEN_METHOD)).items():
        earlier = earlier or ([] if step == FIRST_STEP else [FIRST_STEP])
        needs[step] = [method if each == CHOSEN_METHOD else each for each in earlier]

    left_out = _left_out(study, scripts)
    reported = _reported(needs, written, scripts.keys() - own)
    needs |= {step: list(reported - {*own, *left_out}) for step in unlisted}
    _refuse_gaps(needs | {REPORT_STEP: report_needs()}, left_out)
    reported |= {step for step in own if _with_earlier([step], needs) <= reported | own}
    needs[REPORT_STEP] = list(reported - left_out.keys())
    needs = {step: sorted(set(earlier)) for step, earlier in needs.items() if step not in left_out}

    known = {*SCRIPTS.values(), *(script.name for script in scripts.values())}
    strays = [path for path in _numbered_scripts() if path.name not in known]
    return Chain(scripts, {step: needs[step] for step in _in_order(needs)}, strays, sorted(own), unlisted, left_out)


def why_not_run(stray: Path) -> str:
    step = step_of(stray)
    if step not in SCRIPTS:
        return f"{stray} is not run, since it does not call `run_step`."
    return (
        f"{stray} is not run: step {step} is {script_path(step)}. To make it a step of its own, give it a free number, "
        "both in its name and in `run_step`."
    )


def likely_slips(chain: Chain) -> Iterator[str]:
    """Scripts that are not run, and names in the Makefile that look like a step's. Neither is, if it has a recipe there."""
    rules = written_rules(workspace() / "Makefile")
    with_recipe = {target for rule in rules if rule.has_recipe for target in rule.targets}
    for stray in chain.strays:
        if step_of(stray) in SCRIPTS or step_of(stray) not in with_recipe:
            yield why_not_run(stray)
    for rule in rules:
        for name in (*rule.targets, *rule.prerequisites):
            if re.fullmatch(r"\d\d?[A-Za-z]?", name) and name not in (*chain.scripts, *with_recipe):
                hint = suggestion(f"0{name}" if f"0{name}" in chain.scripts else name, chain.scripts)
                yield f"{rule.place}: no script in scripts/ is step '{name}', so it was passed over. {hint}"
