"""The examples of docs/scenarios.md, as written, on the demonstration."""

import re
import shutil

import pytest
from helpers import ROOT, waal

from waal.io.results import read_result


@pytest.mark.slow
def test_every_example_runs_and_gives_what_the_page_shows(tmp_path):
    page, study, out = (ROOT / "docs/scenarios.md").read_text(), tmp_path / "study", tmp_path / "out"
    shutil.copytree(ROOT / "config", study)
    (study / "uncertainty.yaml").write_text("draws: 200")
    examples = re.findall(r"```\w+\n# (\S+)\n(.*?)```", page, re.S)
    assert len(examples) == page.count("```") // 2
    options = "--config", study, "--data", tmp_path, "--out", out
    shown = set(re.findall(r"!\[.*\]\((.*)\)", page)) | {"rules.png"}
    for name, text in examples:
        rates = "bpue_per_1000_hooks: {pelagic: 0.0085, demersal: 0.015}\n" * (name == "bycatch.yaml")
        (study / name).write_text(rates + text)
        if "sweeps:" in text or "rules:" in text:
            waal("run", "--if-outdated", "07" if "sweeps:" in text else "06", *options)
            shown -= {path.name for path in out.glob("figures/*")}
        elif name.endswith(".yaml"):
            waal("check", *options)
        if "rules:" in text:
            by_year = read_result(out / "tables/scenario_pairs.csv").set_index(["scenario", "year"]).bycatch
            changes = by_year["as the commissions ruled"].diff().dropna().round(9)
            assert list(changes.index[changes != 0]) == [2005, 2015, 2020, 2025]
    assert not shown
    assert list(read_result(out / "tables/sweep_chances.csv").groupby("sweep").size()) == [441, 9 * 441]
