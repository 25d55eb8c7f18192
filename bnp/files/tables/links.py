"""Syncs, precedences and groups, from the columns of an order table and from sheets of their own."""

import itertools
from collections.abc import Iterator
from typing import Any

from bnp.errors import InputError
from bnp.files.tables import layouts, names
from bnp.files.tables.book import Book
from bnp.files.tables.layouts import arguments_of
from bnp.files.tables.sheet import shown
from bnp.files.tables.table import Row, Table
from bnp.messages import joined, phrase
from bnp.model.consistency import cycle_in
from bnp.model.records import Group, Precedence, Sync


def read_links(book: Book, orders: Table, release: int) -> dict[str, Any]:
    """An instance's syncs, precedences and groups, by those names."""
    links = _Links(release)
    links.add_labelled_syncs(orders)
    for row in orders.rows:
        for before in row.values.get("after", ()) if "id" in row.values else ():
            links.add_precedence(orders, row, before, row.values["id"])
    unlinked = [row for row in orders.rows if "after" not in row.cells]
    if idle := [row.number for key in ("max_gap", "min_gap") for row in unlinked if row.values.get(key)]:
        orders.notice("a gap has no effect in a row with no order to come after, as in row {row}", row=idle[0])
    syncs = book.table(layouts.SYNCS)
    for row in syncs.rows:
        if "orders" in row.values:
            links.add_sync(syncs, row, row.values)
    precedences = book.table(layouts.PRECEDENCES)
    for row in precedences.rows:
        if "before" in row.values and "after" in row.values:
            links.add_precedence(precedences, row, row.values["before"], row.values["after"])
    links.check_no_cycle()
    groups = _groups(orders, book.table(layouts.GROUPS))
    return {"syncs": links.syncs, "precedences": links.precedences, "groups": groups}


def _groups(orders: Table, groups: Table) -> list[Group]:
    labelled = []
    for rule, column in layouts.GROUP_COLUMNS.items():
        labelled += [Group(ids, rule) for _, ids in _by_label(orders, column.key) if len(ids) > 1]
    return labelled + groups.records()


def _by_label(orders: Table, key: str) -> Iterator[tuple[list[Row], tuple[str, ...]]]:
    """The rows that share each label in a column, and their ids. A label that only one row has is an error."""
    rows_of: dict[str, dict[int, Row]] = {}
    spelling: dict[str, str] = {}
    for row in orders.rows:
        given = row.values.get(key, [])
        for label in given if isinstance(given, list) else [given]:
            rows_of.setdefault(spelling.setdefault(names.loose(label), label), {})[row.number] = row
    labels = set(rows_of)
    for label, by_number in rows_of.items():
        rows = list(by_number.values())
        if len(rows) > 1:
            yield rows, tuple(dict.fromkeys(row.values["id"] for row in rows if "id" in row.values))
        else:
            labels.remove(label)
            hint = orders.reading.nearest(label, labels)
            labels.add(label)
            orders.error(rows[0], key, "no other order has the label {label}{hint}", label=shown(label), hint=hint)


class _Links:
    """Checks what the instance would check, to name the row of every fault rather than the first fault."""

    def __init__(self, release: int) -> None:
        self.syncs: list[Sync] = []
        self.precedences: list[Precedence] = []
        self._release = release
        self._sync_of: dict[str, Sync] = {}
        self._places: list[tuple[Table, Row]] = []

    def check_no_cycle(self) -> None:
        def group(name: str) -> str:
            return self._sync_of[name].orders[0] if name in self._sync_of else name

        edges = {(group(link.before), group(link.after)): index for index, link in enumerate(self.precedences)}
        if cycle := cycle_in(edges):
            indexes = [edges[edge] for edge in itertools.pairwise(cycle)]
            links = [self.precedences[index] for index in indexes]
            steps = [phrase("{after} after {before}", after=link.after, before=link.before) for link in links[:10]]
            has_sync = {link.before for link in links} != {link.after for link in links}
            cause = phrase("the orders form a cycle") + (phrase(", through a sync") if has_sync else "")
            cause += ": " + joined(", ", steps) + (", ..." if links[10:] else "")
            table, row = self._places[max(indexes)]
            table.error(row, "after", cause)

    def add_labelled_syncs(self, orders: Table) -> None:
        for rows, ids in _by_label(orders, "sync"):
            values: dict[str, Any] = {"orders": ids}
            for key in (column.key for column in layouts.SYNC_OPTIONS):
                stated = [row for row in rows if key in row.values]
                for row in stated:
                    if values.setdefault(key, row.values[key]) != row.values[key]:
                        orders.error(
                            row, key, "differs from row {row}, which is in the same sync", row=stated[0].number
                        )
            if len(ids) > 1:
                self.add_sync(orders, rows[0], values)

    def add_sync(self, table: Table, row: Row, values: dict[str, Any]) -> None:
        try:
            sync = Sync(**arguments_of(Sync, values))
        except InputError as error:
            table.error(row, "orders", error)
            return
        for name in sync.orders:
            if name in self._sync_of:
                table.error(row, "orders", "{name} is in a sync already", name=shown(name))
            self._sync_of[name] = sync
        self.syncs.append(sync)

    def add_precedence(self, table: Table, row: Row, before: str, after: str) -> None:
        least, most = row.values.get("min_gap", self._release), row.values.get("max_gap")
        source = "min_gap" if "min_gap" in row.values else phrase("the instance's release")
        if most is not None and most < least:
            table.error(row, "max_gap", "{high} is less than {low}", high=most, low=source + f" ({least})")
        else:
            try:
                values = row.values | {"before": before, "after": after}
                self.precedences.append(Precedence(**arguments_of(Precedence, values)))
                self._places.append((table, row))
            except InputError as error:
                table.error(row, None, error)
