"""The table of steps that the releases had. It is now made from the shipped Makefile."""

from dataclasses import dataclass

from waal.config.bycatch import METHOD_STEPS
from waal.config.study import Study
from waal.folders import REPORT_STEP, SCRIPTS, shipped
from waal.pipeline.chain import CHOSEN_METHOD, step_scripts, written_needs
from waal.pipeline.freshness import setting_names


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
STEPS = {step: StepSpec(name, tuple(_NEEDS.get(step, ())), setting_names(step)) for step, name in SCRIPTS.items()}
