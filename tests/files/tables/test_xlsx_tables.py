"""What is particular to workbooks."""

from datetime import datetime

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.files.tables.sheets import HEADER, ROWS, WEEK, orders_with, patched, saved, workbook, zipped

TABLE = [HEADER, *ROWS]


@pytest.mark.parametrize(("setting", "value"), [("epoch", CALENDAR_MAC_1904), ("iso_dates", True)])
def test_other_ways_to_store_dates(tables, setting, value):
    book = workbook(any=orders_with({"requested": datetime(2026, 3, 9, 10, 30)}))
    setattr(book, setting, value)
    assert tables.read(book).orders[0].requested == 270


def test_formats_give_numbers_their_meaning(tables):
    book = workbook(any=orders_with({"id": 42, "duration": 26 / 24, "priority": 3}, {"duration": 120}))
    for cell, code in {"A2": "00000", "F2": "h:mm", "G2": '[Red]0.0 "days"'}.items():
        book["any"][cell].number_format = code
    order = tables.read(book).orders[0]
    assert (order.id, order.duration, order.priority) == ("00042", 1560, 3)
    book["any"]["F3"].number_format = "h:mm"
    assert "row 3, column F (duration): holds the number 120 but is formatted as a date" in tables.refusal(book)


def test_formulas(tables):
    book = workbook(any=orders_with({"load": "=1+1", "note": "=2+2"}))
    assert "column H (load): is a formula whose value was never worked out" in tables.refusal(book)
    empty = b'<c r="H2"><f>1+1</f><v /></c>'
    assert tables.read(patched(book, empty, b'<c r="H2"><f>1+1</f><v>2</v></c>')).orders[0].load == 2
    assert tables.read(patched(book, empty, b'<c r="H2" t="str"><f>""</f><v></v></c>')).orders[0].load == 0
    assert "never worked out" in tables.refusal(patched(book, empty, b'<c r="H2"><f>1+1</f><v>0</v></c>'))
    assert "shows the error #N/A" in tables.refusal(patched(book, empty, b'<c r="H2" t="e"><v>#N/A</v></c>'))


def test_a_cell_merged_down_stands_in_each_row(tables):
    book = workbook(any=[["Week 11"], HEADER, [], *ROWS])
    for cells in ("A1:I1", "B4:B5", "D4:D5", "H4:H5", *(f"{column}2:{column}3" for column in "ABCDEFGHI")):
        book["any"].merge_cells(cells)
    assert tables.read(book) == WEEK


def test_rich_text_and_cells_with_no_address(tables):
    book = workbook(any=TABLE)
    rich = b'<c t="inlineStr"><is><r><t>O</t></r><r><t>_x004D_3</t></r><rPh><t>no</t></rPh></is></c>'
    assert tables.read(patched(book, b'<c r="A4" t="inlineStr"><is><t>OM3</t></is></c>', rich)) == WEEK


def test_hidden_rows_are_read_and_noticed(tables, notices):
    book = workbook(any=TABLE)
    book["any"].row_dimensions[3].hidden = True
    assert tables.read(book) == WEEK
    assert "hidden or filtered rows are read too: 3" in notices.text


def test_the_sheet_with_the_orders_is_found(tables, notices):
    book = workbook(cover=[["id", "Week 11"]], old=orders_with({}), new=TABLE)
    assert "several sheets hold orders ('old', 'new')" in tables.refusal(book)
    book["old"].sheet_state = "hidden"
    assert tables.read(book) == WEEK
    assert "ignored the sheet 'old'" in notices.text
    assert tables.read(workbook(old=orders_with({}), Ordens=TABLE)) == WEEK


def test_links_may_have_sheets_of_their_own(tables):
    book = workbook(
        orders=[row[:-2] for row in TABLE],
        syncs=[["orders"], ["OM1 OM2"]],
        precedences=[["before", "after"], ["OM1", "OM3"], ["OM2", "OM3"]],
    )
    assert tables.read(book) == WEEK
    book["syncs"].append(["OM3, OM2"])
    assert "sheet 'syncs', row 3, column A (orders): 'OM2' is in a sync already" in tables.refusal(book)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "is an old .xls workbook, or has a password"),
        (zipped({"mimetype": "", "content.xml": ""}), "is an OpenDocument file (.ods)"),
        (zipped({"xl/workbook.bin": ""}), "is a binary workbook"),
        (zipped({"orders.csv": ""}), "is a zip archive, but not a workbook"),
        (saved(workbook(any=TABLE))[:-40], "is a damaged workbook"),
        (patched(workbook(any=TABLE), b"</sheetData>", b""), "is a damaged workbook"),
        (patched(workbook(any=TABLE), b"<worksheet", b"<!DOCTYPE a><worksheet"), "declares a document type"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_get_a_plain_message(tables, content, message):
    assert message in tables.refusal(content)
