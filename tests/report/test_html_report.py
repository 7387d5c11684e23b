import os
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import HOOKS, TinyStudy, results_of, write_raster

from waal.report.page.independent_estimates import disagreements
from waal.steps.trials import run_scenarios

MARKUP = "</script><img src=x onerror=alert(1)> $\\bad{$"

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two fisheries that kill 42.5 birds each, unevenly among the classes, with markup in their names."""
    study = TinyStudy(tmp_path_factory.mktemp("report") / "study")
    study.write("deep.csv", HOOKS.replace("-42.5", "-52.5").replace("000000", "00000"))
    write_raster(study.folder / "young.tif", 1 + np.random.default_rng(0).random((10, 72)))
    study.inputs["effort"].append({"name": "deep", "fishery": MARKUP, "path": "deep.csv", "cell_size": 5})
    study.inputs["colony"]["name"] = MARKUP
    study.inputs["colony"]["classes"]["J1"]["map"] = {"raster": "young.tif"}
    anchor = {"source": MARKUP, "bycatch": {"pelagic": 20}, "interval": [15, 25], "anchor": True}
    study.write(
        "bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085, MARKUP: 0.085}, "published_estimate": anchor}
    )
    rule = {"fishery": "pelagic", "efficacy": [0.7, 0.9], "compliance": [0.75, 0.5]}
    study.write("scenarios.yaml", {"scenarios": {MARKUP: [{"mitigate": {"efficacy": 0.9}}]}, "latitude_line": rule})
    study.write("uncertainty.yaml", {"draws": 300})
    study.write("pair_bonds.yaml", {"skip": True})
    study.write("viability.yaml", {"runs": 20, "years": 100})
    return study.run()


def test_the_page_states_its_answers_and_names_skipped_steps(study):
    page = (study.out / "report.html").read_text()
    for words in (
        "70% to 90% of today&#39;s deaths",
        "08_hindcast. Skipped",
        "not stated, so unverified",
        "by construction",
    ):
        assert words in page
    assert "<img src=x" not in page


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        assert not os.environ.get("CI"), "Chromium must be installed for CI"
        pytest.skip("Chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture
def page(browser, study):
    """The report on a phone. It must make no request, and meet no error."""
    address, problems = (study.out / "report.html").as_uri(), []
    page = browser.new_page(viewport={"width": 390, "height": 844})
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", lambda request: request.url.startswith((address, "data:")) or problems.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert problems == []


def cells(page, where):
    return page.locator(f"{where} td").all_text_contents()


def test_the_controls_open_at_the_headline_follow_the_keys_and_reset(page, study):
    opening = cells(page, "#summary")
    assert cells(page, "#outcome") == opening
    assert page.inner_text("#compliance-shown") == "75%"
    page.focus("#line")
    for key in ("ArrowLeft", "Tab", "ArrowLeft", "ArrowLeft", "ArrowLeft"):
        page.keyboard.press(key)
    assert page.get_attribute("#compliance", "aria-valuetext") == "50%"
    assert page.inner_text("#line-shown").startswith("south of 40°S")
    grid = study.table("rule_grid")
    own, published = grid[(grid.latitude == -40) & (grid.compliance == 0.5)].itertuples()
    shown = cells(page, "#outcome")
    assert shown[7].startswith(f"{own.pairs_median:,.0f}, against")
    assert shown[11] == f"{published.ratio_median:.2f} ({published.ratio_lower:.2f} to {published.ratio_upper:.2f})"
    assert "are not the first screen's" in page.inner_text("#status")
    assert page.locator("#chart circle").count() == 2
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert cells(page, "#outcome") == opening
    assert "are the first screen's" in page.inner_text("#status")


def test_the_controls_give_a_scenario_that_kills_as_many(page, study):
    page.fill("#line", "1")
    page.fill("#compliance", "3")
    scenarios = yaml.safe_load(page.text_content("#yaml"))["scenarios"]
    # Of the pelagic hooks, 60% are south of 40S.
    assert run_scenarios(results_of(study), scenarios).bycatch[1] == pytest.approx(85 - 42.5 * 0.6 * 0.8 * 0.3)


def test_printing_keeps_the_chosen_settings_and_only_the_parts_that_are_open(page):
    page.fill("#compliance", "3")
    page.click("#limits summary")
    page.emulate_media(media="print")
    text = page.inner_text("body")
    assert "Compliance: 30%" in text
    assert "potential biological removal (PBR)" in text
    assert "Closing the best" not in text
    assert not page.is_visible("#reset")


def test_every_table_and_figure_links_to_its_file_and_the_index_has_every_table(page, study):
    assert page.evaluate("[...document.querySelectorAll('table, figure')].every(each => each.querySelector('a.file'))")
    links = page.evaluate("[...document.querySelectorAll('a')].map(link => link.getAttribute('href'))")
    for link in links:
        assert page.locator(link).count() == 1 if link.startswith("#") else (study.out / link).is_file(), link
    assert {f"tables/{path.name}" for path in study.out.glob("tables/*")} <= set(links)
    assert not study.table("table_index").a_row_is.str.contains("own script").any()
    page.click("nav a[href='#tables']")
    assert page.is_visible("#tables table")


def test_on_a_phone_the_interval_is_on_screen_and_a_wide_table_can_be_scrolled_by_keys(page):
    interval = page.locator("#summary p", has_text="times as many (").bounding_box()
    assert interval["y"] + interval["height"] < 844
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    page.focus("#scenarios summary")
    for key in ("Enter", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    page.wait_for_function("document.activeElement.scrollLeft > 0")
    page.evaluate("document.querySelectorAll('details').forEach(each => { each.open = true; })")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    for table in ("#summary", "#outcome", "#rule"):
        assert page.locator(f"{table} .scrolls").first.evaluate("each => each.scrollWidth <= each.clientWidth"), table


def test_the_first_screen_of_a_laptop_has_the_whole_answer(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    for part in (".answers", "#summary table"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 768
    assert page.locator("#summary img").bounding_box()["x"] > 683


def test_estimates_disagree_when_their_intervals_do_not_meet():
    rows = [
        ("A", "x", 0.03, 0.02, 0.04),
        ("B", "y", 0.045, 0.039, 0.05),
        ("C", "z", 0.06, 0.045, 0.07),
        ("D", "x", np.nan, np.nan, np.nan),
    ]
    found = disagreements(pd.DataFrame(rows, columns=["estimate", "rests_on", "adult_mortality", "lower", "upper"]))
    assert found[:-1] == ["C gives 6.0% against 3.0% from A; their intervals do not meet."]
