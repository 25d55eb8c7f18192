"""An instance as rows of cells that read back the same."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bnp.errors import InputError
from bnp.files.tables import layouts, names
from bnp.files.tables.breaks import break_cells
from bnp.files.tables.layouts import Column, Layout, row_of
from bnp.files.tables.numbers import FLAGS
from bnp.files.tables.shift_names import ShiftNames
from bnp.files.tables.work_list import moment
from bnp.language import Language
from bnp.model.instance import Instance
from bnp.model.wall_clock import WallClock

Record = dict[str, Any]
_MOST_DATES = 100


class InstanceCells:
    """With `links_in_orders`, syncs, precedences and groups are columns of the orders, as in an order table.

    `parts` fills the columns about an order's parts, by order.
    """

    def __init__(
        self,
        instance: Instance,
        language: Language,
        version: int,
        *,
        links_in_orders: bool,
        parts: Mapping[str, Record] | None = None,
    ) -> None:
        self._version, self._parts = version, parts or {}
        self.instance, self.language, self._links_in_orders = instance, language, links_in_orders
        self._known = {
            noun: names.Names(record.id for record in getattr(instance, layout.key) or ())
            for noun, layout in layouts.SHEET_OF_IDS.items()
        }
        self._known["yard"] = names.Names(instance.yards)
        self._known["calendar"] = names.Names(shift.calendar for shift in instance.shifts if shift.calendar)
        self._clock = WallClock(instance.origin, instance.time_zone) if instance.origin else None
        self._shifts = ShiftNames(instance.shifts, self._clock)
        self._services = names.Names(service for kind in instance.resource_types for service in kind.services)

    def sheets(self) -> list[Layout]:
        left_out = layouts.LINK_SHEETS if self._links_in_orders else ()
        return [layout for layout in layouts.WORKBOOK if layout.since <= self._version and layout not in left_out]

    def columns(self, layout: Layout) -> list[Column]:
        left_out = (
            () if self._links_in_orders else layouts.LINK_COLUMNS if layout is layouts.ORDERS else layouts.SHORTHANDS
        )
        return [column for column in layout.columns_in(self._version) if column not in left_out]

    def rows(self, layout: Layout) -> list[list[object]]:
        if layout is layouts.DISTANCES:
            rows = zip(self.matrix_labels(), self.instance.distances or (), strict=True)
            return [[label, *row] for label, row in rows]
        columns = self.columns(layout)
        return [[self._cell(record.get(column.key), column) for column in columns] for record in self._records(layout)]

    def matrix_labels(self) -> list[str]:
        return [names.spelled(place.id) for place in self.instance.locations] if self.instance.distances else []

    def _records(self, layout: Layout) -> Iterable[Record]:
        instance = self.instance
        if layout is layouts.INSTANCE:
            return [{"format": layouts.WORKBOOK_FORMATS[self._version], **row_of(instance, defaults=True)}]
        if layout is layouts.YARDS:
            return [{"location": yard} for yard in instance.yards]
        if layout is layouts.SHIFTS:
            return [row_of(shift) | break_cells(shift, self._clock) for shift in instance.shifts]
        if layout is layouts.TAKEN:
            return [{"zone": zone.id, **row_of(span)} for zone in instance.zones for span in zone.taken]
        records = [row_of(record) for record in getattr(instance, layout.key) or ()]
        if layout is layouts.ORDERS and self._links_in_orders:
            links = _link_columns(instance)
            return [record | links[record["id"]] | self._parts.get(record["id"], {}) for record in records]
        return records

    def _cell(self, value: Any, column: Column) -> object:
        if value is None:
            return None
        match column.kind:
            case "service" if self._services.matches(value) not in ([], [value]):
                return names.quoted(value)
            case "id" | "text" | "one" | "service":
                return names.spelled(value)
            case "prose":
                one_line = value.replace("\n", " ")
                return value if names.spelled(one_line) == one_line else names.quoted(value)
            case "many" | "texts":
                return self._list(value, self._known.get(column.of))
            case "labels":
                return ", ".join(value)
            case "option":
                return layouts.OPTIONS[value].written(self.language)
            case "shifts":
                is_by_date = self._version > 1 and len(value) <= _MOST_DATES and len(set(value)) == len(value)
                return "; ".join(map(self._shifts.spelled if is_by_date else str, value))
            case "time" if column.key != "origin":
                return moment(self.instance, value, unambiguous=True)
            case "flag":
                return FLAGS[value].written(self.language)
        return value

    @staticmethod
    def _list(ids: Sequence[str], known: names.Names | None) -> str | None:
        text = ", ".join(names.spelled(name, in_list=True) for name in ids)
        is_also_one_id = len(ids) > 1 and known is not None and known.matches(text)
        return ", ".join(map(names.quoted, ids)) if is_also_one_id else text or None


def _link_columns(instance: Instance) -> dict[str, Record]:
    columns: dict[str, Record] = {order.id: {} for order in instance.orders}
    for number, sync in enumerate(instance.syncs, 1):
        for name in sync.orders:
            columns[name] |= {
                "sync": f"G{number}",
                **{each.key: row_of(sync).get(each.key) for each in layouts.SYNC_OPTIONS},
            }
    for number, group in enumerate(instance.groups, len(instance.syncs) + 1):
        for name in group.orders:
            columns[name].setdefault(layouts.GROUP_COLUMNS[group.rule].key, []).append(f"G{number}")
    options = [column.key for column in layouts.PRECEDENCES.columns if not column.required]
    for precedence in instance.precedences:
        record, given = columns[precedence.after], row_of(precedence)
        for key in options:
            if record.setdefault(key, given.get(key)) != given.get(key):
                raise InputError(
                    f"order {precedence.after!r} follows {record['after'][0]!r} and {precedence.before!r} with a"
                    f" different {key}, which one row of an order table cannot hold; write a workbook (.xlsx) instead"
                )
        record.setdefault("after", []).append(precedence.before)
    return columns
