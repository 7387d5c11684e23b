"""The code that a step runs: its script, the modules that it imports from its own folder, and its part of the library."""

import ast
import re
from contextlib import suppress
from functools import cache, lru_cache, partial
from pathlib import Path

from waal.pipeline.digests import checksum, digest, library_digest
from waal.pipeline.folders import PACKAGE, shipped
from waal.pipeline.links import reachable
from waal.pipeline.renewal import text_checksum

# With these, which modules are imported cannot be read from the script.
_BY_NAME = {"importlib", "runpy", "__import__"}
_IMPORT = re.compile(r"^ *from (waal[\w.]*|\.[\w.]+) import (\([^)]*\)|.*)", re.M)


@lru_cache(128)
def _imported_names(source: bytes) -> set[str]:
    """The first part of each. A faulty script says so when it runs."""
    names = set()
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module != "importlib.metadata":
                names.add(node.module or "")
            elif isinstance(node, ast.Name) and node.id == "__import__":
                names.add(node.id)
    return {name.partition(".")[0] for name in names}


def _imported_from(folder: Path, file: Path) -> list[Path]:
    names = _imported_names(file.read_bytes())
    patterns = [each for name in names - {""} for each in (f"{name}.py", f"{name}/**/*.py")]
    return [path for pattern in (["**/*.py"] if names & _BY_NAME else patterns) for path in folder.glob(pattern)]


def own_modules(script: Path) -> list[Path]:
    """Those that it imports, and that they do in turn. A package counts whole."""
    imported = partial(_imported_from, script.parent)
    return sorted(reachable(imported(script), imported))


@cache
def _library() -> dict[str, Path]:
    """Its files, by names such as `waal.io.land.py`."""
    files = (path for path in sorted(PACKAGE.rglob("*.*")) if path.suffix != ".pyc")
    return {".".join(path.parts[len(PACKAGE.parts) - 1 :]): path for path in files}


@cache
def _imports(file: Path) -> list[tuple[str, list[str]]]:
    """Each of waal's modules that a file imports from, with the names."""
    return [(module, re.findall(r"\w+", names)) for module, names in _IMPORT.findall(file.read_text("utf-8"))]


def _used_by(file: Path) -> set[str]:
    """The library's modules that a file uses at first hand. Through a package's front, those of the names that it has."""
    modules = {each for module, names in _imports(file) for each in (module, *(f"{module}.{name}" for name in names))}
    for package in [each for each in modules if f"{each}.__init__.pyi" in _library()]:
        words = set(re.findall(r"\w+", file.read_text("utf-8"))) - {"as"}
        front = _imports(_library()[f"{package}.__init__.pyi"])
        modules |= {package + module for module, names in front if words.intersection(names)}
    return {name for each in modules for name in (f"{each}.py", f"{each}.__init__.py") if name in _library()}


@cache
def _first_hand(name: str) -> tuple[set[str], str]:
    return _used_by(_library()[name]) if name.endswith(".py") else set(), checksum(_library()[name])


def library_used(script: Path) -> list[str]:
    """The modules that a shipped script can reach, and the templates and other files in their packages."""
    found = reachable(_used_by(script), lambda name: _first_hand(name)[0])
    packages = {name.rsplit(".", 2)[0] for name in found}
    others = (name for name in _library() if not name.endswith((".py", ".pyi")))
    return sorted(
        found | {name for name in others if re.sub(r"(\.assets|\.template)?(\.\w+){2}$", "", name) in packages}
    )


def has_own_formula(script: Path) -> bool:
    """Whether a method's script gives its own `estimate_deaths`, which later steps then use in place of the library's."""
    return script.is_file() and b"estimate_deaths" in script.read_bytes()


def code_digest(script: Path, methods: list[Path]) -> str:
    """`methods` are the scripts whose formulas it may run. Any script but a shipped one may use all of the library."""
    scripts, as_shipped = [script, *filter(has_own_formula, methods)], shipped() / "scripts" / script.name
    is_shipped = len(scripts) == 1 and as_shipped.is_file() and text_checksum(script) == text_checksum(as_shipped)
    library = [_first_hand(name)[1] for name in library_used(as_shipped)] if is_shipped else library_digest(PACKAGE)
    return digest(library, [checksum(file) for each in scripts for file in (each, *own_modules(each))])
