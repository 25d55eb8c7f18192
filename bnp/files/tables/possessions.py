"""Possessions as they are granted, once or repeating, and their quotas."""

from typing import Any

from attrs import evolve

from bnp.files.tables import layouts
from bnp.files.tables.book import Book
from bnp.files.tables.dates import time_of_day
from bnp.files.tables.names import Names
from bnp.files.tables.repeating import repeated
from bnp.files.tables.table import Row, Table
from bnp.model.records import Possession, Quota

_DAY_MINUTES = 24 * 60


def read_possessions(book: Book, table: Table) -> dict[str, Any]:
    """An instance's possessions and quotas, by those names. In a quota, a row's id stands for all its days."""
    first, last = book.reading.horizon or (0, 0)
    possessions = []
    ids_of: dict[str, list[str]] = {row.values["id"]: [] for row in table.rows if "id" in row.values}
    for row, possession in repeated(table, last, lambda row, record: (row, record)):
        if "repeat" in row.values:
            # Days that the row does not ask for by date would only use up its quotas.
            is_early = possession.end <= first and time_of_day(row.cells["start"]) is not None
            if is_early or (possession.start >= last and "until" not in row.values):
                continue
            possession = evolve(possession, id=f"{possession.id}/{_day(table, possession)}")
        ids_of[row.values["id"]].append(possession.id)
        possessions.append(possession)
    if table.rows and not possessions and book.reading.horizon and all(row.is_sound for row in table.rows):
        table.error(table.rows[0], "repeat", "falls on no day of the plan; with no possession, all track is free")
    book.reading.known["possession"] = Names([*ids_of, *(possession.id for possession in possessions)])

    def quota(row: Row) -> Quota | None:
        listed = Quota(**layouts.arguments_of(Quota, row.values))
        ids = dict.fromkeys(each for name in listed.possessions for each in ids_of.get(name, [name]))
        return evolve(listed, possessions=tuple(ids)) if ids else None

    return {"possessions": possessions, "quotas": list(filter(None, book.table(layouts.QUOTAS).build(quota)))}


def _day(table: Table, possession: Possession) -> object:
    """Its date, or without an origin the number of its day."""
    clock = table.reading.wall_clock
    return clock.date(possession.start).date() if clock else possession.start // _DAY_MINUTES + 1
