"""How the releases described and ran their steps."""

from dataclasses import dataclass
from functools import cache

from waal.config.bycatch import METHOD_STEPS
from waal.config.study import Study
from waal.pipeline.chain import CHOSEN_METHOD, step_scripts, written_needs
from waal.pipeline.digests import checksum, digest, library_digest
from waal.pipeline.folders import REPORT_STEP, SCRIPTS, shipped
from waal.pipeline.freshness import Freshness
from waal.pipeline.output_folder import OutputFolder
from waal.pipeline.plan import Plan
from waal.pipeline.whole_run import run_all


@dataclass(frozen=True)
class StepSpec:
    script: str
    after: tuple[str, ...]
    settings: tuple[str, ...] = ()
    if_given: tuple[str, ...] = ()
    beside: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.script.removesuffix(".py")

    def needs(self, study: Study) -> list[str]:
        return [METHOD_STEPS[study.bycatch.method] if step == CHOSEN_METHOD else step for step in self.after]


_NEEDS = written_needs(shipped() / "Makefile", list(step_scripts()))
_NEEDS[REPORT_STEP] = [step for step in SCRIPTS if step != REPORT_STEP]
STEPS = {step: StepSpec(name, tuple(_NEEDS.get(step, ()))) for step, name in SCRIPTS.items()}


def run_named(freshness: Freshness, named: list[str], flags: list[str]) -> None:
    run_all(freshness, flags, True, named, always=True)


class PlanFreshness(Freshness):
    """For a plan that lists each step's settings itself."""

    def __init__(self, plan: Plan, folder: OutputFolder) -> None:
        self.plan, self.folder, self._named, self.code = plan, folder, {}, cache(self.edition)

    def settings(self, step: str, names: object = None) -> dict:
        return self.plan.tasks[step].settings

    def edition(self, step: str, names: object = None) -> str:
        return digest(library_digest(self.plan.library), checksum(self.plan.tasks[step].script))

    def stamp(self, step: str, read: object) -> dict:
        return {"fingerprint": self.fingerprint(step), "edition": self.edition(step), "settings": self.settings(step)}
