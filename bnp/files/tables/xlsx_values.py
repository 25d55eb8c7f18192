"""What the number in a workbook's cell means. Only the cell's format tells a date or a duration from a number."""

import re
from datetime import date, datetime, timedelta

from bnp.files.tables.sheet import Cell, Unreadable

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)

# Formats that a workbook names by number alone, as far as they matter here.
BUILT_IN_FORMATS = {
    **dict.fromkeys((14, 15, 16, 17, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, *range(32, 36), 45, 47), "h:mm"),
    22: "yyyy-mm-dd h:mm",
    46: "[h]:mm",
}

# A smaller count of days would be a date before 1932: it is a plain number in a cell that kept a date's format.
_FIRST_REAL_DAY = 10_000


def meaning_of(number_format: str) -> str:
    """One of "elapsed", "moment", "day", "clock" and "number", or the zeros that the format pads a number to."""
    code = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]|general|standard', "", number_format[:255].lower())
    code = code.partition(";")[0]
    has_time = "h" in code or "s" in code
    if "[" in code:
        return "elapsed"
    if "d" in code or "y" in code or ("m" in code and not has_time):
        return "moment" if has_time else "day"
    if has_time:
        return "clock"
    return code if re.fullmatch("00+", code) else "number"


def number_cell(text: str, meaning: str, epoch: datetime) -> Cell:
    number = int(text) if text.isdigit() else float(text)
    if meaning == "number":
        return int(text) if number < 0 and text[1:].isdigit() else number
    if meaning.startswith("0"):
        return text.zfill(len(meaning)) if isinstance(number, int) else number
    try:
        elapsed = timedelta(seconds=round(number * 86_400))
        is_clock = meaning == "clock" and number % 1 and number < _FIRST_REAL_DAY
        if meaning == "elapsed" or is_clock or 0 <= number < 1:
            return elapsed
        if number >= _FIRST_REAL_DAY:
            moment = epoch + elapsed
            return moment.date() if meaning == "day" and not elapsed.seconds else moment
    except (OverflowError, ValueError):
        pass
    return Unreadable(f"holds the number {text[:30]} but is formatted as a date or time; format it as a number")


def iso_cell(text: str) -> Cell:
    """A cell of a workbook that stores its dates as text."""
    try:
        if re.match(r"\d\d:", text):
            return datetime.fromisoformat(f"0001-01-01T{text.removesuffix('Z')}") - datetime.min
        return datetime.fromisoformat(text).replace(tzinfo=None) if "T" in text else date.fromisoformat(text)
    except (ValueError, TypeError):
        return text
