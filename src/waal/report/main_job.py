"""The main job's small tables, ready to read. The terminal and the report show the same ones."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from waal.config.inputs import Inputs
from waal.config.scenarios import BASELINE, NO_BYCATCH, RECENT
from waal.config.study import Study
from waal.demography.summary import life_rate_table
from waal.report.bycatch import estimate_names
from waal.report.style import amount, method_name, place_name, readable, region_label, span

_RATES_SHOWN = 8


class Summary(NamedTuple):
    """The cells are text."""

    title: str
    table: pd.DataFrame


def summary_of(title: str, columns: Mapping[str, Iterable[str]]) -> Summary:
    return Summary(title, pd.DataFrame({name: list(values) for name, values in columns.items()}))


def cell_words(inputs: Inputs) -> str:
    return f"{inputs.grid.resolution:g}° cell"


def overlap_summary(overlap: pd.DataFrame, inputs: Inputs) -> Summary:
    wide = overlap.pivot_table("density_overlap", "age_class", "fishery", sort=False)
    columns = {"Class": wide.index.map(inputs.colony.labels), **{name: wide[name].map(amount) for name in wide}}
    return summary_of(f"Hooks a year in a bird's {cell_words(inputs)}, {span(inputs.years)}", columns)


def populations_summary(populations: pd.DataFrame) -> Summary:
    columns = {
        "Population": populations.population.map(place_name),
        "Pairs": populations.pairs.map("{:,.0f}".format),
        "Weight": populations.weight.map("{:.1%}".format),
    }
    return summary_of("Each population's share of the species", columns)


def beta_summary(catchability: pd.DataFrame) -> Summary:
    columns = {
        "Fishery": catchability.fishery,
        "Million hooks": (catchability.hooks / 1e6).map(amount),
        "Birds per 1000 hooks": catchability.bpue_per_1000_hooks.map("{:.4g}".format),
        "Beta": catchability.beta.map("{:.4g}".format),
        "Deaths": catchability.all_population_bycatch.map(amount),
    }
    return summary_of(
        "Catchability (beta), from a year's hooks and the catch rate. Deaths are of the whole species", columns
    )


def class_summary(deaths: pd.DataFrame, method: str, study: Study) -> Summary:
    """`deaths` is any table by class. The windows of years in bycatch_by_class get a column each, if they differ."""
    colony, years = study.inputs.colony, study.inputs.years
    sums = deaths.groupby("age_class", sort=False).sum(numeric_only=True).reindex(list(colony.classes))
    shares = pd.Series({name: each.share for name, each in colony.classes.items()})
    shares /= shares.sum()
    windows = {"per_capita_vital_rate_years": study.vital_rate_years, "per_capita_scenario_years": study.scenario_years}
    rates = {"Per capita": "per_capita"}
    rates |= {f"Per capita, {span(own)}": name for name, own in windows.items() if name in sums and own != years}
    columns = {
        "Class": [*colony.labels.values(), "whole colony"],
        "Birds": [f"{count:,.0f}" for count in (*(colony.individuals * shares), colony.individuals)],
        "Deaths": [f"{count:,.1f}" for count in (*sums.bycatch, sums.bycatch.sum())],
        **{heading: [f"{h:.4f}" for h in (*sums[name], sums[name] @ shares)] for heading, name in rates.items()},
    }
    lead = "The sum: deaths" if method == study.bycatch.method else "Deaths"
    return summary_of(f"{lead} a year and per-capita mortality, {span(years)}. Method: {method_name(method)}", columns)


def methods_summary(comparison: pd.DataFrame) -> Summary:
    wide = comparison.assign(name=estimate_names(comparison)).pivot_table("bycatch", "name", "fishery", sort=False)
    columns = {name: wide[name].map("{:,.1f}".format, "ignore").fillna("") for name in wide}
    total = wide.sum(axis=1).map("{:,.1f}".format)
    return summary_of("The colony's deaths a year, by each method", {"Method": wide.index, **columns, "All": total})


def review_summary(rates: pd.DataFrame, study: Study) -> Summary:
    own = rates.bpue_per_1000_hooks.map("{:.3g}".format) + rates.studies.map(lambda count: f" ({count or 'gap'})")
    wide = rates.assign(words=own).pivot_table("words", "region", "fishery", "first", sort=False)
    columns = {"Region": [region_label(name, study) for name in wide.index], **{name: wide[name] for name in wide}}
    return summary_of("Birds per 1000 hooks, with the number of studies. A gap takes the global rate", columns)


def growth_summary(growth: pd.DataFrame, study: Study) -> Summary:
    names = {
        BASELINE: f"that of {span(study.vital_rate_years)}",
        RECENT: f"that of {span(study.scenario_years)}",
        NO_BYCATCH: "none",
    }
    measured = BASELINE if study.demography.rates_include_bycatch else NO_BYCATCH
    columns = {
        "Bycatch": growth.scenario.map(lambda name: names.get(name, name)),
        "Lambda": growth["lambda"].map("{:.4f}".format),
        "Change a year": (growth["lambda"] - 1).map("{:+.1%}".format),
    }
    field = growth["lambda"][growth.scenario == measured].iloc[0]
    return summary_of(
        f"The colony's growth. Lambda is 1 in a stable colony. The {field:.4f} is an input: the vital rates' own",
        columns,
    )


def elasticity_summary(rates: pd.DataFrame, study: Study) -> Summary:
    cycle, rows = study.demography, rates[rates.scenario == BASELINE].nlargest(_RATES_SHOWN, "elasticity")
    words = [
        f"{cycle.rate_labels.get(row.rate, readable(row.rate))}: {cycle.labels[row.stage]}" for row in rows.itertuples()
    ]
    if cycle.life:
        rows = life_rate_table(cycle, rates).nlargest(_RATES_SHOWN, "elasticity")
        words = list(rows.rate.map(readable))
    columns = {name.capitalize(): rows[name].map("{:.3f}".format) for name in ("sensitivity", "elasticity")}
    return summary_of("The vital rates that lambda responds to most", {"Rate": words, **columns})
