"""Rows that stand for a shift, block or possession on each of several days."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from attrs import evolve

from bnp.errors import refusal
from bnp.files.tables import layouts
from bnp.files.tables.days import repeats
from bnp.files.tables.table import Row, Table
from bnp.model.limits import require_count

T = TypeVar("T")


def repeated(table: Table, until: int | None, finish: Callable[[Row, Any], T]) -> list[T]:
    """What `finish` makes of each row's record, on each of its days. `until` is the default of that column."""
    kind, records = table.layout.record, list[T]()

    def add(row: Row) -> None:
        first, last = kind(**layouts.arguments_of(kind, row.values)), row.values.get("until", until)
        spans: Iterable[tuple[int, int]] = [(first.start, first.end)]
        if "repeat" in row.values:
            if last is None:
                raise refusal("repeats, but the column until does not say for how long")
            spans = repeats(first.start, first.end, row.values["repeat"], last, table.reading.wall_clock)
        elif "until" in row.values:
            raise refusal("has an until, but the column repeat does not say on which days")
        for start, end in spans:
            records.append(finish(row, evolve(first, start=start, end=end)))
            require_count(table.layout.key, len(records))

    table.build(add)
    return records
