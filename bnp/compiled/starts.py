"""The minutes at which each order may start, by its window and the blocks."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from bnp.compiled.spans import Spans, union
from bnp.model.instance import Instance


def unblocked_starts(instance: Instance, minutes: list[int]) -> list[Spans]:
    """Rules 2 and 8, by order, where the orders take so many minutes."""
    return [
        _between(union((start - length + 1, end - 1) for start, end in blocks), order.requested, order.latest)
        for order, length, blocks in zip(instance.orders, minutes, blocks_in_the_way(instance, minutes), strict=True)
    ]


def blocks_in_the_way(instance: Instance, minutes: list[int]) -> Iterator[list[list[int]]]:
    """By order: the start and end of each block that forbids some start in its window."""
    hours_at = defaultdict(list)
    for block in instance.blocks:
        for location in dict.fromkeys(block.locations or [None]):
            hours_at[location].append((block.start, block.end))
    tables = {location: np.array(hours, dtype=np.int64) for location, hours in hours_at.items()}
    for order, length in zip(instance.orders, minutes, strict=True):
        blocks, locations = (
            [],
            (None, *sorted(instance.network.covered(order))) if tables and not order.off_track else (),
        )
        for table in (tables[location] for location in locations if location in tables):
            blocks += table[(table[:, 1] > order.requested) & (table[:, 0] - length < order.latest)].tolist()
        yield blocks


def _between(barred: Spans, first: int, last: int) -> Spans:
    """What these spans, each of which overlaps the minutes from `first` to `last`, leave of them."""
    opens, closes = [first, *(high + 1 for _, high in barred)], [*(low - 1 for low, _ in barred), last]
    return [(low, high) for low, high in zip(opens, closes, strict=True) if low <= high]
