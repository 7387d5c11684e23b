"""No stale result passes for current."""

import os
import random
import shutil
from argparse import Namespace
from contextlib import suppress

import numpy as np
import pytest
import yaml
from helpers import HALVED, HOOKS, ROOT, waal, write_raster

from waal.pipeline.whole_run import _warm_up, open_run
from waal.report.fingerprint import fingerprint

pytestmark = pytest.mark.slow

OWN, LATER = "scripts/14_cost.py", "scripts/15_again.py"
SET = {"reference_set": {"method": {"own": {}, "maps": {"bycatch": {"method": "catchability"}}}}}
CHAINED = """from matplotlib.figure import Figure
from waal import run_step
SCALE = 1
def main(step):
    cost = step.table("cost")
    figure = Figure(figsize=(2, 2))
    figure.subplots().yaxis.set_major_formatter(lambda value, _: f"{value * SCALE:g}")
    step.write_table("cost_again", cost)
    step.write_figure("scaled", figure)
run_step("15", main)
"""


def rewrite_unnoticed(path, content):
    """With the size and the time that it had."""
    before = path.stat()
    assert len(content) == before.st_size
    path.write_bytes(content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_step_that_read_old_results_runs_again(work, capsys):
    work.make("05")
    work.edit(work.script("03c"), *HALVED)
    work.alone("05")
    assert "The code of step 03c has changed" in capsys.readouterr().err
    assert work.make("05") == ["03c", "05"]
    assert work.study.table("mortality").bycatch_mortality.to_numpy() == pytest.approx(0.01)


def test_a_step_whose_inputs_come_out_the_same_does_not(work):
    work.make("05")
    work.edit(work.script("03c"), "# How much", "# See how much")
    assert work.make("05") == ["03c"]


def test_a_script_refuses_results_that_were_made_from_others(work):
    work.make("04b", "05")
    work.edit(work.script("03c"), *HALVED)
    work.alone("03c")
    with pytest.raises(SystemExit, match="step 05, which are out of date"):
        work.alone("11")


def test_an_edited_script_depends_on_the_settings_and_modules_that_it_uses(work):
    (work.folder / "scripts/words.py").write_text("WORD = 'runs'")
    work.edit(
        work.script("02"),
        "    step.write_table(",
        "    import words; step.say(f'{step.study.viability.runs} {words.WORD}')\n    step.write_table(",
    )
    work.make("02")
    work.study.write("viability.yaml", {"runs": 7})
    assert work.make("02") == ["02"]
    (work.folder / "scripts/words.py").write_text("WORD = 'replicates'")
    work.make("02")
    assert "7 replicates" in (work.study.out / "records/02.json").read_text()


def test_a_script_that_is_edited_while_step_00_runs_is_recorded_as_edited(work):
    options = Namespace(config=work.study.folder, data=None, out=work.study.out)
    work.study.run("00")
    under_way, before = open_run(options), open_run(options).code("05")
    _warm_up(under_way)
    work.edit(work.script("05"), "def main", "# edited\ndef main")
    assert under_way.code("05") != before


def test_a_key_that_changes_only_a_steps_words_runs_it_again(work):
    work.study.write("alternatives.yaml", SET)
    work.make("03b", "05b", "06")
    work.study.write("alternatives.yaml", {})
    assert work.make("03b", "05b", "06") == ["05b", "06"]
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}})
    work.make("03b")
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "method": "catchability"})
    assert work.make("03b") == ["03b"]
    assert "The sum" in (work.study.out / "records/03b.json").read_text()


def two_folders(study):
    for folder, north in (("north", -30), ("south", -45)):
        (study.folder / folder).mkdir()
        write_raster(study.folder / folder / "map.tif", np.ones((3, 72)), north=north)


def test_files_with_one_name_in_two_folders(work):
    two_folders(work.study)
    classes = work.study.inputs["colony"]["classes"]
    for name, folder in (("FB", "north"), ("SB", "south"), ("NB", "north")):
        classes[name]["map"] = {"raster": f"{folder}/map.tif"}
    work.make("00")
    classes["NB"]["map"] = {"raster": "south/map.tif"}
    assert work.make("00") == ["00"]


def test_alternatives_files_with_one_name(work):
    two_folders(work.study)
    listed = {
        name: {"inputs": {"colony": {"classes": {"NB": {"map": {"raster": f"{name}/map.tif"}}}}}}
        for name in ("north", "south")
    }
    work.study.write("alternatives.yaml", {"alternatives": listed})
    work.make("06b")
    write_raster(work.study.folder / "north/map.tif", np.ones((4, 72)), north=-30)
    assert work.make("06b") == ["06b"]


def test_changes_that_keep_a_files_size_and_time(work):
    work.make("00")
    rewrite_unnoticed(work.study.folder / "hooks.csv", HOOKS.replace("8000000", "7000000").encode())
    work.make("00")
    assert work.study.table("effort_by_year").hooks.sum() == pytest.approx(23e6)
    grid = work.study.out / "grids/birds.nc"
    whole = grid.read_bytes()
    rewrite_unnoticed(grid, whole[:-50] + bytes(range(50)))
    assert work.make("00") == ["00"]
    assert grid.read_bytes() == whole


def test_a_step_skipped_for_lack_of_its_yaml_runs_once_that_is_copied_in(work):
    study = shutil.copytree(ROOT / "config/shearwater", work.folder / "mine")
    (study / "counts.csv").write_text("year,pairs\n2000,500\n")
    with (study / "inputs.yaml").open("a") as file:
        file.write("\ncounts: $STUDY/counts.csv\n")
    record = work.folder / "outputs/mine/records/08.json"
    waal("run", "--if-outdated", "08", "--config", study)
    assert "no hindcast.yaml" in record.read_text()
    shutil.copy(work.folder / "config/hindcast.yaml", study)
    waal("run", "--if-outdated", "08", "--config", study)
    assert "no hindcast.yaml" not in record.read_text()


def test_the_report_is_marked_only_when_it_is_out_of_date(work):
    study, report = work.study, work.study.out / "report.html"
    work.make()
    good = report.read_bytes()
    for slip in (["5"], ["--jobs", "none"], ["--data", "no such folder"]):
        study.fault(*slip)
        os.environ["WAAL_JOBS"] = "1"
    study.run("02")
    assert report.read_bytes() == good

    work.edit(work.script("02"), "float(birds", "2 * float(birds")
    work.alone("12")
    assert b"OUT OF DATE" in report.read_bytes()
    report.rename(study.out / "report (out of date).html")
    assert work.make() == ["02", "12"]
    assert [path.name for path in study.out.glob("*.html")] == ["report.html"]


def random_edit(work, rng):
    study, number = work.study, rng.randint(2, 9)

    def script(step, old, new):
        work.script(step).write_text((ROOT / "scripts" / work.script(step).name).read_text().replace(old, new))

    def damage():
        path = rng.choice(sorted(study.out.glob("[gt]*/*")))
        rewrite_unnoticed(path, path.read_bytes()[:-3] + b"77\n")

    def remove_a_key():
        path = rng.choice([study.folder / f"{name}.yaml" for name in ("alternatives", "bycatch", "scenarios")])
        values = yaml.safe_load(path.read_text())
        values.pop(rng.choice([*sorted(values.keys() - {"bpue_per_1000_hooks"})] or [""]), None)
        study.write(path.name, values)

    edits = [
        remove_a_key,
        lambda: work.give_own_formula("03c", "max=0.5", f"max=0.{number} / 2"),
        lambda: work.give_own_formula("03b", "max=0.5", f"max=0.{number} / 2"),
        lambda: script("00", "write_prepared(effort,", f"write_prepared(effort.south_of(-3{number}),"),
        lambda: script(
            "04", '"regional_bpue", review', f'"regional_bpue", review.assign(bpue_per_1000_hooks=0.00{number})'
        ),
        lambda: study.write(
            "bycatch.yaml",
            {"bpue_per_1000_hooks": {"pelagic": number / 1000}, "method": rng.choice(["local_share", "regional"])},
        ),
        lambda: study.write("scenarios.yaml", {"scenarios": {"some": [{"mitigate": {"efficacy": number / 10}}]}}),
        lambda: study.write(
            "alternatives.yaml", {"alternatives": {f"no. {number}": {"bycatch": {"method": "catchability"}}}}
        ),
        lambda: study.inputs.update(title=f"Study {number}"),
        lambda: rewrite_unnoticed(study.folder / "hooks.csv", HOOKS.replace("8000000", f"{number}000000").encode()),
        damage,
    ]
    own_edits = [
        lambda: study.write("mine.yaml", {"south_of": -30 - 2 * number}),
        lambda: study.write("prices.csv", f"fishery,price\npelagic,{number}\n"),
        lambda: (work.folder / "scripts/places.py").write_text(
            f"def south_of(maps, latitude):\n    return maps * {number}"
        ),
        lambda: study.write("young.tfw", f"5\n0\n0\n-5\n{5 * number - 177.5}\n-22.5\n"),
    ]
    rng.choice(edits)()
    rng.choice(own_edits)()
    rng.choice([remove_a_key, lambda: (work.folder / LATER).write_text(CHAINED.replace("= 1", f"= {number}"))])()


@pytest.mark.parametrize("seed", range(1, 3))
def test_any_edits_and_single_steps_then_make_all_give_the_bytes_of_a_clean_run(work, seed, monkeypatch):
    def save(figure, path, basis, note, _):
        """A figure's note, and the first label of one that has a formatter of the user's."""
        label = figure.axes[0].yaxis.get_major_formatter()(1) if path.stem == "scaled" else ""
        return path.write_text(f"{note} {label}.")

    def results():
        files = [*work.study.out.glob("[fgt]*/*"), work.study.out / "report.html"]
        return {path.name: path.read_bytes() for path in files}

    rng = random.Random(seed)
    work.add_documented_step()
    work.study.add_map_with_world_file()
    (work.folder / LATER).write_text(CHAINED)
    work.study.write("alternatives.yaml", SET)
    work.study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.005}, "scenario_years": [2001, 2001]})
    monkeypatch.setattr("waal.steps.writer.fingerprint", fingerprint)
    monkeypatch.setattr("waal.steps.writer.save_figure", save)
    work.make()
    for _ in range(6):
        random_edit(work, rng)
        monkeypatch.chdir(work.folder / rng.choice(["", "scripts", "config/shearwater"]))
        for step in sorted(
            rng.sample(["00", "03b", "03c", "04", "04b", "05", "05b", "06b", "11", "12", OWN, LATER], 4)
        ):
            with suppress(SystemExit):  # It may rightly refuse.
                work.alone(step)
    work.make()
    reached = results()
    shutil.rmtree(work.study.out)
    monkeypatch.chdir(work.folder)
    work.make()
    assert [name for name, content in results().items() if reached.pop(name) != content] == []
    assert not reached
