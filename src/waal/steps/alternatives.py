"""Works out a study's main results again under each alternative, on the effort that step 00 stored."""

import numpy as np
import pandas as pd

from waal.config.overrides import Variant, variants
from waal.config.scenarios import BASELINE
from waal.config.study import Study
from waal.demography.limits import scenario_limits
from waal.errors import located, warn
from waal.management.monte_carlo import ColonyModel
from waal.management.scenarios import Scenario
from waal.progress import progress
from waal.steps.step import GriddedStudy
from waal.steps.variants import Variants, absence, download_hint

COLUMNS = ["alternative", "bycatch", "lambda", "lambda_no_bycatch", "status", "note"]
COLUMNS += ["top_fishery", "share_to_prevent", "break_even", "risk_ratio", "method"]


def _outcome(model: ColonyModel, study: Study) -> dict[str, object]:
    """Deaths and growth under recent fishing, as step 06 gives them for the baseline."""
    fishing = model.fishing
    response, by_class = Scenario(fishing).response(study.demography), fishing.deaths()
    found = {"bycatch": by_class.sum(), "method": study.bycatch.method}
    if stages := response.impossible_stages:
        return found | {
            "status": "impossible",
            "note": f"more birds would be killed than die from all causes, for: {study.demography.stage_words(stages)}",
        }
    mortality = fishing.mortality(by_class)
    growth, bearable = float(response.growth(mortality)), response.break_even(mortality)
    killed = pd.DataFrame({"scenario": BASELINE, "age_class": fishing.class_sizes.index, "bycatch": by_class})
    _, [ratio] = scenario_limits(study.demography, fishing.class_sizes, killed, study.scenarios.limits)
    return found | {
        "status": "ok",
        "lambda": growth,
        "lambda_no_bycatch": float(response.growth(dict.fromkeys(mortality, 0))),
        "top_fishery": fishing.deaths_by("fishery").idxmax(),
        "share_to_prevent": 0 if growth >= 1 else 1 - bearable,
        "break_even": bearable * by_class.sum(),
        "risk_ratio": ratio,
    }


def _row(name: str, variant: Variant, study: Study, others: Variants) -> dict[str, object]:
    if variant.absent:
        warn(f"The alternative '{name}' is skipped: {absence(variant)}.{download_hint(variant)}")
        return {"alternative": name, "status": "skipped", "note": absence(variant)}
    with located(f"{study.place('alternatives', 'alternatives', name)}: under {name}"):
        return {"alternative": name, **_outcome(others.model(name, variant), variant.study)}


def alternative_table(results: GriddedStudy, others: Variants | None = None) -> pd.DataFrame:
    """A row for the study as it is, named `baseline`, then one for each alternative. One that is not `ok` has no growth rates."""
    others, listed = others or Variants(results), variants(results.study)
    rows = [_row(name, listed[name], results.study, others) for name in progress(listed, "Alternatives")]
    table = pd.DataFrame([{"alternative": BASELINE, **_outcome(others.model(), results.study)}, *rows], columns=COLUMNS)
    numbers = table[["bycatch", "lambda", "lambda_no_bycatch"]].to_numpy(float)
    is_idle = np.isclose(numbers, numbers[0], rtol=1e-9, atol=0).all(axis=1) & (table.index > 0)
    return table.assign(note=table.note.astype(object).mask(is_idle, "it changes nothing in deaths or growth"))
