"""What the codes in capture histories mean: not seen, no visit, found dead, or a state."""

import re
from string import ascii_uppercase

import pandas as pd

from waal.config.survival import CaptureHistories
from waal.demography.histories import MISSED
from waal.errors import warn

_LONG_CODES = 0xE000  # Each code of two digits stands as the character so far beyond this one.
_FEWEST_DEAD, _MOST_STATES = 4, 9
_WORDS = {"true": "1", "false": "0", "yes": "1", "no": "0", "oui": "1", "non": "0", "si": "1", "sí": "1"}
_SEEN_AND_NOT = ("YN", "TF", "SN", "ON")


def states_in(ch: pd.Series) -> set[str]:
    return set("".join(ch.unique())) - {"0", MISSED}


def _as_written(code: str) -> str:
    return str(ord(code) - _LONG_CODES) if ord(code) >= _LONG_CODES else code


def _without_the_dead(ch: pd.Series, file: CaptureHistories, place: str) -> pd.Series:
    """Warns of a code that no sighting ever follows, though there were occasions left and others are followed."""
    for code in sorted(states_in(ch)):
        is_early, is_followed = (ch.str.contains(f"{re.escape(code)}{rest}") for rest in (".", ".*[^0.]"))
        if _as_written(code) in (file.dead or ()):
            ch = ch.str.replace(code, "0")
        elif file.dead is None and len(states_in(ch)) > 1 and is_early.sum() >= _FEWEST_DEAD and not is_followed.any():
            warn(
                f"{place}: a bird coded {_as_written(code)} is never seen again, but was read as alive. If that means found "
                f"dead, set `dead: [{_as_written(code)}]`; if not, `dead: []`."
            )
    return ch


def _with_few_states(ch: pd.Series, place: str) -> pd.Series:
    """Each state as one character."""
    codes = states_in(ch)
    if len(codes) > _MOST_STATES:
        warn(
            f"{place}: it has {len(codes)} codes, and the models take at most {_MOST_STATES} states, so every code was read as "
            "seen alive. List any that mean dead under `dead`."
        )
        return ch.str.translate({ord(code): "1" for code in codes if code.isalnum() or ord(code) >= _LONG_CODES})
    spare = (letter for letter in ascii_uppercase if letter not in map(str.upper, codes))
    if letters := {code: next(spare) for code in sorted(codes) if ord(code) >= _LONG_CODES}:
        named = ", ".join(f"{_as_written(code)} as {letter}" for code, letter in letters.items())
        warn(f"{place}: its codes of two digits were read as states, and go by a letter: {named}.")
    return ch.str.translate(str.maketrans(letters))


def event(text: str) -> str:
    text = f"{float(text):g}" if re.fullmatch(r"\d(\.\d+)?E\+\d\d", text) else text
    text = _WORDS.get(text.lower(), re.sub(r"[.,]0+$", "", text))
    if re.fullmatch(r"[1-9]\d", text):
        return chr(_LONG_CODES + int(text))
    if len(text) != 1:
        raise ValueError("write 0 for not seen, 1 or a state's letter for seen, and a dot for no visit")
    return text


def _with_zeros(ch: pd.Series, place: str, has_blanks: bool) -> pd.Series:
    """Y and N, and their like, as 1 and 0. Beside zeros they are states."""
    symbols = set("".join(ch.unique()).upper()) - {MISSED} - ({"0"} if has_blanks else set())
    for pair in _SEEN_AND_NOT:
        if symbols == set(pair):
            warn(f"{place}: {pair[0]} was read as seen, and {pair[1]} as not seen.")
            return ch.str.upper().str.translate(str.maketrans(pair, "10"))
    return ch


def recoded(ch: pd.Series, file: CaptureHistories, place: str, has_blanks: bool) -> pd.Series:
    return _with_few_states(_without_the_dead(_with_zeros(ch, place, has_blanks), file, place), place)
