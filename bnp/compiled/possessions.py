"""Rule 18: which possessions can hold an order, and which of them a plan must choose."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from bnp.compiled.spans import FOREVER
from bnp.model.instance import Instance
from bnp.model.records import Order

NO_POSSESSION = -1


class Quota(NamedTuple):
    """At most `room` of these, which are not booked, are used."""

    possessions: tuple[int, ...]
    room: int


class Possessions:
    """They are numbered by their position in the instance."""

    def __init__(self, instance: Instance) -> None:
        self._instance, records = instance, instance.possessions
        self.number = {possession.id: number for number, possession in enumerate(records)}
        self.cost = [0.0 if each.booked else instance.weights.travel * each.cost for each in records]
        """Weighted, as in the objective."""
        quotas = []
        for quota in instance.quotas:
            unbooked = tuple(self.number[name] for name in quota.possessions if not records[self.number[name]].booked)
            quotas.append(Quota(unbooked, max(0, quota.most - len(quota.possessions) + len(unbooked))))
        self.closed = {each for quota in quotas if quota.room == 0 for each in quota.possessions}
        self.quotas = [quota for quota in quotas if 0 < quota.room < len(quota.possessions)]
        """Those that leave a choice."""
        limited = {each for quota in self.quotas for each in quota.possessions}
        self.chosen = [
            each for each, cost in enumerate(self.cost) if (cost or each in limited) and each not in self.closed
        ]
        """Those whose use matters to other orders: by a cost that they share, or by a quota."""

    def holding(self, order: Order) -> list[tuple[int, int, int]]:
        """Each that is open and has all its locations, with the first minute of work in it and the last end."""
        records = self._instance.possessions
        if order.off_track or not records:
            return [(NO_POSSESSION, -FOREVER, FOREVER)]
        places = self._instance.network.covered(order)
        numbers = self._at[None].union(set.intersection(*(self._at[place] for place in places))) - self.closed
        return [(each, records[each].start, records[each].end - records[each].handback) for each in sorted(numbers)]

    @cached_property
    def _at(self) -> dict[str | None, set[int]]:
        """By location; None is everywhere."""
        at = defaultdict[str | None, set[int]](set)
        for number, possession in enumerate(self._instance.possessions):
            for location in possession.locations or [None]:
                at[location].add(number)
        return at
