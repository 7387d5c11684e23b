"""In the tiny study 10 million hooks kill 42.5 birds, 2% of each class, and half of the hooks are JP's."""

import numpy as np
import pandas as pd
import pytest
from helpers import TinyStudy, results_of, write_raster
from hypothesis import given, settings, strategies as st

from waal import run_scenarios
from waal.config.scenarios import Scenarios
from waal.errors import StudyError, attempt
from waal.management.sweeps import cells_of
from waal.report.sweep_marks import marks_on
from waal.report.sweeps import CHANCE, GROWTH, drawn_keys, sweep_figure, sweep_figures, sweep_sentences
from waal.steps.reference_set import MonteCarlo

FIELD = 0.9749412
TENTHS = {"from": 0, "to": 1, "by": 0.1}


def uneven(study):
    """Young birds meet other hooks than adults do, some mitigation is in use, and ending bycatch may be enough."""
    write_raster(study.folder / "young.tif", np.tile(np.linspace(3, 0.1, 72), (10, 1)))
    study.inputs["colony"]["classes"]["IMM"]["map"] = {"raster": "young.tif"}
    study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.014}, "mitigation_in_use": {"pelagic": 0.2}})
    return study


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return results_of(TinyStudy(tmp_path_factory.mktemp("sweeps") / "study").run("00"))


@pytest.fixture(scope="module")
def uneven_results(tmp_path_factory):
    return results_of(uneven(TinyStudy(tmp_path_factory.mktemp("sweeps") / "study")).run("00"))


def cells(results, *actions):
    table = run_scenarios(results, {"it": actions})
    return table[table.scenario == "it"]


def sweep_of(*actions, **more):
    return Scenarios.model_validate({"sweeps": {"it": list(actions)}, **more})


def test_each_cell_by_hand(results):
    table = cells(
        results,
        {"unreported_effort": {"fraction": [0, 0.5], "prevented": ["20%", 1]}},
        {"mitigate": {"efficacy": {"from": "30%", "to": "95%", "by": "30%"}, "compliance": 0.5, "months": [1, 6, 7]}},
    )
    assert list(table.efficacy.unique()) == [0.3, 0.6, 0.9]
    left = 1 - table.efficacy / 2 + table.fraction * (1 - table.prevented)
    assert (len(table), list(table.bycatch)) == (12, pytest.approx(list(42.5 * left)))
    assert list(table["lambda"]) == pytest.approx(list(FIELD * (1 - 0.02 * left) / (1 - 0.02 * (1 + table.fraction))))


def test_a_key_that_two_actions_sweep_has_two_columns(results):
    table = cells(
        results, *({"mitigate": {"fleet": name, "efficacy": [0, share]}} for name, share in (("JP", 1), ("TW", 0.5)))
    )
    assert list(table.bycatch) == pytest.approx(list(42.5 * (1 - table.efficacy / 2 - table.efficacy_2 / 2)))


def two_of(*values):
    return st.lists(st.sampled_from(values), min_size=2, max_size=2, unique=True)


SWEPT = st.one_of(
    st.fixed_dictionaries(
        {"scale_effort": st.fixed_dictionaries({"factor": two_of(0, 0.5, 2), "fleet": st.just("JP")})}
    ),
    st.fixed_dictionaries(
        {
            "close": st.fixed_dictionaries(
                {"south_of": two_of(-41, -44, -46), "displace": st.booleans(), "months": st.just([6, 7])}
            )
        }
    ),
    st.fixed_dictionaries(
        {"unreported_effort": st.fixed_dictionaries({"fraction": st.just(0.2), "prevented": two_of(0, 0.3, 1)})}
    ),
    st.fixed_dictionaries({"cryptic_deaths": st.fixed_dictionaries({"multiplier": two_of(1, 1.2, 1.4)})}),
)
MITIGATED = st.fixed_dictionaries(
    {"efficacy": two_of(0, 0.1, 0.7, 1), "compliance": two_of(0, 0.4, 1)},
    optional={"otherwise": st.just("nothing"), "coverage": st.just(0.6), "fleet": st.just("TW")},
)


def written_out(actions):
    sweep = sweep_of(*actions).sweeps["it"]
    return {
        f"cell {at}": [action.model_dump(exclude_unset=True) for action in sweep.at(numbers)]
        for at, numbers in enumerate(cells_of(sweep).to_dict("records"))
    }


@settings(max_examples=8)
@given(SWEPT, MITIGATED)
def test_each_cell_is_the_scenario_written_out(uneven_results, first, mitigate):
    actions = [first, {"mitigate": mitigate}]
    table = run_scenarios(uneven_results, {"it": actions, **written_out(actions)})
    swept, plain = (table[table.scenario.str.startswith(name)] for name in ("it", "cell"))
    columns = ["bycatch", "lambda", "baseline_bycatch", "lambda_gained"]
    assert swept[columns].to_numpy() == pytest.approx(plain[columns].to_numpy())


def test_each_cells_pooled_chance_is_that_of_the_scenario_written_out(tiny):
    actions = [
        {"unreported_effort": {"fraction": [0, 0.2], "prevented": 0.5}},
        {"mitigate": {"fleet": "TW", "efficacy": [0.5, 0.8, 1]}},
        {"mitigate": {"fleet": "JP", "measures": ["night_setting", "line_weighting"], "compliance": [0, 0.6, 1]}},
    ]
    few = [{"scale_effort": {"factor": [0.1, 0.3]}}]
    written = written_out(actions) | {f"few {name}": own for name, own in written_out(few).items()}
    uneven(tiny).write("scenarios.yaml", {"scenarios": written, "sweeps": {"it": actions, "few": few}})
    tiny.write("uncertainty.yaml", {"draws": 400})
    higher = {"bycatch": {"bpue_per_1000_hooks": {"pelagic": 0.02}}}
    tiny.write("alternatives.yaml", {"reference_set": {"rate": {"own": {}, "higher": higher}}})
    simulation = MonteCarlo(results_of(tiny.run("00")))
    pool = simulation.pool()
    swept = simulation.sweep_tables(pool)["sweep_chances"].chance_of_stability
    plain = pool.chance_table().drop_duplicates("scenario").set_index("scenario").chance_of_stability[list(written)]
    assert list(swept) == pytest.approx(list(plain), abs=1e-9)
    assert swept.nunique() > 12


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ({"efficacy": {"from": 0, "to": 1, "by": 1e-12}}, "1,000,000,000,00. combinations, over the limit of 100,000"),
        (
            {"efficacy": {"from": 0, "to": 1, "by": 0.001}, "coverage": {"from": 0.01, "to": 1, "by": 0.01}},
            "100,100 comb",
        ),
        ({"efficacy": {"from": 0, "to": 1}}, "not three numbers"),
        ({"efficacy": {"from": 1, "to": 0, "by": 0.1}}, "leads nowhere"),
        ({"efficacy": {"from": 0, "to": 1, "by": 0}}, "leads nowhere"),
        ({"efficacy": []}, "is empty"),
        ({"efficacy": [0.5, 60]}, "is 60, but a share"),
        ({"efficacy": [0.5, 1], "complianse": 1}, "Did you mean 'compliance'"),
        ({"efficacy": 0.5, "months": [1, 6]}, "no list or range"),
        ({"efficacy": [0.5, 1], "fishery": "trawl"}, "no fishery 'trawl'"),
    ],
)
def test_a_bad_sweep_is_refused_on_its_line(tiny, action, cause):
    tiny.write("scenarios.yaml", {"sweeps": {"it": [{"mitigate": action}]}})
    with pytest.raises(StudyError, match=rf"scenarios.yaml, line \d+: .*{cause}"):
        results_of(tiny)


def test_impossible_cells_are_flagged_and_left_out_of_the_sentence(results):
    found = attempt(
        lambda: cells(results, {"cryptic_deaths": {"multiplier": [1, 2, 3]}}, {"mitigate": {"efficacy": 1}})
    )
    assert list(found.value.impossible_stages) == ["", "", "ENB"]
    assert "1 of the 3 cells of the sweep it are impossible" in found.warned[0]
    [sentence] = sweep_sentences(found.value.assign(sweep="it"), GROWTH)
    assert f"from {FIELD / 0.98:.4f} to {FIELD / 0.96:.4f}. It is 1 or more in 1 of 2 combinations" in sentence


def test_a_scenario_is_marked_only_where_the_sweep_is_that_scenario():
    hidden = {"unreported_effort": {"fraction": 0.3}}
    scenarios = {
        "two": [{"mitigate": {"measures": ["night_setting", "bird_scaring_lines"], "phase_in_years": 5}}],
        "hidden": [hidden, {"mitigate": {"efficacy": 0.5, "compliance": 0.2}}],
        "one fleet": [{"mitigate": {"efficacy": 0.5, "fleet": "JP"}}],
        "half the hooks": [{"mitigate": {"efficacy": 0.5, "coverage": 0.5}}],
        "ended": [{"mitigate": {"efficacy": 0.5, "end_year": 2030}}],
        "closure": [{"close": {"fleet": "JP"}}],
    }
    own = sweep_of(
        {"unreported_effort": {"fraction": [0, 0.3]}},
        {"mitigate": {"efficacy": TENTHS, "compliance": TENTHS}},
        scenarios=scenarios,
    )
    marks = marks_on(own.sweeps["it"], own)
    assert {name: list(row) for name, row in marks.iterrows()} == {"two": [0, 0.9, 1], "hidden": [0.3, 0.5, 0.2]}


def test_a_heat_map_has_a_panel_for_each_further_level_and_its_contour_where_the_chance_is_even():
    hidden = {"unreported_effort": {"fraction": [0, 0.3], "prevented": [0, 0.5, 1]}}
    sweep = sweep_of(hidden, {"mitigate": {"efficacy": TENTHS, "compliance": TENTHS}}).sweeps["it"]
    table = cells_of(sweep).assign(chance_of_stability=lambda own: own.efficacy * 0.8)
    marks = pd.DataFrame([[0.3, 0.5, 0.9, 1], [0.3, 0.5, 0.91, 1], [0.2, 0, 0.5, 1]], ["a", "b", "c"], list(sweep.axes))
    figure = sweep_figure(table, sweep, CHANCE, marks, "")
    *panels, _ = figure.axes
    assert panels[4].get_title() == "Unreported hooks: 30%\nEnforcement: 50%"
    assert [[text.get_text() for text in axes.texts] for axes in panels] == [[], [], [], [], ["1, 2"], []]
    assert panels[0].collections[1].get_paths()[0].vertices[:, 1] == pytest.approx(0.625)
    assert [text.get_text() for text in figure.legends[0].texts] == ["an even chance", "1  a", "2  b"]


def test_one_long_key_is_a_line_and_too_many_panels_are_no_figure(tiny):
    line = sweep_of({"mitigate": {"efficacy": TENTHS, "compliance": [0.5, 1]}}).sweeps["it"]
    assert drawn_keys(line) == (["efficacy"], ["compliance"])
    table = cells_of(line).assign(**{"lambda": lambda own: 0.9 + own.efficacy * own.compliance})
    figure = sweep_figure(table, line, GROWTH, pd.DataFrame({"efficacy": [0.25], "compliance": 1.0}, ["a"]), "")
    assert figure.axes[1].texts[0].xy == pytest.approx((0.25, 1.15))
    fine = {"from": 0, "to": 1, "by": 0.04}
    tiny.write(
        "scenarios.yaml",
        {"sweeps": {"it": [{"mitigate": dict.fromkeys(["efficacy", "compliance", "coverage"], fine)}]}},
    )
    drawn = attempt(lambda: list(sweep_figures(results_of(tiny).study, table, GROWTH, "")))
    assert not drawn.value
    assert "would need 26 panels" in drawn.warned[0]
