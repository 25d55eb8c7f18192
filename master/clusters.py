"""Sets of orders, and how often routes enter them: k-path cuts, and the sets to branch on.

A route *enters* a set each time that it comes to one of its orders from anywhere else. If one stay in the set can do
at most 1/k of its work, or carry 1/k of its load, then the set is entered k times, less one for each order left out.
Sets are grown from each order in two ways: along the solution's legs, and by nearness.

Sources: Augerat and others (1998) on capacity cuts; Lysgaard (2005) on k-path cuts.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from master.cuts import Cut, LegTerm, Term, VisitTerm
from master.problem import Problem
from master.support import Legs, Visits
from master.tolerances import ZERO
from pricing.arrays import NEVER, NONE, Floats, Floats2, Ints, Ints2, empty_ints, floats, group_by, ints
from pricing.compiling import kernel
from pricing.graphs import Domain, Graphs


class ClusterParameters(NamedTuple):
    largest_set: int = 100  # Larger sets take longer to find, and are seldom entered too rarely.
    cuts_per_order: int = 3  # In one round. More save rounds, but say much the same.
    least_violation: float = 0.04
    least_fraction: float = 1e-4  # Of the entries into a set that is worth branching on.


CLUSTERS = ClusterParameters()


class Ties(NamedTuple):
    """By order: how strongly it is tied to others."""

    first: Ints
    other: Ints
    strength: Floats


class Chains(NamedTuple):
    """Each row lists orders as they join one set, and is filled up with NONE. So each cell stands for a set."""

    order: Ints2
    strength: Floats2  # Of the tie by which it joined.
    stays: Ints2  # The fewest in which all of the set can be served.

    def members(self, row: int, column: int) -> frozenset[int]:
        return frozenset(self.order[row, : column + 1].tolist())


class Stops(NamedTuple):
    """By order."""

    first_node: Ints
    node: Ints
    minutes: Ints  # The least from its start to that of the next order.
    opens: Ints  # By graph, as is the next; scratch.
    closes: Ints


def entering(orders: frozenset[int], sign: float = 1.0) -> tuple[Term, ...]:
    """The terms that count the entries into a set."""
    return LegTerm(orders, orders, -sign), *(VisitTerm(order, sign) for order in sorted(orders))


class Clusters:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._orders = len(problem.prize)

    def cuts(self, legs: Legs, visits: Visits, most: int) -> list[Cut]:
        flows, served = self._flows(legs), np.append(np.bincount(visits.order, visits.weight, self._orders), 1.0)
        # An integral route has no cycle. But the LP over legs has no routes, so there any order may lie on one.
        seeds = np.unique(visits.order[visits.weight < 1 - ZERO] if len(legs.first) else visits.order)
        both = zip(self._grow(seeds, flows, True), self._nearby, strict=True)
        chains = Chains._make(np.concatenate([grown, near[seeds]]) for grown, near in both)
        entries, share = self._entries(chains, flows, served), served[chains.order]
        # A set is also entered at least as often as any one of its orders is served.
        by_stays, by_order = chains.stays - (1 - share).cumsum(axis=1), np.maximum.accumulate(share, axis=1)
        violation = np.where(chains.order != NONE, np.maximum(by_stays, by_order) - entries, 0.0)
        column = violation.argmax(axis=1)
        best = violation[np.arange(len(column)), column]
        cuts: dict[frozenset[int], Cut] = {}
        uses = np.zeros(self._orders)
        for row in np.lexsort((column, -best.round(3)))[: np.count_nonzero(best > CLUSTERS.least_violation)].tolist():
            cell, members = (row, column[row]), chains.order[row, : column[row] + 1]
            orders = chains.members(*cell)
            if orders in cuts or uses[members].min() >= CLUSTERS.cuts_per_order or len(cuts) == most:
                continue
            uses[members] += 1
            if chains.stays[cell] > 1 and by_stays[cell] > by_order[cell]:
                cuts[orders] = Cut(len(orders) - int(chains.stays[cell]), (LegTerm(orders, orders),))
            else:
                others = sorted(orders - {int(members[served[members].argmax()])})
                cuts[orders] = Cut(0, (LegTerm(orders, orders), *(VisitTerm(order, -1.0) for order in others)))
        return list(cuts.values())

    def fractional(self, legs: Legs, visits: Visits, most: int) -> list[tuple[frozenset[int], float]]:
        """Sets that lie apart and are entered a fractional number of times, with that number; the best first."""
        chains, served = self._nearby, np.append(np.bincount(visits.order, visits.weight, self._orders), 1.0)
        entries = self._entries(chains, self._flows(legs), served)
        fraction = np.abs(entries - np.round(entries))
        merit = (self._isolation * np.where(fraction > CLUSTERS.least_fraction, fraction, 0.0)).ravel()
        cells = np.flatnonzero(merit)
        cells = cells[np.argsort(-merit[cells], kind="stable")[:most]]
        return [(chains.members(*divmod(cell, entries.shape[1])), entries.flat[cell]) for cell in cells.tolist()]

    @cached_property
    def _legs(self) -> tuple[Ints, Ints, Ints]:
        """The arcs between stops, with the orders at their ends."""
        tail, head = self._problem.arc_ends
        arcs = np.flatnonzero(self._problem.domain.open & (tail >= 0) & (head >= 0))
        return arcs, tail[arcs], head[arcs]

    @cached_property
    def _stops(self) -> Stops:
        (duties, _, arcs), (legs, tail, _) = self._problem.graphs, self._legs
        minutes = np.full(self._orders, NEVER)
        np.minimum.at(minutes, tail, arcs.step[legs])
        scratch = empty_ints(len(duties.shift)), empty_ints(len(duties.shift))
        return Stops(*self._problem.nodes_by_order, np.where(minutes < NEVER, minutes, 0), *scratch)

    @cached_property
    def _nearby(self) -> Chains:
        (_, nodes, arcs), (legs, tail, head) = self._problem.graphs, self._legs
        travel = arcs.step[legs] - nodes.minutes[arcs.tail[legs]]
        _, first = np.unique(tail * self._orders + head, return_index=True)
        return self._grow(np.arange(self._orders), self._ties(tail[first], head[first], -1.0 * travel[first]), False)

    @cached_property
    def _isolation(self) -> Floats2:
        """By cell: the minutes to the nearest order outside, if those inside are closer to each other."""
        order, apart = self._nearby.order, -self._nearby.strength
        inside = np.maximum.accumulate(apart, axis=1)
        outside = np.where(np.roll(order, -1, axis=1) == NONE, 2 * inside + 1, np.roll(apart, -1, axis=1))
        is_cluster = (order != NONE) & (outside > inside) & (np.minimum.accumulate(order, axis=1) == order[:, :1])
        is_cluster[:, [0, -1]] = False
        return np.where(is_cluster, outside, 0.0)

    def _ties(self, one: Ints, other: Ints, strength: Floats) -> Ties:
        first, by_order = group_by(np.concatenate([one, other]), self._orders)
        return Ties(first, np.concatenate([other, one])[by_order], np.concatenate([strength, strength])[by_order])

    def _flows(self, legs: Legs) -> Ties:
        between = (legs.tail >= 0) & (legs.head >= 0)
        keys, position = np.unique(legs.tail[between] * self._orders + legs.head[between], return_inverse=True)
        return self._ties(
            *np.divmod(keys, self._orders), floats(np.bincount(position, legs.weight[between], len(keys)))
        )

    def _grow(self, seeds: Ints, ties: Ties, adds_up: bool) -> Chains:
        shape = len(seeds), min(self._orders, CLUSTERS.largest_set) + 1
        chains = Chains(np.full(shape, NONE), np.zeros(shape), np.zeros(shape, dtype=np.int64))
        chains.order[:, 0] = seeds
        _grow(ties, adds_up, chains, np.full(self._orders, NONE), np.empty(self._orders), empty_ints(self._orders))
        _count_stays(self._problem.graphs, self._problem.domain, self._stops, chains)
        return chains

    def _entries(self, chains: Chains, flows: Ties, served: Floats) -> Floats2:
        entries = np.zeros(chains.order.shape)
        _count_entries(chains, flows, served, ints(np.full(self._orders, NONE)), entries)
        return entries


@kernel
def _grow(ties: Ties, adds_up: bool, chains: Chains, seen_by: Ints, pull: Floats, frontier: Ints) -> None:
    """The next to join is the order with the strongest tie to the set, or the greatest sum of ties."""
    for row in range(len(chains.order)):
        size, order = 0, chains.order[row, 0]
        seen_by[order] = row
        for column in range(1, chains.order.shape[1] - 1):
            for tie in range(ties.first[order], ties.first[order + 1]):
                other, strength = ties.other[tie], ties.strength[tie]
                if seen_by[other] != row:
                    seen_by[other], pull[other], frontier[size], size = row, strength, other, size + 1
                else:
                    pull[other] = pull[other] + strength if adds_up else max(pull[other], strength)
            if size == 0:
                break
            best = 0
            for at in range(size):
                best = at if pull[frontier[at]] > pull[frontier[best]] else best
            order, frontier[best], size = frontier[best], frontier[size - 1], size - 1
            chains.order[row, column], chains.strength[row, column] = order, pull[order]


@kernel
def _count_stays(graphs: Graphs, domain: Domain, stops: Stops, chains: Chains) -> None:
    """One stay lies within the hours in which one duty can work at the set's orders."""
    for row in range(len(chains.order)):
        for graph in range(len(stops.opens)):
            stops.opens[graph], stops.closes[graph] = NEVER, -NEVER
        minutes, load, longest, capacity = 0, 0, 1, 1
        for column in range(chains.order.shape[1]):
            order, own_load, own_minutes = chains.order[row, column], NEVER, 0
            if order == NONE:
                break
            for index in range(stops.first_node[order], stops.first_node[order + 1]):
                node = stops.node[index]
                graph = graphs.nodes.graph[node]
                if domain.earliest[node] <= domain.latest[node]:
                    stops.opens[graph] = min(stops.opens[graph], domain.earliest[node])
                    stops.closes[graph] = max(stops.closes[graph], domain.latest[node] + stops.minutes[order])
                    longest = max(longest, stops.closes[graph] - stops.opens[graph])
                    capacity = max(capacity, graphs.duties.capacity[graph])
                    own_load, own_minutes = min(own_load, graphs.nodes.load[node]), stops.minutes[order]
            if own_load < NEVER:
                minutes, load = minutes + own_minutes, load + own_load
            chains.stays[row, column] = max(1, -(-minutes // longest), -(-load // capacity))


@kernel
def _count_entries(chains: Chains, flows: Ties, served: Floats, seen_by: Ints, entries: Floats2) -> None:
    for row in range(len(chains.order)):
        total = 0.0
        for column in range(chains.order.shape[1]):
            order = chains.order[row, column]
            if order == NONE:
                break
            seen_by[order], total = row, total + served[order]
            for tie in range(flows.first[order], flows.first[order + 1]):
                if seen_by[flows.other[tie]] == row:
                    total -= flows.strength[tie]
            entries[row, column] = total
