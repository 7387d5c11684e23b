"""Steps 01 to 05: what they print and store, and the manual's way through them."""

import re
import subprocess

import numpy as np
import pytest
import yaml
from helpers import CLASSES, QUICK, ROOT, TinyStudy, waal, write_raster
from PIL import Image

from waal.io.results import read_result


def printed_row(text, name):
    return re.search(rf"^ +{name} +(.*)", text, re.M)[1].split()


def test_overlap_counts_only_hooks_south_of_the_limit(tiny, capsys):
    """Ten of the 11.5 million hooks a year are south of 30S, and the birds are even over 720 cells."""
    overlap = tiny.run("01").table("overlap")
    assert overlap.presence_overlap.to_numpy() == pytest.approx(10e6)
    assert overlap.density_overlap.to_numpy() == pytest.approx(10e6 / 720)
    assert tiny.table("overlap_by_month").groupby("age_class").density_overlap.sum().to_numpy() == pytest.approx(
        10e6 / 720
    )
    assert printed_row(capsys.readouterr().out, "IMM") == ["13,889"]


def test_each_script_prints_its_table(tiny, capsys):
    tiny.inputs["populations"]["far_away"] = {"pairs": 3000, "map": {"same_as": "home"}}
    tiny.run("00")
    for step, row, cells in (
        ("02", "Far Away", ["3,000", "75.0%"]),
        ("03", "whole colony", ["2,125", "10.6", "0.0050"]),
        ("03b", "pelagic", ["10", "0.0085", "0.00612", "85"]),
        ("03c", r"Overlap \(step 03\)", ["10.6", "10.6"]),
        ("04", "Indian Ocean", ["0.0085", "(gap)"]),
        ("05", "that of 2000–2001", ["0.9749", "-2.5%"]),
    ):
        capsys.readouterr()
        tiny.run(step)
        assert printed_row(capsys.readouterr().out, row) == cells, step


@pytest.mark.parametrize(("method", "step"), [("local_share", "03c"), ("regional", "04b")])
def test_step_05_gives_mortality_by_class_in_each_window_of_years(tiny, capsys, method, step):
    """A million hooks kill 4.25 of the 2,125 birds. There are 1 million in 1999, 12 in 2000 and 8 in 2001."""
    windows = {"vital_rate_years": [1999, 2000], "scenario_years": [2001, 2001]}
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": method, **windows})
    by_class = tiny.run("05").table("bycatch_by_class").set_index("age_class")
    assert by_class.bycatch.to_dict() == pytest.approx({name: 42.5 * share for name, share in CLASSES.items()})
    assert by_class.individuals.to_dict() == pytest.approx({name: 2125 * share for name, share in CLASSES.items()})
    assert by_class.filter(like="per_capita").to_numpy() == pytest.approx(np.tile([0.02, 0.013, 0.016], (6, 1)))
    assert tiny.table("mortality").bycatch_mortality.to_numpy() == pytest.approx(0.013)
    assert printed_row(capsys.readouterr().out.partition("05_projection")[2], "whole colony") == [
        *("2,125", "42.5", "0.0200", "0.0130", "0.0160")
    ]
    assert tiny.table("bycatch").drop(columns="method").equals(tiny.table(f"bycatch_{step}"))
    assert set(tiny.table("bycatch").method) == {method}
    assert set(tiny.table("projection").scenario) == {"baseline", "no_bycatch", "recent"}


@pytest.mark.slow
def test_figures_for_a_paper(tmp_path):
    study = TinyStudy(tmp_path / "study").run("00")
    figures = study.out / "figures"
    usual = Image.open(figures / "effort_by_year.png").size
    study.write("figures.yaml", {"formats": ["pdf", "svg"], "dpi": 75, "captions": "apart"})
    study.run("00")
    assert Image.open(figures / "effort_by_year.png").width == pytest.approx(usual[0] / 2, rel=0.05)
    assert (figures / "hooks.pdf").read_bytes().startswith(b"%PDF")
    drawn = (figures / "hooks.svg").read_text()
    assert "per 5° cell" in drawn
    assert not re.search("Longline effort|Basis", drawn)
    assert (
        "## hooks\n\nLongline effort, mean of 2000-2001. Basis: supplied data." in (figures / "captions.md").read_text()
    )

    (study.folder / "DEMONSTRATION.txt").touch()
    assert "DEMONSTRATION DATA" in (study.run("00").out / "figures/hooks.svg").read_text()
    study.write("figures.yaml", {"dpi": 50})
    assert {path.suffix for path in (study.run("00").out / "figures").iterdir()} == {".png"}


def stand_ins(data):
    """The files that the manual lists. All birds are even over 20-70S, and 3 million pelagic hooks are north of 30S."""
    section = (
        (ROOT / "docs/your-data.md").read_text().partition("## The framework's own files")[2].partition("\n## ")[0]
    )
    for name, holds in re.findall(r"^\| `(\S+)` \| (.*) \|$", section, re.M):
        if kind := re.fullmatch(r"a raster for each (\w+): (.*)", holds):
            for each in kind[2].split(", "):
                (path := data / name.replace(kind[1], each)).parent.mkdir(exist_ok=True)
                write_raster(path, np.ones((50, 360)), size=1)
        else:
            rows = ["-47.5,-42.5,9e7,NA", "62.5,-37.5,1e7,0", "-37.5,-52.5,NA,2e7", "2.5,-22.5,3e6,NA"]
            (data / name).write_text("\n".join([holds.partition(":")[0].replace(" ", ""), *rows]))
    return re.search(r"```sh\n(.*)\n```", section)[1]


@pytest.mark.slow
def test_the_frameworks_own_files_go_to_a_report_as_the_manual_says(tmp_path):
    waal("init", tmp_path)
    for name in ("uncertainty.yaml", "pair_bonds.yaml", "viability.yaml"):
        (tmp_path / "config" / name).write_text(yaml.safe_dump(QUICK[name]))
    done = subprocess.run(stand_ins(tmp_path / "data"), shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "flag" not in done.stderr
    deaths = (0.0085 * 1e5 + 0.01542 * 2e4) * 0.6 * 1553 / 5947
    assert printed_row(done.stdout, "whole colony") == ["9,870", f"{deaths:.1f}", f"{deaths / 9870:.4f}"]
    page = (tmp_path / "outputs/framework_files/report.html").read_text()
    main_job = page.partition('<section id="main">')[2].partition("</section>")[0]
    for words in (f"{deaths / 9870:.4f}", "26.1%", "Elasticity", "Overlap (step 03)", "Catchability (step 03b)"):
        assert words in main_job


@pytest.mark.slow
def test_the_readmes_edit_gives_the_readmes_table(tmp_path):
    readme = (ROOT / "README.md").read_text()
    waal("init", tmp_path)
    settings = yaml.safe_load((path := tmp_path / "config/bycatch.yaml").read_text())
    path.write_text(yaml.safe_dump(settings | yaml.safe_load(re.search(r"```yaml\n(.*?)```", readme, re.S)[1])))
    done = subprocess.run(["make", "05"], cwd=tmp_path, capture_output=True, text=True)
    for line in re.search(r"```text\n(.*?)```", readme, re.S)[1].splitlines():
        assert line.strip() in done.stdout
    assert len(read_result(tmp_path / "outputs/demo/tables/bycatch_by_class.csv")) == 6
