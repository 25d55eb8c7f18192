"""An .xlsx workbook as sheets.

openpyxl is not used for reading. Its streaming mode hides merged cells, hidden rows and formulas with no value, each
of which would be misread in silence, and its other mode makes an object of every cell that a merge claims to cover.
"""

import bisect
import functools
import re
from datetime import datetime

from attrs import define

from bnp.errors import refusal
from bnp.files.tables import xlsx_values
from bnp.files.tables.sheet import MOST_COLUMNS, Cell, Sheet, Unreadable, require_within_limits, text_cell
from bnp.files.tables.xlsx_package import Attributes, Package, damaged, require_unpacked_size, walk
from bnp.messages import phrase

_PLAIN = ("number", "")
_YES = ("1", "true")
_NO_VALUE = Unreadable(
    phrase("is a formula whose value was never worked out; open the file in a spreadsheet and save it")
)


@define
class _Workbook:
    """What its sheets share."""

    texts: list[Cell | None]
    meanings: list[tuple[str, str]]  # By style: what its numbers are, and the unit that it shows.
    epoch: datetime
    awaits_calculation: bool
    cells: int = 0
    characters: int = 0


def read_xlsx(content: bytes) -> list[Sheet]:
    package = Package(content)
    main = next((part for kind, part in package.related("").values() if kind == "officeDocument"), "")
    found = package.elements(main, "sheets/sheet", "workbook/workbookPr", "workbook/calcPr")
    if not found["sheets/sheet"]:
        raise refusal("is an Office document, but not a workbook")
    parts = package.related(main)
    part_of = dict(parts.values())
    worksheets = []
    for entry in found["sheets/sheet"]:
        kind, part = parts.get(entry.get("id", ""), ("worksheet", "a sheet"))
        if kind == "worksheet":
            worksheets.append((entry, package.read(part)))
    # Counting first refuses an oversized workbook at once, not after parsing up to the limit.
    require_within_limits(cells=sum(xml.count(b"</v>") + xml.count(b"</is>") for _, xml in worksheets))
    is_1904 = any(entry.get("date1904") in _YES for entry in found["workbook/workbookPr"])
    workbook = _Workbook(
        texts=_shared_texts(package.read(part_of["sharedStrings"])) if "sharedStrings" in part_of else [],
        meanings=_meanings(package, part_of["styles"]) if "styles" in part_of else [],
        epoch=xlsx_values.EPOCH_1904 if is_1904 else xlsx_values.EPOCH_1900,
        awaits_calculation=any(entry.get("fullCalcOnLoad") in _YES for entry in found["workbook/calcPr"]),
    )
    return [
        _SheetParser(workbook, Sheet(entry.get("name", ""), hidden=entry.get("state", "visible") != "visible")).run(xml)
        for entry, xml in worksheets
    ]


def _text(pieces: list[str]) -> Cell | None:
    text = "".join(pieces)
    if "_x" in text:
        text = re.sub("_x([0-9A-Fa-f]{4})_", lambda escape: chr(int(escape[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text_cell(text)


def _shared_texts(xml: bytes) -> list[Cell | None]:
    texts: list[Cell | None] = []
    pieces: list[str] = []

    def end(tag: str, text: str) -> None:
        if tag == "t":
            pieces.append(text)
        elif tag == "rPh":  # How to pronounce the text is no part of it.
            del pieces[-1:]
        elif tag == "si":
            texts.append(_text(pieces))
            pieces.clear()

    walk(xml, lambda tag, attributes: None, end)
    return texts


def _meanings(package: Package, part: str) -> list[tuple[str, str]]:
    found = package.elements(part, "numFmts/numFmt", "cellXfs/xf")
    formats = {str(number): code for number, code in xlsx_values.BUILT_IN_FORMATS.items()}
    formats |= {entry.get("numFmtId", ""): entry.get("formatCode", "") for entry in found["numFmts/numFmt"]}
    meaning = {number: (xlsx_values.meaning_of(code), xlsx_values.unit_shown(code)) for number, code in formats.items()}
    return [meaning.get(style.get("numFmtId", "0"), _PLAIN) for style in found["cellXfs/xf"]]


@functools.lru_cache(MOST_COLUMNS)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise damaged(phrase("{letters!r} is not a column", letters=letters[:10]))
    return functools.reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0)


def _address(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column_number(letters)


class _SheetParser:
    def __init__(self, workbook: _Workbook, sheet: Sheet) -> None:
        self._workbook, self._sheet = workbook, sheet
        self._row = self._column = 0
        self._attributes: Attributes = {}
        self._pieces: list[str] = []
        self._is_formula = False
        self._merges: list[str] = []

    def run(self, xml: bytes) -> Sheet:
        walk(xml, self._start, self._end)
        self._sheet.rows = dict(sorted(self._sheet.rows.items()))
        self._sheet.hidden_rows &= self._sheet.rows.keys()
        self._fill_merges()
        return self._sheet

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._attributes, self._pieces, self._is_formula = attributes, [], False
            reference = attributes.get("r")
            self._row, self._column = _address(reference) if reference else (self._row, self._column + 1)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in _YES:
                self._sheet.hidden_rows.add(self._row)
        elif tag == "f":
            self._is_formula = True
        elif tag == "mergeCell":
            self._merges.append(attributes["ref"])

    def _end(self, tag: str, text: str) -> None:
        if tag in ("v", "t"):
            self._pieces.append(text)
        elif tag == "rPh":
            del self._pieces[-1:]
        elif tag == "c" and (self._pieces or self._is_formula) and (cell := self._cell()) is not None:
            self._sheet.rows.setdefault(self._row, {})[self._column] = cell
            self._count(cell)

    def _count(self, cell: Cell) -> None:
        self._workbook.cells += 1
        if isinstance(cell, str):
            # A text is stored once, however many cells hold it.
            self._workbook.characters += len(cell)
            require_unpacked_size(self._workbook.characters)
        require_within_limits(rows=len(self._sheet.rows), cells=self._workbook.cells)

    def _cell(self) -> Cell | None:
        workbook, kind = self._workbook, self._attributes.get("t", "n")
        if kind in ("str", "inlineStr") and self._pieces:
            return _text(self._pieces)
        stored = "".join(self._pieces).strip()
        # Programs that write formulas leave no value, or a 0 and a request to calculate on opening.
        if self._is_formula and (not stored or (stored == "0" and workbook.awaits_calculation)):
            return _NO_VALUE
        if not stored:
            return None
        if kind == "s":
            return workbook.texts[int(stored)]
        if kind == "b":
            return stored in _YES
        if kind == "e":
            return Unreadable(phrase("shows the error {stored}", stored=stored[:20]))
        if kind == "d":
            return xlsx_values.iso_cell(stored)
        style = int(self._attributes.get("s", 0))
        meaning, unit = workbook.meanings[style] if style < len(workbook.meanings) else _PLAIN
        if unit and (meaning == "number" or meaning.startswith("0")):
            self._sheet.units[self._row, self._column] = unit
        return xlsx_values.number_cell(stored, meaning, workbook.epoch)

    def _fill_merges(self) -> None:
        """A cell merged down several rows stands in each of them that holds anything else."""
        rows = self._sheet.rows
        numbers = list(rows)
        for merge in self._merges:
            try:
                (top, column), (bottom, last) = _address(merge.partition(":")[0]), _address(merge.rpartition(":")[2])
            except ValueError:
                raise damaged(phrase("{merge!r} is not a range", merge=merge[:30])) from None
            if (cell := rows.get(top, {}).get(column)) is not None:
                self._sheet.spans[top, column] = last
                for number in numbers[bisect.bisect(numbers, top) : bisect.bisect(numbers, bottom)]:
                    rows[number][column] = cell
                    if unit := self._sheet.units.get((top, column)):
                        self._sheet.units[number, column] = unit
                    self._count(cell)
