"""`where`, patterns, and R's files."""

import gzip

import pandas as pd
import pyreadr
import pytest
from helpers import HOOKS, waal

from waal.config.base import TableFile
from waal.errors import StudyError, StudyWarning
from waal.io.counts import read_census

SITES = pd.DataFrame(
    {"Site": ["North", "north ", "South"], "Plot": [1.0, 1, 2], "year": [2000, 2001, 2000], "pairs": [5.0, 6, 7]}
)
SAVERS = {
    "csv": lambda path: SITES.to_csv(path, index=False),
    "csv.gz": lambda path: path.write_bytes(gzip.compress(SITES.to_csv(sep=";", index=False).encode("utf-16"))),
    "xlsx": lambda path: SITES.to_excel(path, index=False),
    "parquet": SITES.to_parquet,
    "rds": lambda path: pyreadr.write_rds(path, SITES, compress="gzip"),
    "RData": lambda path: pyreadr.write_rdata(path, SITES, "sites"),
}


def census(path, **options):
    return read_census(TableFile(path=path, **options)).to_dict()


@pytest.mark.parametrize("ending", SAVERS)
@pytest.mark.parametrize("where", [{"site": "NORTH"}, {"Plot": 1, "year": [2000, 2001]}])
def test_where_keeps_rows_by_value_in_every_format(tmp_path, ending, where):
    SAVERS[ending](path := tmp_path / f"sites.{ending}")
    with pytest.warns(StudyWarning, match="keeps 2 rows, and leaves out 1"):
        assert census(path, where=where) == {2000: 5, 2001: 6}


@pytest.mark.parametrize(
    ("ending", "options", "cause"),
    [
        ("csv", {"where": {"Site": "East"}}, "Site 'East'. The values there are: North; South; north"),
        (
            "csv",
            {"where": {"Site": "South", "Plot": 1}},
            "that its other filters keep with Plot '1'. The values there are: 2.0",
        ),
        ("csv", {"where": {"Sight": "East"}}, "column 'Sight', which it lacks"),
        ("RData", {"member": "site"}, "no table 'site'. Did you mean 'sites'"),
    ],
)
def test_an_option_that_matches_nothing_lists_what_there_is(tmp_path, ending, options, cause):
    SAVERS[ending](path := tmp_path / f"sites.{ending}")
    with pytest.raises(StudyError, match=cause):
        census(path, **options)


def test_a_damaged_r_file_is_named(tmp_path):
    SAVERS["RData"](path := tmp_path / "sites.RData")
    path.write_bytes(path.read_bytes()[:90])
    with pytest.raises(StudyError, match="sites.RData: cannot be read as R data"):
        census(path)


def test_a_pattern_reads_many_files_with_their_names_as_a_column(tiny, capsys):
    hooks = pd.read_csv(tiny.folder / "hooks.csv")
    (tiny.folder / "logs").mkdir()
    for fleet, rows in hooks.groupby("fleet"):
        rows.drop(columns="fleet").to_csv(tiny.folder / f"logs/{fleet}.csv", index=False)
    tiny.inputs["effort"][0] |= {"path": "logs/*.csv", "name_column": "fleet", "where": {"year": [2000, 2001]}}
    deaths = tiny.run("04b").table("bycatch_04b_by_fleet").groupby("fleet").bycatch.sum()
    assert deaths.to_dict() == pytest.approx({"JP": 21.25, "TW": 21.25})
    assert tiny.table("effort_ledger").set_index("outcome").rows.to_dict() == {"kept": 5, "not_selected": 1}
    (tiny.folder / "logs/TW.csv").rename(tiny.folder / "logs/TZ.csv")
    capsys.readouterr()
    waal("outdated", *tiny.options)
    assert "00" in capsys.readouterr().out
    tiny.write("logs/ZA.csv", HOOKS.replace("8000000", "-8"))
    assert "ZA.csv, line 3: hooks is -8" in tiny.fault("00")
    tiny.inputs["effort"][0]["path"] = "logs/*.txt"
    assert "does not exist" in tiny.fault("00")
