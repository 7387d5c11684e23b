"""In the tiny study every hook is equally deadly: 10 million kill 42.5 birds, 2% of each class. Projections start in 2001.

JP sets 2 million in January and 3 in June, at 40-45S in the Atlantic. TW sets 4 in June at 35-40S in the Indian Ocean, and
1 in July at 45-50S in the Pacific.
"""

import re

import pytest
from helpers import ROOT, TinyStudy, albatross, results_of, waal
from hypothesis import given, settings, strategies as st

from waal import run_scenarios
from waal.config.study import load_study
from waal.demography.life_cycle import mortality_table
from waal.demography.response import Response
from waal.errors import StudyError, attempt
from waal.steps.reference_set import MonteCarlo

FIELD = 0.9749412
NIGHT = {"measures": "night_setting"}


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    return TinyStudy(tmp_path_factory.mktemp("rules") / "study").run("00")


@pytest.fixture(scope="module")
def results(prepared):
    return results_of(prepared)


def by_year(results, *actions):
    table = run_scenarios(results, {"it": actions}, "scenario_pairs")
    return table[table.scenario == "it"].set_index("year")


def left(results, *actions):
    return run_scenarios(results, {"it": actions}).bycatch[1] / 42.5


def rules(results, text, **options):
    (results.study.folder / "rules.csv").write_text(text)
    return {"rules": {"path": "$STUDY/rules.csv", **options}}


def warnings_of(results, *actions):
    return " ".join(attempt(lambda: left(results, *actions)).warned)


def test_a_trial_is_in_force_through_its_last_year_and_then_leaves_the_baseline(results):
    trial = {"mitigate": NIGHT | {"start_year": 2003, "end_year": 2004}}
    years = by_year(results, trial)
    assert list(years.bycatch.loc[2002:2005]) == pytest.approx([42.5, 17, 17, 42.5])
    assert list(years["lambda"].loc[2004:2005]) == pytest.approx([FIELD * 0.992 / 0.98, FIELD])
    assert years.relative_population.iloc[-1] == pytest.approx((0.992 / 0.98) ** 2)
    assert left(results, trial) == pytest.approx(1)


@pytest.mark.parametrize("action", [{"close": {"fleet": "JP"}}, {"scale_effort": {"factor": 0.5}}])
def test_closures_and_scalings_end_too(results, action):
    ended = {name: own | {"end_year": 2002} for name, own in action.items()}
    assert list(by_year(results, ended).bycatch.loc[2001:2003]) == pytest.approx([21.25, 21.25, 42.5])


def test_an_action_that_outlasts_the_projection_is_part_of_its_last_state(results):
    assert left(results, {"mitigate": NIGHT | {"end_year": 2051}}) == pytest.approx(0.4)
    assert left(results, {"mitigate": NIGHT | {"end_year": 2050}}) == pytest.approx(1)


def test_a_measure_that_counts_twice_keeps_its_arithmetic_and_warns_and_the_way_out_works(results):
    early, late = NIGHT | {"compliance": 0.5, "start_year": 2005}, {"mitigate": NIGHT | {"start_year": 2026}}
    twice = attempt(lambda: left(results, {"mitigate": early}, late))
    assert twice.value == pytest.approx(0.7 * 0.4)
    assert re.search("night_setting is put on hooks .* in 2026, so it counts twice.*`end_year`", twice.warned[0])
    once = attempt(lambda: left(results, {"mitigate": early | {"end_year": 2025}}, late))
    assert (once.value, once.warned) == (pytest.approx(0.4), [])


@pytest.mark.parametrize(
    ("one", "other", "is_repeat"),
    [
        (NIGHT | {"fleet": "JP"}, NIGHT | {"fleet": "TW"}, False),
        (NIGHT | {"south_of": -42}, NIGHT | {"north_of": -42}, False),
        (NIGHT | {"south_of": -49}, NIGHT | {"south_of": -49}, True),
        (NIGHT, {"measures": "line_weighting"}, False),
        (NIGHT, {"measures": ["line_weighting", "night_setting"], "months": 7}, True),
        ({"efficacy": 0.5}, {"efficacy": 0.5}, False),
        ({"efficacy": 0.5}, {"efficacy": 0.5, "start_year": 2010}, True),
    ],
)
def test_only_the_same_measure_on_the_same_hooks_is_a_repeat(results, one, other, is_repeat):
    assert ("counts twice" in warnings_of(results, {"mitigate": one}, {"mitigate": other})) == is_repeat


def test_enforcement_ends_unreported_hooks_from_its_year_and_the_baseline_keeps_them(results):
    enforced = {"unreported_effort": {"fraction": 0.4, "prevented": "75%", "start_year": 2003}}
    row = run_scenarios(results, {"it": [enforced]}).iloc[1]
    assert (row.baseline_bycatch, row.bycatch, row.hooks) == pytest.approx((59.5, 46.75, 11e6))
    assert row["lambda"] == pytest.approx(FIELD * (1 - 0.022) / (1 - 0.028))
    assert list(by_year(results, enforced).bycatch.loc[2002:2003]) == pytest.approx([59.5, 46.75])


def test_the_last_row_that_matches_is_the_one_in_force(results):
    table = rules(
        results,
        "rule,from,to,measures,efficacy,compliance,fleet,south_of\n"
        "A,2002,,night_setting,,50%,,\n"
        "B,2004,2005,night_setting + bird_scaring_lines,,,JP,\n"
        "C,2005,,,0,,,45S\n",
        compliance=0.8,
    )
    japan = 0.5 * (1 - 0.8 * 0.9)
    expected = [1, 0.7, 0.7, japan + 0.5 * 0.7, japan + 0.4 * 0.7 + 0.1, 0.9 * 0.7 + 0.1]
    assert list(by_year(results, table).bycatch.loc[:2006] / 42.5) == pytest.approx(expected)
    assert left(results, table) == pytest.approx(expected[-1])
    assert warnings_of(results, table) == ""


def test_rows_do_not_overlap_in_a_cell_that_their_line_cuts(results):
    same_line = "from,efficacy,south_of\n2001,0.5,-42.5\n2005,0.8,-42.5\n"
    assert left(results, rules(results, same_line)) == pytest.approx(
        left(results, {"mitigate": {"efficacy": 0.8, "south_of": -42.5}})
    )
    both_sides = "from,efficacy,south_of,north_of\n2001,0.8,-42.5,\n2001,0.8,,-42.5\n"
    assert left(results, rules(results, both_sides)) == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2005,,night_seting,,,", "no measure 'night_seting'. Did you mean 'night_setting'"),
        ("2005,,night_setting,,JPP,", "fleet 'JPP' matches no hooks"),
        ("2005,,night_setting,,JP,50S", "area matches no hooks"),
        ("2005,2004,night_setting,,,", "to is 2004; that is before `from`"),
        ("2005,,night_setting,0.5,,", "either measures or an efficacy"),
        ("2005,,,,JP,", "either measures or an efficacy"),
        ("2005,,night_setting+night_setting,,,", "lists a measure twice"),
        ("2005,,,60,,", "written with %"),
        (",,night_setting,,JP,", "a value is needed"),
    ],
)
def test_a_bad_row_names_its_line(results, row, cause):
    table = rules(
        results, f"from,to,measures,efficacy,fleet,south_of\n2002,,line_weighting,,,\n{row}\n2009,,,0.5,TW,\n"
    )
    with pytest.raises(StudyError, match=f"rules.csv, line 3: .*{cause}"):
        left(results, table)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "from,efficacy\n2010,0.5\n2005,0.6\n",
            "line 2: in this rule, it is never in force in 2001-2051, since later rows",
        ),
        ("from,to,efficacy\n1990,2000,0.5\n", "line 2: in this rule, it is never in force in 2001-2051. Check"),
        ("from,efficacy,south_of\n2005,0.5,25\n", "For 25S, write -25"),
        ("from,efficacy,months\n2005,0.5,6\n", "not read: months"),
    ],
)
def test_a_row_or_column_with_no_effect_is_named(results, text, words):
    assert words in warnings_of(results, rules(results, text))


def test_an_action_outside_the_projection_is_named_and_one_at_its_edge_is_not(results):
    assert "never in force" in warnings_of(results, {"mitigate": NIGHT | {"start_year": 2052}})
    assert warnings_of(results, {"mitigate": NIGHT | {"start_year": 1990, "end_year": 2001}}) == ""


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ({"mitigate": NIGHT | {"start_year": 2010, "end_year": 2009}}, "end_year of 2009, before"),
        ({"unreported_effort": {"fraction": 0.3, "start_year": 2010}}, "no `prevented`"),
    ],
)
def test_years_that_mean_nothing_are_refused(results, action, cause):
    with pytest.raises(StudyError, match=cause):
        left(results, action)


ROWS = st.fixed_dictionaries(
    {
        "start_year": st.integers(2001, 2008),
        "efficacy": st.sampled_from([0, 0.3, 0.9]),
        "compliance": st.sampled_from([0.4, 1]),
    },
    optional={
        "end_year": st.integers(2008, 2012),
        "fleet": st.sampled_from(["JP", "TW"]),
        "south_of": st.sampled_from([-37, -41.5]),
    },
)


def written(results, *rows):
    keys = ["start_year", "end_year", "efficacy", "compliance", "fleet", "south_of"]
    lines = [",".join(str(row.get(key, "")) for key in keys) for row in rows]
    return rules(results, "\n".join(["from,to,efficacy,compliance,fleet,south_of", *lines]))


@settings(max_examples=8)
@given(ROWS)
def test_a_table_of_one_row_is_the_same_mitigate(results, row):
    ours, plain = by_year(results, written(results, row)), by_year(results, {"mitigate": row})
    assert ours[["pairs", "bycatch"]].to_numpy() == pytest.approx(plain[["pairs", "bycatch"]].to_numpy())


@settings(max_examples=8)
@given(st.lists(ROWS, min_size=1, max_size=3), ROWS)
def test_a_later_row_leaves_earlier_years_alone(results, rows, later):
    before, after = (by_year(results, written(results, *own)).bycatch for own in (rows, [*rows, later]))
    assert list(after.loc[: later["start_year"] - 1]) == pytest.approx(list(before.loc[: later["start_year"] - 1]))


def with_mitigation_in_use(tiny, bycatch=None, groups=None, **more):
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "mitigation_in_use": bycatch or {}, **more})
    tiny.write("calibration.yaml", {"groups": groups or {}})
    return results_of(tiny.run("00"))


@pytest.mark.parametrize("method", ["overlap", "catchability", "local_share", "regional", "calibrated"])
def test_measures_replace_those_in_use_under_every_method_and_a_groups_own_wins(tiny, method):
    tiny.write(
        "studies.csv", 'citation,fishery,years,area,birds,hooks\nA,pelagic,2000-2001,"-70, -20, -180, 180",17,2000000\n'
    )
    tiny.inputs["bpue_studies"] = "studies.csv"
    tiny.inputs["grid"]["north"] = -30
    groups = {"JP": {"fishery": "pelagic", "fleet": "JP", "mitigation_in_use": 0}, "TW": {"fishery": "pelagic"}}
    results = with_mitigation_in_use(tiny, {"pelagic": 0.5}, groups, method=method)
    shut = [{"close": {"fleet": "JP"}}], [{"close": {"fleet": "TW"}}]
    cases = {f"{at} {len(more)}": own + more for at, own in enumerate(shut) for more in ([], [{"mitigate": NIGHT}])}
    deaths = run_scenarios(results, cases).set_index("scenario").bycatch
    assert (deaths["0 1"] / deaths["0 0"], deaths["1 1"] / deaths["1 0"]) == pytest.approx((0.4 / 0.5, 0.4))


def test_a_groups_mitigation_holds_in_its_years_only_and_reaches_the_rule(tiny):
    groups = {
        "late": {"fishery": "pelagic", "years": [2001, 2001], "mitigation_in_use": 0.5},
        "early": {"fishery": "pelagic"},
    }
    tiny.write("scenarios.yaml", {"latitude_line": NIGHT | {"compliance": 1}})
    tiny.write("uncertainty.yaml", {"draws": 2, "vary": []})
    results = with_mitigation_in_use(tiny, groups=groups)
    expected = 0.6 * 0.4 + 0.4 * 0.8  # 2000 has 60% of the hooks.
    assert left(results, {"mitigate": NIGHT}) == pytest.approx(expected)
    simulation = MonteCarlo(results)
    assert simulation.rule_tables(simulation.pool())["latitude_line"].share_prevented.max() == pytest.approx(
        1 - expected
    )


def test_hooks_that_do_not_comply_keep_the_mitigation_in_use_unless_they_are_said_to_drop_it(tiny):
    results, half = with_mitigation_in_use(tiny, {"pelagic": 0.2}), {"efficacy": 0.9, "compliance": 0.5}
    dropped = half | {"otherwise": "nothing"}
    assert left(results, {"mitigate": half}) == pytest.approx(0.5 + 0.5 * 0.1 / 0.8)
    assert left(results, {"mitigate": dropped}) == pytest.approx(0.55 / 0.8)
    assert left(results, {"mitigate": dropped | {"coverage": 0.4}}) == pytest.approx(0.6 + 0.4 * 0.55 / 0.8)
    assert left(results, {"mitigate": {"efficacy": 0, "otherwise": "nothing"}}) == pytest.approx(1 / 0.8)
    assert left(results, {"mitigate": dropped}, {"mitigate": {"efficacy": 0.1}}) == pytest.approx(0.55 * 0.9 / 0.8)
    table = rules(results, "from,efficacy\n2005,0.9\n", compliance=0.5, otherwise="nothing")
    assert left(results, table) == pytest.approx(0.55 / 0.8)


def test_additive_mortality_moves_survival_by_the_change_in_bycatch():
    cycle = albatross().model_copy(update={"mortality": "additive"})
    then, now = ({stage.age_class: h for stage in cycle.survivors.values()} for h in (0.05, 0.02))
    assert Response.around(cycle, then).rates(now)["ES", "survival"] == pytest.approx(0.895 + 0.05 - 0.02)
    row = mortality_table(cycle, then).set_index("stage").loc["ES"]
    assert (row.survival, row.natural_survival, row.natural_mortality) == pytest.approx((0.895, 0.945, 0.055))
    natural = cycle.model_copy(update={"rates_include_bycatch": False})
    assert Response.around(natural, then).rates(now)["ES", "survival"] == pytest.approx(0.875)


def test_the_draws_follow_a_history_and_enforcement(tiny):
    tiny.write("rules.csv", "from,to,efficacy\n2003,2004,1\n")
    enforced = {"unreported_effort": {"fraction": 0.5, "prevented": 1, "start_year": 2060}}
    tiny.write("scenarios.yaml", {"scenarios": {"trial": [{"rules": "$STUDY/rules.csv"}], "enforced": [enforced]}})
    tiny.write("uncertainty.yaml", {"draws": 2, "vary": []})
    simulation = MonteCarlo(results_of(tiny.run("00")))
    pool = simulation.pool()
    last = simulation.benefit_tables(pool, None)["benefit_by_year"].groupby("scenario").ratio_median.last()
    assert (last["trial"], last["enforced"]) == pytest.approx((1 / 0.98**2, 0.98 / 0.97))
    assert [pool.outcomes[name].bycatch[0] for name in ("trial", "enforced")] == pytest.approx([42.5, 42.5])


@pytest.mark.slow
def test_an_edit_to_a_table_of_rules_renews_the_scenarios_and_not_the_main_job(work, capsys):
    study = work.study
    study.write("rules.csv", "from,efficacy\n2003,0.5\n")
    study.write("census.csv", "year,pairs\n2001,500\n2003,470\n")
    study.inputs["counts"] = "census.csv"
    study.write(
        "scenarios.yaml", {"scenarios": {"it": [{"rules": "$STUDY/rules.csv"}]}, "projection": {"start_year": 2001}}
    )
    work.make("06")
    study.write("rules.csv", "from,efficacy\n2002,1.0\n")
    assert work.make("06") == ["06"]
    projected = f"{500 * FIELD**2:.0f} (baseline, with no change); {500 * FIELD**2 / 0.98:.0f} (it)"
    assert (
        f"counted 470 pairs in 2003. Projected from 2001 at the stated inputs, there would be {projected}"
        in capsys.readouterr().out
    )
    waal("check", *study.options)
    assert "rules (rules.csv): 1 rules; years 2002." in capsys.readouterr().out


def test_too_many_scenarios_are_refused_with_the_limit(tiny):
    tiny.write("scenarios.yaml", {"scenarios": {f"s{at}": [] for at in range(201)}})
    tiny.write("inputs.yaml", tiny.inputs)
    with pytest.raises(StudyError, match="201 scenarios, over the limit of 200"):
        load_study(tiny.folder, ROOT / "config")
