"""The shape of the project itself."""

import ast
import re

import pytest
from helpers import ROOT, waal

from waal.config.manual import configuration_page
from waal.pipeline.steps import STEPS

MATHS = {"spatial", "bycatch", "demography", "survival", "management"}
MAY_IMPORT = {
    "config": set(),
    "spatial": {"config"},
    "survival": {"config"},
    "demography": {"config"},
    "bycatch": {"config", "spatial"},
    "management": {"config", "spatial", "bycatch", "demography"},
    "validation": {"config", *MATHS},
    "io": {"config", *MATHS},
    "demo": {"config", "io", *MATHS},
    "report": {"config", "io", *MATHS},
}
PACKAGE = ROOT / "src/waal"


def imported_packages(path):
    nodes = list(ast.walk(ast.parse(path.read_text())))
    names = [
        f"{node.module}.{alias.name}" for node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names
    ]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return {
        name.split(".")[1] for name in names if name.startswith("waal.") and (PACKAGE / name.split(".")[1]).is_dir()
    }


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        package = path.relative_to(PACKAGE).parts[0]
        if package not in ("pipeline", "cli.py"):
            assert imported_packages(path) <= MAY_IMPORT.get(package, set()) | {package}, path


def test_the_configuration_page_is_that_of_the_models():
    assert (ROOT / "docs/configuration.md").read_text() == configuration_page(), "run `make docs`"


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_init_writes_a_folder_to_work_in_and_overwrites_nothing(tmp_path):
    waal("init", tmp_path / "mine")
    assert {path.name for path in (tmp_path / "mine/scripts").iterdir()} == {spec.script for spec in STEPS.values()}
    assert (tmp_path / "mine/config/shearwater/hooks.csv").is_file()
    with pytest.raises(SystemExit, match="already has scripts"):
        waal("init", tmp_path / "mine")
