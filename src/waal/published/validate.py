"""`make validate`: every published case, into one table."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from waal.config.demography import Demography
from waal.config.viability import Viability
from waal.config.yaml_file import YamlFile
from waal.pipeline.folders import shipped
from waal.pipeline.output_folder import OutputFolder
from waal.published import becker
from waal.published.baker_wise import checks as baker_wise
from waal.published.baker_wise.analyses import drawn_runs, life_history, sweep
from waal.published.baker_wise.figures import distributions_figure, sweep_figure
from waal.published.comparison import MATCH, MISS, WEAK, Comparison
from waal.published.mills_ryan import checks as mills_ryan
from waal.published.mills_ryan.figures import sex_bias_figure, starting_size_figure, survival_chart_figure
from waal.published.tuck import checks as tuck
from waal.published.veran import checks as veran
from waal.steps.writer import Writer


def _shearwaters(writer: Writer, settings: Viability) -> list[Comparison]:
    life = life_history(settings, {}, 0)
    cases = baker_wise.fishing_mortality(settings)
    name = "Flesh-footed shearwater"
    runs = drawn_runs(life, cases, settings)
    writer.write_figure("baker_wise_figure_3", sweep_figure(sweep(life, settings), cases, name))
    writer.write_figure("baker_wise_figure_4", distributions_figure(runs, settings.years, name))
    return list(baker_wise.comparisons(settings, life, runs))


def _pair_bonds(writer: Writer) -> list[Comparison]:
    table = mills_ryan.experiment()
    writer.write_table("mills_ryan_experiment", table)
    writer.write_figure("mills_ryan_figure_1", sex_bias_figure(table), "Hollow points end under 1000 birds.")
    writer.write_figure("mills_ryan_figure_2", survival_chart_figure(table, "adult"))
    writer.write_figure("mills_ryan_figure_3", survival_chart_figure(table, "female"))
    sizes = mills_ryan.starting_sizes()
    writer.write_table("mills_ryan_starting_size", sizes)
    writer.write_figure("mills_ryan_starting_size", starting_size_figure(sizes))
    return [*mills_ryan.comparisons(table), *mills_ryan.colony_comparisons(), *mills_ryan.size_comparisons(sizes)]


def _counted(table: pd.DataFrame) -> str:
    matches, weak, misses = ((table.status == status).sum() for status in (MATCH, WEAK, MISS))
    return f"{matches} of {len(table)} figures match, {weak} are weak and {misses} miss"


def validate(out: Path) -> None:
    folder = OutputFolder(out)
    with folder.staging("validation") as staged:
        writer = Writer(staged)
        writer.basis = "published parameters, rerun by waal"
        shearwater = YamlFile(shipped() / "config/shearwater/viability.yaml").parse(Viability)
        papers = {
            "Becker 2026": becker.comparisons(YamlFile(shipped() / "config/demography.yaml").parse(Demography)),
            "Tuck et al. 2001": tuck.comparisons(),
            "Baker & Wise 2005": _shearwaters(writer, shearwater),
            "Baker & Wise 2005, second reading": baker_wise.second_reading(shearwater),
            "Mills & Ryan 2005": _pair_bonds(writer),
            "Veran et al. 2007": veran.comparisons(),
        }
        rows = [
            {"paper": paper, **asdict(each), "status": each.status} for paper, own in papers.items() for each in own
        ]
        table = pd.DataFrame(rows)[["paper", "quantity", "published", "reproduced", "tolerance", "status", "note"]]
        writer.write_table("published", table)
        folder.publish("validation", staged, {"status": "done", "edition": ""})
    for paper, own in table.groupby("paper", sort=False):
        print(f"{paper}: {_counted(own)}.")
        for row in own[own.status == MISS].itertuples():
            print(f"  miss: {row.quantity}: published {row.published:g}, reproduced {row.reproduced:.4g}")
    print(f"In all, {_counted(table)}. A weak one agrees, but so would no effect at all.")
    print(f"All of them are in {out / 'tables' / 'published.csv'}.")
