"""Zone rows: at one minute, the jobs that are under way in a zone fit into it.

A row counts one order of each job. Taking the one with the most weight makes the rows complete. They are placed at the
last minute of an overlap: delay pushes work early, so a route could dodge an earlier row by starting a minute later.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from master.cuts import Cut, EndTerm, Term, VisitTerm
from master.problem import Problem
from master.support import Visits
from master.tolerances import ROW_VIOLATION
from pricing.arrays import NEVER, NONE, Ints, ints, owners, take_ragged


class Zone(Protocol):
    @property
    def orders(self) -> tuple[int, ...]: ...
    @property
    def most(self) -> int: ...
    @property
    def taken(self) -> tuple[tuple[int, int], ...]: ...
    def room_at(self, minute: int) -> int: ...


def zone_row(orders: Sequence[int], minute: int, room: int) -> Cut:
    """An order is under way if it has started and has not ended."""
    terms: list[Term] = [VisitTerm(order, latest=minute) for order in orders]
    return Cut(room, (*terms, *(EndTerm(order, -1.0, latest=minute) for order in orders)))


class ZoneRows:
    def __init__(self, problem: Problem, zones: Sequence[Zone], job: Ints) -> None:
        self._zones, self._job = zones, job
        self._members = [ints(zone.orders) for zone in zones]
        self._member = np.concatenate(self._members)
        self._zone_of_member = np.repeat(np.arange(len(zones)), [len(each) for each in self._members])
        self._most = ints([zone.most for zone in zones])
        self._taken = ints([(index, *span) for index, zone in enumerate(zones) for span in zone.taken]).reshape(-1, 3).T
        nodes, domain = problem.graphs.nodes, problem.domain
        live = np.flatnonzero((nodes.order != NONE) & (domain.earliest <= domain.latest))
        self._opens, self._last_end = np.full(len(job), NEVER), np.full(len(job), -NEVER)
        self._minutes = np.zeros(len(job), dtype=np.int64)
        np.minimum.at(self._opens, nodes.order[live], domain.earliest[live])
        np.maximum.at(self._last_end, nodes.order[live], (domain.latest + nodes.minutes)[live])
        self._fewest = np.full(len(job), NEVER)
        np.minimum.at(self._fewest, nodes.order[live], nodes.minutes[live])
        np.maximum.at(self._minutes, nodes.order[live], nodes.minutes[live])

    def separate(self, visits: Visits, least_violation: float) -> list[Cut]:
        rows = []
        for zone, minute in self._peaks(visits):
            is_under_way = (visits.start <= minute) & (minute < visits.end)
            weight = np.bincount(visits.order[is_under_way], visits.weight[is_under_way], len(self._job))
            orders = self._members[zone]
            orders = orders[(self._opens[orders] <= minute) & (minute < self._last_end[orders])]
            orders = orders[np.lexsort((-self._minutes[orders], -weight[orders]))]
            orders, room = orders[np.unique(self._job[orders], return_index=True)[1]], self._zones[zone].room_at(minute)
            if weight[orders].sum() > room + least_violation:
                rows.append(zone_row(orders.tolist(), minute, room))
        return rows

    def separate_loads(self, visits: Visits, least_violation: float) -> list[Cut]:
        """For each zone, the interval that the work wholly inside it overfills by the most minutes."""
        rows = []
        for zone, members in zip(self._zones, self._members, strict=True):
            members = members[np.unique(self._job[members], return_index=True)[1]]
            members = members[self._minutes[members] > 0]
            own = take_ragged(visits.first, members)[1]
            order = visits.order[own]
            starts, first = np.unique(visits.start[own], return_inverse=True)
            ends, last = np.unique(visits.end[own], return_inverse=True)
            load = np.zeros((len(starts), len(ends)))
            np.add.at(load, (first, last), visits.weight[own] * self._fewest[order])
            load, length = load[::-1].cumsum(axis=0)[::-1].cumsum(axis=1), np.maximum(1, ends - starts[:, None])
            excess = np.where(load > (zone.most + least_violation) * length, load - zone.most * length, 0.0)
            if excess.any():
                at_start, at_end = np.unravel_index(excess.argmax(), excess.shape)
                rows.append(self._load_row(members, int(starts[at_start]), int(ends[at_end]), zone.most))
        return rows

    def _load_row(self, orders: Ints, start: int, end: int, most: int) -> Cut:
        """An order lies inside if it starts so early that it would at its slowest. It counts at its quickest."""
        orders = orders[
            (self._opens[orders] < end) & (start < self._last_end[orders]) & (self._minutes[orders] <= end - start)
        ]
        each = zip(orders.tolist(), self._fewest[orders].tolist(), self._minutes[orders].tolist(), strict=True)
        return Cut(
            most,
            tuple(VisitTerm(order, fewest / (end - start), start, end - slowest) for order, fewest, slowest in each),
        )

    def _peaks(self, visits: Visits) -> list[tuple[int, int]]:
        """Each zone and minute after which an overload eases, if every order counted as a job of its own."""
        first, visit = take_ragged(visits.first, self._member)
        own = self._zone_of_member[owners(first)], visits.start[visit], visits.end[visit]
        zone, start, end = (np.concatenate(pair) for pair in zip(own, self._taken, strict=True))
        weight = np.concatenate([visits.weight[visit], np.ones(self._taken.shape[1])])
        zone, time, step = np.tile(zone, 2), np.concatenate([end, start]), np.concatenate([-weight, weight])
        events = np.lexsort((time, zone))
        zone, time, step = zone[events], time[events], step[events]
        is_over = np.cumsum(step) > self._most[zone] + ROW_VIOLATION
        peaks = 1 + np.flatnonzero(is_over[:-1] & (step[:-1] > 0) & (step[1:] < 0))
        return list(zip(zone[peaks].tolist(), (time[peaks] - 1).tolist(), strict=True))
