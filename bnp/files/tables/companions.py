"""What stands near a column and changes its meaning: the hour beside a date, a unit beside or above a number."""

import functools
import itertools
import re
from collections.abc import Callable
from datetime import date, datetime, time

from bnp.files.tables.dates import time_of_day
from bnp.files.tables.headers import Header
from bnp.files.tables.layouts import Column, Layout
from bnp.files.tables.sheet import Cell, Sheet, shown
from bnp.files.tables.words import DATE_WORDS, SIZES, folded, says_hour, stem, unit_of, words_of
from bnp.messages import phrase

_SAMPLE = 50  # Cells that tell what a column holds.
_MOST_COLUMNS = 200
_UNIT_TITLES = frozenset(["unidade", "unidades", "unid", "und", "un", "um", "u", "unit", "units", "uom"])
_STATED_UNIT = re.compile(r"(?:^|\b(?:em|in) |[(\[:] ?)(\w+)(?: decimais)? ?(?:[)\].,;]|$)", re.IGNORECASE)
_OF_TIME = re.compile(r"\b(dura[cçt]|tempos?\b|times?\b)", re.IGNORECASE)


def find_companions(sheet: Sheet, layout: Layout, header: Header) -> list[tuple[int, str]]:
    """Complete the header. Returns a question, with its column, wherever only the user can tell."""
    near = _Surroundings(sheet, header)
    columns = [column for column in layout.columns if column.key in header.columns]
    times = [column for column in columns if column.kind == "time"]
    measures = [column for column in columns if column.measures and column.kind != "time"]
    for column in times:
        near.join_date_and_hour(column)
    for column in measures:
        near.find_unit_column(column, is_first=column is measures[0])
        near.find_unit_above(column)
    header.rivals = {
        key: rival for key, rival in header.rivals.items() if rival not in (header.beside.get(key), header.columns[key])
    }
    near.ask_about_the_rest(times, measures)
    return near.questions


def _is_hour(cell: Cell) -> bool:
    return time_of_day(cell) is not None


def _is_day(cell: Cell) -> bool:
    if isinstance(cell, str):
        day = re.sub(r"[ T]00?:00(:00)?$", "", cell)
        return bool(re.search(r"\w[-/. ]\w+(?:[-/ .]|, | de )\d", day)) and not re.search(r"\d[:h]|[ap]m$", day.lower())
    return isinstance(cell, date) and (not isinstance(cell, datetime) or cell.time() == time())


def _is_clear_unit(cell: Cell, column: Column) -> bool:
    """In a column of codes, a lone M, S or D seldom means a time."""
    unit = unit_of(str(cell))
    if column.kind == "span":
        return unit in ("h", "min", "s", "d") and folded(str(cell)) not in ("s", "d")
    return unit in SIZES[column.measures]


class _Surroundings:
    def __init__(self, sheet: Sheet, header: Header) -> None:
        self._sheet, self._header = sheet, header
        self._body = list(sheet.below(header.row).values())
        self._columns = sorted({column for cells in self._body[:_SAMPLE] for column in cells} | header.titles.keys())
        self._cells = functools.cache(self._sample)
        self._day: int | None = None
        self.questions: list[tuple[int, str]] = []

    def _sample(self, column: int) -> list[Cell]:
        return list(itertools.islice((cells[column] for cells in self._body if column in cells), _SAMPLE))

    def _mostly(self, column: int, test: Callable[[Cell], bool]) -> bool:
        return 2 * sum(map(test, self._cells(column))) > len(self._cells(column))

    def _unread(self) -> list[int]:
        taken = self._header.taken
        return [column for column in self._columns if column not in taken][:_MOST_COLUMNS]

    def _title(self, column: int) -> str:
        title = self._header.titles.get(column, "")
        return self._sheet.renames.get(folded(title), title)

    def join_date_and_hour(self, column: Column) -> None:
        header, key = self._header, column.key
        own, named = header.columns[key], header.others[key]
        if self._mostly(own, _is_hour) and column.required:
            shared = [each for each in self._columns if folded(self._title(each)) in DATE_WORDS]
            shared.sort(key=lambda each: (each > own, abs(each - own)))
            if day := next((each for each in (*named, *shared) if self._mostly(each, _is_day)), self._day):
                header.columns[key], header.beside[key] = day, own
        elif self._mostly(own, _is_day):
            stems = stem(header.titles[own]), stem(key)
            for each in (*named, *self._unread()):
                title = self._title(each)
                is_its_own = each in named or (stem(title) in stems if stem(title) else each == own + 1)
                if is_its_own and (says_hour(title) or self._mostly(each, _is_hour)):
                    header.beside[key] = each
                    break
        if key in header.beside:
            self._day = header.columns[key]

    def find_unit_column(self, column: Column, *, is_first: bool) -> None:
        """One that names no column and follows none belongs to the first measure, unless it follows unread numbers."""
        own, unread = self._header.columns[column.key], self._unread()
        names = {word for name in (*column.words.all, self._title(own)) for word in words_of(name)}
        for each in sorted(unread, key=lambda each: each != own + 1):
            words = set(words_of(self._title(each)))
            is_named = bool(words & _UNIT_TITLES and words & names)
            is_free = is_first and not any(str(cell)[0].isdigit() for cell in self._measured_by(each, unread))
            is_its_own = (each == own + 1 and not words) or (words & _UNIT_TITLES and (each == own + 1 or is_free))
            if is_named or (is_its_own and any(_is_clear_unit(cell, column) for cell in self._cells(each))):
                self._header.beside[column.key] = each
                return

    def _measured_by(self, unit: int, unread: list[int]) -> list[Cell]:
        is_span = any(self._header.columns.get(key) == unit - 1 for key in ("min_gap", "max_gap", "load"))
        return self._cells(unit - 1) if unit - 1 in unread or is_span else []

    def find_unit_above(self, column: Column) -> None:
        header, key = self._header, column.key
        own = header.columns[key]
        for number in sorted((number for number in self._sheet.rows if number < header.row), reverse=True):
            for left, cell in self._sheet.rows[number].items():
                stated = [word for word in _STATED_UNIT.findall(str(cell)[:200]) if _is_clear_unit(word, column)]
                if not stated or header.units[key] or key in header.beside or str(cell).startswith("#"):
                    continue
                covers = left <= own <= self._sheet.spans.get((number, left), left)
                if covers or (column.kind == "span" and _OF_TIME.search(str(cell))):
                    header.units[key] = unit_of(stated[0])
                elif (
                    unit_of(stated[0]) == "h"
                    and left < own
                    and not any(left < other <= own for other in self._sheet.rows[number])
                ):
                    doubt = phrase(" in row {row} may be its unit; end the heading in (h) or (min)", row=number)
                    self.questions.append((own, shown(cell) + doubt))
                    return

    def ask_about_the_rest(self, times: list[Column], measures: list[Column]) -> None:
        header = self._header
        days = [each.key for each in times if each.key not in header.beside]
        days = [key for key in days if self._mostly(header.columns[key], _is_day)]
        plain = [each for each in measures if each.key not in header.beside and not header.units[each.key]]
        for each in self._unread():
            title = header.titles.get(each, "")
            for key in sorted(days, key=lambda key: abs(each - 0.5 - header.columns[key]))[:1]:
                if (says_hour(title) or each == header.columns[key] + 1) and self._mostly(each, _is_hour):
                    self.questions.append((each, question(title, phrase("the hour of {key}", key=key), f"{key} time")))
            for column in plain[:1]:
                units = {unit_of(str(cell)) for cell in self._cells(each)}
                if column.kind == "span" and "h" in units and units <= {"h", "min", "d"}:
                    unit = phrase("the unit of {key}", key=column.key)
                    self.questions.append((each, question(title, unit, f"{column.key} unit")))


def question(title: str, what: str, ours: str) -> str:
    if not title:
        return phrase("has no heading, but may hold {what}; name it {ours!r}, or remove it", what=what, ours=ours)
    theirs = " ".join(title.split())[:40]
    yes, no = f"{theirs}={ours}", f"{theirs}=ignore"
    return phrase(
        "is not read, but may hold {what}; give --legend {yes!r} or --legend {no!r}", what=what, yes=yes, no=no
    )
