"""One country is one fleet, however it is spelt."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

from waal.errors import warn

if TYPE_CHECKING:
    import pandas as pd

_NO_FLAG = "no flag ("
_MANY_UNFLAGGED = 0.05


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


@cache
def _countries() -> dict[str, str]:
    """The three-letter code of every ISO 3166 code and name, and of the names that fisheries bodies use instead."""
    import pycountry

    keys = ("alpha_2", "alpha_3", "name", "official_name", "common_name")
    codes = {_plain(getattr(country, key, "")): country.alpha_3 for country in pycountry.countries for key in keys}
    usual = {
        "TWN": ("Chinese Taipei", "Taiwan, China", "TAI"),
        "KOR": ("Korea", "Korea Rep.", "Republic of Korea"),
        "CHN": ("China PR", "China P.R."),
        "GBR": ("UK", "Great Britain"),
        "RUS": ("Russia",),
        "ESP": ("España",),
        "BRA": ("Brasil",),
        "MAR": ("Maroc",),
        "SHN": ("Sta Helena", "St Helena"),
        "VCT": ("St Vincent and Grenadines",),
        "TUR": ("Turkey",),
        "FLK": ("Falkland Islands", "Falklands"),
    }
    codes.pop("")
    return codes | {_plain(name): code for code, names in usual.items() for name in names}


def without_flag(source: str) -> str:
    """The fleet of a source's hooks that name none. A source that is named after a country is that country's."""
    return source if _plain(source) in _countries() and len(source) > 2 else f"{_NO_FLAG}{source})"


def is_unflagged(fleet: str) -> bool:
    return fleet.startswith(_NO_FLAG)


@cache
def fleet_key(name: str) -> str:
    """The same for every spelling of one fleet. The commissions put EU before a member's code or name."""
    if is_unflagged(name):
        name = name.removeprefix(_NO_FLAG).removesuffix(")")
    plain = _plain(name)
    member = plain[2:] if re.match(r"EU[\W_]|EU[A-Z]{3}$", name.strip(), re.I) else ""
    return _countries().get(plain) or _countries().get(member) or " ".join(name.casefold().split()).removesuffix(".")


def flag_of(name: str) -> str:
    """The three-letter code of the country that a fleet belongs to. Empty if its name does not say.

    ICCAT's fleet codes start with their flag, as in EU.ESP-ES-SWO, UK-SHN or BRA-BR-SANTOS. Its FleetIDs, such as 012JP00,
    hold the vessels' flag.
    """
    if is_unflagged(name):
        return ""
    coded = re.fullmatch(
        r"(?:(?:EU|EC|UK|FR)[-._])?([A-Z]{3})(?:[-._].*)?|\d{3}([A-Z]{2})\d\d|UK[-.](.+)", name.strip()
    )
    names = [fleet_key(name), *(filter(None, coded.groups()) if coded else ())]
    return next((_countries()[_plain(each)] for each in names if _plain(each) in _countries()), "")


def country_name(fleet: str) -> str:
    """A three-letter code in words. Any other name stays as it is."""
    import pycountry

    country = pycountry.countries.get(alpha_3=fleet) or pycountry.historic_countries.get(alpha_3=fleet)
    return getattr(country, "common_name", country.name).partition(",")[0] if country and fleet.isupper() else fleet


def _is_iccat_code(name: str) -> bool:
    """Whether it is a FleetID, or a fleet code that has a member's prefix or gives its own flag again."""
    parts = re.split(r"[-._]", name.strip())
    is_twice = len(parts) > 1 and _countries().get(_plain(parts[1])) == flag_of(name)
    return is_twice or parts[0] in ("EU", "EC", "UK", "FR") or name[0].isdigit()


def fleets_meant(names: Iterable[str], known: Iterable[str]) -> list[str]:
    """The known fleets that these names mean. A name that means none stays as it is.

    A country means its ICCAT fleet codes too. A fleet that only starts with its code, such as NZL-charter, is taken
    only where the country has no other.
    """
    names, known, meant = list(names), list(known), []
    for name in names:
        flagged = [each for each in known if fleet_key(name) in (fleet_key(each), flag_of(each))]
        own = [each for each in flagged if fleet_key(name) == fleet_key(each) or _is_iccat_code(each)]
        if alike := [each for each in flagged if each not in own and each not in names]:
            reading = "does not select" if own else "was taken to mean"
            warn(f"The fleet {name} {reading} {', '.join(alike)}. List each fleet that you mean by its full name.")
        meant += own or flagged or [name]
    return list(dict.fromkeys(meant))


def under_alias(name: str, aliases: Mapping[str, Sequence[str]]) -> str:
    """The name that the study's aliases give a fleet, or the name as it is."""
    return next((own for own, others in aliases.items() if fleet_key(name) in map(fleet_key, (own, *others))), name)


def one_name_each(names: Sequence[str], aliases: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Each spelling's fleet. Of several, that is the alias if there is one, else the three-letter code, else the first."""
    spelt = {name: under_alias(name, aliases) for name in names}
    chosen = {}
    for own in spelt.values():
        if fleet_key(own) not in chosen or own == fleet_key(own).upper():
            chosen[fleet_key(own)] = own
    return {name: chosen[fleet_key(own)] for name, own in spelt.items()}


def unflagged_words(hooks: "pd.DataFrame", wanted: Sequence[str]) -> str:
    """Why these fleets may have more hooks than a table by `fleet` shows. Empty if few of its hooks lack a flag."""
    by_fleet = hooks.groupby("fleet", observed=True).hooks.sum()
    is_country = any(map(flag_of, wanted))
    unknown = [
        name for name in by_fleet.index[by_fleet > 0] if is_unflagged(name) or (is_country and not flag_of(name))
    ]
    unknown = [name for name in unknown if name not in wanted]
    share = by_fleet[unknown].sum() / (by_fleet.sum() or 1)
    if share < _MANY_UNFLAGGED or all(map(is_unflagged, wanted)):
        return ""
    places = ", ".join(
        name.removeprefix(_NO_FLAG).removesuffix(")") if is_unflagged(name) else name for name in unknown[:8]
    )
    return (
        f"{share:.0%} of the hooks have no flag that we know ({places}). Some of those hooks may be the chosen fleets'."
    )
