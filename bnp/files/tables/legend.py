"""Another system's words for ours: its headings, and its classes of priority."""

from collections.abc import Mapping

from bnp.errors import InputError, did_you_mean, refusal
from bnp.files.tables import layouts, numbers
from bnp.files.tables.conventions import Ambiguous, Convention
from bnp.files.tables.headers import IGNORE, find_header, is_named, meaning_of
from bnp.files.tables.names import loose
from bnp.files.tables.sheet import Cell, Sheet, shown
from bnp.files.tables.words import folded, words_of
from bnp.messages import phrase

Entries = Mapping[str, str | float]


class Legend:
    def __init__(self, entries: Entries | None, decimal: Convention) -> None:
        self.renames: dict[str, str] = {}
        self._worth: dict[str, float] = {}
        if not isinstance(entries, Mapping | None):
            raise InputError(f"legend must be a dict, not {type(entries).__name__}")
        for theirs, ours in (entries or {}).items():
            if not isinstance(ours, str) or numbers.number_readings(ours):
                self._worth[_word(theirs)] = numbers.number(ours, decimal)
            elif ours in IGNORE or _is_ours(ours):
                self.renames[folded(str(theirs))] = ours
            else:
                hint = did_you_mean(ours, (column.key for layout in layouts.WORKBOOK for column in layout.columns))
                raise refusal(
                    "legend: {ours} is neither one of our columns nor a number{hint}", ours=shown(ours), hint=hint
                )
        self._ranks_by_number = any(word.isdigit() for word in self._worth)

    def priority(self, cell: Cell, decimal: Convention) -> float:
        if self._worth and _word(cell) in self._worth:
            return self._worth[_word(cell)]
        is_word = isinstance(cell, str) and any(map(str.isalpha, cell)) and not numbers.number_readings(cell)
        if is_word or self._ranks_by_number:
            entry = f"{str(cell)[:40]}=10"
            cause = phrase("is not in the legend") if self._worth else phrase("is not a number")
            advice = phrase("; say what it is worth, as in --legend {entry!r}", entry=entry)
            raise Ambiguous(entry, shown(cell) + " " + cause + advice)
        return numbers.number(cell, decimal)


def entries_in(sheets: list[Sheet]) -> dict[str, str | float]:
    """Those that a workbook keeps. A sheet of the same name with other columns is the user's own."""
    for sheet in sheets:
        header = find_header(sheet, layouts.LEGEND) if is_named(sheet, layouts.LEGEND) else None
        if header and len(header.columns) == 2:
            theirs, ours = header.columns["theirs"], header.columns["ours"]
            rows = [cells for cells in sheet.below(header.row).values() if theirs in cells]
            given = {str(cells[theirs]): cells.get(ours, "") for cells in rows}
            return {word: cell if isinstance(cell, int | float) else str(cell) for word, cell in given.items()}
    return {}


def _word(cell: object) -> str:
    """A+ and A- differ, but Média and MEDIA do not."""
    text = loose(str(cell))
    return "".join(folded(letter) if letter.isalpha() else letter for letter in text if letter != " ")


def _is_ours(heading: str) -> bool:
    """The name of a column, or of the one with its hour or unit."""
    name = " ".join(word for word in words_of(heading) if word not in ("time", "hora", "unit", "unidade"))
    return any(meaning_of(each, layout) for layout in layouts.WORKBOOK for each in (heading, name))
