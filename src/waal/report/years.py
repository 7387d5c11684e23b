"""Deaths through the years, in figures and in words."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from waal.frames import year_spans
from waal.report.demography import pairs_axes
from waal.report.style import BLUE, RED, colours, legend_beside, new_figure, plain_ticks, span

_CLEARLY_BETTER = 0.8
COVERED = {"colony": "the colony", "population": "the colony's whole population", "species": "the whole species"}


def _shade_gaps(axes: Axes, by_year: pd.DataFrame) -> None:
    years = by_year.groupby("year")[["cut_short", "incomplete"]].first()
    for label, marked, hatch in (
        ("a source has not begun", years.incomplete & ~years.cut_short, ""),
        ("a source is missing: no fall in fishing", years.cut_short, "//"),
    ):
        for _, own in marked[marked].groupby((~marked).cumsum()):
            axes.axvspan(
                own.index[0] - 0.5, own.index[-1] + 0.5, fc="0.94", ec="0.8", lw=0, hatch=hatch, label=label, zorder=0
            )
            label = ""


def years_figure(by_year: pd.DataFrame, colony: str) -> Figure:
    """Years that are cut short are drawn hollow, and left off the line."""
    figure, axes = new_figure(f"{colony}: birds killed each year, with catchability held", size=(9.5, 4.4))
    _shade_gaps(axes, by_year)
    deaths = by_year.pivot_table("bycatch", "year", "fishery", "sum", sort=False)
    is_whole = ~by_year.groupby("year").cut_short.first()
    below = 0 * deaths.iloc[:, 0]
    for fishery, colour in colours(deaths.columns).items():
        own = deaths[fishery]
        axes.bar(own.index[is_whole], own[is_whole], bottom=below[is_whole], color=colour, label=fishery)
        axes.bar(own.index[~is_whole], own[~is_whole], bottom=below[~is_whole], color="none", ec=colour, lw=0.6)
        below = below + own
    scaled = by_year.groupby("year").bycatch_at_census.sum(min_count=1).where(is_whole)
    if scaled.notna().any():
        axes.plot(scaled, ".-", color="k", linewidth=1, markersize=4, label="scaled by that year's census")
    axes.set(xlabel="Year", ylabel="Birds killed, at the study's numbers of birds")
    axes.yaxis.set_major_formatter(plain_ticks())
    axes.locator_params("x", integer=True)
    legend_beside(axes, fontsize=8)
    return figure


def census_figure(
    runs: pd.DataFrame, errors: pd.DataFrame, census: pd.Series | None, by_year: pd.DataFrame, colony: str
) -> Figure:
    figure, axes = new_figure(f"{colony}: the stage matrix through the census years", size=(8, 4.4))
    _shade_gaps(axes, by_year[by_year.year >= runs.year.min()])
    rmse = errors.set_index("run").rmse
    for run, label, colour in (("yearly", "each year's bycatch", RED), ("constant", "constant rates", BLUE)):
        axes.plot(runs.year, runs[run], color=colour, label=f"{label}: off by {rmse[run]:,.0f} pairs (RMSE)")
    pairs_axes(axes, census)
    axes.legend(loc="lower left", fontsize=8)
    return figure


def year_sentences(by_year: pd.DataFrame) -> list[str]:
    years = by_year.groupby("year").agg(
        bycatch=("bycatch", "sum"), cut_short=("cut_short", "first"), ended=("sources_ended", "first")
    )
    whole = years.bycatch[~years.cut_short]
    sentences = [
        f"Deaths were highest in {whole.idxmax()}, at {whole.max():,.0f}; in {whole.index[-1]} they were {whole.iloc[-1]:,.0f}."
    ]
    if len(gap := years[years.cut_short].loc[whole.index[0] : whole.index[-1]]):
        ended_for_good = years.ended.fillna("")[whole.index[-1]].split(", ")
        lacking = [name for name in gap.ended.iloc[0].split(", ") if name not in ended_for_good] or [gap.ended.iloc[0]]
        sentences.append(
            f"The effort has a gap in {year_spans(gap.index)}, which these sources lack: {', '.join(lacking)}. "
            "Lower deaths then are no sign of less fishing."
        )
    if (year := whole.index[-1] + 1) in years.index:
        sentences.append(
            f"From {year} the effort data are incomplete, since these sources have ended: {years.ended[year]}. "
            "Lower deaths after that are no sign of less fishing."
        )
    return sentences


def census_sentence(errors: pd.DataFrame) -> str:
    rmse, first = errors.set_index("run").rmse, errors.iloc[0]
    verdict = "better" if rmse["yearly"] < _CLEARLY_BETTER * rmse["constant"] else "no better"
    return (
        f"Yearly hooks explain the census {verdict} than constant rates do: over {span((first.first_year, first.last_year))} "
        f"the typical error is {rmse['yearly']:,.0f} pairs, against {rmse['constant']:,.0f}."
    )


def published_sentences(table: pd.DataFrame) -> list[str]:
    sentences = []
    for row in table.itertuples():
        interval = f" ({row.lower:,.0f} to {row.upper:,.0f})" if pd.notna(row.lower) else ""
        sentences.append(
            f"{row.source}: {row.published:,.0f}{interval} birds a year for {COVERED[row.covers]} in "
            f"{span((row.first_year, row.last_year))}, {row.fisheries}. Ours for {span((row.our_first_year, row.our_last_year))} "
            f"is {row.ours:,.0f}: {row.verdict.removeprefix('ours is ')}."
        )
    return sentences
