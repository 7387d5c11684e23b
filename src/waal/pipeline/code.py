"""The code that a step runs: its script, the modules that it imports from its own folder, and its part of the library."""

import ast
import re
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from waal.pipeline.digests import checksum, digest, library_digest
from waal.pipeline.folders import PACKAGE, shipped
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


def own_modules(script: Path) -> list[Path]:
    """Those that it imports, and that they do in turn. A package counts whole."""
    folder, found, unread = script.parent, set[Path](), [script]
    while unread:
        names = _imported_names(unread.pop().read_bytes())
        patterns = [each for name in names - {""} for each in (f"{name}.py", f"{name}/**/*.py")]
        if names & _BY_NAME:
            patterns.append("**/*.py")
        new = {path for pattern in patterns for path in folder.glob(pattern)} - found
        found |= new
        unread += new
    return sorted(found)


@cache
def _imports(file: Path) -> list[tuple[str, list[str]]]:
    """Each of waal's modules that a file imports from, with the names."""
    return [(module, re.findall(r"\w+", names)) for module, names in _IMPORT.findall(file.read_text("utf-8"))]


@cache
def _library_imports(file: Path) -> set[Path]:
    """The library's files that this one uses at first hand. Through a package's front, those of the names that it has."""
    places = []
    for module, names in _imports(file):
        place = PACKAGE.parent.joinpath(*module.split("."))
        places += [place, *(place / name for name in names if place.is_dir())]
    for front in [place / "__init__.pyi" for place in places if (place / "__init__.pyi").is_file()]:
        words = set(re.findall(r"\w+", file.read_text("utf-8")))
        places += [front.parent.joinpath(*each.split(".")) for each, names in _imports(front) if words & set(names)]
    return {file for place in places for file in (place.with_suffix(".py"), place / "__init__.py") if file.is_file()}


@cache
def library_used(script: Path) -> list[Path]:
    """The modules that a shipped script can reach, and the templates and other files in their packages."""
    found = set(_library_imports(script))
    while more := set[Path]().union(*map(_library_imports, found)) - found:
        found |= more
    folders = {PACKAGE, *(file.parent for file in found)}
    folders |= {folder / name for folder in folders for name in ("assets", "template")}
    others = {file for folder in folders for file in folder.glob("*.*") if not file.suffix.startswith(".py")}
    return sorted(found | others)


def has_own_formula(script: Path) -> bool:
    """Whether a method's script gives its own `estimate_deaths`, which later steps then use in place of the library's."""
    return script.is_file() and b"estimate_deaths" in script.read_bytes()


def code_digest(script: Path, methods: list[Path]) -> str:
    """`methods` are the scripts whose formulas it may run. Any script but a shipped one may use all of the library."""
    scripts, as_shipped = [script, *filter(has_own_formula, methods)], shipped() / "scripts" / script.name
    is_shipped = len(scripts) == 1 and as_shipped.is_file() and text_checksum(script) == text_checksum(as_shipped)
    library = [*map(checksum, library_used(as_shipped))] if is_shipped else library_digest(PACKAGE)
    return digest(library, [checksum(file) for each in scripts for file in (each, *own_modules(each))])
