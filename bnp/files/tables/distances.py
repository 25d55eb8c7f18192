"""The sheet that holds a matrix of kilometres: origins down its first column, destinations along its first row."""

from collections.abc import Mapping

from bnp.errors import InputError, refusal
from bnp.files.tables import numbers
from bnp.files.tables.conventions import Convention
from bnp.files.tables.names import Names, Unknown, unknown
from bnp.files.tables.reading import Reading
from bnp.files.tables.sheet import Cell, Sheet, Unreadable, shown
from bnp.messages import phrase


def read_distances(sheet: Sheet, reading: Reading) -> list[list[float]] | None:
    """In the order of the locations, whatever the order in the sheet."""
    locations = reading.known.get("location")
    if locations is None:
        return None
    # A title above the matrix is one cell.
    top = next((number for number, cells in sheet.rows.items() if len(cells) > 1), min(sheet.rows))
    body = sheet.below(top)
    left = min((column for cells in body.values() for column in cells), default=1)
    across = {(top, column): cell for column, cell in sheet.rows[top].items() if column > left}
    down = {(number, left): cells.get(left, Unreadable(phrase("is empty"))) for number, cells in body.items()}
    columns = _labels(sheet, reading, locations, across, is_across=True)
    rows = _labels(sheet, reading, locations, down, is_across=False)
    if columns is None or rows is None:
        return None
    texts = {
        cell for cells in body.values() for column, cell in cells.items() if column > left and isinstance(cell, str)
    }
    decimal = reading.decimal.with_evidence(map(numbers.number_readings, texts))
    matrix: list[list[float]] = []
    for origin in locations.ids:
        row = rows[origin][0]
        if 2 * len(body[row]) < len(columns):
            reading.error(
                sheet, phrase("is mostly empty; the matrix needs the km from every location to every other"), row
            )
            continue
        matrix.append([])
        for destination in locations.ids:
            column = columns[destination][1]
            unit = sheet.units.get((row, column), "")
            try:
                matrix[-1].append(_km(body[row].get(column), decimal, unit, origin == destination))
            except InputError as error:
                reading.error(sheet, error, row, column)
    return matrix


def _km(cell: Cell | None, decimal: Convention, unit: str, is_diagonal: bool) -> float:
    if cell is None and is_diagonal:
        return 0
    if cell is None or isinstance(cell, Unreadable):
        raise InputError(phrase("is empty") if cell is None else cell.cause)
    km = numbers.measured(cell, decimal, "km", unit)
    if km and is_diagonal:
        raise refusal("must be 0, from a place to itself, not {cell}", cell=shown(cell))
    if km < 0:
        raise refusal("must be at least {least:g}, not {cell}", least=0, cell=shown(cell))
    return km


def _labels(
    sheet: Sheet, reading: Reading, locations: Names, cells: Mapping[tuple[int, int], Cell], *, is_across: bool
) -> dict[str, tuple[int, int]] | None:
    """The cell that names each location, or None unless each is named once."""
    places: dict[str, tuple[int, int]] = {}
    for place, cell in cells.items():
        try:
            if isinstance(cell, Unreadable):
                raise InputError(cell.cause)
            if places.setdefault(locations.find(cell), place) != place:
                raise refusal(
                    "{cell} has a column already" if is_across else "{cell} has a row already", cell=shown(cell)
                )
        except Unknown as error:
            reading.error(sheet, unknown("location", cell) + reading.nearest(error.names[0], locations.ids), *place)
        except InputError as error:
            reading.error(sheet, error, *place)
    for name in locations.ids:
        if name not in places:
            lacks = phrase("has no column for the location") if is_across else phrase("has no row for the location")
            reading.error(sheet, lacks + " " + shown(name))
    return places if len(places) == len(locations.ids) else None
