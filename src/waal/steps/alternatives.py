"""Works out a study's main results again under each alternative, on the effort that step 00 stored."""

import numpy as np
import pandas as pd

from waal.bycatch.methods import bycatch_table
from waal.config.overrides import Variant, variants
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.demography.limits import counted_classes, limits_table, risk_ratio
from waal.demography.response import Response
from waal.errors import located, warn
from waal.progress import progress
from waal.steps.method import by_class, chosen_estimate, yearly_deaths
from waal.steps.step import GriddedStudy
from waal.steps.variants import Variants, absence, download_hint

COLUMNS = ["alternative", "bycatch", "lambda", "lambda_no_bycatch", "status", "note"]
COLUMNS += ["top_fishery", "share_to_prevent", "break_even", "risk_ratio", "method"]


def _outcome(results: GriddedStudy) -> dict[str, object]:
    """Deaths and growth under recent fishing, as step 06 gives them for the baseline."""
    study = results.study
    yearly = yearly_deaths(results) if study.bycatch.vital_rate_years or study.bycatch.scenario_years else None
    if yearly:
        then = yearly.mean(study.vital_rate_years)
        now = yearly.mean(study.scenario_years)
    else:
        then = now = bycatch_table(chosen_estimate(results))
    response = Response.around(study.demography, by_class(then))
    mortality = by_class(now)
    found = {"bycatch": now.bycatch.sum(), "method": study.bycatch.method}
    if stages := response.impossible_stages:
        return found | {
            "status": "impossible",
            "note": f"more birds would be killed than die from all causes, in {stages}",
        }
    counted = counted_classes(study.demography, study.scenarios.limits)
    bearable = response.break_even(mortality)
    sizes = results.birds.class_sizes.to_series()[counted]
    deaths = now.bycatch[now.age_class.isin(counted)].sum()
    growth = float(response.growth(mortality))
    return found | {
        "status": "ok",
        "lambda": growth,
        "lambda_no_bycatch": float(response.growth(dict.fromkeys(mortality, 0))),
        "top_fishery": now.groupby("fishery", sort=False).bycatch.sum().idxmax(),
        "share_to_prevent": 0 if growth >= 1 else 1 - bearable,
        "break_even": bearable * now.bycatch.sum(),
        "risk_ratio": risk_ratio(deaths, limits_table(sizes.sum(), deaths, study.scenarios.limits)),
    }


def _row(name: str, variant: Variant, study: Study, others: Variants) -> dict[str, object]:
    if variant.absent:
        warn(f"The alternative '{name}' is skipped: {absence(variant)}.{download_hint(variant)}")
        return {"alternative": name, "status": "skipped", "note": absence(variant)}
    with located(f"{study.place('alternatives', 'alternatives', name)}: under {name}"):
        return {"alternative": name, **_outcome(others.gridded(variant))}


def alternative_table(results: GriddedStudy, others: Variants | None = None) -> pd.DataFrame:
    """A row for the study as it is, named `baseline`, then one for each alternative. One that is not `ok` has no growth rates."""
    others, listed = others or Variants(results), variants(results.study)
    rows = [_row(name, listed[name], results.study, others) for name in progress(listed, "Alternatives")]
    table = pd.DataFrame([{"alternative": BASELINE, **_outcome(results)}, *rows], columns=COLUMNS)
    numbers = table[["bycatch", "lambda", "lambda_no_bycatch"]].to_numpy(float)
    is_idle = np.isclose(numbers, numbers[0], rtol=1e-9, atol=0).all(axis=1) & (table.index > 0)
    return table.assign(note=table.note.astype(object).mask(is_idle, "it changes nothing in deaths or growth"))
