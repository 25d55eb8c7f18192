"""How much work fits in one go, travel aside: in a shift, between its breaks, and in a possession."""

import bisect
import functools
import math
import operator
from collections import defaultdict
from collections.abc import Sequence

from bnp.model.instance import Instance
from bnp.model.records import Break, Order
from bnp.model.work import owed_breaks, own_shifts, work_minutes

_HOURS = operator.attrgetter("type", "calendars", "off", "free_from", "breaks_from", "rest", "most_shifts", "worked")


def parts_needed(instance: Instance) -> dict[str, int]:
    """For each order too long to be served in one go by those who offer its service, the fewest parts."""
    room = _Room(instance)
    services = {order.service for order in instance.orders}
    offering = {service: [kind for kind in instance.resource_types if service in kind.services] for service in services}
    needed = {}
    for order in instance.orders:
        spells = ((work_minutes(order, kind), room.longest(order, kind.id)) for kind in offering[order.service])
        count = min((math.ceil(minutes / longest) for minutes, longest in spells if longest), default=1)
        if count > 1:
            needed[order.id] = count
    return needed


class _Room:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._starts = [shift.start for shift in instance.shifts]
        self._longest_shift = max(shift.end - shift.start for shift in instance.shifts)
        # By type and shift number, the breaks that each of its resources owes.
        self._owed: dict[str, dict[int, set[tuple[Break, ...]]]] = defaultdict(lambda: defaultdict(set))
        for resource in {_HOURS(each): each for each in instance.resources}.values():
            for number in own_shifts(instance.shifts, resource):
                self._owed[resource.type][number].add(owed_breaks(resource, instance.shifts[number - 1]))
        self._by_place = functools.cache(self._longest_by_place)

    def longest(self, order: Order, kind: str) -> int:
        by_place = self._by_place(kind, order.may_pause, bool(self._instance.possessions) and not order.off_track)
        at_its_ends = min(by_place.get(end, 0) for end in (order.location, order.to or order.location))
        return max(at_its_ends, by_place.get(None, 0))

    def _longest_by_place(self, kind: str, may_pause: bool, needs_possession: bool) -> dict[str | None, int]:
        """None stands for everywhere."""
        if not needs_possession:
            return {
                None: self._longest_within(self._starts[0], self._starts[-1] + self._longest_shift, kind, may_pause)
            }
        longest: dict[str | None, int] = {}
        for each in self._instance.possessions:
            minutes = self._longest_within(each.start, each.end - each.handback, kind, may_pause)
            for place in each.locations or (None,):
                longest[place] = max(minutes, longest.get(place, 0))
        return longest

    def _longest_within(self, start: int, end: int, kind: str, may_pause: bool) -> int:
        longest = 0
        for index in range(bisect.bisect(self._starts, start - self._longest_shift), bisect.bisect(self._starts, end)):
            shift = self._instance.shifts[index]
            for breaks in self._owed[kind].get(index + 1, ()):
                longest = max(longest, _most_work(max(start, shift.start), min(end, shift.end), breaks, may_pause))
        return longest


def _most_work(start: int, end: int, breaks: Sequence[Break], may_pause: bool) -> int:
    """The minutes of one order from `start` to `end`, with each break where it is least in the way."""

    def lost(begins: int, pause: Break) -> int:
        return max(0, min(end, begins + pause.duration) - max(start, begins))

    if may_pause:
        return end - start - sum(min(lost(pause.earliest, pause), lost(pause.latest, pause)) for pause in breaks)
    opens = [start, *(max(start, pause.earliest + pause.duration) for pause in breaks)]
    closes = [*(min(end, pause.latest) for pause in breaks), end]
    return max(close - opening for opening, close in zip(opens, closes, strict=True))
