"""The whole experiment of Mills & Ryan (2005). Mortalities and biases are in per cent, as in their tables."""

from collections.abc import Hashable, Iterator

import pandas as pd

from waal.config.pair_bonds import PAIRING_LAGS, Life, ObservedSurvival, PairBonds
from waal.frames import stacked
from waal.published.comparison import Comparison
from waal.published.mills_ryan.model import Longlining
from waal.published.mills_ryan.widowing import Experiment, implied_longlining

_LEVELS, _FEMALE_BIASES, _ADULT_BIASES = (1, 2, 4, 6, 8), (60, 70, 80, 90), (20, 35, 65, 80)
_ADULT_PERCENT = 51  # The paper's share of adults, from which an age bias is turned into fixed rates.
_STARTING_SIZES = (100, 250, 500, 1000, 2500, 5000, 10_000)  # The paper gives only their number and range.
_TOLERANCES = {
    "pairing_lag_years": 0.15,
    "percent_pairs_disrupted": 1,
    "percent_unpaired": 1.5,
    "fecundity": 0.004,
    "lambda": 0.0015,
}
# Pairing lag, % unpaired, fecundity and lambda.
_TABLE_3 = {
    "zero": (1.14, 2.4, 0.202, 1.0150),
    "bird_island_female": (2.54, 16.5, 0.178, 1.0094),
    "marion_female": (2.62, 16.8, 0.177, 1.0091),
    "marion_mean": (2.87, 20.3, 0.171, 1.0076),
}
# % pairs disrupted, % unpaired, fecundity and lambda.
_TABLE_4 = {
    0: (6.5, 16.8, 0.177, 1.0091),
    1: (7.9, 18.5, 0.175, 0.9982),
    2: (9.3, 20.2, 0.172, 0.9875),
    4: (12.5, 22.7, 0.167, 0.9669),
    6: (16.9, 24.9, 0.164, 0.9468),
    8: (18.0, 27.6, 0.158, 0.9252),
}
# The rest have a row for each of _LEVELS and a column for each bias. Rows are short where the paper gives no value.
_TABLE_5_FECUNDITY = [
    (0.9, 2.2, 3.6, 5.6),
    (1.1, 4.9, 9.0, 13.2),
    (5.4, 16.6, 26.7, 40.1),
    (12.4, 34.7, 61.9),
    (22.7, 68.8),
]
_TABLE_5_LAMBDA = [
    (0.0003, 0.001, 0.0018, 0.0025),
    (0.0004, 0.0022, 0.0034, 0.0051),
    (0.0022, 0.0059, 0.0098, 0.0142),
    (0.0054, 0.0118, 0.0177),
    (0.0069, 0.018),
]
_TABLE_6_FECUNDITY = [
    (0.9, 0.3, -0.5, -1.5),
    (2.2, 2.0, -1.2, -1.4),
    (6.1, 3.5, -1.9, -2.7),
    (7.0, 3.7, -4.6, -6.9),
    (11.1, 5.4, -6.1, -10.0),
]
_TABLE_6_LAMBDA = [
    (0.0027, 0.0016, -0.0009, -0.0031),
    (0.0062, 0.0035, -0.0029, -0.0042),
    (0.0116, 0.0063, -0.0058, -0.01),
    (0.0174, 0.0084, -0.0092, -0.017),
    (0.025, 0.0127, -0.0129, -0.0229),
]
_TABLE_7_UNBIASED = [(1.1,), (2.8,), (5.6,), (7.3,), (10.7,)]
_TABLE_7_FEMALE = [
    (2.4, 3.6, 4.9, 6.7),
    (4.3, 7.7, 11.2, 14.5),
    (10.9, 19.5, 25.9, 33.0),
    (17.9, 31.5, 43.0),
    (27.4, 47.2),
]
_TABLE_7_ADULT = [
    (0.6, 1.2, 2.0, 3.0),
    (1.1, 1.3, 4.4, 4.6),
    (0.4, 2.8, 7.9, 8.6),
    (1.2, 4.3, 11.9, 14.1),
    (1.0, 6.1, 16.3, 19.8),
]
# From the Discussion: survival, then the mortality and the middle of the bias that the paper reads off its figures.
_COLONIES = {
    "Bird Island": (ObservedSurvival(male=0.948, female=0.931), 2, 75),
    "Marion Island": (ObservedSurvival(male=0.957, female=0.926), 2, 80),
    "Crozet Islands": (ObservedSurvival(male=0.924, female=0.882), 6, 65),
    "Possession Island, by age": (ObservedSurvival(adult=0.895, immature=0.780), 8, 43),
}


def _cases(lag: str) -> dict[Hashable, Longlining]:
    """Keyed by mortality, the kind of bias and its size."""
    levels = (0, *_LEVELS) if lag in ("zero", "marion_female") else (0,)
    cases: dict[Hashable, Longlining] = {(level, "none", 0): Longlining(*[level / 100] * 3) for level in levels}
    for level in _LEVELS if lag == "marion_female" else ():
        rate = level / 100
        cases |= {
            (level, "female", bias): Longlining(rate, rate, rate, female_share=bias / 100) for bias in _FEMALE_BIASES
        }
        for bias in _ADULT_BIASES:
            adult = rate * bias / _ADULT_PERCENT
            immature = rate * (100 - bias) / (100 - _ADULT_PERCENT)
            cases[level, "adult", bias] = Longlining(adult, adult, immature)
    return cases


def experiment(workers: int = 2) -> pd.DataFrame:
    """A row for each lag, mortality and bias, with the changes that Tables 5 to 7 give."""
    runs = {
        lag: Experiment.run(PairBonds(life=Life(pairing_lag=table), workers=workers), _cases(lag))
        for lag, table in PAIRING_LAGS.items()
    }
    table = stacked(
        {
            lag: each.summary().rename_axis(["percent_killed", "bias", "bias_percent"]).reset_index()
            for lag, each in runs.items()
        },
        "lag",
    )
    unbiased, unfished = (
        table.groupby(keys)[["fecundity", "lambda"]].transform("first") for keys in (["lag", "percent_killed"], "lag")
    )
    return table.assign(
        percent_fecundity_overestimated=100 * (unbiased.fecundity / table.fecundity - 1),
        lambda_reduction=unbiased["lambda"] - table["lambda"],
        percent_fecundity_change=100 * (table.fecundity / unbiased.fecundity - 1),
        lambda_difference=table["lambda"] - unbiased["lambda"],
        percent_fecundity_lost=100 * (1 - table.fecundity / unfished.fecundity),
    )


def _note(row: pd.Series) -> str:
    if row.runs_ended_early:
        return f"{row.runs_ended_early} runs ended early: {row.why_ended}"
    return "our runs end under 1000 birds" if row.too_small else ""


def _bias_tables(ours: pd.DataFrame) -> Iterator[Comparison]:
    biases = {"none": (0,), "female": _FEMALE_BIASES, "adult": _ADULT_BIASES}
    for number, bias, measure, published in (
        (5, "female", "percent_fecundity_overestimated", _TABLE_5_FECUNDITY),
        (5, "female", "lambda_reduction", _TABLE_5_LAMBDA),
        (6, "adult", "percent_fecundity_change", _TABLE_6_FECUNDITY),
        (6, "adult", "lambda_difference", _TABLE_6_LAMBDA),
        (7, "none", "percent_fecundity_lost", _TABLE_7_UNBIASED),
        (7, "female", "percent_fecundity_lost", _TABLE_7_FEMALE),
        (7, "adult", "percent_fecundity_lost", _TABLE_7_ADULT),
    ):
        for level, values in zip(_LEVELS, published, strict=True):
            for size, value in zip(biases[bias], values, strict=False):
                row = ours.loc[level, bias, size]
                quantity = (
                    f"Table {number}, {level}% killed, {f'{size}% {bias}' if size else 'no bias'}: "
                    f"{measure.replace('_', ' ')}"
                )
                tolerance = 0.004 if "lambda" in measure else max(0.2 * abs(value), 1.5)
                yield Comparison(quantity, value, row[measure], tolerance, _note(row))


def _row(
    case: str, ours: pd.Series, first: str, published: tuple[float, ...], no_effect: tuple[float, ...]
) -> Iterator[Comparison]:
    measures = (first, "percent_unpaired", "fecundity", "lambda")
    for measure, value, idle in zip(measures, published, no_effect, strict=True):
        yield Comparison(
            f"{case}: {measure.replace('_', ' ')}", value, ours[measure], _TOLERANCES[measure], no_effect=idle
        )


def comparisons(table: pd.DataFrame) -> Iterator[Comparison]:
    ours = table.set_index(["lag", "percent_killed", "bias", "bias_percent"]).sort_index()
    for lag, values in _TABLE_3.items():
        without_lag = _TABLE_3["zero"] if lag != "zero" else (0,) * 4
        yield from _row(f"Table 3, {lag} lag", ours.loc[lag, 0, "none", 0], "pairing_lag_years", values, without_lag)
    for level, values in _TABLE_4.items():
        row = ours.loc["marion_female", level, "none", 0]
        unfished = _TABLE_4[0] if level else (0,) * 4
        yield from _row(f"Table 4, {level}% killed", row, "percent_pairs_disrupted", values, unfished)
    yield from _bias_tables(ours.loc["marion_female"])


def colony_comparisons(workers: int = 2) -> Iterator[Comparison]:
    implied = implied_longlining(
        {name: seen for name, (seen, *_) in _COLONIES.items()}, PairBonds(workers=workers)
    ).set_index("name")
    for name, (seen, mortality, bias) in _COLONIES.items():
        share, half_range = ("adult_share", 8) if seen.adult else ("female_share", 5)
        yield Comparison(f"{name}: % killed", mortality, 100 * implied.mortality[name], 1, "read off a figure")
        yield Comparison(
            f"{name}: {share.replace('_', ' ')} (%)",
            bias,
            100 * implied[share][name],
            half_range,
            "read off a figure",
            50,
        )


def starting_sizes() -> pd.DataFrame:
    """Ten unfished runs from each starting size: the mean deviation of the sex ratio, and the growth rate."""
    runs = {}
    for birds in _STARTING_SIZES:
        yearly = Experiment.run(PairBonds(birds=birds, runs=10), {"unfished": Longlining()}).yearly
        measures = yearly[["lambda"]].assign(sex_ratio_deviation=(yearly.sex_ratio - 1).abs())
        runs[birds] = measures.groupby("run").mean().reset_index()
    return stacked(runs, "starting_birds")


def size_comparisons(runs: pd.DataFrame) -> Iterator[Comparison]:
    """The paper prints r squared. It is given the sign of r here, so that a trend the wrong way cannot match."""
    for measure, published in (("sex_ratio_deviation", -0.758), ("lambda", 0.217)):
        r = runs.starting_birds.rank().corr(runs[measure].rank())
        quantity = f"starting size against {measure.replace('_', ' ')}: Spearman's r squared, signed"
        yield Comparison(quantity, published, r * abs(r), 0.15, "the seven sizes are our choice")
