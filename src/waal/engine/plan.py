"""What the engine is told about a run."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Task:
    """One script, the steps whose results it reads, and the settings that its own depend on."""

    script: Path
    needs: list[str]
    settings: dict[str, Any]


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
