"""Numbers, durations and yes or no, as people type them."""

import math
import re
import unicodedata
from datetime import date, timedelta

from bnp.errors import InputError
from bnp.files.tables.conventions import Convention
from bnp.files.tables.headers import folded
from bnp.files.tables.sheet import Cell, shown

_NUMBER = r"[+-]?(?=\D?\d)(?:[1-9]\d{{0,2}}(?:(?:{thousands}\d{{3}})+|(?: \d{{3}})+)|\d*)(?:{mark}\d*)?(?:e[+-]?\d+)?"
_WAYS = {
    "comma": (re.compile(_NUMBER.format(thousands=r"\.", mark=","), re.ASCII), str.maketrans(",", ".", ". ")),
    "point": (re.compile(_NUMBER.format(thousands=",", mark=r"\."), re.ASCII), str.maketrans("", "", ", ")),
}
_HOURS = r"(?:h|hrs?|hours?|horas?)"
_MINUTES = r"(?:m|mins?|minutes?|minutos?)\.?"
_CLOCK = re.compile(
    rf"(-?)(?:(\d+) ?(?:days?|dias?),? )?(\d+)(?::| ?{_HOURS} ?)([0-5]\d)(?::([0-5]\d)| ?{_MINUTES}| ?h)?"
)
_WITH_UNIT = re.compile(rf"([-+\d.,]+) ?(?:({_HOURS})|{_MINUTES})")
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "x", "verdadeiro", "sim", "s", "v"), True),
    **dict.fromkeys(("false", "no", "n", "falso", "nao", "f"), False),
}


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


def number(cell: Cell, decimal: Convention, expected: str = "a number") -> float:
    if isinstance(cell, date | timedelta):
        raise InputError(
            f"the spreadsheet took it for a date or time ({cell}); format it as a number, and type it again"
        )
    value: object = cell
    if isinstance(cell, str) and (readings := number_readings(cell)):
        value = decimal.choose(shown(cell), readings)
    if isinstance(value, bool) or not isinstance(value, int | float) or not -math.inf < value < math.inf:
        raise InputError(f"{shown(cell)} is not {expected}")
    return value


def whole(value: float, cell: Cell, expected: str = "a whole number") -> int:
    # A formula's result may miss a whole number by a rounding error.
    if not abs(value) < 1e18 or abs(value - round(value)) > 1e-6:
        raise InputError(f"{shown(cell)} is not {expected}")
    return round(value)


def minutes(cell: Cell, decimal: Convention, *, in_hours: bool = False) -> int:
    """A duration or a gap: minutes, h:mm, 2h30, 90 min or 1.5 h."""
    text = plain(cell) if isinstance(cell, str) else ""
    if isinstance(cell, timedelta):
        value = cell / timedelta(minutes=1)
    elif clock := _CLOCK.fullmatch(text):
        days, hours, rest, seconds = (int(part or 0) for part in clock.groups()[1:])
        if clock[1] and days:
            raise InputError(f"{shown(cell)} is not a duration; write minutes")
        value = (-1 if clock[1] else 1) * (1440 * days + 60 * hours + rest + seconds / 60)
    elif with_unit := _WITH_UNIT.fullmatch(text):
        value = number(with_unit[1], decimal) * (60 if with_unit[2] else 1)
    else:
        value = number(cell, decimal, "a duration; write minutes or h:mm") * (60 if in_hours else 1)
    return whole(value, cell, "a whole number of minutes; write minutes, h:mm, or a unit as in 1.5 h")


def flag(cell: Cell) -> bool:
    if isinstance(cell, str) and (word := folded(cell)) in _FLAGS:
        return _FLAGS[word]
    values = set(number_readings(cell).values()) if isinstance(cell, str) else {cell}
    if values not in ({0}, {1}):
        raise InputError(f"{shown(cell)} is neither yes nor no")
    return values == {1}
