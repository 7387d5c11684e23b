"""`waal check`: everything that step 00 checks, with nothing computed or written."""

from waal.config.agreement import doubtful_rates
from waal.config.study import Study
from waal.errors import Faults, StudyError, located, warn
from waal.io.provenance import basis_label
from waal.management.fishing import selected
from waal.pipeline.inputs import read_inputs


def check(study: Study) -> list[str]:
    """Raises the faults and warns of the doubts. Returns a summary of what was read."""
    for doubt in doubtful_rates(study):
        warn(doubt)
    prepared = read_inputs(study)
    effort = prepared.effort.annual_mean(study.inputs.years).south_of(study.bycatch.north_limit)
    fleets, faults = effort.totals("fishery", "fleet").query("hooks > 0"), Faults()
    for fishery in (name for name in study.inputs.fisheries if name not in set(fleets.fishery)):
        raise StudyError(
            f"{study.place('bycatch', 'north_limit')}: the {fishery} fishery has no hooks south of north_limit."
        )
    for name, actions in study.scenarios.scenarios.items():
        for at, action in enumerate(actions):
            with faults.gathered(), located(study.place("scenarios", "scenarios", name, at)):
                selected(fleets, action.settings.model_copy(update={"region": None, "months": None}))
    faults.raise_any()
    totals = effort.totals("fishery", "source").itertuples()
    lines = [
        f"{row.source} ({row.fishery}): {row.hooks:,.0f} hooks a year south of {study.bycatch.north_limit:g}."
        for row in totals
    ]
    if borrowed := study.borrowed_files:
        lines.append(f"Taken from the default study: {', '.join(borrowed)}.")
    return [*lines, f"Basis: {basis_label(study.inputs, prepared.bird_maps)}."]
