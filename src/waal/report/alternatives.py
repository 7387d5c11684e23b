"""The alternatives, in a figure and in words."""

import textwrap

import pandas as pd
from matplotlib.figure import Figure

from waal.config.scenarios import BASELINE
from waal.report.style import GREEN, RED, new_figure, readable


def _names(table: pd.DataFrame) -> list[str]:
    return ["The study as it is" if name == BASELINE else readable(name) for name in table.alternative]


def alternatives_figure(table: pd.DataFrame, colony: str) -> Figure:
    """lambda with and without bycatch under each alternative, against 1."""
    labels = [textwrap.fill(name, 62) for name in _names(table)]
    height = 1.9 + len(table) * (0.27 if any("\n" in label for label in labels) else 0.22)
    figure, axes = new_figure(f"{colony}: growth under other defensible inputs", size=(9, height))
    rows = range(len(table))
    axes.hlines(rows, table["lambda"], table.lambda_no_bycatch, color="0.75", linewidth=1.5)
    axes.plot(table["lambda"], rows, "o", color=RED, label="with bycatch")
    axes.plot(table.lambda_no_bycatch, rows, "s", color=GREEN, label="without bycatch")
    axes.axvline(1, color="k", linewidth=0.8, linestyle="--")
    for y, status in enumerate(table.status):
        if words := {
            "impossible": "impossible: more deaths than from all causes",
            "skipped": "skipped: its file is absent",
        }.get(status):
            backing = {"facecolor": "white", "linewidth": 0, "pad": 1}
            axes.text(
                0.02, y, words, transform=axes.get_yaxis_transform(), va="center", size=8, style="italic", bbox=backing
            )
    axes.set_yticks(rows, labels, size=8)
    axes.get_yticklabels()[0].set_fontweight("bold")
    deaths = axes.secondary_yaxis("right")
    deaths.set_yticks(rows, [f"{count:,.0f}" if pd.notna(count) else "" for count in table.bycatch], size=8)
    deaths.set_ylabel("Birds killed a year")
    axes.set(xlabel="Growth rate: the colony shrinks below 1, and grows above it", ylim=(len(table) - 0.5, -0.5))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, fontsize=8)
    return figure


def alternative_sentences(table: pd.DataFrame) -> list[str]:
    return [
        f"{name}: {row.bycatch:,.0f} birds a year; lambda {row['lambda']:.4f}, or {row.lambda_no_bycatch:.4f} without bycatch"
        f"{f'; {row.note}' if isinstance(row.note, str) else ''}."
        if row.status == "ok"
        else f"{name}: {row.status}; {row.note}."
        for name, (_, row) in zip(_names(table), table.iterrows(), strict=True)
    ]
