"""Keeps released import paths working. An old name gives the very module that it moved to."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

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
    "waal.pipeline.folder": "waal.engine.folder",
    "waal.pipeline.messages": "waal.engine.messages",
    "waal.pipeline.runner": "waal.pipeline.script",
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
