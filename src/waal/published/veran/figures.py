"""Figures of the capture-recapture analysis, after the four of Veran et al. (2007)."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy import special

from waal.published.veran.effort import Components, strongest
from waal.published.veran.selection import has_yearly_survival
from waal.report.style import CLASSES, RED, colours, legend_beside, new_figure, readable


def _yearly(estimates: pd.DataFrame, model: str) -> pd.DataFrame:
    rows = estimates[(estimates.model == model) & (estimates.parameter == "phi")]
    return rows.assign(position=rows.t.astype(int) - 1)


def _with_interval(axes: Axes, x: np.ndarray, rows: pd.DataFrame, label: str) -> None:
    axes.vlines(x, rows.lower, rows.upper, color="k", linewidth=0.8)
    axes.plot(x, rows.estimate, "D", color="k", markersize=4, label=label)


def survival_figure(estimates: pd.DataFrame, best: str, years: pd.Index) -> Figure:
    figure, axes = new_figure("Survival by year under each kind of model", size=(8.5, 4.4))
    rows = _yearly(estimates, best)
    others = [model for model in estimates.model.unique() if has_yearly_survival(model) and model != best]
    _with_interval(axes, years[rows.position], rows, f"{best}, with 95% interval")
    for at, (model, marker) in enumerate(zip(others, cycle("^xs+v"), strict=False), 1):
        rows = _yearly(estimates, model)
        axes.plot(
            years[rows.position] + 0.1 * at, rows.estimate, marker, markersize=4, markerfacecolor="none", label=model
        )
    axes.set(xlabel=f"{'Year' if years.name == 'year' else 'Occasion'} at the start of the interval", ylabel="Survival")
    axes.locator_params("x", integer=True)
    legend_beside(axes, fontsize=8)
    return figure


def circle_figure(components: Components) -> Figure:
    figure, axes = new_figure("How each measure of effort correlates with the components", size=(8, 5))
    loadings = components.loadings.reindex(columns=["PC1", "PC2"], fill_value=0)
    shares = components.explained
    axes.add_artist(Circle((0, 0), 1, fill=False, color="0.6"))
    for (name, colour), marker in zip(colours(loadings.index, CLASSES).items(), cycle("os^Dv"), strict=False):
        axes.plot(
            [0, loadings.PC1[name]],
            [0, loadings.PC2[name]],
            color=colour,
            marker=marker,
            markevery=[1],
            label=readable(name),
        )
    labels = [f"Correlation with {name} ({shares.get(name, 0):.0%} of the variance)" for name in loadings]
    axes.set(xlabel=labels[0], ylabel=labels[1], xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect="equal")
    legend_beside(axes, fontsize=8)
    return figure


def components_figure(components: Components) -> Figure:
    figure, axes = new_figure("The components of fishing effort through time")
    for name, scores in components.scores.items():
        axes.plot(scores, "o-", markersize=3, label=f"{name} ({components.explained[name]:.0%})")
    axes.set(xlabel="Year", ylabel="Score (standard deviations)")
    axes.locator_params("x", integer=True)
    legend_beside(axes)
    return figure


def regression_figure(estimates: pd.DataFrame, best: str, components: Components, line: pd.Series) -> Figure:
    """`line` is one row of the table of regressions."""
    figure, axes = new_figure(f"Survival against {line.component} of fishing effort", size=(7.5, 4.6))
    rows = _yearly(estimates, best)
    scores = components.scores[line.component].to_numpy()
    _with_interval(axes, scores[rows.position], rows, "yearly estimates")
    verdict = f"fitted: p = {line.p:.2g}, {'' if line.significant else 'not '}significant"
    for span, dash, label in (
        ((scores.min(), scores.max()), "-", verdict),
        ((line.score_at_zero, scores.min()), ":", "extrapolated"),
    ):
        x = np.linspace(*span)
        linear = line.intercept + line.slope * x
        axes.plot(x, linear if line.link == "identity" else special.expit(linear), dash, color=RED, label=label)
    axes.vlines(line.score_at_zero, line.survival_at_zero_lower, line.survival_at_zero_upper, color=RED, linewidth=0.8)
    axes.plot(line.score_at_zero, line.survival_at_zero, "o", color=RED, label="at zero effort")
    axes.axhline(1, color="0.6", linewidth=0.8)
    axes.set(xlabel=f"{line.component} (standard deviations)", ylabel="Survival, with 95% interval")
    legend_beside(axes, fontsize=8)
    return figure


def effort_figures(
    estimates: pd.DataFrame, best: str, components: Components, lines: pd.DataFrame
) -> dict[str, Figure]:
    return {
        "survival_loadings": circle_figure(components),
        "survival_components": components_figure(components),
        "survival_effort": regression_figure(estimates, best, components, strongest(lines)),
    }
