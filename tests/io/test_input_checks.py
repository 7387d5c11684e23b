"""Slips that would give believable nonsense. `waal check` and step 00 say the same of each."""

import re

import numpy as np
import pytest
from helpers import HOOKS, waal


def rows(lats, lons, seed=0):
    rng = np.random.default_rng(seed)
    lines = [
        f"{year},{lat},{lon},{rng.integers(1000, 90_000)}" for year in (2000, 2001) for lat in lats for lon in lons
    ]
    return "\n".join(["year,lat,lon,hooks", *lines])


def said(tiny, capsys):
    """What `waal check` says, after making sure that step 00 says it too and that the check wrote nothing."""
    messages = []
    for command in (["check"], ["run", "00"]):
        assert not tiny.out.exists()
        try:
            waal(*command, *tiny.options)
            messages.append(capsys.readouterr().err)
        except SystemExit as stop:
            messages.append(capsys.readouterr().err + stop.code)
    assert messages[0] == messages[1]
    return messages[0]


ATLANTIC = np.arange(-42.5, -30, 5), np.arange(-32.5, 0, 5)


def test_sound_inputs_raise_no_doubt(tiny, capsys):
    tiny.write("hooks.csv", rows(*ATLANTIC))
    assert said(tiny, capsys) == ""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "message"),
    [
        (rows(np.arange(57.5, 85, 5), [-37.5, -42.5]), "Error: .*latitude and longitude look swapped"),
        (rows([152.5], [-37.5]), "Error: .*line 2: lat is 152.5; .*swapped"),
        (rows([-22.5, -27.5], np.arange(122.5, 147, 5)), "Error: .*100% of its hooks are on land"),
        (rows([-45, -40], [-30, -25]), "Warning: .*look like corners, not centres"),
        (
            rows(np.arange(-42.5, -38), np.arange(-32.5, -28)),
            "Warning: .*1 degrees apart, but it is read as 5-degree cells",
        ),
        (rows(*ATLANTIC).replace("2001", "1999"), "Warning: .*does not cover 2001"),
        (rows([-72.5, -42.5], [-32.5]), "Warning: .*south of the grid"),
    ],
    ids=["swapped", "swapped past 90", "on land", "corners", "cell size", "years", "south"],
)
def test_slips_in_a_source(tiny, capsys, table, message):
    tiny.write("hooks.csv", table)
    assert re.search(message, said(tiny, capsys))


def test_a_slip_that_is_meant_can_be_accepted(tiny, capsys):
    tiny.write("hooks.csv", rows([-22.5, -27.5], np.arange(122.5, 147, 5)))
    tiny.inputs["effort"][0]["accept"] = ["on_land"]
    tiny.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": 0.0085}, "north_limit": -20})
    assert said(tiny, capsys) == ""


def test_bpue_per_hook_given_as_per_1000(tiny, capsys):
    tiny.write("bycatch.yaml", "bpue_per_1000_hooks: {pelagic: 8.5e-6}")
    assert "looks like a rate per hook. If so, it should be 0.0085" in said(tiny, capsys)


@pytest.mark.parametrize(("path", "message"), [("hooks.csv", "the same file"), ("copy.csv", "repeat each other")])
def test_a_source_listed_twice(tiny, capsys, path, message):
    tiny.write("copy.csv", HOOKS.replace("JP", "JPN"))
    tiny.inputs["effort"].append(tiny.inputs["effort"][0] | {"name": "again", "path": path})
    assert message in said(tiny, capsys)


def test_two_fleets_on_the_same_grounds_are_no_repeat(tiny, capsys):
    tiny.write("hooks.csv", rows(*ATLANTIC))
    tiny.write("other.csv", rows(*ATLANTIC, seed=1))
    tiny.inputs["effort"].append(tiny.inputs["effort"][0] | {"name": "other", "path": "other.csv"})
    assert said(tiny, capsys) == ""


@pytest.mark.slow
def test_ccsbt_with_iotc(shared, tiny, capsys):
    files = {"ccsbt": "CEData_Longline.xlsx", "iotc": "iotc_ce_longline.csv"}
    tiny.inputs["effort"] = [
        {"name": name, "fishery": "pelagic", "format": name, "path": str(shared / "data/effort" / file)}
        for name, file in files.items()
    ]
    assert "Error: inputs.yaml: the sources ccsbt and iotc repeat each other" in said(tiny, capsys)


def test_tracks_that_are_swapped_but_still_at_sea(tiny, capsys):
    tiny.write("tracks.csv", "bird,lat,lon\na,-38.05,-54.0\na,-40,-50")
    tiny.inputs["colony"]["location"] = {"lat": -54, "lon": -38.05}
    tiny.inputs["colony"]["classes"]["SB"]["map"] = {"tracks": "tracks.csv"}
    assert "with latitude and longitude swapped" in said(tiny, capsys)


def test_row_numbers_taken_for_birds(tiny, capsys):
    tiny.write("tracks.csv", "id,name,lat,lon\n" + "".join(f"{row},a,-40,-50\n" for row in range(60)))
    tiny.inputs["colony"]["classes"]["SB"]["map"] = {"tracks": "tracks.csv"}
    assert "every fix has a different bird" in said(tiny, capsys)
