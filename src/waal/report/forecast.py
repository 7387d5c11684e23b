"""The pool's forecast of the later counts, in a figure and in words."""

import pandas as pd
from matplotlib.figure import Figure

from waal.report.demography import pairs_axes
from waal.report.style import GREY, RED, new_figure


def forecast_figure(forecast: pd.DataFrame, census: pd.Series | None, colony: str) -> Figure:
    figure, axes = new_figure(f"{colony}: a forecast from the counts to {forecast.year.iloc[0]}", size=(7, 3.8))
    axes.fill_between(forecast.year, forecast.pairs_lower, forecast.pairs_upper, color=RED, alpha=0.15, linewidth=0)
    axes.plot(forecast.year, forecast.pairs_median, color=RED, label="the weighted draws, with their 95% interval")
    axes.plot(forecast.year, forecast.trend, "--", color=GREY, label="a straight trend in log pairs")
    pairs_axes(axes, census)
    axes.legend(loc="lower left")
    return figure


def forecast_sentences(forecast: pd.DataFrame | None) -> list[str]:
    if forecast is None:
        return []
    later, last = forecast[1:].dropna(subset="census"), forecast.iloc[-1]
    inside = later.census.between(later.pairs_lower, later.pairs_upper).sum()
    ours, trend = ((later[name] - later.census).abs().mean() for name in ("pairs_median", "trend"))
    return [
        f"Weighed on the counts to {forecast.year.iloc[0]} alone, the draws forecast {last.pairs_median:,.0f} pairs "
        f"({last.pairs_lower:,.0f} to {last.pairs_upper:,.0f}) for {last.year:.0f}, against {last.census:,.0f} counted. "
        f"Of the {len(later)} later counts, {inside} {'is' if inside == 1 else 'are'} inside the interval.",
        f"The forecast's mean absolute error is {ours:,.0f} pairs, and that of a straight trend is {trend:,.0f}. Only the "
        "counts were held back: the hooks and catch rates may be from later years.",
    ]
