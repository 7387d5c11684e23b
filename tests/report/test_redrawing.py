"""A figure is copied from the last run only if nothing in it has changed."""

import matplotlib
import numpy as np
import pytest
from helpers import TinyStudy
from matplotlib.ticker import ScalarFormatter

from waal.config.figures import Figures
from waal.report.fingerprint import fingerprint
from waal.report.style import new_figure, save_figure


def drawn(values=(1, 2), colour="red", label="pairs", ticks="{x}"):
    figure, axes = new_figure("A title")
    axes.plot(values, color=colour)
    axes.set_ylabel(label)
    axes.yaxis.set_major_formatter(ticks)
    return fingerprint(figure)


@pytest.mark.parametrize(
    "change",
    [{"values": (1, 2 + 1e-12)}, {"colour": "blue"}, {"label": "birds"}, {"ticks": "{x}%"}],
)
def test_any_change_shows(change):
    assert drawn() == drawn() != ""
    assert drawn(**change) not in (drawn(), "")


def test_a_figure_that_holds_the_users_own_code_is_always_drawn():
    class Own(ScalarFormatter):
        pass

    assert drawn(ticks=lambda value, _: f"{value}") == drawn(ticks=Own()) == ""
    assert drawn(ticks=ScalarFormatter()) != ""


def test_an_svg_keeps_its_text_as_text_and_a_mesh_small(tmp_path):
    figure, axes = new_figure("A title")
    axes.pcolormesh(np.arange(10_000).reshape(100, 100))
    save_figure(figure, tmp_path / "it.png", "supplied data", settings=Figures(formats=["svg"]))
    assert ">A title</text>" in (tmp_path / "it.svg").read_text()
    assert (tmp_path / "it.svg").stat().st_size < 200_000


def test_a_change_of_style_shows():
    with matplotlib.rc_context({"text.hinting": "none"}):
        changed = drawn()
    assert changed != drawn()


@pytest.mark.slow
def test_only_changed_or_damaged_figures_are_drawn_again(tmp_path, monkeypatch):
    def redrawn():
        saved.clear()
        study.run("06")
        return set(saved)

    def save(figure, path, *_):
        saved.append(path.stem)
        return path.write_text(path.stem)

    study, saved = TinyStudy(tmp_path / "study"), []
    monkeypatch.setenv("WAAL_JOBS", "1")
    monkeypatch.setattr("waal.steps.writer.save_figure", save)
    study.write("scenarios.yaml", {"scenarios": {"mine": [{"mitigate": {"efficacy": 0.5}}]}})
    assert "priorities" in redrawn()
    study.write("scenarios.yaml", {"scenarios": {"mine": [{"mitigate": {"efficacy": 0.6}}]}})
    assert redrawn() == {"scenarios", "scenario_pairs"}
    assert (study.out / "figures/priorities.png").read_text() == "priorities"
    (study.out / "figures/priorities.png").write_text("damaged")
    assert "priorities" in redrawn()
