"""Hooks that are given in hundreds, thousands or millions."""

import re

import numpy as np

from waal.errors import warn

_WORDS = {
    1e2: r"hundred|\bhhooks\b|centaine",
    1e3: r"thousand|\bmiles\b|millier|\bk ?hooks|hooks ?k$|\(k\)|千",
    1e6: r"millio|millon|\bm ?hooks|hooks ?m$|\(mi?o?\)",
}
_POWER = re.compile(r"(?<![\d.])(?:10 ?(?:\^|\*\*) ?|1e\+?)(\d)(?!\d)")
_ZEROS = re.compile(r"(?<![\d.])(?:1(00+)|(000+))(?![\d.])")
_FEW_HOOKS, _FEW_FOR_FRACTIONS = 100, 1000
_SAMPLE = 5000


def multiple_in(text: str) -> float:
    """What a heading or a unit such as `Hooks ('000)`, `10^6 hooks` or `hooks_millions` multiplies its values by."""
    text = text.casefold().replace("_", " ").replace(",", "").replace("³", "^3").replace("⁶", "^6").strip()
    if match := _POWER.search(text):
        return 10.0 ** int(match[1])
    if match := _ZEROS.search(text):
        return 10.0 ** len(match[1] or match[2])
    return next((multiple for multiple, words in _WORDS.items() if re.search(words, text)), 1)


def hooks_unit(values: np.ndarray, label: str, stated: float | None, place: object, are_whole: bool = True) -> float:
    """The hooks that a value of 1 stands for: as stated, else as the label says, else 1. Warns of doubt."""
    if stated:
        return stated
    if (multiple := multiple_in(label)) != 1:
        warn(
            f"{place} has units '{label}', so its hooks were multiplied by {multiple:,.0f}. Set `hooks_unit` to settle it."
        )
        return multiple
    sample = np.ravel(values)[:: values.size // _SAMPLE + 1 if are_whole else 1]
    if (sample := sample[sample > 0]).size:
        has_fractions = are_whole and np.mean(sample % 1 > 0) > 0.25 and np.median(sample) < _FEW_FOR_FRACTIONS
        if has_fractions or sample.max() < _FEW_HOOKS:
            cause = "fractions" if has_fractions else "very few"
            warn(
                f"{place}: its hooks are {cause}, typically {np.median(sample):g}. If they are in thousands, set "
                "`hooks_unit: thousands`; if they are single hooks, set `hooks_unit: 1`."
            )
    return 1
