"""The steps, and what each one's results depend on."""

from dataclasses import dataclass

from waal.config.bycatch import METHOD_STEPS
from waal.config.study import Study

CHOSEN_METHOD = "the step named by `method`"
_RATES = ("bycatch.bpue_per_1000_hooks", "bycatch.bpue_source", "bycatch.north_limit")
_CRYPTIC = ("bycatch.cryptic_multiplier",)
_WINDOWS = ("bycatch.vital_rate_years", "bycatch.scenario_years")
_ROLES = ("demography.stages", "demography.first_year")


@dataclass(frozen=True)
class StepSpec:
    """`settings` are whole YAML files, or keys in them. Step 00 holds all of inputs.yaml for the others.

    Keys in `if_given` count only where a study sets them, so that results stored before they existed stay usable.
    Steps in `beside` are among those that it comes after, but it reads nothing that they write.
    """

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


STEPS = {
    spec.script.partition("_")[0]: spec
    for spec in (
        StepSpec("00_prepare_inputs.py", (), ("inputs",)),
        StepSpec("01_overlap.py", ("00",), ("bycatch.north_limit",)),
        StepSpec("02_population_proportions.py", ("00",)),
        StepSpec("03_bycatch_overlap.py", ("00",), _RATES, _CRYPTIC),
        StepSpec("03b_bycatch_catchability.py", ("00",), _RATES, _CRYPTIC),
        StepSpec(
            "03c_bycatch_local_share.py",
            ("00",),
            (*_RATES, "bycatch.other_north_limits", "bycatch.published_estimate"),
            _CRYPTIC,
        ),
        StepSpec("04_bpue_review.py", ("00",), (*_RATES, "bycatch.regional_allocation", "regions", "review"), _CRYPTIC),
        StepSpec("04b_bycatch_regional.py", ("04",)),
        StepSpec(
            "04c_bycatch_calibrated.py",
            ("00",),
            ("calibration", "regions", "review", "bycatch.is_calibrated", *_CRYPTIC),
        ),
        StepSpec("05_projection.py", ("00", CHOSEN_METHOD), ("demography",), _WINDOWS),
        StepSpec("05b_years.py", ("05",), ("bycatch.published_estimate",)),
        StepSpec("06_scenarios.py", ("05",), ("scenarios", "regions")),
        StepSpec(
            "06b_alternatives.py",
            ("05",),
            ("alternatives", "bycatch", "calibration", "regions", "review", "scenarios.limits"),
        ),
        StepSpec("07_uncertainty.py", ("06",), ("uncertainty",), beside=("06",)),
        StepSpec("08_hindcast.py", ("03c",), ("hindcast", *_ROLES), ("hindcast_groups",)),
        StepSpec("09_pair_bonds.py", ("06",), ("pair_bonds",)),
        StepSpec("10_survival.py", ("00",), ("survival", "regions", "bycatch.north_limit", *_ROLES)),
        StepSpec("11_viability.py", ("05",), ("viability",)),
    )
}
STEPS["12"] = StepSpec("12_report.py", tuple(STEPS), ("bycatch.method",))
