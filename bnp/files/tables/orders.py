"""Order tables: a week's orders and their links, in CSV or a workbook."""

import math
from typing import Any, NamedTuple

import attrs

from bnp.errors import refusal
from bnp.files.tables import layouts
from bnp.files.tables.book import Book
from bnp.files.tables.csv_reader import read_csv
from bnp.files.tables.decoding import is_workbook
from bnp.files.tables.headers import find_header, is_named
from bnp.files.tables.links import read_links
from bnp.files.tables.names import Names
from bnp.files.tables.reading import Reading
from bnp.files.tables.sheet import Sheet, shown
from bnp.files.tables.table import Table
from bnp.files.tables.values import read_table
from bnp.files.tables.xlsx_reader import read_xlsx
from bnp.messages import either, phrase
from bnp.model.instance import Instance
from bnp.model.parts import Line, in_parts, part_count
from bnp.model.room import parts_needed

# A sheet that names this many of an order's columns is meant to hold orders.
_ENOUGH_COLUMNS = 4
_FEW_MINUTES = 12


class Parts(NamedTuple):
    """What the rows ask for: each order's number of parts, and the orders whose parts one resource serves."""

    counts: dict[str, int]
    same_resource: set[str]


def parse_orders(instance: Instance, content: bytes, reading: Reading, encoding: str | None = None) -> Instance:
    book = Book(
        read_xlsx(content)
        if is_workbook(content)
        else [read_csv(content, layouts.ORDERS, encoding, reading.legend.renames)],
        reading,
    )
    sheet = _sheet_of_orders(book)
    if not book.stated_format():
        book.notice_others(layouts.LINK_SHEETS, but=sheet)
    reading.know_times(instance)
    reading.know_types(instance.resource_types)
    line = reading.line = Line(instance.locations) if instance.tracks is None and instance.distances is None else None
    reading.known = {
        "location": Names(location.id for location in instance.locations),
        "resource": Names(resource.id for resource in instance.resources),
        "service": Names(service for kind in instance.resource_types for service in kind.services),
    }
    lists, parts = read_orders(book, sheet, instance.release)
    reading.raise_errors()
    if not lists["orders"]:
        reading.notice("the table has no orders")
    lists |= line.network_with_cuts(instance.blocks, instance.zones, instance.possessions) if line else {}
    return with_parts(attrs.evolve(instance, **lists), parts, reading)


def with_parts(instance: Instance, parts: Parts, reading: Reading) -> Instance:
    """Split the orders as their rows ask, and name those that would need more parts to fit a shift."""
    split = in_parts(instance, *parts)
    for name in sorted(parts.same_resource & split.order_by_id.keys())[:1]:
        reading.notice(
            "same_resource has no effect on an order of one part, such as {name}; same_resource_group ties orders",
            name=shown(name),
        )
    later = "" if reading.version >= layouts.PARTS.since else layouts.which_needs(layouts.PARTS.since)
    for name, count in parts_needed(instance).items():
        if f"{name}/{count}" not in split.order_by_id:
            advice = phrase(
                "if it can be done in parts, put {count} or more in the column parts{later}", count=count, later=later
            )
            reading.notice(
                "order {name} is longer than the shifts, breaks and possessions allow; {advice}"
                if instance.possessions or reading.shifts_with_breaks
                else "order {name} fits no shift; {advice}",
                name=shown(name),
                advice=advice,
            )
    return split


def read_orders(book: Book, sheet: Sheet, release: int) -> tuple[dict[str, Any], Parts]:
    """An instance's orders, syncs, precedences and groups, by those names; and the parts that the orders ask for."""
    table = read_table(sheet, layouts.ORDERS, book.reading)
    if not sheet.rows:
        book.reading.known["order"] = Names(())
    if table.header.units.get("latest") == "end":
        _take_off_durations(table)
    table.require_order("requested", "latest")
    links = read_links(book, table, release)
    part_counts = dict(table.build(lambda row: (row.values["id"], part_count(row.values.get("parts", 1), "parts"))))
    same_resource = {row.values["id"] for row in table.rows if row.is_sound and row.values.get("same_resource")}
    orders = table.records()
    if orders and book.reading.horizon:
        first, last = book.reading.horizon
        if all(order.latest < first or order.requested > last for order in orders):
            table.notice("every window lies before the first shift or after the last; are these another week's orders?")
    is_plain = not table.header.units.get("duration") and "duration" not in table.header.beside
    if len(orders) > 2 and is_plain and (longest := max(order.duration for order in orders)) <= _FEW_MINUTES:
        table.notice(
            "no order takes more than {longest} minutes; if these are hours, end the heading in (h)", longest=longest
        )
    return {"orders": orders, **links}, Parts(part_counts, same_resource)


def _take_off_durations(table: Table) -> None:
    """The latest start at which even the slowest type ends in time, whatever breaks may interrupt it."""
    for row in table.rows:
        if row.is_sound:
            kind = table.reading.slowest.get(row.values["service"])
            minutes = math.ceil(row.values["duration"] / row.values.get("parts", 1))
            if row.values.get("may_pause"):
                row.values["latest"] -= _minutes_of_breaks_before(row.values["latest"], table.reading)
            row.values["latest"] -= math.ceil(minutes / (kind.productivity if kind else 1) - 1e-6)
            if row.values["latest"] < row.values["requested"]:
                table.error(
                    row, "latest", "{cell} leaves less time than the order takes", cell=shown(row.cells["latest"])
                )
                del row.values["latest"]


def _minutes_of_breaks_before(end: int, reading: Reading) -> int:
    under_way = (shift for shift in reading.shifts_with_breaks if shift.start < end < shift.end)
    return max((sum(each.duration for each in shift.breaks if each.earliest < end) for shift in under_way), default=0)


def _sheet_of_orders(book: Book) -> Sheet:
    def columns_named(sheet: Sheet) -> int:
        header = find_header(sheet, layouts.ORDERS)
        return len(header.columns) if header else 0

    filled = [sheet for sheet in book.sheets if sheet.rows]
    if not filled:
        raise refusal("is empty")
    others = [sheet for sheet in filled if not is_named(sheet, layouts.PRECEDENCES)] or filled
    fitting = [sheet for sheet in others if columns_named(sheet) >= _ENOUGH_COLUMNS] or [max(others, key=columns_named)]
    fitting = [sheet for sheet in fitting if not sheet.hidden] or fitting
    fitting = [sheet for sheet in fitting if is_named(sheet, layouts.ORDERS)] or fitting
    if len(fitting) > 1:
        names = ", ".join(repr(sheet.name) for sheet in fitting[:10])
        titles = either(map(repr, layouts.ORDERS.words.titles))
        raise refusal("several sheets hold orders ({names}); name the one to read {titles}", names=names, titles=titles)
    return fitting[0]
