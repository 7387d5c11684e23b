"""Several studies ranked by their risk, in a figure and in words. Each function takes the table `comparison`."""

import textwrap
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from waal.report.answer_tables import spread_words, with_interval
from waal.report.main_job import Summary, summary_of
from waal.report.sentences import percent
from waal.report.style import BLUE, RED, amount, listed, new_figure

_DECADES_SHOWN = 3  # Below the lowest risk of recent fishing. A log scale has no 0.


def _cells(values: pd.Series, form: object) -> pd.Series:
    return values.map(form, "ignore").fillna("–")


def _risk_words(risk: float) -> str:
    return f"{risk:.2f}" if not 0 < risk < 0.005 else "under 0.01"


def risk_figure(table: pd.DataFrame) -> Figure:
    """A study that has no risk keeps its row, which says why."""
    title = "Risk from longlines, without the rule and with it"
    figure, axes = new_figure(title, size=(8, 2.1 + 0.5 * len(table)))
    rows, floor = np.arange(len(table)), table.risk[table.risk > 0].min() / 10**_DECADES_SHOWN
    now, lower, ruled = (table[name].clip(lower=floor) for name in ("risk", "risk_lower", "risk_under_rule"))
    axes.axvline(1, color="k", linewidth=1, label="deaths at the threshold")
    axes.hlines(rows, lower, table.risk_upper, RED, linewidth=1.5, label="95% interval of the draws")
    axes.plot(now, rows, "o", color=RED, label="recent fishing")
    axes.plot(ruled, rows, "D", color=BLUE, markersize=5, label="under the rule")
    for at, row in enumerate(table.itertuples()):
        for shown, risk, offset in ((now.iloc[at], row.risk, 6), (ruled.iloc[at], row.risk_under_rule, -13)):
            if pd.notna(risk):
                axes.annotate(
                    _risk_words(risk), (shown, at), (0, offset), textcoords="offset points", ha="center", size=8
                )
        if pd.isna(row.risk):
            axes.text(0.02, at, row.status, transform=axes.get_yaxis_transform(), va="center", color="0.4")
    axes.set(xscale="log", xlabel="Risk: deaths a year over the threshold (log scale)", ylim=(len(table) - 0.4, -0.6))
    axes.set_yticks(rows, [textwrap.fill(name, 30) for name in table.title])
    axes.xaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_formatter=NullFormatter())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.legend(loc="lower center", bbox_to_anchor=(0.4, 1), ncols=4, fontsize=8, columnspacing=1)
    return figure


def risk_summary(table: pd.DataFrame) -> Summary:
    risks = [with_interval(row.risk, row.risk_lower, row.risk_upper, ".2f") for row in table.itertuples()]
    columns = {
        "Study": table.title,
        "Risk": pd.Series(risks, table.index).where(table.risk.notna(), table.status),
        "Chance over 1": _cells(table.chance_over_1, percent),
        "Deaths": _cells(table.bycatch, amount),
        "Threshold": _cells(table.pst, amount),
        "Birds": _cells(table.birds, "{:,.0f}".format),
    }
    return summary_of("Under recent fishing. Deaths and the threshold are birds a year", columns)


def rule_summary(table: pd.DataFrame, years: int) -> Summary:
    columns = {
        "Study": table.title,
        "Risk": _cells(table.risk_under_rule, _risk_words),
        "Deaths prevented": _cells(table.share_prevented, "{:.1%}".format),
        "Ratio of pairs": [spread_words(row, "ratio", ".2f") for _, row in table.iterrows()],
    }
    return summary_of(f"Under the rule. The ratio is of pairs after {years} years, with it over without it", columns)


def ranking_sentences(table: pd.DataFrame) -> Iterator[str]:
    ranked = list(table.dropna(subset="risk").itertuples())
    if len(ranked) > 1:
        yield f"{ranked[0].title} has the highest risk, {_risk_words(ranked[0].risk)}."
        unsure = [(high, low) for high, low in pairwise(ranked) if not high.risk_lower > low.risk_upper]
        if len(unsure) == len(ranked) - 1:
            yield "Each interval overlaps the next, so the order is not certain."
        elif unsure:
            names = listed(list(dict.fromkeys(row.title for pair in unsure for row in pair)))
            yield f"The places of {names} are not certain, since their intervals overlap a neighbour's."
        is_tested = table.dropna(subset="risk").risk_under_rule.notna()
        if is_tested.all() and (top := table.risk_under_rule.idxmax()) != ranked[0].Index:
            yield f"Under the rule, {table.title[top]} has the highest, {_risk_words(table.risk_under_rule[top])}."
    if unranked := list(table.title[table.risk.isna()]):
        yield f"There is no risk to rank for {listed(unranked)}, which does not mean a low one."
