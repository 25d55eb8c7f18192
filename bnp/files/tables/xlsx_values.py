"""What the number in a workbook's cell means. Only the cell's format tells a date or a duration from a number."""

import re
from datetime import date, datetime, timedelta

from bnp.files.tables.numbers import elapsed
from bnp.files.tables.sheet import Cell, Unreadable
from bnp.messages import phrase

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
    """One of "elapsed", "moment", "day", "clock", "post" and "number", or the zeros that it pads a number to."""
    if re.search(r"(?i)[0#](km)?\+000(?!0)", re.sub(r'["\\ ]', "", number_format[:255])):
        return "post"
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


def unit_shown(number_format: str) -> str:
    """The letters that a format puts beside a number, as 0.0" h" does. A comma at its end shows thousands."""
    section = re.sub(r"\[[^]]*\]|[_*].", "", number_format[:255]).partition(";")[0]
    text = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', section)).strip()
    unit = text if re.search(r"[^\W\d]|[+']", text) else ""
    return f"1000 {unit}".strip() if re.search(r"[0#],(?![0#])", section) else unit.replace("'", "min")


def number_cell(text: str, meaning: str, epoch: datetime) -> Cell:
    number = int(text) if text.isdigit() else float(text)
    if meaning == "number":
        return int(text) if number < 0 and text[1:].isdigit() else number
    if meaning == "post":
        km, metres = divmod(abs(number), 1000)
        return f"{'-' * (number < 0)}{km:.0f}+{metres:07.3f}".rstrip("0").rstrip(".")
    if meaning.startswith("0"):
        return text.zfill(len(meaning)) if isinstance(number, int) else number
    try:
        time = timedelta(seconds=round(number * 86_400))
        is_clock = meaning == "clock" and number % 1 and number < _FIRST_REAL_DAY
        if meaning == "elapsed" or is_clock or 0 <= number < 1:
            return time
        if number >= _FIRST_REAL_DAY:
            moment = epoch + time
            return moment.date() if meaning == "day" and not time.seconds else moment
    except (OverflowError, ValueError):
        pass
    return Unreadable(
        phrase("holds the number {text} but is formatted as a date or time; format it as a number", text=text[:30])
    )


def iso_cell(text: str) -> Cell:
    """A cell of a workbook that stores its dates as text. Strict workbooks give 16:00 as 15:59:59.9999998."""
    if (time := elapsed(text.removesuffix("Z"))) is not None:
        return time
    try:
        if "T" not in text:
            return date.fromisoformat(text)
        moment = (datetime.fromisoformat(text) + timedelta(seconds=0.5)).replace(microsecond=0, tzinfo=None)
    except (ValueError, OverflowError):
        return text
    return moment - EPOCH_1900 if moment.date() == EPOCH_1900.date() else moment
