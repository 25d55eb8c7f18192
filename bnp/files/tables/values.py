"""Turning the cells of a table into values, a column at a time."""

import contextlib
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import attrs

from bnp.errors import InputError, refusal
from bnp.files.tables import names, numbers
from bnp.files.tables.clock import Clock
from bnp.files.tables.conventions import Ambiguous
from bnp.files.tables.dates import as_datetime, time_of_day
from bnp.files.tables.days import read_days
from bnp.files.tables.decoding import ENCODING_ADVICE, looks_western
from bnp.files.tables.headers import Header, find_header
from bnp.files.tables.layouts import BLOCKS, BREAK_COLUMNS, NUMBER_KINDS, OPTIONS, POSSESSIONS, Column, Layout, needs
from bnp.files.tables.places import Stretch, stretches
from bnp.files.tables.reading import Reading
from bnp.files.tables.sheet import Cell, Sheet, Unreadable, date_text, shown
from bnp.files.tables.table import Row, Table
from bnp.files.tables.unread import ask_about_unread_ids
from bnp.files.tables.words import folded, unit_of
from bnp.messages import either, phrase
from bnp.model import limits


def read_table(sheet: Sheet, layout: Layout, reading: Reading) -> Table:
    """Read every cell that can be read, and note an error for each of the others."""
    layout = _in_version(sheet, layout, reading)
    header = find_header(sheet, layout)
    if header is None:
        if sheet.rows:
            expected = ", ".join(column.key for column in layout.columns if column.required)
            reading.error(sheet, phrase("no row names the columns ({expected})", expected=expected))
        no_columns = attrs.evolve(layout, columns=())
        return Table(Sheet(sheet.name), no_columns, Header(), reading)
    table = Table(sheet, layout, header, reading)
    limits.require_count(layout.key, len(table.rows))
    _Values(table).read()
    return table


def _in_version(sheet: Sheet, layout: Layout, reading: Reading) -> Layout:
    """A workbook of an earlier format may have columns of the user's own, under names that mean something now."""
    columns = layout.columns_in(reading.version)
    if columns == layout.columns:
        return layout
    header = find_header(sheet, layout)
    for column in layout.columns:
        if header and column.key in header.columns and column not in columns:
            reading.notice(phrase("the column {key}", key=column.key) + " " + needs(column.since), sheet)
    return attrs.evolve(layout, columns=columns)


def _option(cell: Cell) -> str:
    for option, words in OPTIONS.items():
        if str(cell) in words:
            return option
    raise refusal("{cell} is not {expected}", cell=shown(cell), expected=either(OPTIONS.values()))


def _label(cell: Cell) -> str:
    """A yes, or the 0 that a lookup gives for an empty cell, would tie unrelated orders together."""
    if cell is True or names.loose(names.text_of(cell)) in ("yes", "sim", "true", "verdadeiro", "0"):
        raise refusal(
            "{cell} names no group; give each group a label such as G1, and leave the rest empty", cell=shown(cell)
        )
    return names.new_id(cell)


def _each_break(cell: Cell) -> list[Cell]:
    return list(re.split(r"\s*(?:[;\n]|, )\s*", cell.strip(" ;"))) if isinstance(cell, str) else [cell]


class _Values:
    def __init__(self, table: Table) -> None:
        self._table, self._reading = table, table.reading
        texts = {cell for cell in self._cells(*NUMBER_KINDS) if isinstance(cell, str)}
        posts = [key for key, unit in table.header.units.items() if unit == "km"]
        texts |= {cell for row in table.rows for key in posts if isinstance(cell := row.cells.get(key), str)}
        self._decimal = self._reading.decimal.with_evidence(map(numbers.number_readings, texts))
        self._clock = Clock(self._cells("time", "hours"), self._reading, table.notice)
        self._has_fractions = any(re.fullmatch(r"\d+[.,]0*[1-9]\d*", str(cell)) for cell in self._cells("id"))
        self._options_asked: set[str] = set()
        self._has_named_encoding = False

    def _cells(self, *kinds: str) -> Iterator[Cell]:
        keys = {column.key for column in self._table.layout.columns if column.kind in kinds}
        return (cell for row in self._table.rows for key, cell in row.cells.items() if key in keys)

    def read(self) -> None:
        table = self._table
        columns = [each for each in table.layout.columns if each.key in table.header.columns or each.kind == "prose"]
        for row in table.rows:
            empty = [column.key for column in columns if column.required and column.key not in row.cells]
            if len(empty) > 2 and len(row.cells) == 1:
                [(key, cell)] = row.cells.items()
                table.error(
                    row, key, "{cell} stands alone; fill in the row, or remove it if it is a note", cell=shown(cell)
                )
                row.cells.clear()
            elif empty and row.cells:
                others = phrase(", and so are {others}", others=", ".join(empty[1:])) if empty[1:] else ""
                table.error(row, empty[0], phrase("is empty") + others)
        for column in columns:
            for row in table.rows:
                if column.key in row.cells:
                    self._read_cell(row, column)
                    if isinstance(value := row.values.get(column.key), list):
                        self._reading.count_listed(len(value))
            if column.kind == "id":
                self._define_ids(column)
        ask_about_unread_ids(table)

    def _read_cell(self, row: Row, column: Column) -> None:
        cell = row.cells[column.key]
        known = self._reading.known.get(column.of)
        if self._is_blank(cell, column):
            return
        try:
            if isinstance(cell, Unreadable) and column.kind != "prose":
                raise InputError(cell.cause)
            value = self._value(row, cell, column)
            if column.least is not None and value < column.least:
                raise refusal("must be at least {least:g}, not {cell}", least=column.least, cell=shown(cell))
            if value is not None:
                row.values[column.key] = value
        except names.Unknown as error:
            for name in error.names:
                hint = self._reading.nearest(name, known.ids if known else ())
                if self._is_doubtful(name):
                    hint += phrase("; if it is garbled, {advice}", advice=ENCODING_ADVICE)
                self._table.error(row, column.key, names.unknown(column.of, name) + hint)
        except Ambiguous as error:
            row.is_sound = False
            if error.option not in self._options_asked:
                self._options_asked.add(error.option)
                self._table.error(row, column.key, error)
        except InputError as error:
            self._table.error(row, column.key, error)

    def _is_blank(self, cell: Cell, column: Column) -> bool:
        """Whether an optional cell holds a dash or a word in place of nothing."""
        if column.required or not names.says_nothing(cell):
            return False
        if isinstance(cell, str) and not folded(cell):
            return not self._is_id(cell, column)
        is_nan = column.kind in NUMBER_KINDS and folded(str(cell)) == "nan"
        if column.kind == "flag" or is_nan or self._is_id(cell, column):
            return False
        self._table.notice("{cell} in the column {key} is read as an empty cell", cell=shown(cell), key=column.key)
        return True

    def _is_id(self, cell: Cell, column: Column) -> bool:
        return column.of in self._reading.known and cell in self._reading.known[column.of].ids

    def _value(self, row: Row, cell: Cell, column: Column) -> Any:
        known = self._reading.known.get(column.of)
        match column.kind:
            case "id" | "text":
                return self._new_text(names.new_id(cell, has_fractions=self._has_fractions))
            case "texts":
                return [names.new_id(item) for item in names.listed(cell)]
            case "prose":
                return self._prose(cell)
            case "label":
                return _label(cell)
            case "labels":
                return [_label(item) for item in names.listed(cell)]
            case "option":
                return _option(cell)
            case "one" | "many" if column.of == "location" and (places := self._places(row, cell, column)):
                return self._along(row, places, column)
            # Where the ids could not be read, that error is enough.
            case "one":
                return known.find(cell) if known else names.text_of(cell)
            case "many":
                return (known.find_all(cell) if known else names.listed(cell)) or None
            case "service":
                return self._service(cell)
            case "time" if column.key == "origin":
                if (moment := self._clock.moment(cell)) is None:
                    raise refusal("{cell} is not a date and time such as 2026-03-09 06:00", cell=shown(cell))
                return as_datetime(moment)
            case "time":
                return self._time(row, cell, column)
            case "hours" if self._clock.moment(cell):
                return [self._clock.minute(cell, column.key, self._decimal)]
            case "hours":
                return [self._hour_or_minute(each) for each in _each_break(cell)]
            case "span" if column in BREAK_COLUMNS:
                unit = self._table.unit(row, column.key)
                return [numbers.minutes(each, self._decimal, unit) for each in _each_break(cell)]
            case "span":
                return numbers.minutes(cell, self._decimal, self._table.unit(row, column.key))
            case "whole":
                return numbers.whole(numbers.number(cell, self._decimal), cell)
            case "shift" | "shifts":
                return self._shifts(cell, column)
            case "days":
                return read_days(cell)
            case "real" if column.key == "priority":
                return self._reading.legend.priority(cell, self._decimal)
            case "real" if column.measures:
                return numbers.measured(cell, self._decimal, column.measures, self._table.unit(row, column.key))
            case "real":
                return numbers.number(cell, self._decimal)
            case "flag":
                return numbers.flag(cell)

    def _time(self, row: Row, cell: Cell, column: Column) -> int:
        table, key, clock = self._table, column.key, self._reading.wall_clock
        hour = self._hour(row, key)
        if "repeat" in row.cells and clock and time_of_day(cell) is not None:
            # That of the night before may reach into the first shift.
            cell = clock.origin.date() - timedelta(days=table.layout in (BLOCKS, POSSESSIONS))
        opening = {"end": "start", "latest": "requested"}.get(key, "")
        shares_its_day = table.header.columns.get(opening) == table.header.columns[key]
        if hour is not None and opening in row.values and (shares_its_day or cell != row.cells[key]):
            hour += timedelta(days=hour < (self._hour(row, opening) or timedelta()))
        unit = table.sheet.units.get((row.number, table.header.columns[key]), "")
        return self._clock.minute(cell, key, self._decimal, unit, hour)

    def _hour_or_minute(self, cell: Cell) -> timedelta | int:
        """Where there are clocks, a plain 12 more likely means noon than minute 12."""
        if (hour := time_of_day(cell)) is not None:
            return hour
        minutes = re.fullmatch(r"(-?\d{1,12})(?:\.0)?( ?min)?", str(cell))
        if minutes is None or (self._reading.wall_clock and not minutes[2]):
            raise refusal("{cell} is not a time of day such as 11:30", cell=shown(cell))
        return int(minutes[1])

    def _hour(self, row: Row, key: str) -> timedelta | None:
        """The time of day, where that stands beside its date or, in a row that repeats, alone."""
        cell, columns = self._table.beside(row, key), list(self._table.header.columns.values())
        if cell is None or names.says_nothing(cell):
            if columns.count(self._table.header.columns[key]) > 1:
                raise refusal("has no hour beside it")
            return time_of_day(row.cells[key]) if "repeat" in row.cells else None
        if isinstance(cell, Unreadable):
            raise refusal("has an hour beside it that {cause}", cause=cell.cause)
        if (hour := time_of_day(f"{cell}h" if str(cell).isdigit() else cell)) is None:
            raise refusal("has {cell} beside it, which is not an hour such as 10:30", cell=shown(cell))
        return hour

    def _shifts(self, cell: Cell, column: Column) -> list[int] | int | None:
        reading = self._reading
        if reading.shifts is None:  # They could not be read, and that error is enough.
            return None if column.kind == "shifts" else 1
        found = reading.shifts.numbers(cell, reading.dates, self._table.notice)
        if column.kind == "shifts":
            if reading.version > 1 and reading.wall_clock and re.fullmatch(r"[-\d\s,;.]{1,9}", str(cell)):
                self._table.notice(
                    "the numbers of shifts change when one is inserted; dates are safer in the column {key}",
                    key=column.key,
                )
            return found
        if len(found) != 1:
            raise refusal(
                "{cell} names {count} shifts; give the date and time at which one starts",
                cell=shown(cell),
                count=len(found),
            )
        return found[0]

    def _places(self, row: Row, cell: Cell, column: Column) -> list[Stretch] | None:
        """None for a cell of plain ids."""
        line, known = self._reading.line, self._reading.known.get("location")
        in_km = unit_of(self._table.unit(row, column.key) or "") == "km"
        if line is None or known is None or column.key == "yard":
            return None
        if not in_km:
            with contextlib.suppress(names.Unknown):
                (known.find if column.kind == "one" else known.find_all)(cell)
                return None
        return stretches(cell, line, known, self._decimal, in_km=in_km)

    def _along(self, row: Row, places: list[Stretch], column: Column) -> list[Stretch] | str:
        if column.kind == "many":
            return places
        (first, last), *others = places
        if others or (first != last and (column.key != "location" or "to" in row.cells)):
            raise refusal("{cell} is more than one place", cell=shown(row.cells[column.key]))
        if first != last:
            row.values["to"] = last
        return first

    def _prose(self, cell: Cell) -> str | None:
        """No plan rests on a note, so a fault in one is only noticed."""
        try:
            if isinstance(cell, Unreadable):
                raise InputError(cell.cause)
            text = self._new_text(date_text(cell) if isinstance(cell, datetime) else str(cell))
        except InputError as error:
            self._table.notice("left out a note that {cause}", cause=error)
            return None
        text = names.unquoted(text) or text.replace("\r\n", "\n")
        if len(text) > limits.TEXT_LENGTH:
            self._table.notice("a note is cut to {most:,} characters", most=limits.TEXT_LENGTH)
        return text[: limits.TEXT_LENGTH]

    def _service(self, cell: Cell) -> str:
        """A service that nobody offers is allowed, but more likely a typo."""
        offered = self._reading.known["service"]
        try:
            return offered.find(cell)
        except names.Unknown:
            service = self._new_text(names.new_id(cell))
            hint = self._reading.nearest(service, offered.ids)
            self._table.notice(
                "no resource type offers the service {service}{hint}; its orders stay unserved",
                service=shown(service),
                hint=hint,
            )
            return service

    def _is_doubtful(self, text: str) -> bool:
        return self._table.sheet.assumed_encoding is not None and not text.isascii()

    def _new_text(self, text: str) -> str:
        """Text that matches nothing known, so that nothing would show it to be garbled."""
        if self._is_doubtful(text):
            encoding = self._table.sheet.assumed_encoding
            if not looks_western(text):
                cause = phrase(
                    "is not Unicode, and read as {encoding} it is {text}", encoding=encoding, text=shown(text)
                )
                raise Ambiguous("encoding", cause + "; " + ENCODING_ADVICE)
            if not self._has_named_encoding:
                self._has_named_encoding = True
                doubt = phrase(
                    "not Unicode, so read as {encoding}; if {text} is garbled", encoding=encoding, text=shown(text)
                )
                self._table.notice(doubt + ", " + ENCODING_ADVICE)
        return text

    def _define_ids(self, column: Column) -> None:
        first_row: dict[str, int] = {}
        for row in self._table.rows:
            name = row.values.get(column.key)
            if name is not None and first_row.setdefault(name, row.number) != row.number:
                self._table.error(row, column.key, "{name} is in row {row} too", name=shown(name), row=first_row[name])
        self._reading.known[column.of] = names.Names(first_row)
