"""How people write numbers, coordinates, months, seasons and dates. Each parser raises ValueError with the cause."""

import re
import unicodedata
from contextlib import suppress
from datetime import datetime, timedelta

from waal.io.tables.headings import plain

BLANKS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "nd", "-", "\u2013", "\u2014", "."})
THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")

_STYLES = {
    mark: re.compile(rf"[-+]?(?=.*\d)([1-9]\d{{0,2}}([{other} ']\d{{3}})+|\d*)([{mark}]\d*)?([eE][-+]?\d+)?")
    for mark, other in ((".", ","), (",", "."))
}
_MONTH_NAMES = (
    "january enero janvier janv ene", "february febrero fevrier fevr fev", "march marzo mars",
    "april abril avril abr avr", "may mayo mai", "june junio juin", "july julio juillet juil",
    "august agosto aout ago", "september septiembre setiembre septembre sept set", "october octubre octobre",
    "november noviembre novembre", "december diciembre decembre dic",
)  # fmt: skip
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in (*names.split(), names[:3])}
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"{_PART}(?:(?:\s*[°o]\s*|\s+|:)(?:{_PART}(?:(?:\s*'\s*|\s+|:)(?:{_PART}\s*(?:\"|'')?)?)?)?)?")
_CLOCK = re.compile(
    r"[T\s]*(?<!\d)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([AP]M)?\s*(?:Z|UTC|GMT|([-+])(\d\d):?(\d\d)?)?$", re.I
)
_TIME_FIRST = re.compile(
    r"^(\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?:\s*[AP]M)?(?:\s*(?:Z|UTC|GMT))?),?\s+(\w+[-/. ].*\d)$", re.I
)
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)


def tidy(text: str) -> str:
    """Text with full-width digits, typographic signs and unusual spaces made ordinary."""
    if text.isascii():
        return text.strip()
    signs = str.maketrans("\u2212\u2013\u2014’′‘´″”º˚", "---''''\"\"°°", "\u200b\ufeff")
    powers = re.sub("(?<=10)(?=[²³⁴⁵⁶])", "^", text)  # Or 10³ would become 103.
    return unicodedata.normalize("NFKC", powers.translate(signs)).strip()


def loose(label: str) -> str:
    return tidy(label).casefold().removesuffix(".")


def label_key(label: str) -> str:
    """The same for labels that differ only in case or spacing, and for 1, 01 and 1.0."""
    text = " ".join(loose(label).split())
    if re.fullmatch(r"-?\d(\.\d+)?e[-+]\d\d?", text):
        text = f"{float(text):.15g}"
    match = re.fullmatch(r"(-?)0*(\d+?)(?:[.,]0+)?", text)
    return match[1] + match[2] if match else text


def decimal_marks(text: str) -> set[str]:
    """The decimal marks under which the text is a number."""
    return {mark for mark, style in _STYLES.items() if style.fullmatch(text)}


def number(text: str, decimal: str) -> float:
    if not _STYLES[decimal].fullmatch(text):
        raise ValueError(f"that is not a number with '{decimal}' as the decimal mark")
    return float(re.sub(r"[ '.]" if decimal == "," else r"[ ',]", "", text).replace(",", "."))


def degrees(text: str) -> float:
    """An unsigned angle, as decimal degrees or as degrees, minutes and seconds."""
    match = _ANGLE.fullmatch(text.strip())
    parts = [float(part.replace(",", ".")) for part in match.groups("0")] if match else []
    if not parts or max(parts[1:]) >= 60:
        raise ValueError("write a position as -35.5, 35.5S or 35°30'S")
    return parts[0] + parts[1] / 60 + parts[2] / 3600


def coordinate(text: str, hemispheres: str) -> float:
    """Signed degrees. `hemispheres` is NS or EW; O, for oeste or ouest, is west."""
    match = re.fullmatch(r"([-+NSEWO]?)\s*(.*?)\s*([NSEWO]?)", text.upper())
    before, angle, after = match.groups() if match else ("", text, "")
    if before and after:
        raise ValueError("give a sign or a hemisphere, not both")
    side = (before or after or "+").replace("O", "W")
    if side not in hemispheres + "+-":
        raise ValueError(f"it should be {' or '.join(hemispheres)}. Are latitude and longitude swapped?")
    return -degrees(angle) if side in "-SW" else degrees(angle)


def month(text: str) -> float:
    if match := re.fullmatch(r"(\d+)(?:[.,]0+|月)?", text):
        return int(match[1])
    if (match := re.fullmatch(r"([^\W\d]+)\.?[-/ ]\d\d(\d\d)?", text)) and plain(match[1]) in _MONTHS:
        return _MONTHS[plain(match[1])]
    if re.fullmatch(r"\d{4}-\d\d(-\d\d)?( 00:00:00)?", text):  # A spreadsheet's date for Mar-98.
        return int(text[5:7])
    if plain(text) not in _MONTHS:
        raise ValueError("a month is 1 to 12, or its name in English, Spanish or French")
    return _MONTHS[plain(text)]


def season(text: str) -> int | None:
    """The first year of a season like 2014/15, 2014-2015 or 14/15."""
    match = re.fullmatch(r"X?(\d{4}|\d\d(?!\.))\s*[-/_.]\s*(\d\d|\d{4})", text)
    first = _full_year(match[1]) if match and not text.endswith(".00") else None
    return first if match and first and str(first + 1).endswith(match[2]) else None


def year(text: str) -> float:
    if match := re.fullmatch(r"(\d)[ ,.']?(\d{3})(?:[.,]0+|年)?", text):
        return int(match[1] + match[2])
    raise ValueError("write a year as 2014 or a season as 2014/15")


def year_of_date(text: str) -> int | None:
    """The year of a whole date. A spreadsheet that takes the year 1990 for a date shows day 1990, which is in 1905."""
    if len(re.findall(r"\d+|[^\W\d]{3,}", text)) < 3 and not re.search(r"[^\W\d]{3}", text):
        return None
    for order in ("dmy", "mdy"):
        with suppress(ValueError):
            date = moment(text, order)
            return days if 1800 <= (days := (date - _EXCEL_DAY_ZERO).days) <= 2500 else date.year
    return None


def _time_of_day(text: str) -> tuple[str, timedelta]:
    """The text without any clock time, and that time in UTC."""
    text = _TIME_FIRST.sub(r"\2 \1", text)
    match = _CLOCK.search(text)
    if not match:
        return text, timedelta()
    hour, minute, second, half, sign, zone_hours, zone_minutes = match.groups("")
    if int(hour) > 24 or int(minute) > 59:
        raise ValueError("that is not a time of day")
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    zone = timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
    clock = timedelta(hours=hours, minutes=int(minute), seconds=float(second.replace(",", ".") or 0))
    return text[: match.start()], clock + zone if sign == "-" else clock - zone


def _full_year(text: str) -> int:
    """Two digits are the latest such year that is not in the future."""
    this_year = datetime.now().year
    return this_year - (this_year - int(text)) % 100 if len(text) == 2 else datetime.strptime(text, "%Y").year


def _first_of_month(parts: list[str]) -> list[str]:
    """Day, month and year for Mar-98, 03/1998 or 1998-03. Any other two parts stay as they are, and are no date."""
    if len(parts[0]) == 4 and parts[0].isdigit():
        return ["1", parts[1], parts[0]]
    return ["1", *parts] if not parts[0].isdigit() or len(parts[1]) == 4 else parts


def moment(text: str, order: str) -> datetime:
    """A date with an optional time. `order`, dmy or mdy, matters only where the text leaves it open."""
    day_text, clock = _time_of_day(text)
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", day_text):
        return _EXCEL_DAY_ZERO + timedelta(seconds=round(86400 * float(day_text.replace(",", ".")))) + clock
    day_text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", day_text)
    parts = [part for part in re.split(r"[-/.,\s年月日]+", day_text) if part and part != "de"]
    if len(parts) == 2:
        parts, order = _first_of_month(parts), "dmy"
    named = [at for at, part in enumerate(parts) if not part.isdigit()]
    try:
        if len(parts[0]) == 4 and parts[0].isdigit():
            order = "ymd"
        elif named:
            order = {0: "mdy", 1: "dmy"}[named[0]]
        fields = dict(zip(order, parts, strict=True))
        full_year = _full_year(fields["y"])
        return datetime(full_year, int(month(fields["m"])), int(fields["d"])) + clock
    except (ValueError, LookupError):
        raise ValueError("that is not a date; the safest form is 2009-04-03 14:30") from None


def clock(text: str) -> timedelta:
    """A time of day on its own, or on the day that a spreadsheet or R counts from."""
    rest, time = _time_of_day(text)
    if rest.strip() not in ("", "1899-12-30", "1899-12-31", "1900-01-01", "1904-01-01", "1970-01-01"):
        raise ValueError("write a time as 14:30 or 14:30:05")
    return time
