"""The YAML files that make up a study, and the model of each."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from waal.config.alternatives import Alternatives
from waal.config.base import Section
from waal.config.bycatch import Bycatch
from waal.config.calibration import Calibration
from waal.config.demography import Demography
from waal.config.downloads import Downloads
from waal.config.figures import Figures
from waal.config.hindcast import Hindcast
from waal.config.inputs import Inputs
from waal.config.pair_bonds import PairBonds
from waal.config.regions import Regions
from waal.config.review import Review
from waal.config.scenarios import Scenarios
from waal.config.survival import Survival
from waal.config.uncertainty import Uncertainty
from waal.config.viability import Viability
from waal.config.watching import BORROWED, note
from waal.config.yaml_file import YamlFile

TOPICS: dict[str, type[Section]] = {
    "inputs": Inputs,
    "bycatch": Bycatch,
    "regions": Regions,
    "review": Review,
    "demography": Demography,
    "scenarios": Scenarios,
    "uncertainty": Uncertainty,
    "hindcast": Hindcast,
    "pair_bonds": PairBonds,
    "survival": Survival,
    "viability": Viability,
    "calibration": Calibration,
    "alternatives": Alternatives,
    "downloads": Downloads,
    "figures": Figures,
}
# These name a study's own fleets and files, so a study that lacks one takes the model's defaults, not another's file.
OWN_TOPICS = ("calibration", "alternatives", "downloads")

ALBATROSS_STAGES = {"J2", "J3", "Imm4", "Imm5", "PB", "IS", "IF", "ES", "EF", "ENB", "Sabb"}


@dataclass(frozen=True)
class Study:
    folder: Path
    data_dir: Path
    files: dict[str, YamlFile]
    inputs: Inputs
    bycatch: Bycatch
    regions: Regions
    review: Review
    demography: Demography
    scenarios: Scenarios
    uncertainty: Uncertainty
    hindcast: Hindcast
    pair_bonds: PairBonds
    survival: Survival
    viability: Viability
    calibration: Calibration = field(default_factory=Calibration)
    alternatives: Alternatives = field(default_factory=Alternatives)
    downloads: Downloads = field(default_factory=Downloads)
    figures: Figures = field(default_factory=Figures)
    # Those of its own folder, and of the studies that it is based on, that are of the same species.
    own_folders: list[Path] = field(default_factory=list)
    # The topics in which the life cycle has filled gaps, as they were before that.
    as_given: dict[str, Any] = field(default_factory=dict)

    def states(self, topic: str, *keys: str) -> bool:
        """Whether a setting is written in a file of the study's own species."""
        origin = self.files[topic].origin(*keys) if topic in self.files else None
        return origin is not None and origin.parent in (self.own_folders or [self.folder])

    def is_borrowed(self, topic: str) -> bool:
        """Whether the study lacks this topic's file and uses the default one."""
        note(f"{topic}.{BORROWED}")
        return (
            topic in self.files and self.files[topic].path.parent != self.folder and not self.files[topic].is_inherited
        )

    @property
    def borrowed_files(self) -> list[str]:
        unused = ["figures", *filter(self.why_not_inherited, ("hindcast", "pair_bonds"))]
        return [f"{topic}.yaml" for topic in TOPICS if self.is_borrowed(topic) and topic not in unused]

    @property
    def is_another_species(self) -> bool:
        """Whether the life cycle has other stages than the wandering albatross's."""
        return set(self.demography.stages) != ALBATROSS_STAGES

    @property
    def has_bird_islands_vital_rates(self) -> bool:
        """Whether demography.yaml's `source` names Bird Island, though the colony is another."""
        return "Bird Island" in self.demography.source and "bird island" not in self.inputs.colony.name.lower()

    def why_not_inherited(self, topic: str) -> str:
        """Why a step must not run on the default file of this topic. Empty if it may."""
        is_another = self.is_another_species or (topic == "pair_bonds" and not self.demography.is_biennial)
        if not (is_another and self.is_borrowed(topic)):
            return ""
        return f"the study has a life cycle of its own but no {topic}.yaml, and the default one is the wandering albatross's."

    def place(self, topic: str, *keys: str | int) -> str:
        return self.files[topic].place(*keys) if topic in self.files else f"{topic}.yaml"

    @property
    def optimum_note(self) -> str:
        """For PBR and PST, if their survival is the life cycle's."""
        if self.demography.takes_wandering_defaults or self.states("scenarios", "limits", "optimal_adult_survival"):
            return ""
        return "That survival is the life cycle's own, which may be under the optimum, so the limit may be too high"

    @property
    def rate_unit(self) -> str:
        return self.calibration.beta_unit if self.bycatch.is_calibrated else "birds per 1000 hooks"

    @property
    def hindcast_groups(self) -> tuple[Calibration, Regions] | None:
        """What says which hooks share a catchability in the hindcast, if that goes by group."""
        return (self.calibration, self.regions) if self.hindcast.catchability == "by_group" else None

    @property
    def has_mitigation_in_use(self) -> bool:
        of_groups = [group.mitigation_in_use for group in self.calibration.groups.values()]
        return any([*of_groups, *self.bycatch.mitigation_in_use.values()])

    @property
    def global_rates(self) -> dict[str, float]:
        """The observed BPUE per 1000 hooks of each fishery that has effort."""
        return {name: self.bycatch.bpue_per_1000_hooks[name] for name in self.inputs.fisheries}

    @property
    def vital_rate_years(self) -> tuple[int, int]:
        return self.bycatch.vital_rate_years or self.inputs.years

    @property
    def scenario_years(self) -> tuple[int, int]:
        return self.bycatch.scenario_years or self.inputs.years
