"""Keeps released names working, so that no other module has to carry them."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

_GLUE = (
    *("alternatives", "estimates", "hindcast", "inputs", "method", "observers", "pair_bonds", "reporting"),
    *("scenarios", "step", "stored_effort", "stored_runs", "survival", "viability", "writer"),
)
# An old path gives the very module that it moved to.
MOVED = {
    "waal.bycatch.strata": "waal.spatial.tally",
    "waal.demography.age_structured": "waal.demography.tuck.model",
    "waal.demography.hindcast": "waal.demography.tuck.fitting",
    "waal.demography.hindcast_tables": "waal.demography.tuck.tables",
    "waal.demography.pair_bonds": "waal.demography.mills_ryan.model",
    "waal.demography.replicates": "waal.demography.mills_ryan.replicates",
    "waal.demography.viability": "waal.demography.baker_wise.model",
    "waal.demography.viability_study": "waal.demography.baker_wise.analyses",
    "waal.demography.widowing": "waal.demography.mills_ryan.widowing",
    "waal.io.effort.slips": "waal.io.effort.checks",
    "waal.report.page.witnesses": "waal.report.page.independent_estimates",
    "waal.report.page.footing": "waal.report.page.basis",
    "waal.io.tables.totals": "waal.io.tables.margins",
    "waal.io.cuts": "waal.io.fetching",
    "waal.demography.tuck.spread": "waal.demography.tuck.tables",
    "waal.moved": "waal.compat.moved",
    "waal.pipeline.folder": "waal.engine.folder",
    "waal.pipeline.messages": "waal.engine.messages",
    "waal.pipeline.older": "waal.compat.older",
    "waal.pipeline.runner": "waal.pipeline.script",
    "waal.pipeline.steps": "waal.compat.steps",
    "waal.pipeline.unstored": "waal.compat.glue",
    "waal.report.page.sureness": "waal.compat.tally",
    "waal.report.page.sliders": "waal.compat.sliders",
    "waal.report.png": "waal.report.style",
    **{f"waal.pipeline.{name}": f"waal.steps.{name}" for name in _GLUE},
}
# Names that a module no longer has, and where each is now.
RETIRED = {
    "waal.management.fishing": {"month_by_month": "waal.compat.glue:month_by_month"},
    "waal.report.sentences": {"needed_sentences": "waal.compat.glue:needed_sentences"},
    "waal.spatial.tally": {"stratify": "waal.compat.glue:stratify"},
    "waal.fleets": {"spelt_as": "waal.compat.tables:spelt_as"},
    "waal.io.tables.selection": {name: f"waal.compat.tables:{name}" for name in ("filtered", "without_repeats")},
    "waal.io.effort.gears": {"left_out": "waal.compat.tables:left_out"},
    "waal.io.rasters.amounts": {"read_raster": "waal.io.rasters:read_raster"},
    "waal.io.polygons": {"read_range": "waal.io.ranges:read_range"},
    "waal.io.bird_maps": {"with_numbers": "waal.spatial.birds:with_numbers"},
    "waal.management.coverage": {"fishery_chances": "waal.compat.glue:fishery_chances"},
    "waal.engine.scheduler": {"run_script": "waal.engine.runner:run_script"},
    "waal.pipeline.freshness": {"companions": "waal.io.provenance:companions"},
    "waal.pipeline.workspace": {
        name: f"waal.folders:{name}" for name in ("PACKAGE", "shipped", "is_workspace", "script_path")
    },
    "waal.steps.scenarios": {
        "rates_by_region": "waal.compat.glue:rates_by_region",
        "closed_areas": "waal.compat.glue:closed_areas",
        "chosen_estimate": "waal.steps.method:chosen_estimate",
        "monte_carlo_model": "waal.compat.glue:monte_carlo_model",
        "weighing_census": "waal.steps.models:weighing_census",
    },
    "waal.steps.method": {
        "then_and_now": "waal.steps.method:measured_and_recent_mortality",
        **{name: f"waal.compat.glue:{name}" for name in ("rate_table", "rates_by_region")},
    },
    "waal.management.monte_carlo": {"Model": "waal.management.monte_carlo:ColonyModel"},
    "waal.management.closures": {"Plan": "waal.management.closures:ClosurePlan"},
    "waal.demography.mills_ryan.model": {"Birds": "waal.demography.mills_ryan.model:Individuals"},
    "waal.report.page.answers": {
        "recent_deaths": "waal.report.page.findings:recent_deaths",
        "region_label": "waal.report.style:region_label",
    },
    "waal.report.page.summary": {"then_and_now": "waal.report.page.summary:period_sentences"},
    "waal.report.page.basis": {"footing": "waal.report.page.basis:basis_sentences"},
    "waal.survival.fit_tests": {
        "fit_tests": "waal.survival.fit_tests:goodness_of_fit",
        "fit_tests_by_group": "waal.survival.fit_tests:goodness_of_fit_by_group",
    },
}


def _retired(module: str, name: str) -> Any:
    if name not in RETIRED[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return resolve_name(RETIRED[module][name])


class _WithRetiredNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_retired, module.__name__)
        super().exec_module(module)


class MovedModules(MetaPathFinder):
    def find_spec(self, fullname: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if fullname in RETIRED and (spec := PathFinder.find_spec(fullname, path)):
            spec.loader = _WithRetiredNames(fullname, str(spec.origin))
            return spec
        return ModuleSpec(fullname, self) if fullname in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
