"""`make validate`: every published case, into one table."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from waal.config.demography import Demography
from waal.config.viability import Viability
from waal.config.yaml_file import YamlFile
from waal.demography.viability_study import drawn_runs, life_history, sweep
from waal.pipeline.folder import OutputFolder
from waal.pipeline.workspace import shipped
from waal.pipeline.writer import Writer
from waal.report.viability import distributions_figure, sweep_figure
from waal.validation import baker_wise, becker, tuck
from waal.validation.comparison import Comparison


def _shearwaters(writer: Writer) -> list[Comparison]:
    settings = YamlFile(shipped() / "config/shearwater/viability.yaml").parse(Viability)
    life, cases, name = life_history(settings, {}, 0), baker_wise.fishing_mortality(settings), "Flesh-footed shearwater"
    runs = drawn_runs(life, cases, settings)
    writer.write_figure("baker_wise_figure_3", sweep_figure(sweep(life, settings), cases, name))
    writer.write_figure("baker_wise_figure_4", distributions_figure(runs, settings.years, name))
    return list(baker_wise.comparisons(settings, life, runs))


def validate(out: Path) -> None:
    folder = OutputFolder(out)
    with folder.staging("validation") as staged:
        writer = Writer(staged)
        writer.basis = "published parameters, rerun by waal"
        papers = {
            "Becker 2026": becker.comparisons(YamlFile(shipped() / "config/demography.yaml").parse(Demography)),
            "Tuck et al. 2001": tuck.comparisons(),
            "Baker & Wise 2005": _shearwaters(writer),
        }
        rows = [
            {"paper": paper, **asdict(each), "status": each.status} for paper, own in papers.items() for each in own
        ]
        table = pd.DataFrame(rows)[["paper", "quantity", "published", "reproduced", "tolerance", "status", "note"]]
        writer.write_table("published", table)
        folder.publish("validation", staged, {"status": "done", "edition": ""})
    for paper, own in table.groupby("paper", sort=False):
        print(f"{paper}: {(own.status == 'match').sum()} of {len(own)} figures match.")
        for row in own[own.status == "miss"].itertuples():
            print(f"  miss: {row.quantity}: published {row.published:g}, reproduced {row.reproduced:.4g}")
    print(f"All of them are in {out / 'tables' / 'published.csv'}.")
