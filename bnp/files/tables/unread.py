"""A column that is not read may be the one that is missing. Without it, a block would close the whole railway."""

import contextlib
import re

from bnp.errors import InputError
from bnp.files.tables.companions import question
from bnp.files.tables.names import Names
from bnp.files.tables.sheet import Cell
from bnp.files.tables.synonyms import PLACES
from bnp.files.tables.table import Table
from bnp.files.tables.words import folded, words_of
from bnp.messages import phrase

_WEIGHTY = ("locations", "after", "calendars")
_PLACE_WORDS = {folded(name) for name in f"{PLACES}, km, linha, via, ramal, track, line, pátio".split(", ")}
_SAMPLE = 200  # Rows.


def ask_about_unread_ids(table: Table) -> None:
    header, taken = table.header, table.header.taken
    for column in table.layout.columns:
        known = table.reading.known.get(column.of)
        if column.key not in _WEIGHTY or column.required or known is None:
            continue
        unread: dict[int, list[bool]] = {}
        for row in [row for row in table.rows if column.key not in row.cells][:_SAMPLE]:
            for number, cell in table.sheet.rows[row.number].items():
                if number not in taken:
                    fits = cell != row.cells.get("id") and _holds_ids(cell, known, are_places=column.of == "location")
                    unread.setdefault(number, []).append(fits)
        for number, fitting in unread.items():
            title = header.titles.get(number, "")
            if column.of == "location":
                is_likely = any(fitting) or bool(_PLACE_WORDS.intersection(words_of(title)))
            else:
                is_likely = all(fitting) and column.key not in header.columns
            if is_likely:
                table.ask(number, question(title, phrase("the column {key}", key=column.key), column.key))


def _holds_ids(cell: Cell, known: Names, *, are_places: bool) -> bool:
    """A plain number is too often something else."""
    if not isinstance(cell, str) or cell.isdigit():
        return False
    with contextlib.suppress(InputError):
        return bool(known.find_all(cell))
    return are_places and bool(re.match(r"km ?\d|\d+\+\d{3}", cell, re.IGNORECASE))
