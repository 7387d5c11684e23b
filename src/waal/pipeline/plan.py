"""The steps of a run, and their order."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Task:
    """One script, and the steps whose results it reads. It does not wait for any of those in `beside`.

    It runs `after` some others that it does not need, since it may read their results.
    """

    script: Path
    needs: list[str]
    settings: dict[str, Any] = field(default_factory=dict)
    beside: tuple[str, ...] = ()
    after: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    """`tasks` are by step, in an order that they can run in. The first reads `data_files`; all use `library`.

    `data_names` are those of files whose name is itself data.
    """

    tasks: dict[str, Task]
    data_files: list[Path]
    library: Path
    data_names: list[str] = field(default_factory=list)

    def with_earlier(self, steps: list[str]) -> list[str]:
        """These steps and all that they need, in order."""
        wanted = set(steps)
        for step in reversed(self.tasks):
            if step in wanted:
                wanted.update(self.tasks[step].needs)
        return [step for step in self.tasks if step in wanted]

    def waits_for(self, step: str) -> list[str]:
        return [earlier for earlier in self.with_earlier([step])[:-1] if earlier not in self.tasks[step].beside]

    def in_turn(self, steps: list[str]) -> list[str]:
        """These steps and all that they run after, each after its own."""
        order: dict[str, None] = {}

        def place(step: str) -> None:
            if step not in order:
                for earlier in (*self.tasks[step].needs, *self.tasks[step].after):
                    place(earlier)
                order[step] = None

        for step in self.with_earlier(steps):
            place(step)
        return list(order)

    def putting_after(self, pairs: Iterable[tuple[str, str]]) -> "Plan":
        """With the first step of each pair after the second, unless that would go round in a circle."""
        plan = replace(self, tasks=dict(self.tasks))
        for step, earlier in pairs:
            if {step, earlier} <= plan.tasks.keys() and step not in plan.in_turn([earlier]):
                plan.tasks[step] = replace(plan.tasks[step], after=(*plan.tasks[step].after, earlier))
        return plan
