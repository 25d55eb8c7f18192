"""What the tables of one file share while it is read: the options, the ids known so far, and what was found wrong."""

import contextlib
import logging
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from bnp.errors import InputError, did_you_mean, refusal
from bnp.files.tables.conventions import Convention
from bnp.files.tables.legend import Entries, Legend, entries_in
from bnp.files.tables.names import Names
from bnp.files.tables.sheet import Sheet, column_letters
from bnp.files.tables.shift_names import ShiftNames
from bnp.language import Language
from bnp.messages import joined, phrase
from bnp.model.instance import Instance
from bnp.model.parts import Line
from bnp.model.records import ResourceType, Shift
from bnp.model.versions import LATEST
from bnp.model.wall_clock import WallClock

MOST_ERRORS_LISTED = 200
MOST_LISTED_IDS = 1_000_000
_MOST_ERRORS = 100_000
_MOST_COMPARISONS = 200_000


class Reading:
    """Notices begin with `source`; without one, none are given."""

    def __init__(
        self,
        source: str | None = None,
        *,
        dates: str | None = None,
        decimal: str | None = None,
        legend: Entries | None = None,
        language: str = "en",
    ) -> None:
        self._language = Language(language)
        self.dates, self.decimal = Convention("dates", dates), Convention("decimal", decimal)
        self._entries, self.legend = legend, Legend(legend, self.decimal)
        self.version = LATEST  # Only a whole workbook states one.
        self.wall_clock: WallClock | None = None
        self.horizon: tuple[int, int] | None = None
        self.shifts: ShiftNames | None = None
        self.shifts_with_breaks: list[Shift] = []
        self.line: Line | None = None
        self.slowest: dict[str, ResourceType] = {}  # By service.
        self.known: dict[str, Names] = {}
        self._source = source
        self._errors: list[tuple[tuple[int, int, int], str]] = []
        self._sheet_order: dict[str | None, int] = {}
        self._notices: set[str] = set()
        self._comparisons = self._listed = 0

    def error(self, sheet: Sheet, cause: object, row: int = 0, column: int = 0, title: str = "") -> None:
        place = [phrase("sheet {name!r}", name=sheet.name)] if sheet.name is not None else []
        place += [phrase("row {row}", row=row)] if row else []
        if column:
            place.append(phrase("column {column}", column=column_letters(column)) + (f" ({title})" if title else ""))
        order = self._sheet_order.setdefault(sheet.name, len(self._sheet_order))
        self._errors.append(((order, row, column), joined(": ", [joined(", ", place), cause] if place else [cause])))
        if len(self._errors) >= _MOST_ERRORS:
            self.raise_errors()

    def know_times(self, instance: Instance) -> None:
        self.wall_clock = WallClock(instance.origin, instance.time_zone) if instance.origin else None
        self.know_shifts(instance.shifts)

    def know_shifts(self, shifts: Sequence[Shift]) -> None:
        self.horizon = shifts[0].start, max(shift.end for shift in shifts)
        self.shifts = ShiftNames(shifts, self.wall_clock)
        self.shifts_with_breaks = [shift for shift in shifts if shift.breaks]

    def know_types(self, types: Iterable[ResourceType]) -> None:
        fastest_first = sorted(types, key=lambda kind: -kind.productivity)
        self.slowest = {service: kind for kind in fastest_first for service in kind.services}

    def know_legend_of(self, sheets: list[Sheet]) -> None:
        """What was given as an option prevails."""
        self.legend = Legend({**entries_in(sheets), **(self._entries or {})}, self.decimal)
        for sheet in sheets:
            sheet.renames = self.legend.renames

    def count_listed(self, count: int) -> None:
        self._listed += count
        if self._listed > MOST_LISTED_IDS:
            raise refusal("lists more than {most:,} ids in its cells, which is the limit", most=MOST_LISTED_IDS)

    def notice(self, text: str, sheet: Sheet | None = None, /, **gaps: Any) -> None:
        text = phrase(text, **gaps)
        if sheet is not None and sheet.name is not None:
            text = phrase("sheet {name!r}", name=sheet.name) + ": " + text
        if self._source is not None and text not in self._notices:
            self._notices.add(text)
            if len(self._notices) <= MOST_ERRORS_LISTED:
                logging.getLogger("bnp").warning("%s: %s", self._source, self._language.say(text))

    @contextlib.contextmanager
    def speaking(self) -> Iterator[None]:
        """Put any input error raised inside into the reader's language."""
        try:
            yield
        except InputError as error:
            raise InputError(self._language.say(joined("", [error]))) from None

    def nearest(self, name: str, known: Collection[str]) -> str:
        """A hint at the nearest known name. Hints run out, or a table full of typos would take quadratic time."""
        if self._comparisons > _MOST_COMPARISONS:
            return ""
        self._comparisons += len(known)
        return did_you_mean(name, known)

    def raise_errors(self) -> None:
        lines = [line for _, line in sorted(self._errors, key=lambda error: error[0])]
        if len(lines) == 1:
            raise InputError(lines[0])
        if lines:
            more = len(lines) - MOST_ERRORS_LISTED
            rest = [phrase("and {count:,} more", count=more)] if more > 0 else []
            count = phrase("{count:,} errors", count=len(lines))
            count = phrase("at least {count}", count=count) if len(lines) >= _MOST_ERRORS else count
            raise InputError(joined("\n  ", [count, *lines[:MOST_ERRORS_LISTED], *rest]))
