"""Keeps the released names of moved.toml working, so that no other module has to carry them."""

import sys
import tomllib
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

_LISTED = tomllib.loads(Path(__file__).with_name("moved.toml").read_text("utf-8"))
MOVED: dict[str, str] = _LISTED["modules"]
RETIRED: dict[str, dict[str, str]] = _LISTED["names"]


def _add_retired_names(module: ModuleType) -> None:
    retired, front = RETIRED[module.__name__], vars(module).get("__getattr__")

    def look_up(name: str) -> Any:
        if name in retired:
            return resolve_name(retired[name])
        if front:
            return front(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = look_up


class MovedModules:
    """Python's finder and loader for the modules in either list."""

    def find_spec(self, fullname: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if fullname not in MOVED and fullname not in RETIRED:
            return None
        spec = None if fullname in MOVED else PathFinder.find_spec(fullname, path)
        if not spec or not spec.loader:
            spec = ModuleSpec(fullname, None, is_package=True)
        spec.loader_state, spec.loader = spec.loader, self  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one."""

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])
            return
        if module.__spec__ and (own_loader := module.__spec__.loader_state):
            module.__loader__ = module.__spec__.loader = own_loader
            own_loader.exec_module(module)
        _add_retired_names(module)
