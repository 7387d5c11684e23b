"""What the terminal shows of a whole run."""

import sys

from waal.errors import joined
from waal.pipeline.freshness import Freshness
from waal.pipeline.messages import print_warning
from waal.pipeline.scheduler import Outcome


class Terminal:
    """A line for each step, or all that it printed if `verbose`; and at the end, one warning of each kind."""

    def __init__(self, freshness: Freshness, count: int, verbose: bool) -> None:
        self._folder, self._count, self._verbose = freshness.folder, count, verbose
        self._scripts = freshness.chain.scripts
        self._done, self._status = 0, ""
        self._warnings: dict[str, list[str]] = {step: [] for step in freshness.plan.tasks}

    def show_under_way(self, steps: list[str]) -> None:
        """A line that the next one replaces, on a terminal only."""
        if sys.stdout.isatty():
            status = f"Running {', '.join(steps)} ..." if steps else ""
            print(f"\r{' ' * len(self._status)}\r{status}", end="", flush=True)
            self._status = status

    def show(self, outcome: Outcome) -> None:
        self.show_under_way([])
        self._done += 1
        if not self._verbose and not outcome.failure:
            record = self._folder.record(outcome.step)
            skipped = f": {record['headlines'][0]}" if record.get("status") == "skipped" else ""
            print(f"[{self._done:>2}/{self._count}] {self._scripts[outcome.step].stem}{skipped}")
        print(outcome.printed, end="", flush=True)
        for line in outcome.complained.splitlines():
            if line.startswith("Warning: "):
                self._warnings[outcome.step].append(line.removeprefix("Warning: "))
            else:
                print(line, file=sys.stderr, flush=True)

    def show_warnings(self) -> None:
        self.show_under_way([])
        sys.stdout.flush()
        for warning in joined(warning for own in self._warnings.values() for warning in own):
            print_warning(warning)
