"""An instance as a workbook, or its orders as a CSV table. Each is read back before it is handed over."""

import re
from collections import Counter
from datetime import datetime
from typing import Any

from bnp.errors import InputError, within
from bnp.files.tables import layouts
from bnp.files.tables.instance_cells import InstanceCells
from bnp.files.tables.instance_reader import parse_workbook
from bnp.files.tables.layouts import NUMBER_KINDS, Column, Layout
from bnp.files.tables.orders import parse_orders
from bnp.files.tables.reading import Reading
from bnp.files.tables.safe import csv_file
from bnp.files.tables.sheet import date_text, require_within_limits
from bnp.files.tables.xlsx_writer import DATE_FORMAT, TEXT_FORMAT, Heading, WorkbookWriter
from bnp.language import Language
from bnp.model.instance import Instance
from bnp.model.versions import least_version

_LOST = "would not read back the same; write JSON instead"


def format_workbook(instance: Instance, *, language: str = "en") -> bytes:
    with within("the matrix of distances does not fit in a workbook"):
        require_within_limits(cells=len(instance.distances or ()) ** 2)
    workbook = WorkbookWriter()
    add_sheets(workbook, InstanceCells(instance, Language(language), least_version(instance), links_in_orders=False))
    content = workbook.content()
    with within(_LOST):
        again = parse_workbook(content, instance.name, Reading())
    if again != instance:
        raise InputError(_LOST)
    return content


def add_sheets(workbook: WorkbookWriter, cells: InstanceCells) -> dict[Layout, Any]:
    instance, language = cells.instance, cells.language

    def heading(column: Column) -> Heading:
        number_format = "General" if column.kind in NUMBER_KINDS else TEXT_FORMAT
        if column.kind == "time" and (instance.origin or column.key == "origin"):
            number_format = language.say(DATE_FORMAT)
        return Heading(column.words.written(language), number_format, language.say(column.note))

    sheets = {}
    for layout in cells.sheets():
        headings = [heading(column) for column in cells.columns(layout)]
        if layout is layouts.DISTANCES:
            headings += map(Heading, cells.matrix_labels())
        sheets[layout] = workbook.add(layout.words.written(language), headings, cells.rows(layout))
    return sheets


def format_order_table(instance: Instance, *, language: str = "en") -> str:
    cells = InstanceCells(instance, Language(language), least_version(instance), links_in_orders=True)
    text = csv_file(order_rows(cells), language)
    with within(_LOST):
        again = parse_orders(instance, text.encode(errors="replace"), Reading())
    if _orders_and_links(again) != _orders_and_links(instance):
        raise InputError(_LOST)
    return text


def order_rows(cells: InstanceCells) -> list[list[object]]:
    """The header and the rows of an order table in CSV."""
    language = cells.language

    def typed(cell: object) -> object:
        # 1.125 could be taken for a thousand and more, but 1.1250 cannot.
        if isinstance(cell, float) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", repr(cell)):
            return f"{cell!r}0".replace(".", language.separators[0])
        return date_text(cell) if isinstance(cell, datetime) else cell

    header: list[object] = [column.words.written(language) for column in cells.columns(layouts.ORDERS)]
    return [header, *([*map(typed, row)] for row in cells.rows(layouts.ORDERS))]


def _orders_and_links(instance: Instance) -> object:
    syncs = {(frozenset(sync.orders), sync.all_or_none, sync.same_way) for sync in instance.syncs}
    groups = Counter((frozenset(group.orders), group.rule) for group in instance.groups)
    return instance.orders, syncs, Counter(instance.precedences), groups
