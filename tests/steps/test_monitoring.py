"""Step 07b: each power against a simulation of its test, and the script against the documented names."""

import ast
import re
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from waal.pipeline.in_process import run_script

SCRIPT = ROOT / "scripts/07b_monitoring.py"
SETTINGS = {"bpue_per_1000_hooks": 0.02, "hooks_per_trip": 1e5, "trip_cv": 1.1}


@pytest.fixture(scope="module")
def script():
    return run_script(SCRIPT, [], as_main=False)


def test_the_power_of_the_census_against_a_simulation(script):
    """The simulation works on changes between counts, and takes its critical value from censuses with no effect."""
    rng, counted = np.random.default_rng(0), np.array([*range(1980, 1995), *range(1998, 2011)])
    log_ratio = pd.Series(0.015 * np.arange(30), range(2010, 2040))
    years = np.append(counted, range(2011, 2031))
    walks = rng.normal(0, 0.03, (40_000, 51)).cumsum(axis=1)[:, years - 1980]
    changes = np.diff(walks + rng.normal(0, 0.05, walks.shape) - 0.02 * years)
    effect = np.diff(0.015 * np.maximum(years - 2010, 0))
    whiten = np.linalg.inv(np.linalg.cholesky(np.cov(changes.T)))
    estimator = (np.linalg.pinv(whiten @ np.column_stack([np.diff(years), effect])) @ whiten)[1]
    found = np.mean((changes + effect) @ estimator > np.quantile(changes @ estimator, 0.95))
    assert 0.3 < found < 0.7
    assert script["census_power"](counted, log_ratio, 20, 0.03, 0.05) == pytest.approx(found, abs=0.015)


@pytest.mark.parametrize(("trips", "prevented"), [(1, 0.9), (10, 0.7), (30, 0.4)])
def test_the_power_of_observers_against_a_simulation(script, trips, prevented):
    rng = np.random.default_rng(0)
    old, new = (
        rng.poisson(rng.gamma(1 / 1.21, 1.21 * mean, (40_000, trips))).sum(axis=1) for mean in (2, 2 * (1 - prevented))
    )
    found = np.mean(np.searchsorted(np.sort(old), new, "right") <= 0.05 * len(old))
    power = script["observer_power"](trips * 1e5, prevented, script["Monitoring"](**SETTINGS))
    assert power == pytest.approx(found, abs=0.01)


@pytest.mark.slow
def test_the_step_and_what_it_does_without_its_inputs(tiny, script, capsys):
    tiny.write("uncertainty.yaml", {"draws": 4, "vary": []})
    tiny.write("scenarios.yaml", {"measures": {"a": 0.5, "b": 0.6}, "projection": {"years": 10}})
    tiny.run("07b")
    assert "Skipped: the study has no monitoring.yaml" in capsys.readouterr().out
    tiny.write("monitoring.yaml", SETTINGS | {"census_years": [10, 11], "observed_hooks": [3e6, 1e5]})
    table = tiny.run("07b").table("monitoring").set_index(["amount", "compliance"])
    assert set(table.by) == {"observers"}
    assert table.power[3e6, 0.5] == pytest.approx(script["observer_power"](3e6, 0.4, script["Monitoring"](**SETTINGS)))
    said = capsys.readouterr().out
    assert "At 100% compliance, 3,000,000 observed hooks would show it with a chance of over 99%" in said
    assert (
        f"50% compliance, 3,000,000 observed hooks would show it with a chance of only {table.power[3e6, 0.5]:.0%}"
        in said
    )
    assert "Counts for 10 years or more are not tested" in said
    tiny.write(
        "counts.csv", "year,pairs\n" + "".join(f"{1990 + at},{500 - 9 * at + at % 3 * 20}\n" for at in range(12))
    )
    tiny.inputs["counts"] = "counts.csv"
    assert set(tiny.run("07b").table("monitoring").query("by == 'census'").amount) == {10}
    tiny.write("monitoring.yaml", "trip_cv: 1\nhooks_per_trip: -1\ncensus_year: [5]")
    for cause in ("line 2: hooks_per_trip", "line 3: unknown key 'census_year'", "lacks the key 'bpue_per_1000_hooks'"):
        assert cause in tiny.fault("07b")


def test_it_uses_only_documented_names():
    reference, tables = ((ROOT / "docs" / page).read_text() for page in ("reference.md", "tables.md"))
    text = SCRIPT.read_text()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("waal"):
            assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)
        assert not (isinstance(node, ast.Import) and any(alias.name.startswith("waal") for alias in node.names))
    for name in re.findall(r"\bstep\.(\w+)", text):
        assert re.search(rf"^- `{name}[`(]", reference, re.M), name
    for name in re.findall(r'step\.table\("(\w+)', text):
        assert f"`{name}`" in tables


@pytest.mark.parametrize(("rule", "efficacy"), [({"measures": "a"}, 0.5), ({"efficacy": [0.2, 0.6]}, 0.4)])
def test_observers_are_tested_at_the_rules_own_efficacy(tiny, script, rule, efficacy):
    tiny.write("uncertainty.yaml", {"draws": 4, "vary": []})
    tiny.write("scenarios.yaml", {"measures": {"a": 0.5, "b": 0.6}, "latitude_line": rule})
    tiny.write("monitoring.yaml", SETTINGS | {"observed_hooks": [3e6]})
    power = script["observer_power"](3e6, efficacy, script["Monitoring"](**SETTINGS))
    assert tiny.run("07b").table("monitoring").power[0] == pytest.approx(power)
