"""How the terminal words and lays out what it says: in one language, and with no value broken at the window's edge."""

import re
from collections.abc import Collection, Iterable, Sequence

from attrs import frozen

from bnp.files.tables.work_list import moment
from bnp.language import Language
from bnp.model.instance import Instance
from bnp.text import flowed, folded_columns, percent

_LEAST_WIDTH = 40


@frozen
class Section:
    """A heading and its lines, all safe to print."""

    heading: str = ""
    lines: Sequence[str] = ()


class Voice(Language):
    def __init__(self, code: str, width: int) -> None:
        super().__init__(code)
        self.width = max(width, _LEAST_WIDTH)

    def short(self, number: float) -> str:
        return self.figure(number, ",.10g")

    def gap(self, fraction: float | None) -> str:
        return percent(fraction).translate(self.marks).replace("open", self.say("open"))

    def when(self, instance: Instance, minute: int, since: int | None = None) -> str:
        """A date and time, without the date if it is that of `since`; the minute itself where there is no origin."""
        time, earlier = moment(instance, minute), None if since is None else moment(instance, since)
        if isinstance(time, int):
            return str(minute)
        if earlier is not None and not isinstance(earlier, int) and earlier.date() == time.date():
            return f"{time:%H:%M}"
        return f"{self.day(time, digits=2)} {time:%H:%M}"

    def prose(self, text: str, indent: int = 2) -> list[str]:
        """A number stays with its unit."""
        return flowed(re.findall(r"\d+ h \d+ min\b[^ ]*|[^ ]+(?: (?:h|min|km|s)\b[^ ]*)?", text), self.width, indent)

    def items(self, names: Iterable[str]) -> list[str]:
        *first, last = names
        return flowed([*(f"{name}," for name in first), last], self.width)

    def table(self, rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> list[str]:
        return [line for lines in folded_columns(rows, self.width, right=right) for line in lines]
