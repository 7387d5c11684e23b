"""Scenarios and intervals in words, for the terminal and the report alike."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from waal.config.maps import even_parts
from waal.config.overrides import reference_models
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.demography.limits import BREAK_EVEN
from waal.management.answers import ALL_FISHERIES
from waal.management.benefit import leading_rows
from waal.management.reference_set import Pool
from waal.report.style import readable, span

_LIMITS = {"PBR": "potential biological removal", "PST": "population sustainability threshold"}


def is_impossible(table: pd.DataFrame) -> pd.Series:
    return table.impossible_stages.notna() & (table.impossible_stages != "")


def percent(chance: float) -> str:
    """Draws cannot show that anything is certain."""
    if chance > 0.99:
        return "over 99%"
    return "under 1%" if chance < 0.01 else f"{chance:.0%}"


def share_words(share: float) -> str:
    """Unlike a chance, a share can be all or none."""
    return {0: "none", 1: "all"}.get(round(share, 9)) or percent(share)  # type: ignore[call-overload]


def at_least(share: float) -> str:
    """Rounded up, so that the figure given is enough."""
    return f"{math.ceil(100 * share - 1e-9)}%"


def has_own_baseline(table: pd.DataFrame) -> np.ndarray:
    return ~np.isclose(table.baseline_bycatch, table.baseline_bycatch.iloc[0], rtol=1e-9, atol=0)


def scenario_labels(table: pd.DataFrame) -> list[str]:
    """Each scenario's name, marked if it is impossible, or with its gain over its own baseline if that is not the study's."""
    gains = table.get("lambda_gained", table.get("lambda_gained_median", table.baseline_bycatch * np.nan))
    labels = []
    for row, gain, is_own, impossible in zip(
        table.itertuples(), gains, has_own_baseline(table), is_impossible(table), strict=True
    ):
        marks = [f"own baseline of {row.baseline_bycatch:,.0f} deaths"] if is_own else []
        if impossible:
            marks.append("impossible")
        elif is_own and pd.notna(gain):
            marks.append(f"lambda {gain:+.4f} on that")
        labels.append(readable(row.scenario) + (f" ({'; '.join(marks)})" if marks else ""))
    return labels


def own_baseline_note(table: pd.DataFrame) -> str:
    if not has_own_baseline(table).any():
        return ""
    return (
        "Unreported hooks and cryptic deaths give a scenario its own baseline: more of the deaths seen in the field are put "
        "down to fishing, so natural survival is higher, and so can growth be. They help no bird. Judge such a scenario by "
        "its gain over its own baseline."
    )


def own_model_note(study: Study) -> str:
    """For a result that is not pooled, in a study that has a reference set."""
    return "The study's own model alone, not the reference set." if study.alternatives.has_reference_set else ""


def mitigation_note(study: Study, is_pooled: bool = False) -> str:
    models = [each.study for each in reference_models(study).values()] if is_pooled else []
    if any(each.has_mitigation_in_use for each in models or [study]):
        return "Measures replace any mitigation that is assumed to be in use."
    return "Mitigation is on top of any already in the observed catch rates."


def recent_note(study: Study) -> str:
    return f"Fishing of {span(study.scenario_years)}. {mitigation_note(study)} {own_model_note(study)}".strip()


def share_of_deaths(by_class: pd.DataFrame, shares: Mapping[str, float]) -> float:
    """The mean of a share that each class has, weighted by the baseline's deaths in scenario_classes. NaN with none."""
    own = by_class[by_class.scenario == BASELINE]
    return float(own.bycatch @ own.age_class.map(shares) / (own.bycatch.sum() or np.nan))


def even_maps_note(study: Study, by_class: pd.DataFrame) -> str:
    """For a closure plan or a ranking, if most of the deaths are on maps that are the same everywhere."""
    maps = study.inputs.maps
    even = {name: sum(share for _, share in even_parts(maps[name], maps)) for name in study.inputs.colony.classes}
    if not (share := share_of_deaths(by_class, even)) > 0.5:
        return ""
    return f"This shows the hooks and not the birds: {share_words(share)} of the deaths are on even, modelled maps."


def latitude_words(latitude: float) -> str:
    return f"{abs(latitude):g}°{'S' if latitude < 0 else 'N' if latitude > 0 else ''}"


def is_southern(lines: pd.DataFrame) -> bool:
    """Whether the rule of a latitude_line table takes the hooks south of each line. Its rows start at the pole."""
    first, last = lines.latitude.iloc[[0, -1]]
    return first < last or first == last <= 0


def beyond_line(lines: pd.DataFrame, latitude: float) -> str:
    return f"{'south' if is_southern(lines) else 'north'} of {latitude_words(latitude)}"


def hook_words(count: float) -> str:
    return f"{count / 1e6:,.0f} million" if round(count) >= 1e7 else f"{count:,.0f}"


def line_sentences(lines: pd.DataFrame | None) -> list[str]:
    if lines is None:
        return ["No rule is tested: that needs measures, and deaths for them to prevent."]
    sentences = []
    for latitude, rows in lines.groupby("latitude", sort=False):
        chances = "; ".join(f"{percent(row.chance_of_stability)} at {row.compliance:.0%}" for row in rows.itertuples())
        where = beyond_line(lines, latitude)
        sentences.append(
            f"The rule {where}, on {hook_words(rows.hooks.iloc[0])} hooks: stability {chances} compliance."
        )
    return sentences


def benefit_sentences(benefit: pd.DataFrame) -> list[str]:
    return [
        f"{'No bycatch' if np.isnan(row.compliance) else f'The rule at {row.compliance:.0%} compliance'}: "
        f"{row.ratio_median:.2f} times the pairs of recent fishing after {row.years_on} years ({row.ratio_lower:.2f} to "
        f"{row.ratio_upper:.2f}), and a chance of halving of {percent(row.chance_of_halving)}."
        for row in leading_rows(benefit).dropna(subset="ratio_median").itertuples()
        if row.scenario != BASELINE
    ]


def pool_note(pool: Pool) -> str:
    members = list(pool.members.values())
    counts = [each for each in (members[0].model.census, members[0].model.later_counts) if each is not None]
    note = draws_note(sum(member.count for member in members), pd.concat(counts) if counts else None)
    return f"{len(members)} models share {note}" if len(members) > 1 else note


def scenario_sentences(table: pd.DataFrame) -> list[str]:
    rows = zip(scenario_labels(table), table.bycatch, table["lambda"], strict=True)
    sentences = [f"{label}: {deaths:,.1f} birds a year, lambda {growth:.4f}." for label, deaths, growth in rows]
    return sentences + list(filter(None, [own_baseline_note(table)]))


def coverage_sentences(table: pd.DataFrame) -> list[str]:
    sentences = []
    for row in table[table.fishery == ALL_FISHERIES].itertuples():
        name = f"{readable(row.measure)} (assumed efficacy {100 * row.efficacy:.3g}%)"
        if row.least_coverage == 0:
            return ["The colony is not declining in the baseline, so it needs no further mitigation to be stable."]
        if row.is_enough:
            sentences.append(
                f"{name}: brings lambda to 1 on {at_least(row.least_coverage)} of all hooks, at the stated inputs."
            )
        else:
            sentences.append(f"{name}: not enough even on every hook (lambda {row.lambda_at_full_coverage:.4f}).")
    return sentences


def closure_sentence(plan: pd.DataFrame) -> str:
    row = plan.iloc[0]
    needed = row.share_of_hooks_for_stability
    stability = (
        "Lambda stays below 1 even if they are all given up."
        if math.isnan(needed)
        else f"Lambda reaches 1 at {at_least(needed)} of them."
    )
    if tied := row.get("tied_cells"):
        stability += f" The plan is one of many: {tied:,.0f} of its cells are no better than some that stay open."
    return (
        f"Closing the best {row.cells:,.0f} cells gives up {row.share_of_hooks:.1%} of the hooks, prevents "
        f"{row.deaths_prevented:,.0f} deaths a year and gives lambda {row['lambda']:.4f}, if no hooks move elsewhere. {stability}"
    )


def limit_sentences(table: pd.DataFrame) -> list[str]:
    sentences = []
    for row in table[table.limit != BREAK_EVEN].itertuples():
        deaths = f"deaths are {row.deaths_over_limit:.2f} times that{' (the risk ratio)' if row.limit == 'PST' else ''}"
        sentences.append(
            f"The {_LIMITS[row.limit]} ({row.limit}) is {row.birds_per_year:,.1f} birds a year, and "
            f"{deaths if pd.notna(row.deaths_over_limit) else 'there is no estimate of deaths'}. {row.limit} = {row.conventions}."
        )
    limits = table.set_index("limit").birds_per_year
    if pd.notna(limits.get(BREAK_EVEN)):
        caution = (
            ", so keeping deaths to the PST would not stop the decline" if limits[BREAK_EVEN] < limits["PST"] else ""
        )
        sentences.append(f"The stage matrix breaks even at {limits[BREAK_EVEN]:,.0f} deaths a year{caution}.")
    elif BREAK_EVEN in limits:
        sentences.append("The stage matrix has no break-even: it declines even with no bycatch, or nothing is killed.")
    return sentences


def interval_sentences(table: pd.DataFrame) -> list[str]:
    return [
        f"{label}: {row.bycatch_median:,.0f} birds ({row.bycatch_lower:,.0f} to {row.bycatch_upper:,.0f}), "
        f"lambda {row.lambda_median:.3f} ({row.lambda_lower:.3f} to {row.lambda_upper:.3f}), "
        f"{percent(row.chance_of_stability)} chance of lambda >= 1."
        if row.effective_draws and not impossible
        else f"{label}: no chance is given."
        for label, row, impossible in zip(scenario_labels(table), table.itertuples(), is_impossible(table), strict=True)
    ]


def draws_note(draws: int, census: pd.Series | None) -> str:
    weighed = "" if census is None else f", weighed by the census of {span((census.index.min(), census.index.max()))}"
    return f"{draws:,} draws{weighed}. Spreads are assumptions unless a study or a standard error gives them."


def impossible_draws_sentence(table: pd.DataFrame) -> str:
    row = table.set_index("scenario").loc[BASELINE]
    return (
        f"{row.impossible_draws:,.0f} of {row.draws:,.0f} baseline draws imply natural survival above 1 in some stage, and carry "
        f"no weight. The effective number of draws is {row.effective_draws:,.0f}."
    )
