"""Settings that can be used, but are probably not what was meant."""

import math
from collections.abc import Iterator

from waal.config.borrowing import has_pair_bonds, inherited_values
from waal.config.bycatch import doubt_about_rate
from waal.config.completion import implied_birds
from waal.config.topics import Study
from waal.config.watching import unwatched

_FAR_APART, _FEW_RECRUITS = 2, 0.01


def doubtful_rates(study: Study) -> Iterator[str]:
    """Catch rates that are possible, but more likely in the wrong unit."""
    for fishery, rate in study.global_rates.items():
        if doubt := doubt_about_rate(rate):
            yield f"{study.place('bycatch', 'bpue_per_1000_hooks', fishery)}: the {fishery} BPUE {doubt}"


def size_doubt(study: Study) -> str:
    """Empty unless the colony has under half or over twice the birds that its pairs imply."""
    colony, implied = study.inputs.colony, sum(implied_birds(study).values())
    if colony.accept or 1 / _FAR_APART <= colony.individuals / implied <= _FAR_APART:
        return ""
    return (
        f"The colony is given {colony.individuals:,.0f} birds, but its {study.inputs.colony_pairs:,.0f} pairs imply about "
        f"{implied:,.0f}, so mortality may be far too {'high' if colony.individuals < implied else 'low'}."
    )


def life_cycle_doubts(study: Study) -> Iterator[str]:
    yield from inherited_values(study)
    if doubt := size_doubt(study):
        yield (
            f"{study.place('inputs', 'colony', 'individuals')}: {doubt} Correct `individuals` or leave it out; if it is "
            "right, add `accept: [individuals]` beside it."
        )
    life = study.demography.life
    if life and len(life.juvenile_survival) == 1 and (recruits := math.prod(life.survival_by_age)) < _FEW_RECRUITS:
        whole = life.juvenile_survival[0]
        yield (
            f"{study.place('demography', 'life', 'juvenile_survival')}: only {recruits:.2%} of fledglings live to breed. If "
            f"{whole:g} is for all those years together, write {whole ** (1 / life.first_breeding):.4f}; if it is for each, "
            f"write [{whole:g}, {whole:g}]."
        )
    if has_pair_bonds(study) and not study.demography.is_biennial:
        yield (
            "Do not quote the pair bonds: in that model a pair always takes a year off after a chick, and in this life cycle "
            "most do not. Add 09 to `skip` in inputs.yaml."
        )


@unwatched()
def doubts(study: Study) -> list[str]:
    """They are printed, and never stored."""
    return [*doubtful_rates(study), *life_cycle_doubts(study)]
