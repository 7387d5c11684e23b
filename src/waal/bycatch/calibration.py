"""Calibrated catchability: beta from where catches were observed, for each group of fleets and years.

beta = sum of the species' birds / sum of the studies' encounters. It is then used on all hooks, with no northern limit.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from waal.bycatch.encounter import encounters
from waal.bycatch.intervals import pooled_ratio
from waal.bycatch.methods import Estimate
from waal.bycatch.review import quality_weight, species_rates
from waal.confidence import TAILS
from waal.config.calibration import Group
from waal.config.fleets import fleets_meant, unflagged_words
from waal.config.review import Review
from waal.errors import StudyError, suggestion, warn
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort
from waal.spatial.grid import SPACE
from waal.spatial.regions import RegionMap
from waal.spatial.shapes import cover
from waal.spatial.tally import tally

USED, _OBSERVED = "used", "observed"
UNDATED = 0  # The year of observed hooks that have none.
_HARDLY_MET = 10
_STUDY_COLUMNS = ["study", "citation", "fishery", "group", "share", "birds", "encounters", "quality_weight"]


@dataclass(frozen=True)
class Groups:
    """Gives every hook to the first group that selects it. `regions` is there if any group selects by region."""

    selectors: dict[str, Group]
    regions: RegionMap | None = None

    @property
    def zones(self) -> dict[str, RegionMap]:
        return {"region": self.regions} if self.regions else {}

    def lender(self, name: str) -> tuple[str, float]:
        """The group that a catchability comes from in the end, and what that group's beta is multiplied by."""
        group = self.selectors[name]
        if not group.borrow_from:
            return name, 1
        first, factor = self.lender(group.borrow_from)
        unprevented = (1 - group.mitigation_in_use) / (1 - self.selectors[group.borrow_from].mitigation_in_use)
        return first, factor * group.factor * unprevented

    def of(self, rows: pd.DataFrame) -> pd.Series:
        """The group of each row of hooks; empty if it has none."""
        names = np.full(len(rows), "", object)
        years = rows.year.to_numpy()
        for name, group in reversed(self.selectors.items()):
            first, last = group.years or (0, np.inf)
            own = (rows.fishery == group.fishery).to_numpy() & (first <= years) & (years <= last)
            if group.fleet:
                own &= rows.fleet.isin(group.fleet).to_numpy()
            if group.region:
                own &= rows.region.isin(group.region).to_numpy()
            names[own] = name
        return pd.Series(names, rows.index, "str")

    def in_use(self, rows: pd.DataFrame) -> pd.Series:
        """The share of its deaths that each row of hooks already prevents."""
        return self.of(rows).map({name: float(each.mitigation_in_use) for name, each in self.selectors.items()})

    def labelled(self, effort: Effort) -> Effort:
        """The same hooks with a column `group`. A source cell is cut where the regions divide it."""
        parts = [effort]
        if self.regions:
            parts = [
                effort.within(1.0 * (self.regions.index == at).to_numpy()) for at in range(len(self.regions.names))
            ]
            parts = [
                replace(part, table=part.table.assign(region=name)[part.footprints.sum(axis=1)[part.table.cell] > 0])
                for name, part in zip(self.regions.names, parts, strict=True)
            ]
        whole = Effort.joined(parts)
        return replace(whole, table=whole.table.assign(group=self.of(whole.table)))

    def by_lender(self, effort: Effort) -> Effort:
        """As `labelled`, but a group that borrows is part of its lender, with its hooks scaled to be as deadly."""
        labelled = self.labelled(effort)
        lenders = pd.DataFrame(map(self.lender, self.selectors), list(self.selectors), ["group", "factor"])
        groups, hooks = labelled.table.group, labelled.table.hooks
        table = labelled.table.assign(group=groups.map(lenders.group), hooks=hooks * groups.map(lenders.factor))
        return replace(labelled, table=table)


def complete_groups(listed: Mapping[str, Group], effort: Effort, regions: RegionMap | None) -> Groups:
    """The listed groups, then one for any hooks of a fishery that they leave over."""
    regions = regions if any(group.region for group in listed.values()) else None
    rows = tally(effort, ["fishery", "fleet", "year"], Groups({}, regions).zones).rows
    selectors = {}
    for name, group in listed.items():
        known = rows.fleet[rows.fishery == group.fishery].unique()
        fleets = fleets_meant(group.fleet or (), known)
        for fleet in fleets:
            if fleet not in known:
                raise StudyError(
                    f"the group {name} has the fleet '{fleet}', which sets no {group.fishery} hooks. {suggestion(fleet, known)}"
                )
        if fleets and (doubt := unflagged_words(rows[rows.fishery == group.fishery], fleets)):
            warn(f"The groups in calibration.yaml may miss hooks of {', '.join(group.fleet or ())}, since {doubt}")
        selectors[name] = group.model_copy(update={"fleet": fleets or None})
    found = Groups(selectors, regions).of(rows)
    for name in listed:
        if name not in set(found):
            raise StudyError(
                f"the group {name} has no hooks: it selects none, or groups listed before it take them all."
            )
    for fishery, left in rows[found == ""].groupby("fishery", sort=False):
        is_whole = all(group.fishery != fishery for group in listed.values())
        name = fishery if is_whole and fishery not in listed else f"rest of {fishery}"
        selectors[name] = Group(fishery=fishery)
        if not is_whole:
            warn(
                f"No group in calibration.yaml selects {left.hooks.sum():,.0f} {fishery} hooks between {left.year.min()} "
                f"and {left.year.max()}. They form a group of their own, '{name}'."
            )
    return Groups(selectors, regions)


def _reported_hooks(study: pd.Series, effort: Effort, years: tuple[int, int]) -> Effort:
    """Those of the study's fishery, its fleet if the effort names it, its area and its years."""
    if np.isnan(study.first_year):
        warn(f"{study.citation} gives no years, so it takes its positions from the hooks of {years[0]} to {years[1]}.")
    first, last = years if np.isnan(study.first_year) else (study.first_year, study.last_year)
    named = effort.by("fishery", "fleet")[0]
    fleets = named.fleet[named.fishery == study.fishery].unique()
    table = effort.table[effort.table.year.between(first, last) & (effort.table.fishery == study.fishery)]
    reported = replace(effort, table=table).within(cover(effort.grid, study.box))
    own = fleets_meant([study.fleet], fleets) if study.fleet else []
    if not set(own) & set(fleets):
        if study.fleet:
            warn(
                f"{study.citation}: the effort names no fleet '{study.fleet}', so it takes its positions from all "
                f"{study.fishery} hooks in its area."
            )
        return reported
    if doubt := unflagged_words(reported.totals("fleet"), own):
        warn(f"{study.citation} takes its positions from the hooks of {study.fleet}, but in its area and years {doubt}")
    return replace(reported, table=reported.table[reported.table.fleet.isin(own)])


def _observed_hooks(study: pd.Series, observed: Effort, effort: Effort, years: tuple[int, int]) -> Effort:
    """The observers' own in the study's area and years, as hooks of its fishery and fleet. Undated ones are in each year."""
    first, last = years if np.isnan(study.first_year) else (int(study.first_year), int(study.last_year))
    table = observed.table
    if (table.year == UNDATED).all():
        table = pd.concat([table.assign(year=np.int16(year)) for year in range(first, last + 1)], ignore_index=True)
    elif not np.isnan(study.first_year):
        table = table[table.year.between(first, last)]
    if study.fleet:
        is_its_own = table.fleet.isin(fleets_meant([study.fleet], table.fleet.unique()))
        table = table[is_its_own] if is_its_own.any() else table
        table = table.assign(fleet=fleets_meant([study.fleet], effort.table.fleet.unique())[0])
    table = table.assign(fishery=study.fishery).astype({"fishery": "category", "fleet": "category"})
    return replace(observed, table=table).within(cover(effort.grid, study.box))


def _warn_if_hardly_met(study: pd.Series, parts: list[dict], usual_density: float) -> None:
    """Birds that were caught where the maps have almost none give a beta that is far too high everywhere else."""
    density = sum(part.get("encounters", 0) for part in parts) / study.hooks
    if study.bpue_per_1000_hooks and 0 < _HARDLY_MET * density < usual_density:
        warn(
            f"{study.citation}: its birds could hardly have met its hooks. On the maps, the average {study.fishery} hook "
            f"meets {usual_density / density:,.0f} times as many, so its catchability may be far too high. Check the maps, "
            "and say where its observers were with `observed_effort`."
        )


def _with_sample_sizes(studies: pd.DataFrame, settings: Review) -> pd.DataFrame:
    """A study that gives no hooks gets as many as would make its interval a Poisson one, or else `hooks_if_unknown`."""
    rate = studies.bpue_per_1000_hooks
    implied = 1000 * (rate / studies.variance).where(rate > 0, -np.log(TAILS[0]) / studies.upper)
    kind = np.select([studies.hooks.notna(), studies.interval == "given"], [_OBSERVED, "from its interval"], "assumed")
    hooks = studies.hooks.fillna(implied.where(studies.interval == "given")).fillna(settings.hooks_if_unknown)
    return studies.assign(hooks=hooks, sample_size=kind)


def _parts(study: pd.Series, reported: Effort, birds: Birds, groups: Groups) -> Iterator[dict]:
    """The study's part in each of its groups, or why it has none. Its hooks are spread as these are."""
    encountered = (
        encounters(reported, birds, ["fishery", "fleet", "year"], groups.zones) if len(reported.table) else None
    )
    if encountered is None or not encountered.rows.encounters.any():
        has_hooks = encountered and len(encountered.rows)
        yield {"status": "no birds on the maps there" if has_hooks else "no reported effort in its area and years"}
        return
    total = encountered.rows.hooks.sum()
    for group, hooks in encountered.rows.hooks.groupby(groups.of(encountered.rows), sort=False).sum().items():
        thousands = study.hooks / 1000 * hooks / total
        count = study.bpue_per_1000_hooks * thousands
        yield {
            "status": "a group that borrows its catchability" if groups.selectors[group].borrow_from else USED,
            "group": group,
            "share": hooks / total,
            "birds": count,
            "is_count": study.sample_size == _OBSERVED or not count,
            # A species' share of a catch is itself a count, so the variance is never below the Poisson one.
            "variance": max(study.variance * thousands**2 * total / hooks, count * (study.sample_size == _OBSERVED)),
            "encounters": 1000 * thousands * encountered.rows.encounters.sum() / total,
            **{
                f"met {name}": 1000 * thousands * encountered.populations[name].sum() / total
                for name in encountered.populations
            },
        }


def _own_beta(part: dict) -> dict[str, float]:
    birds, variance, encountered = np.array([[part["birds"]], [part["variance"]], [part["encounters"]]])
    beta, lower, upper = pooled_ratio(birds, variance, encountered, np.ones(1), is_count=part["is_count"])
    return {"beta": beta, "lower": lower, "upper": upper}


def study_encounters(
    studies: pd.DataFrame,
    effort: Effort,
    birds: Birds,
    groups: Groups,
    settings: Review,
    years: tuple[int, int],
    observed: Mapping[str, Effort] = {},
) -> pd.DataFrame:
    """A row for each study in each of its groups, with its birds, encounters and own beta. One left out has one row.

    Encounters are the observed hooks x the mean of B over the reported hooks. Columns `met NAME` hold the same for
    each population's D. `years` serve a study that gives none. One that names `observed` hooks takes their positions.
    """
    rows, hooks = [], effort.annual_mean(years).maps()
    usual_density = ((hooks * birds.density).sum(SPACE) / hooks.sum(SPACE)).to_series()
    for at, study in _with_sample_sizes(species_rates(studies, settings), settings).reset_index(drop=True).iterrows():
        weight = quality_weight(study.quality, settings)
        about = {"study": at + 1, "quality_weight": weight, **study[["citation", "fishery", "note", "sample_size"]]}
        parts: list[dict] = [{"status": "no area" if weight else "a quality of no weight"}]
        if weight and study.box and (own := observed.get(study.get("observed_effort"))):
            parts = list(_parts(study, _observed_hooks(study, own, effort, years), birds, groups))
        elif weight and study.box:
            parts = list(_parts(study, _reported_hooks(study, effort, years), birds, groups))
            _warn_if_hardly_met(study, parts, usual_density.get(study.fishery, 0))
        for part in parts:
            rows.append(about | part | (_own_beta(part) if "birds" in part else {}))
    encountered = [f"met {name}" for name in birds.pairs.population.to_numpy()]
    results = ["variance", "beta", "lower", "upper", "status", "note"]
    return pd.DataFrame(rows, columns=[*_STUDY_COLUMNS, *results, *encountered, "sample_size"])


def why_not_calibrated(studies: pd.DataFrame, fisheries: list[str], groups: Groups | None = None) -> str:
    """Empty if every fishery has a study that can be used, or has only groups that borrow."""
    if groups:
        fisheries = [
            name
            for name in fisheries
            if any(each.fishery == name and not each.borrow_from for each in groups.selectors.values())
        ]
    lacking = [name for name in fisheries if name not in set(studies.fishery[studies.status == USED])]
    if not lacking:
        return ""
    reasons = "".join(f" {row.citation}: {row.status}." for row in studies[studies.fishery.isin(lacking)].itertuples())
    return (
        f"no study of catches can be used for the {' or '.join(lacking)} fishery. One needs an area, and a rate or a "
        f"catch, under bpue_studies or observer in inputs.yaml.{reasons}"
    )


def studies_behind(group: str, fishery: str, studies: pd.DataFrame, groups: Groups | None = None) -> pd.DataFrame:
    """The group's own studies; or if it has none, its fishery's, each whole again.

    With `groups`, the encounters of others' studies are scaled to the mitigation that this group has in use.
    """
    is_used = studies.status.to_numpy() == USED
    if (is_own := is_used & (studies.group.to_numpy() == group)).any():
        return studies[is_own]
    used = studies[is_used & (studies.fishery == fishery)]
    if groups:
        unprevented = {name: 1 - each.mitigation_in_use for name, each in groups.selectors.items()}
        scaled = used.filter(regex="^encounters$|^met ").mul(used.group.map(unprevented) / unprevented[group], axis=0)
        used = used.assign(**scaled)
    by_study = used.groupby("study")
    return by_study.sum(numeric_only=True).assign(**by_study.first().filter(["quality_weight", "sample_size"]))


def _pooled_beta(studies: pd.DataFrame, least_cv: float) -> np.ndarray:
    birds, variances, encountered, weights = (
        studies[name].to_numpy(float) for name in ("birds", "variance", "encounters", "quality_weight")
    )
    is_count = np.asarray(studies.get("sample_size", _OBSERVED) == _OBSERVED) | (birds == 0)
    return np.array(pooled_ratio(birds, variances, encountered, weights, least_cv, is_count))


def lenders_studies(studies: pd.DataFrame, groups: Groups) -> dict[str, pd.DataFrame]:
    """`studies_behind` for each group that does not borrow."""
    own = {name: group for name, group in groups.selectors.items() if not group.borrow_from}
    return {name: studies_behind(name, group.fishery, studies, groups) for name, group in own.items()}


def group_catchability(studies: pd.DataFrame, groups: Groups, least_cv: float = 0) -> pd.DataFrame:
    """Each group's beta with its 95% interval. One with no study and no lender takes its fishery's pooled beta."""
    betas = {name: _pooled_beta(behind, least_cv) for name, behind in lenders_studies(studies, groups).items()}
    used, rows = list(studies.group[studies.status == USED]), []
    for name, group in groups.selectors.items():
        lender, factor = groups.lender(name)
        count = used.count(name)
        source = "its own studies" if count else f"borrowed: all {group.fishery} studies pooled"
        if group.borrow_from:
            source = f"borrowed: that of {group.borrow_from}, times {group.factor:g}"
        rows.append((name, group.fishery, *(factor * betas[lender]), count, source, group.mitigation_in_use, lender))
    columns = ["group", "fishery", "beta", "lower", "upper", "studies", "source", "mitigation_in_use", "lender"]
    return pd.DataFrame(rows, columns=columns)


def estimate_calibrated(effort: Effort, birds: Birds, groups: Groups, beta: xr.DataArray) -> Estimate:
    """Deaths beta H B s, split among the classes as in 03c. `beta` is by group, and `effort` is a year's."""
    no_rate = xr.full_like(beta, np.nan, float)
    return Estimate("calibrated", "local_share", effort.maps(), birds, no_rate, beta, effort, groups.regions, groups.of)


def totals_by(estimate: Estimate, *keys: str) -> pd.DataFrame:
    """Hooks and deaths a year by these columns of the encounters, such as group and fleet, deadliest first."""
    rows = estimate.encounters.rows
    rows = rows.assign(all_population_bycatch=estimate.of_all_populations(rows))
    table = rows.groupby(list(keys), sort=False)[["hooks", "all_population_bycatch", "bycatch"]].sum().reset_index()
    return table.sort_values("bycatch", ascending=False, kind="stable")
