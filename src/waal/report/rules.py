"""Deaths and pairs by year under rules that change, beside the census."""

from itertools import cycle, product

import pandas as pd
from matplotlib.figure import Figure

from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.io.counts import read_census
from waal.report.demography import SCENARIO_COLOURS, pairs_axes
from waal.report.sentences import is_impossible, scenario_labels
from waal.report.style import BLUE, GREY, ORANGE, PINK, SKY, letter_panels, new_figure, plain_ticks, wrapped_title


def history_labels(study: Study, scenarios: pd.DataFrame) -> dict[str, str]:
    """Those of the baseline and the possible scenarios that have a history; or none, if there are no such scenarios."""
    labels = pd.Series(scenario_labels(scenarios), scenarios.scenario)[~is_impossible(scenarios).to_numpy()]
    own = labels[labels.index.isin(study.scenarios.with_histories)].to_dict()
    return {BASELINE: "baseline, with no change", **own} if own else {}


def rules_figure(by_year: pd.DataFrame, labels: dict[str, str], census: pd.Series | None, study: Study) -> Figure:
    colony = study.inputs.colony
    figure, (deaths, pairs) = new_figure(f"{colony.name}: deaths and pairs under the rules", 2, 1, (9, 6), sharex=True)
    looks = cycle(product(("-", "--", ":"), (BLUE, ORANGE, PINK, SKY, GREY)))
    for name, label in labels.items():
        own = by_year[by_year.scenario == name]
        dash, colour = ("-", SCENARIO_COLOURS[name]) if name == BASELINE else next(looks)
        deaths.step(own.year, own.bycatch, dash, where="post", color=colour)
        pairs.plot(own.year, own.pairs, dash, color=colour, label=f"\u200b{wrapped_title(label, 3)}")
    deaths.set(ylabel=f"Deaths a year, in a colony\nof {colony.individuals:,.0f} birds", ylim=(0, None))
    deaths.yaxis.set_major_formatter(plain_ticks())
    pairs_axes(pairs, census)
    letter_panels([deaths, pairs])
    figure.legend(loc="outside right center", fontsize=8)
    return figure


def census_comparison(study: Study, scenarios: pd.DataFrame, by_year: pd.DataFrame) -> list[str]:
    """The last count beside each history's pairs, if the projection starts before it."""
    census, labels, first = read_census(study.inputs.counts), history_labels(study, scenarios), by_year.year.min()
    if census is None or not labels or not len(later := census.loc[first + 1 : by_year.year.max()]):
        return []
    pairs = by_year[by_year.year == later.index[-1]].set_index("scenario").pairs
    projected = "; ".join(f"{pairs[name]:,.0f} ({label})" for name, label in labels.items())
    return [
        f"The census counted {later.iloc[-1]:,.0f} pairs in {later.index[-1]}. Projected from {first} at the stated inputs, "
        f"there would be {projected}. Such a match or miss is no measure of compliance, since much else moves the counts."
    ]
