"""A CSV file as a sheet. The separator and the code page are those under which the header is recognised."""

import contextlib
import csv
import functools
import io
import itertools
import re
from collections.abc import Callable, Iterator, Mapping

from bnp.errors import InputError, refusal
from bnp.files.tables import decoding
from bnp.files.tables.headers import HEADER_WITHIN_ROWS, find_header
from bnp.files.tables.layouts import Layout
from bnp.files.tables.safe import unguarded
from bnp.files.tables.sheet import MOST_COLUMNS, Sheet, require_within_limits, text_cell
from bnp.messages import phrase
from bnp.model import limits

# Well above a full sheet of empty rows, which a spreadsheet may save.
MOST_LINES = 2_000_000
MOST_SEPARATORS = 40_000_000

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=([,;\t|:^~])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE_SIZE = 200_000
_Headings = Callable[[str, str], list[str]]


def read_csv(content: bytes, layout: Layout, encoding: str | None, renames: Mapping[str, str]) -> Sheet:
    headings = functools.partial(_header_texts, layout=layout, renames=renames)
    encoding = decoding.marked_encoding(content) or encoding or decoding.unicode_encoding(content)
    assumed = None
    if encoding is None:
        encoding, is_confirmed = _code_page(content, headings)
        assumed = None if is_confirmed else encoding
        # A byte that this code page lacks matters only in a cell that is used, and is refused there.
        text = content.decode(encoding, "replace" if assumed else "strict")
    else:
        text = decoding.decode(content, encoding)
    if re.match(r"\s*<(?:[?!]|html|table)", text, re.IGNORECASE):
        raise refusal("is a web page or XML, whatever its name says; open it in a spreadsheet and save it as .xlsx")
    separator, text = _separator(text.removeprefix("\ufeff"), headings)
    limits.require_at_most(max(text.count("\n"), text.count("\r")), MOST_LINES, "lines")
    limits.require_at_most(text.count(separator), MOST_SEPARATORS, "separators")
    sheet = Sheet(assumed_encoding=assumed, renames=renames)
    _fill(sheet, _records(text, separator, strict=True), separator)
    return sheet


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    # Strict reading refuses a quotation mark left open, which would swallow rows, but also mere padding after one.
    quoted_field = rf'(?:^|(?<=[{re.escape(separator)}\r\n])) *+("(?:[^"]++|"")*+") *'
    unpadded = re.sub(quoted_field, r"\1", text) if '" ' in text else text
    lines, number = io.StringIO(unpadded, newline=""), 1
    try:
        for fields in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
            yield fields
            number += 1
    except csv.Error as error:
        cause = phrase("a quotation mark is not closed, or text follows its closing")
        if "field limit" in str(error):
            cause = phrase(
                "a cell has more than {most:,} characters; is a quotation mark not closed?", most=csv.field_size_limit()
            )
        raise InputError(phrase("row {row}", row=number) + ": " + cause) from None


def _fill(sheet: Sheet, records: Iterator[list[str]], separator: str) -> None:
    count = 0
    for number, fields in enumerate(records, 1):
        if len(fields) > MOST_COLUMNS:
            raise refusal(
                "row {row}: has more than {most:,} columns, which is the limit", row=number, most=MOST_COLUMNS
            )
        if not any(fields):
            continue
        cells = {}
        for column, field in enumerate(fields, 1):
            if forced := field.startswith('="') and _FORCED_TEXT.fullmatch(field):
                field = forced[1]
            if field and (cell := text_cell(unguarded(field, separator))) is not None:
                cells[column] = cell
        sheet.widths[number] = len(fields)
        if cells:
            sheet.rows[number] = cells
        count += len(cells)
        require_within_limits(rows=len(sheet.rows), cells=count)


def _header_texts(text: str, separator: str, layout: Layout, renames: Mapping[str, str]) -> list[str]:
    """The column names that are recognised when the text is split in this way."""
    sheet = Sheet(renames=renames)
    filled = filter(any, _records(text[:_SAMPLE_SIZE], separator, strict=False))
    with contextlib.suppress(InputError):
        _fill(sheet, itertools.islice(filled, HEADER_WITHIN_ROWS), separator)
    header = find_header(sheet, layout)
    return [header.titles[column] for column in header.columns.values()] if header else []


def _separator(text: str, headings: _Headings) -> tuple[str, str]:
    # A spreadsheet does not show the line that declares the separator, so it gets no row number.
    if declared := _SEPARATOR_LINE.match(text):
        return declared[1], text[declared.end() :]
    return max(_SEPARATORS, key=lambda separator: len(headings(text, separator))), text


def _code_page(content: bytes, headings: _Headings) -> tuple[str, bool]:
    """The likeliest code page, and whether a column name with an accent confirms it."""
    if decoding.is_partly_utf8(content):
        decoding.decode(content, "utf-8")

    def accented_names(code_page: str) -> int:
        separator, text = _separator(content[:_SAMPLE_SIZE].decode(code_page, "replace"), headings)
        return sum(not name.isascii() and decoding.looks_western(name) for name in headings(text, separator))

    best = max(decoding.WESTERN_CODE_PAGES, key=accented_names)
    return best, accented_names(best) > 0 and "\ufffd" not in content.decode(best, "replace")
