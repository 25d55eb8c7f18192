"""Tables in a workbook that is pleasant to read and print. Text is always text, and numbers keep every digit."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import openpyxl
from attrs import frozen
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill

from bnp.errors import InputError
from bnp.files.tables.sheet import MOST_CHARACTERS, column_letters, date_text
from bnp.messages import phrase

TEXT_FORMAT = "@"
DATE_FORMAT = phrase("yyyy-mm-dd hh:mm")

_WIDEST = 70
_NEEDS_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4})|[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@frozen
class Heading:
    """A column: `note` shows when the pointer rests on its title, and `format` also holds for rows typed in later."""

    title: str
    format: str = "General"
    note: str = ""


class WorkbookWriter:
    def __init__(self) -> None:
        self._workbook = openpyxl.Workbook()
        self._workbook.remove(self._workbook.active)
        self._workbook.properties.creator = "bnp"

    def add(self, name: str, headings: Sequence[Heading], rows: Iterable[Sequence[object]]) -> Any:
        """Add a sheet, and return it for finishing touches."""
        sheet = self._workbook.create_sheet(name)
        widths = [len(heading.title) + 2 for heading in headings]
        wrapped, indented, right = Alignment(wrap_text=True), Alignment("left", indent=1), Alignment("right")
        is_right = [False] * len(headings)
        for number, row in enumerate(rows, 2):
            for index, value in enumerate(row):
                if value is None:
                    continue
                cell = sheet.cell(number, index + 1)
                width = _put(cell, value)
                if headings[index].format != "General":
                    cell.number_format = headings[index].format
                if width > _WIDEST:
                    cell.alignment = wrapped
                elif cell.data_type == "s" and index and is_right[index - 1]:
                    cell.alignment = indented
                widths[index], is_right[index] = max(widths[index], width), cell.data_type != "s"
        for index, heading in enumerate(headings):
            cell = sheet.cell(1, index + 1)
            _put(cell, heading.title)
            cell.font, cell.fill = Font(name="Calibri", size=11, bold=True, color="FFFFFF"), fill("1F3A5F")
            if is_right[index] or (index and is_right[index - 1]):
                cell.alignment = right if is_right[index] else indented
            if heading.note:
                cell.comment = Comment(heading.note, "bnp", height=130, width=320)
            column = sheet.column_dimensions[column_letters(index + 1)]
            column.width, column.number_format = min(widths[index], _WIDEST) + 2, heading.format
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.oddFooter.center.text = "&A  &P / &N"
        return sheet

    def content(self) -> bytes:
        out = io.BytesIO()
        try:
            self._workbook.save(out)
        except OSError as error:
            raise InputError(f"cannot be written, as its temporary files could not be: {error}") from None
        return out.getvalue()


def fill(color: str) -> Any:
    return PatternFill("solid", start_color=color)


def _put(cell: Any, value: object) -> int:
    """Set a cell, and return its width in characters."""
    if isinstance(value, datetime):
        if 1950 <= value.year < 9999 and not value.second and not value.microsecond and not value.tzinfo:
            cell.value = value
            return 16
        value = date_text(value)
    if isinstance(value, int | float):
        # openpyxl would keep 16 digits, and a float needs up to 17.
        cell.value, cell.data_type = repr(value), "n"
        return min(len(cell.value), 14)
    text = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
    if len(text) > MOST_CHARACTERS:
        place = f"sheet {cell.parent.title!r}, cell {cell.coordinate}"
        raise InputError(f"{place}: a cell holds at most {MOST_CHARACTERS:,} characters; write JSON instead")
    cell.value, cell.data_type = text, "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # It stays text when someone edits it, too.
    return len(text)
