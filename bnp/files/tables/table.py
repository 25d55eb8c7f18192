"""The rows under a header: which of them are records, and where to point when one is wrong."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import Any, TypeVar

from attrs import Factory, define

from bnp.errors import InputError
from bnp.files.tables.companions import find_companions
from bnp.files.tables.footers import footer_rows, has_value, says_total
from bnp.files.tables.headers import Header
from bnp.files.tables.layouts import NUMBER_KINDS, Layout, arguments_of
from bnp.files.tables.reading import Reading
from bnp.files.tables.sheet import Cell, Sheet, Unreadable, column_letters, date_text, shown
from bnp.files.tables.synonyms import START_OR_END
from bnp.files.tables.words import words_of
from bnp.messages import either, joined, phrase

T = TypeVar("T")


@define
class Row:
    """`values` gets what could be read of the row's `cells`, by key."""

    number: int
    cells: dict[str, Cell]
    values: dict[str, Any] = Factory(dict)
    is_sound: bool = True


class Table:
    def __init__(self, sheet: Sheet, layout: Layout, header: Header, reading: Reading) -> None:
        self.sheet, self.layout, self.header, self.reading = sheet, layout, header, reading
        for column, question in find_companions(sheet, layout, header):
            self.ask(column, question)
        self._required = [column for column in layout.columns if column.required]
        self.rows = list(self._rows())
        self._check_header()
        self._check_above_header()
        self._check_widths()
        if hidden := sorted(row.number for row in self.rows if row.number in sheet.hidden_rows):
            self.notice("hidden or filtered rows are read too: {names}", names=_few(map(str, hidden)))
        if doubtful := [row.number for row in self.rows if says_total(row.cells.get("id"))]:
            self.notice("rows that may be totals are read as records: {names}", names=_few(map(str, doubtful)))

    def error(self, row: Row, key: str | None, cause: str | InputError, /, **gaps: Any) -> None:
        row.is_sound = False
        column = self.header.columns.get(key or "", 0)
        cause = phrase(cause, **gaps) if isinstance(cause, str) else cause
        self.reading.error(self.sheet, cause, row.number, column, self._title(column))

    def ask(self, column: int, question: str) -> None:
        self.reading.error(self.sheet, question, self.header.row, column, self._title(column))

    def _title(self, column: int) -> str:
        return " ".join(self.header.titles.get(column, "").split())[:40]

    def beside(self, row: Row, key: str) -> Cell | None:
        return self.sheet.rows[row.number].get(self.header.beside.get(key, 0))

    def unit(self, row: Row, key: str) -> str | None:
        """What stands nearest counts: the cell's format, a unit beside it, its heading. None if its unit is missing."""
        shown_unit = self.sheet.units.get((row.number, self.header.columns[key]))
        unit = shown_unit or str(self.beside(row, key) or "") or self.header.units[key]
        return unit or (None if key in self.header.beside else "")

    def notice(self, text: str, /, **gaps: Any) -> None:
        self.reading.notice(text, self.sheet, **gaps)

    def build(self, make: Callable[[Row], T]) -> list[T]:
        """A record of each sound row. What the record itself refuses is an error of that row."""
        records = []
        for row in self.rows:
            try:
                if row.is_sound:
                    records.append(make(row))
            except InputError as error:
                self.error(row, None, error)
        return records

    def records(self) -> list[Any]:
        kind = self.layout.record
        return self.build(lambda row: kind(**arguments_of(kind, row.values)))

    def require_order(self, low: str, high: str) -> None:
        for row in self.rows:
            if low in row.values and high in row.values and row.values[high] < row.values[low]:
                cell, other = shown(row.cells[high]), shown(row.cells[low])
                self.error(row, high, "{cell} is before {low}, {other}", cell=cell, low=low, other=other)

    def _rows(self) -> Iterator[Row]:
        header, rows = self.header, self.sheet.rows
        columns, body = header.columns.values(), self.sheet.below(header.row)
        is_complete = all(column.key in header.columns for column in self._required)
        prose = [column.key for column in self.layout.columns if column.kind == "prose"]
        footer, skipped = footer_rows(body, header.columns, self.layout), []
        for number, cells in body.items():
            used = {key: cells[column] for key, column in header.columns.items() if column in cells}
            if used and len(columns) > 1 and all(cells.get(each) == rows[header.row].get(each) for each in columns):
                continue  # The header again, as on each printed page.
            if used.keys() - prose and number not in footer and not self._is_total(used, cells.values()):
                yield Row(number, used | self._carried(cells, prose), is_sound=is_complete)
            else:
                skipped.append(str(number))
        if skipped:
            self.notice("ignored rows, which hold only notes or totals: {names}", names=_few(skipped))

    def _carried(self, cells: dict[int, Cell], prose: list[str]) -> dict[str, Cell]:
        """The note, with a line for each column that the legend adds to it."""
        if not self.header.carried:
            return {}
        lines = {"": cells.get(self.header.columns.get(prose[0], 0))}
        lines |= {f"{self._title(column)}: ": cells.get(column) for column in self.header.carried}
        text = "\n".join(
            title + (date_text(cell) if isinstance(cell, datetime) else str(cell))
            for title, cell in lines.items()
            if cell is not None and not isinstance(cell, Unreadable)
        )
        return {prose[0]: text} if text else {}

    def _is_total(self, used: dict[str, Cell], cells: Iterable[Cell]) -> bool:
        lacks = sum(column.key not in used for column in self._required)
        return lacks >= 2 and any(map(says_total, cells))

    def _check_header(self) -> None:
        header, reading = self.header, self.reading
        taken = header.taken
        spare = {column: title for column, title in self.header.titles.items() if column not in taken}
        absent = [column for column in self.layout.columns if column.key not in header.columns]
        for column in absent:
            if column.required and not (column.key == "latest" and self._ask_start_or_end(spare)):
                titles = column.words.titles
                hint = next(filter(None, (reading.nearest(title, spare.values()) for title in titles)), "")
                hint += phrase("; if it has another name, give --legend 'NAME={key}'", key=column.key) if spare else ""
                cause = phrase("no column is named {names}{hint}", names=either(map(repr, titles)), hint=hint)
                reading.error(self.sheet, cause, header.row)
        for key, rival in header.rivals.items():
            first = column_letters(header.columns[key])
            cause = phrase("column {first} is the {key} too; rename one of them", first=first, key=key)
            reading.error(self.sheet, cause, header.row, rival, shown(self.header.titles[rival]))
        filled = {column for cells in self.sheet.below(header.row).values() for column in cells}
        free_names = [name for column in absent for name in column.words.titles]
        ignored = [
            shown(spare[column]) + reading.nearest(spare[column], free_names)
            if column in spare
            else column_letters(column)
            for column in sorted((filled - taken) | spare.keys())
        ]
        if ignored:
            self.notice("ignored columns: {names}", names=_few(ignored, 30))

    def _ask_start_or_end(self, spare: dict[int, str]) -> bool:
        doubtful = set(words_of(START_OR_END))
        for column, title in spare.items():
            if doubtful.intersection(words_of(title)):
                start, end = f"{self._title(column)}=latest", f"{self._title(column)}=latest_end"
                question = phrase("is this the latest start or the latest end? Give ")
                self.ask(column, question + either([f"--legend {start!r}", f"--legend {end!r}"]))
                return True
        return False

    def _check_above_header(self) -> None:
        """Sorting a sheet with its header leaves records above it, where a title would be passed over."""
        columns = {self.header.columns.get(column.key, 0): column.kind in NUMBER_KINDS for column in self._required}
        numeric = [column for column, is_numeric in columns.items() if is_numeric]
        for number, cells in self.sheet.rows.items():
            if number >= self.header.row or not numeric:
                return
            if cells.keys() >= columns.keys() and all(has_value(cells[column]) for column in numeric):
                cause = phrase("looks like a record, but is above the header in row {row}", row=self.header.row)
                self.reading.error(self.sheet, cause, number)

    def _check_widths(self) -> None:
        """In CSV a separator too many moves the cells after it, and a file cut short ends in a short row."""
        widths = self.sheet.widths
        if not widths or not self.rows:
            return
        width = max(widths[self.header.row], *self.header.titles)
        # Some programs end every row with a separator, but not the header.
        usual = max(width, min(widths[row.number] for row in self.rows))
        for row in self.rows:
            if max(self.sheet.rows[row.number]) > width or usual < widths[row.number]:
                cause = phrase("has {count} cells, but the header has {width}", count=widths[row.number], width=width)
                self.error(row, None, cause + phrase("; put a value that has the separator in it in double quotes"))
                row.cells.clear()
        *others, last = self.rows
        if others and widths[last.number] < width <= min(widths[row.number] for row in others):
            self.notice("row {row} is shorter than all the others; was the file cut short?", row=last.number)


def _few(names: Iterable[str], most: int = 10) -> str:
    every = list(names)
    rest = " " + phrase("and {count:,} more", count=len(every) - most) if len(every) > most else ""
    return joined(", ", every[:most]) + rest
