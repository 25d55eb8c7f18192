"""The cells of one sheet, whatever kind of file they came from, and the limits on their number."""

import unicodedata
from collections.abc import Mapping
from datetime import date, datetime, timedelta

from attrs import Factory, define, frozen

from bnp.errors import refusal
from bnp.messages import phrase

MOST_UNPACKED_BYTES = 128 * 2**20
MOST_ROWS = 200_000
MOST_CELLS = 2_000_000
MOST_COLUMNS = 16_384
MOST_CHARACTERS = 32_767

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u202a\u202c\ufeff"))


@frozen
class Unreadable:
    """A cell with no value to use, such as an error. It matters only in a column that is read."""

    cause: str


Cell = str | bool | int | float | date | timedelta | Unreadable


@define
class Sheet:
    """Only cells that hold something are kept, by row and column, both counted from 1. A CSV file has no `name`."""

    name: str | None = None
    rows: dict[int, dict[int, Cell]] = Factory(dict)
    hidden: bool = False
    hidden_rows: set[int] = Factory(set)
    renames: Mapping[str, str] = Factory(dict)  # Our heading for each of theirs, folded, as a legend gives them.
    # Of a workbook, by row and column: the unit that a number's format shows, and the last column of a merged cell.
    units: dict[tuple[int, int], str] = Factory(dict)
    spans: dict[tuple[int, int], int] = Factory(dict)
    # Of a CSV file: each row's number of fields, and the code page if nothing in the file confirms it.
    widths: dict[int, int] = Factory(dict)
    assumed_encoding: str | None = None

    def below(self, row: int) -> dict[int, dict[int, Cell]]:
        return {number: cells for number, cells in self.rows.items() if number > row}


def require_within_limits(*, rows: int = 0, cells: int = 0) -> None:
    if rows > MOST_ROWS:
        raise refusal("has more than {most:,} filled rows in a sheet, which is the limit", most=MOST_ROWS)
    if cells > MOST_CELLS:
        raise refusal("has more than {most:,} filled cells, which is the limit", most=MOST_CELLS)


def tidy(text: str) -> str:
    """Text without the spaces around it and the marks that nobody sees."""
    if text.isascii():
        return text.replace("\0", "").strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def text_cell(text: str) -> Cell | None:
    if len(text) > MOST_CHARACTERS:
        return Unreadable(phrase("has more than {most:,} characters, which is the limit", most=MOST_CHARACTERS))
    return tidy(text) or None


def column_letters(column: int) -> str:
    higher, last = divmod(column - 1, 26)
    return (column_letters(higher) if higher else "") + chr(ord("A") + last)


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    if isinstance(cell, str):
        return repr(cell if len(cell) <= 60 else cell[:57] + "...")
    return date_text(cell) if isinstance(cell, datetime) else str(cell)


def date_text(moment: datetime) -> str:
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
