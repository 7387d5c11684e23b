"""Figures of the rule, and of the models side by side."""

import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from waal.config.scenarios import BASELINE, NO_BYCATCH
from waal.config.study import Study
from waal.management.latitude_line import chosen_line
from waal.management.reference_set import POOLED
from waal.management.the_answer import PUBLISHED
from waal.report.demography import pairs_axes
from waal.report.sentences import beyond_line, is_southern, latitude_words, percent
from waal.report.style import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, colours, new_figure, readable

_MOST_MODELS = 40


def benefit_figure(
    by_year: pd.DataFrame, census: pd.Series | None, colony: str, answer: pd.DataFrame | None = None
) -> Figure:
    """The census, then pairs under recent fishing and under the rule; or with no rule, with no bycatch.

    The pairs of any anchored `answer` are marked at the year that it is for.
    """
    best = by_year.compliance.max()
    futures = {"recent fishing": (by_year.scenario == BASELINE, RED)}
    if np.isnan(best):
        futures["no bycatch"] = by_year.scenario == NO_BYCATCH, GREEN
    else:
        futures[f"the rule, at {best:.0%} compliance"] = by_year.compliance == best, BLUE
    figure, axes = new_figure(
        f"{colony}: pairs with and without {'bycatch' if np.isnan(best) else 'the rule'}", size=(6.2, 3.6)
    )
    for label, (rows, colour) in futures.items():
        own = by_year[rows]
        axes.fill_between(own.year, own.pairs_lower, own.pairs_upper, color=colour, alpha=0.15, linewidth=0)
        axes.plot(own.year, own.pairs_median, color=colour, linewidth=2, label=label)
    if answer is not None and len(rows := answer[answer.catchability == PUBLISHED].dropna(subset="pairs_median")):
        shades = [colour for _, colour in futures.values()]
        axes.scatter(rows.year[:2], rows.pairs_median[:2], facecolors="white", edgecolors=shades, marker="D", zorder=3)
        axes.scatter([], [], facecolors="white", edgecolors="k", marker="D", label="each on the published total")
    pairs_axes(axes, census)
    axes.legend(loc="lower left", fontsize=9)
    return figure


def line_figure(tables: Mapping[str, pd.DataFrame], study: Study) -> Figure:
    """The chance of stability against the line, for each compliance."""
    lines, by_model = tables["latitude_line"], tables["latitude_line_models"]
    pooled = tables["uncertainty"].set_index("scenario").chance_of_stability
    figure, axes = new_figure(f"{study.inputs.colony.name}: the chance of stability under the rule", size=(6, 4.4))
    axes.axhline(100 * pooled[NO_BYCATCH], color=GREEN, linestyle="--", linewidth=1, label="no bycatch at all")
    for compliance, colour in colours(
        sorted(set(lines.compliance), reverse=True), (BLUE, ORANGE, PINK, SKY, GREY)
    ).items():
        own = lines[lines.compliance == compliance]
        axes.plot(
            own.latitude,
            100 * own.chance_of_stability,
            "o-",
            color=colour,
            markersize=4,
            label=f"{compliance:.0%} compliance",
        )
    axes.axhline(100 * pooled[BASELINE], color=RED, linestyle="--", linewidth=1, label="recent fishing")
    if by_model.model.nunique() > 1:
        highest = lines.compliance.max()
        ends = 100 * by_model[by_model.compliance == highest].groupby("latitude").chance_of_stability.agg(
            ["min", "max"]
        )
        label = f"lowest to highest model,\nat {highest:.0%} compliance"
        axes.fill_between(ends.index, ends["min"], ends["max"], color=BLUE, alpha=0.12, linewidth=0, label=label)
    ticks = lines.drop_duplicates("latitude")
    labels = [
        f"{latitude_words(row.latitude)}\n{row.hooks / 1e6:,.{0 if row.hooks >= 1e7 else 1}f}"
        for row in ticks.itertuples()
    ]
    axes.set_xticks(ticks.latitude, labels, size=8)
    side = "south" if is_southern(lines) else "north"
    axes.set(
        xlabel=f"The line, and the million hooks a year {side} of it", ylabel="Chance of stability (%)", ylim=(-2, 102)
    )
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=8)
    return figure


def models_figure(tables: Mapping[str, pd.DataFrame], study: Study) -> Figure:
    """Each model's deaths and chances, under the pool's. Of very many models, the weightiest are shown."""
    models, chances = tables["reference_set"], tables["chances"]
    shown = models.loc[models.weight.nlargest(_MOST_MODELS).index.sort_values()]
    names = [POOLED, *shown.model]
    by_scenario = chances[chances.kind != "alternative"].pivot_table(
        "chance_of_stability", "model", "scenario", dropna=False
    )
    series = {"recent fishing": (by_scenario[BASELINE], RED, "o"), "no bycatch": (by_scenario[NO_BYCATCH], GREEN, "s")}
    if (lines := tables.get("latitude_line")) is not None:
        rule = chosen_line(lines).iloc[:1]
        own = pd.concat(
            [rule.assign(model=POOLED), rule[["latitude", "compliance"]].merge(tables["latitude_line_models"])]
        )
        label = f"the rule, {beyond_line(lines, rule.latitude.iloc[0])}"
        series[label] = own.set_index("model").chance_of_stability, BLUE, "D"

    labels = [textwrap.fill(f"{readable(row.model)} ({percent(row.weight)})", 90) for row in shown.itertuples()]
    which = "the" if len(shown) == len(models) else "the weightiest"
    title = f"{study.inputs.colony.name}: {which} {len(shown)} models, side by side"
    height = 1.6 + 0.17 * len(names) * max(label.count("\n") + 1 for label in labels)
    figure, (deaths, stability) = new_figure(title, 1, 2, (9.5, height), sharey=True, width_ratios=[1, 2])
    rows = np.arange(len(names))
    deaths.barh(
        rows,
        [tables["uncertainty"].bycatch_median.iloc[0], *shown.bycatch],
        color=["k", *[GREY] * len(shown)],
        height=0.6,
    )
    deaths.set_yticks(rows, ["Pooled (each model's weight in brackets)", *labels], size=8)
    deaths.get_yticklabels()[0].set_fontweight("bold")
    deaths.set(xlabel=f"Deaths a year in\n{study.inputs.colony.individuals:,.0f} birds", ylim=(len(names) - 0.5, -0.6))
    for label, (values, colour, marker) in series.items():
        stability.plot(
            100 * values.reindex(names).to_numpy(), rows, marker, color=colour, markersize=4, label=label, clip_on=False
        )
    stability.axvline(50, color="0.6", linewidth=0.8, linestyle="--")
    stability.grid(axis="y", color="0.92")
    stability.set(xlabel="Chance of stability (%)", xlim=(0, 100))
    stability.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        fontsize=8,
        handletextpad=0,
        columnspacing=0.6,
        borderaxespad=0,
    ).set_in_layout(False)
    stability.set_title(" ")
    return figure
