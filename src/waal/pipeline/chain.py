"""The steps that a folder has, and their order, which is read from lines of its Makefile such as `05b 06: 05`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from waal.compat.older import as_meant
from waal.errors import StudyError, suggestion
from waal.folders import FIRST_STEP, REPORT_STEP, SCRIPTS, YIELDING_STEPS, script_path, shipped, workspace
from waal.pipeline.makefile import CHOSEN_METHOD, Rule, rules_in_force, written_rules

_NUMBER = r"\d+[a-z]*"


@dataclass(frozen=True)
class Chain:
    """Each step's script and the steps that it needs, in an order that they can run in. `strays` are no step's script.

    `unlisted` are the user's own steps that have no line.
    """

    scripts: dict[str, Path]
    needs: dict[str, list[str]]
    strays: list[Path]
    unlisted: list[str]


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


def _after(step: str, needs: dict[str, list[str]]) -> set[str]:
    """The step, and all that come after it."""
    found = {step}
    while more := {later for later, earlier in needs.items() if found.intersection(earlier)} - found:
        found |= more
    return found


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


def read_chain(method_step: str) -> Chain:
    """The chain of the folder being worked in. A shipped step that has no line there takes the shipped one."""
    scripts = step_scripts()
    usual = written_needs(shipped() / "Makefile", list(scripts))
    written = as_meant(_needs(rules_in_force(workspace() / "Makefile"), list(scripts)), CHOSEN_METHOD)
    needs, unlisted = {}, []
    for step, script in scripts.items():
        if script.name == SCRIPTS.get(step):
            earlier = written.get(step, usual.get(step, []))
        elif step in written and written[step] != usual.get(step):
            earlier = written[step]
        else:
            unlisted.append(step)
            earlier = [each for each, name in SCRIPTS.items() if each != REPORT_STEP and scripts[each].name == name]
        if not earlier and step != FIRST_STEP:
            earlier = [FIRST_STEP]
        needs[step] = sorted({method_step if each == CHOSEN_METHOD else each for each in earlier})
    needs[REPORT_STEP] = sorted(scripts.keys() - _after(REPORT_STEP, needs))
    known = {*SCRIPTS.values(), *(script.name for script in scripts.values())}
    strays = [path for path in _numbered_scripts() if path.name not in known]
    return Chain(scripts, {step: needs[step] for step in _in_order(needs)}, strays, unlisted)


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
