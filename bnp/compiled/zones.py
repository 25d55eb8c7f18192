"""Zones, with the orders that are in each."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from bnp.compiled.spans import Spans, union
from bnp.model.instance import Instance


class Zone(NamedTuple):
    """Rule 14: whenever one of its orders is under way, their jobs and the taken spans number at most `most`."""

    orders: tuple[int, ...]
    most: int
    taken: tuple[tuple[int, int], ...]  # Each from its start up to, but not including, its end.

    def room_at(self, minute: int) -> int:
        """For jobs of the plan."""
        return max(0, self.most - sum(start <= minute < end for start, end in self.taken))

    def taken_lanes(self) -> list[tuple[int, int]]:
        """Spans that leave the same room as `taken`, with no more than `most` of them at any minute."""
        spans: list[tuple[int, int]] = []
        begun: list[int] = []
        for minute, count in self._profile():
            spans += [(start, minute) for start in begun[count:]]
            begun = begun[:count] + [minute] * (count - len(begun))
        return spans

    def full(self) -> Spans:
        """The minutes with no room."""
        steps = itertools.pairwise(self._profile())
        return union((start, end - 1) for (start, count), (end, _) in steps if count == self.most)

    def _profile(self) -> Iterator[tuple[int, int]]:
        """Each minute at which a span starts or ends, and how much of the zone is taken from then on."""
        steps = Counter(start for start, _ in self.taken)
        steps.subtract(end for _, end in self.taken)
        count = 0
        for minute in sorted(steps):
            count += steps[minute]
            yield minute, min(count, self.most)


def zones_of(instance: Instance) -> list[Zone]:
    """One for each of the instance's zones, in their order."""
    orders_at = defaultdict(list)
    for index, order in enumerate(instance.orders if instance.zones else ()):
        for location in () if order.off_track else (None, *instance.network.covered(order)):
            orders_at[location].append(index)
    return [
        Zone(
            tuple(sorted({order for location in zone.locations or [None] for order in orders_at[location]})),
            zone.most,
            tuple((span.start, span.end) for span in zone.taken),
        )
        for zone in instance.zones
    ]
