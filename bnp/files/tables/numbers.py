"""Numbers, durations and yes or no, as people type them."""

import math
import re
import unicodedata
from datetime import date, timedelta
from fractions import Fraction

from bnp.errors import refusal
from bnp.files.tables.conventions import Ambiguous, Convention
from bnp.files.tables.sheet import Cell, shown
from bnp.files.tables.words import SIZES, Words, unit_of
from bnp.messages import phrase

_NUMBER = r"[+-]?(?=\D?\d)(?:[1-9]\d{{0,2}}(?:(?:{thousands}\d{{3}})+|(?: \d{{3}})+)|\d*)(?:{mark}\d*)?(?:e[+-]?\d+)?"
_WAYS = {
    "comma": (re.compile(_NUMBER.format(thousands=r"\.", mark=","), re.ASCII), str.maketrans(",", ".", ". ")),
    "point": (re.compile(_NUMBER.format(thousands=",", mark=r"\."), re.ASCII), str.maketrans("", "", ", ")),
}
_HOURS = r"(?:hr?s?|hours?|horas?)\.?"
_MINUTES = r"(?:(?:m|mins?|minutes?|minutos?)\.?|')"
_CLOCK = re.compile(
    rf"(-?)(?:(\d+) ?(?:days?|dias?),? )?(\d+)(?::| ?{_HOURS},? ?(?:e |and )?)([0-5]\d|\d(?= ?{_MINUTES}))"
    rf"(?::([0-5]\d(?:\.\d+)?))?(?: ?{_MINUTES}| ?{_HOURS})?"
)
_ISO_DURATION = re.compile(r"(-?)p(?:(\d+)d)?t(?=\d)(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?")
_WITH_UNIT = re.compile(r"(?P<before>km\.? ?)?(?P<number>[-+\d.,]+) ?(?P<unit>[^\W\d_]+(?:/h)?\.?)?")
_POST = re.compile(r"(?:km\.? ?)?(-?\d+) ?\+ ?(\d{3})(?:[.,](\d+))?(?: ?m)?")
FLAGS = {True: Words("yes, true, y, x"), False: Words("no, false, n, f")}
_A_NUMBER = phrase("a number")
_A_WHOLE_NUMBER = phrase("a whole number")


def plain(text: str) -> str:
    """Lower case, with ordinary digits, spaces and minus signs. Nothing that is a number or a date is longer."""
    if len(text) > 100:
        return ""
    if not text.isascii() and not re.search("[\u00b2\u00b3\u00b9\u00bc-\u00be\u2070-\u218f]", text):
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    return " ".join(text.lower().split())


def number_readings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark that makes it one."""
    text = plain(text)
    digits = {way: text.translate(table) for way, (pattern, table) in _WAYS.items() if pattern.fullmatch(text)}
    return {way: int(found) if found.lstrip("+-").isdigit() else float(found) for way, found in digits.items()}


def number(cell: Cell, decimal: Convention, expected: str = _A_NUMBER) -> float:
    if isinstance(cell, date | timedelta):
        raise refusal(
            "the spreadsheet took it for a date or time ({cell}); format it as a number, and type it again", cell=cell
        )
    value: object = cell
    if isinstance(cell, str) and (readings := number_readings(cell)):
        value = decimal.choose(shown(cell), readings)
    if isinstance(value, bool) or not isinstance(value, int | float) or not -math.inf < value < math.inf:
        raise refusal("{cell} is not {expected}", cell=shown(cell), expected=expected)
    return value


def whole(value: float, cell: Cell, expected: str = _A_WHOLE_NUMBER) -> int:
    # A formula's result may miss a whole number by a rounding error.
    if not abs(value) < 1e18 or abs(value - round(value)) > 1e-6:
        raise refusal("{cell} is not {expected}", cell=shown(cell), expected=expected)
    return round(value)


def measured(cell: Cell, decimal: Convention, measures: str, unit: str | None, expected: str = _A_NUMBER) -> float:
    """In minutes, km or km/h. `unit` holds for a plain number; None means that it should have one, and has none."""
    text = plain(cell) if isinstance(cell, str) else ""
    if measures == "km" and (post := _POST.fullmatch(text)):
        return float(f"{post[1]}.{post[2]}{post[3] or ''}")
    if (found := _WITH_UNIT.fullmatch(text.replace("'", "min"))) and unit_of(found["unit"] or found["before"] or ""):
        cell, unit = found["number"], found["unit"] or found["before"]
    value, sizes = number(cell, decimal, expected), SIZES[measures]
    if unit is None:
        raise refusal("{cell} has no unit beside it", cell=shown(cell))
    if unit and unit_of(unit) not in sizes:
        raise Ambiguous(
            unit, "is in {unit}, which is no unit here; use {units}", unit=shown(unit), units=", ".join(list(sizes)[:2])
        )
    size = sizes[unit_of(unit)] if unit else 1
    return value if size == 1 or abs(value) > 1e18 else float(Fraction(str(value)) * size)


def elapsed(text: str) -> timedelta | None:
    """Such as 1:30, 1h30 or PT1H30M, to the second."""
    found = _CLOCK.fullmatch(plain(text)) or _ISO_DURATION.fullmatch(plain(text))
    if found is None or (found[1] and found[2]):
        return None
    days, hours, rest, seconds = (float(part or 0) for part in found.groups()[1:])
    try:
        return timedelta(days, round(seconds), minutes=rest, hours=hours) * (-1 if found[1] else 1)
    except OverflowError:
        return None


def minutes(cell: Cell, decimal: Convention, unit: str | None) -> int:
    """A duration or a gap: minutes, h:mm, 2h30, 90 min or 1.5 h."""
    time = elapsed(cell) if isinstance(cell, str) else cell
    if isinstance(time, timedelta):
        value = time / timedelta(minutes=1)
    else:
        value = measured(cell, decimal, "span", unit, phrase("a duration; write minutes or h:mm"))
        is_in_hours = unit_of(unit or "") == "h" or "h" in str(cell).lower()
        # Hours are often saved with a few decimals, as 1.33 for 80 minutes.
        if (
            is_in_hours
            and abs(value) < 1e18
            and any(abs(round(round(value) / 60, digits) - value / 60) < 1e-9 for digits in range(2, 9))
        ):
            value = round(value)
    return whole(value, cell, phrase("a whole number of minutes; write minutes, h:mm, or a unit as in 1.5 h"))


def flag(cell: Cell) -> bool:
    for value, words in FLAGS.items():
        if isinstance(cell, str) and cell in words:
            return value
    values = set(number_readings(cell).values()) if isinstance(cell, str) else {cell}
    if values not in ({0}, {1}):
        raise refusal("{cell} is neither yes nor no", cell=shown(cell))
    return values == {1}
