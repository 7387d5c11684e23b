"""The rules of a Makefile, as far as they order the steps. Any other name in one is make's business."""

import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

CHOSEN_METHOD = "$(METHOD)"
_RULE = re.compile(r" *([^\t:=#]+):([^=#;]*)([#;].*)?")
_ASKING = "WAAL_ASKS_MAKE"


@dataclass(frozen=True)
class Rule:
    place: str
    targets: list[str]
    prerequisites: list[str]
    has_recipe: bool


def _rules(text: str, makefile: Path) -> Iterator[Rule]:
    """Those outside any conditional, since only make can tell which branch holds."""
    lines, depth = text.splitlines(), 0
    numbered = enumerate(lines, 1)
    for first, line in numbered:
        last = first
        while line.endswith("\\") and last < len(lines):
            last, more = next(numbered)
            line = f"{line[:-1]} {more}"
        depth += bool(re.match(r" *(ifn?def|ifn?eq|define)\b", line)) - bool(re.match(r" *(endif|endef)\b", line))
        if not depth and (match := _RULE.fullmatch(line)):
            has_recipe = (match[3] or "").startswith(";") or "".join(lines[last : last + 1]).startswith("\t")
            yield Rule(f"{makefile}, line {first}", match[1].split(), match[2].split(), has_recipe)


def written_rules(makefile: Path) -> list[Rule]:
    return list(_rules(makefile.read_text("utf-8-sig", "replace"), makefile)) if makefile.is_file() else []


def _as_make_lists(makefile: Path, *variables: str) -> str:
    """When make started this process: its rules, with includes, conditionals and variables worked out. Else empty."""
    if "MAKELEVEL" in os.environ and _ASKING not in os.environ and makefile.is_file():
        # The goal is a file that is there, so nothing is built. The word stands in for the step that METHOD names.
        options = "--print-data-base", "--question", "--no-builtin-rules", "METHOD=@method", *variables
        environment = os.environ | {_ASKING: "1"}  # The Makefile may itself call waal as it is read.
        with suppress(OSError):
            listed = subprocess.run(
                ["make", *options, makefile.name], cwd=makefile.parent, env=environment, capture_output=True
            )
            if listed.returncode in (0, 1):
                return listed.stdout.decode("utf-8", "replace").replace("@method", CHOSEN_METHOD)
    return ""


def rules_in_force(makefile: Path) -> list[Rule]:
    listed = _as_make_lists(makefile)
    return list(_rules(listed, makefile)) if listed else written_rules(makefile)


def is_only_on_the_way(step: str, goals: str, makefiles: str) -> bool:
    """Whether make has come to this step for nothing but later steps, which will see to it themselves in one process.

    `goals` and `makefiles` are make's own lists. Any doubt gives False.
    """
    if step in goals.split() or not goals:
        return False
    listed = _as_make_lists(Path("Makefile"), f"MAKECMDGOALS={goals}")
    read = re.search(r"^MAKEFILE_LIST :=(.*)", listed, re.M)
    if not read or read[1].split() != makefiles.split():
        return False
    others = [entry for entry in listed.split("\n\n") if "--for-make" not in entry]
    rules = [rule for entry in others for rule in _rules(entry, Path()) if rule.targets != [".PHONY"]]
    return not any(name in (step, CHOSEN_METHOD) for rule in rules for name in rule.prerequisites)
