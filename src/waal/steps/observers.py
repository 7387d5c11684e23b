"""Each observer programme's rates and expanded deaths, and those that enter the review as studies."""

from dataclasses import replace

import numpy as np
import pandas as pd

from waal.bycatch.observer import Observations, rates_by_strata, stratum_names, total_deaths
from waal.bycatch.review import STUDY_COLUMNS
from waal.config.fleets import under_alias
from waal.config.review import Observer, Review
from waal.config.study import Study
from waal.errors import located
from waal.io.observer import ObserverData, read_observer
from waal.io.studies import read_studies


def _as_study(source: Observer, data: ObserverData, overall: pd.Series) -> dict[str, object]:
    assert source.study
    described = source.study.model_dump(include={"fishery", "species_share", "quality"})
    rate = {"rate": overall.bpue_per_1000_hooks, **overall[["hooks", "lower", "upper"]]}
    extent = {"first_year": data.years[0], "last_year": data.years[1], "box": data.box}
    return {"citation": source.name, "fleet": "", "note": source.credit, **described, **rate, **extent}


def _expansions(source: Observer, data: ObserverData, observations: Observations) -> dict[str, pd.DataFrame]:
    assert data.effort is not None
    with located(source.path):
        expanded = observations.expand(data.effort, data.effort_strata)
    labels = stratum_names(expanded, [name for name in data.effort if name != "hooks"])
    rows = expanded[["hooks", "bpue_per_1000_hooks", "deaths", "lower", "upper"]]
    tables = {
        "observer_expansion": labels.to_frame("stratum").join(rows),
        "observer_totals": pd.DataFrame([total_deaths(expanded, data.effort_strata)]),
    }
    return {
        name: table.assign(per_capita=table.deaths / (source.individuals or np.nan)) for name, table in tables.items()
    }


def analyse_observers(sources: list[Observer], settings: Review) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """The observer tables by name, and the programmes that are studies."""
    tables: dict[str, list[pd.DataFrame]] = {}
    studies = []
    for source in sources:
        data = read_observer(source)
        observations = Observations(data.rows, settings.resamples, settings.seed)
        own = {"observer_rates": rates_by_strata(observations, source.strata)}
        if data.effort is not None:
            own |= _expansions(source, data, observations)
        if source.study:
            studies.append(_as_study(source, data, own["observer_rates"].iloc[0]))
        for name, table in own.items():
            table.insert(0, "name", source.name)
            tables.setdefault(name, []).append(table.assign(credit=source.credit))
    joined = {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}
    numbers = dict.fromkeys(("first_year", "last_year", "species_share", "hooks", "rate", "lower", "upper"), float)
    return joined, pd.DataFrame(studies, columns=STUDY_COLUMNS).astype(numbers)


def all_studies(study: Study) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """The observer tables by name, and every study of catch rates: those in the table, then the programmes."""
    inputs = study.inputs
    observed, studies = analyse_observers(inputs.observer, study.review)
    if inputs.bpue_studies:
        studies = pd.concat([read_studies(inputs.bpue_studies, inputs.fisheries, study.review), studies])
    return observed, studies.assign(fleet=[under_alias(name, inputs.fleet_aliases) for name in studies.fleet])


def studies_of(study: Study) -> pd.DataFrame:
    """The studies alone. That needs no strata, and no programme that is not a study."""
    plain = [
        source.model_copy(update={"strata": [], "effort": None}) for source in study.inputs.observer if source.study
    ]
    return all_studies(replace(study, inputs=study.inputs.model_copy(update={"observer": plain})))[1]
