"""The ways to split a node in two. Whichever is chosen, every plan of the node is in one of the halves."""

from typing import TypeAlias

import numpy as np
from attrs import frozen

from master.cuts import Cut, MoveTerm
from master.problem import Problem
from master.restricted import Restrictions
from pricing.arrays import NEVER, Bools, Ints


@frozen
class ServedSplit:
    """The order is served, or it is not."""

    order: int

    def _half(self, problem: Problem, whole: Restrictions, yes: bool) -> Restrictions:
        if yes:
            return _serving(whole, self.order)
        return _within(whole, problem.nodes_of(self.order), NEVER, -NEVER)


@frozen
class TimeSplit:
    """The order is served, and starts before `minute`; or not."""

    order: int
    minute: int

    def _half(self, problem: Problem, whole: Restrictions, yes: bool) -> Restrictions:
        if yes:
            return _within(_serving(whole, self.order), problem.nodes_of(self.order), -NEVER, self.minute - 1)
        return _within(whole, problem.nodes_of(self.order), self.minute, NEVER)


@frozen
class ClassSplit:
    """The order is served by this class of resources, or not."""

    order: int
    resource_class: int

    def _half(self, problem: Problem, whole: Restrictions, yes: bool) -> Restrictions:
        nodes, graphs = problem.nodes_of(self.order), problem.graphs
        is_own = (np.searchsorted(graphs.first_node, nodes, side="right") - 1) // graphs.shifts == self.resource_class
        return _within(_serving(whole, self.order) if yes else whole, nodes[is_own != yes], NEVER, -NEVER)


@frozen
class LegSplit:
    """Some route goes straight from `tail` to `head`, or none does. Yard `k` is `-1 - k`; one end must be an order."""

    tail: int
    head: int

    def _half(self, problem: Problem, whole: Restrictions, yes: bool) -> Restrictions:
        leaves, enters = problem.arc_ends[0] == self.tail, problem.arc_ends[1] == self.head
        if not yes:
            return _closing(whole, leaves & enters)
        rivals = (leaves & ~enters & (self.tail >= 0)) | (enters & ~leaves & (self.head >= 0))
        return _closing(_serving(whole, *(end for end in (self.tail, self.head) if end >= 0)), rivals)


@frozen
class FlowSplit:
    """More than `count` routes of this class and shift go from one of `origins` to one of `destinations`, or not."""

    resource_class: int
    shift: int
    origins: frozenset[int]
    destinations: frozenset[int]
    count: int

    def _half(self, problem: Problem, whole: Restrictions, yes: bool) -> Restrictions:
        term = MoveTerm(self.resource_class, self.shift, self.origins, self.destinations, -1.0 if yes else 1.0)
        return whole._replace(rows=(*whole.rows, Cut(-self.count - 1 if yes else self.count, moves=(term,))))


Split: TypeAlias = ServedSplit | TimeSplit | ClassSplit | LegSplit | FlowSplit


def _serving(whole: Restrictions, *orders: int) -> Restrictions:
    must_serve = whole.must_serve.copy()
    must_serve[list(orders)] = True
    return whole._replace(must_serve=must_serve)


def _within(whole: Restrictions, nodes: Ints, earliest: int, latest: int) -> Restrictions:
    domain = whole.domain._replace(earliest=whole.domain.earliest.copy(), latest=whole.domain.latest.copy())
    domain.earliest[nodes] = np.maximum(domain.earliest[nodes], earliest)
    domain.latest[nodes] = np.minimum(domain.latest[nodes], latest)
    return whole._replace(domain=domain)


def _closing(whole: Restrictions, arcs: Bools) -> Restrictions:
    return whole._replace(domain=whole.domain._replace(open=whole.domain.open & ~arcs))
