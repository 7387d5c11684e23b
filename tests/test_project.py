"""The shape of the project itself."""

import ast
import doctest
import inspect
import re
import subprocess
import tomllib
from graphlib import TopologicalSorter
from importlib import import_module

import pytest
from helpers import ROOT, waal
from mutation.faults import planted_faults
from releases import python

from waal.compat.moved import MOVED
from waal.config.manual import configuration_page
from waal.pipeline.folders import SCRIPTS
from waal.pipeline.renewal import folder_version
from waal.report.page.table_index import tables_page
from waal.report.reference_page import PACKAGES, reference_page

MATHS = {"spatial", "bycatch", "demography", "management"}
MAY_IMPORT = {
    "config": set(),
    "spatial": {"config"},
    "demography": {"config"},
    "bycatch": {"config", "spatial"},
    "management": {"config", "spatial", "bycatch", "demography"},
    "io": {"config", "spatial", "bycatch", "demography"},
    "report": {"config", "io", *MATHS},
    "steps": {"config", "io", "report", *MATHS},
    "published": {"config", "io", "report", "steps", *MATHS},
    "demo": {"config", "io", "published", *MATHS},
}
# These parts of `pipeline` know no albatross, so any package may use them.
PLUMBING = {
    "code",
    "digests",
    "folders",
    "in_process",
    "interrupts",
    "last_run",
    "links",
    "messages",
    "output_folder",
    "renewal",
    "workers",
}
EXCEPTIONS = {
    "config/completion.py": {"demography"},
    "steps/step.py": {"pipeline"},
    "report/page/independent_estimates.py": {"published"},
}
PACKAGE = ROOT / "src/waal"


def imported_packages(path):
    nodes = list(ast.walk(ast.parse(path.read_text())))
    names = [
        f"{node.module}.{alias.name}" for node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names
    ]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    parts = [name.split(".")[1:] for name in names if name.startswith("waal.")]
    parts = [each for each in parts if each[0] != "pipeline" or each[1] not in PLUMBING]
    return {each[0] for each in parts if (PACKAGE / each[0]).is_dir()}


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        package, *_ = (name := path.relative_to(PACKAGE)).parts
        if package == "pipeline" and path.stem in PLUMBING:
            assert not imported_packages(path), path
        elif package not in ("pipeline", "compat", "cli.py", "__init__.py", "__main__.py"):
            allowed = {package, *MAY_IMPORT.get(package, ()), *EXCEPTIONS.get(name.as_posix(), ())}
            assert imported_packages(path) <= allowed, path


def test_few_modules_lie_loose():
    assert len(list(PACKAGE.glob("[!_]*.py"))) <= 6


@pytest.mark.slow
def test_the_main_job_imports_nothing_of_what_is_built_on_it(tmp_path):
    """On the demonstration, which has every kind of input. The first run writes its data."""
    waal("init", tmp_path)
    steps = [step for step in SCRIPTS if step <= "05"]
    run = f"import sys, waal.cli; waal.cli.main(['run', *{steps}]); print(*sys.modules)"
    python("-m", "waal", "outdated", cwd=tmp_path)
    imported = python("-c", run, cwd=tmp_path).stdout.splitlines()[-1].split()
    assert "waal.demography.matrix" in imported
    later = r"waal\.(management|published|report\.(page|scenarios|sentences|uncertainty|reference_set|alternatives))"
    assert [name for name in imported if re.match(later, name)] == []


def test_no_name_hides_in_a_string_where_no_linter_can_see_it():
    for path in (*PACKAGE.rglob("*.py"), *ROOT.glob("scripts/*.py")):
        assert not re.search(r"\.query\(|\beval\(", path.read_text()), path


def test_no_modules_import_each_other_in_a_circle():
    paths = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
    imports = {
        name: {node.module for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)}
        for name, path in paths.items()
    }
    assert len(list(TopologicalSorter(imports).static_order())) > len(paths)
    assert not set(MOVED) & set().union(*imports.values())


def test_each_published_model_stands_apart():
    for path in PACKAGE.glob("published/*/*.py"):
        assert set(re.findall(r"waal\.published\.(\w+)", path.read_text())) <= {path.parent.name, "comparison"}, path


@pytest.mark.slow
def test_the_examples_of_the_notebook_and_reference_pages_run(tmp_path, monkeypatch, no_figures):
    page = (ROOT / "docs/notebook.md").read_text()
    waal("init", tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")
    waal("run", "00")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)), names)
    assert names["growth"] == pytest.approx(0.9749412)

    start, *entries = reference_page().split("\n### ")
    names = {}
    exec(re.search(r"```python\n(.*?)```", start, re.S)[1], names)
    for entry in entries:
        example = doctest.DocTestParser().get_doctest(entry.replace("```", "\n"), names, entry.split()[0], None, 0)
        assert example.examples or "own-steps.md" in entry  # That page's script has a test of its own.
        assert doctest.DocTestRunner().run(example).failed == 0, example.name


@pytest.mark.parametrize("package", PACKAGES)
def test_every_exported_function_says_what_each_argument_is_and_what_comes_back(package):
    module = import_module(package)
    for function in filter(inspect.isfunction, (getattr(module, name) for name in module.__all__)):
        for word in (*inspect.signature(function).parameters, "Returns"):
            assert f"  {word}:" in function.__doc__, (function.__name__, word)


def test_scripts_import_only_from_the_fronts_of_packages():
    for path in ROOT.glob("scripts/*.py"):
        assert set(re.findall(r"^from (waal\S*)", path.read_text(), re.M)) <= {*PACKAGES, "waal.published"}, path


def test_the_generated_pages_are_those_of_the_code():
    assert (ROOT / "docs/reference.md").read_text() == reference_page(), "run `make docs`"
    assert (ROOT / "docs/tables.md").read_text() == tables_page(), "run `make docs`"
    assert (ROOT / "docs/configuration.md").read_text() == configuration_page(), "run `make docs`"


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_init_writes_a_folder_to_work_in_and_overwrites_nothing(tmp_path):
    waal("init", tmp_path / "mine")
    assert {path.name for path in (tmp_path / "mine/scripts").iterdir()} == set(SCRIPTS.values())
    assert (tmp_path / "mine/config/shearwater/hooks.csv").is_file()
    with pytest.raises(SystemExit, match="already has scripts"):
        waal("init", tmp_path / "mine")


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["00", "05", "12"])
def test_make_hands_over_a_step_and_has_no_complaint(goal):
    done = subprocess.run(["make", "-n", "SETUP=", goal], cwd=ROOT, capture_output=True, text=True)
    assert f"--if-outdated {goal}" in done.stdout
    assert "Circular" not in done.stderr


def test_the_version_is_stated_once_and_a_new_folder_carries_it(tmp_path):
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    waal("init", tmp_path)
    assert ".".join(map(str, folder_version(tmp_path))) == stated
    assert "version: " not in (ROOT / "CITATION.cff").read_text().replace("cff-version", "")


def test_each_name_in_the_trace_of_a_rate_is_in_the_file_that_it_is_said_to_be_in():
    trace = (ROOT / "docs/contributing.md").read_text().partition("### One per-capita rate")[2].partition("###")[0]
    steps, file = re.split(r"\n\d\. ", trace)[1:], None
    assert 3 < len(steps) <= 6
    for step in steps:
        file = next(iter(re.findall(r"`(\S+\.py)`", step)), file)
        for name in re.findall(r"`(\w+)`", step):
            assert re.search(rf"\b{name}\b", (PACKAGE / file).read_text()), (file, name)


def test_the_page_of_keys_gives_each_once():
    rows = [line for line in configuration_page().splitlines() if line.startswith("| `")]
    assert len(rows) - len(set(rows)) < 10  # A few keys of unrelated blocks mean the same.


def test_every_planted_fault_still_has_its_place_in_the_code():
    assert all(fault.source != fault.file.read_text() for fault in planted_faults(ROOT / "src/waal"))
