"""The ways to split a node into two branches: one where a statement holds, and one where it does not.

Whichever is chosen, every plan of the node is in one of them. Orders, yards and shifts are positions, from 0.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from attrs import field, frozen

from bnp.errors import InputError
from master.cuts import Cut, MoveTerm, Term, Variable, VariableTerm
from master.problem import Problem
from master.restricted import Restrictions
from pricing.arrays import NEVER, Bools, Ints


@frozen
class ServedSplit:
    """The order is served, or it is not.

    Attributes:
        order: Its position in the instance.
    """

    order: int


@frozen
class TimeSplit:
    """The order is served and starts before a minute; or it starts later, if at all.

    Attributes:
        order: Its position in the instance.
        minute: The first start that belongs to the second branch.
    """

    order: int
    minute: int


@frozen
class ClassSplit:
    """The order is served by this class of resources, or not by this class.

    Attributes:
        order: Its position in the instance.
        resource_class: A position in `Relaxation.resource_classes`.
    """

    order: int
    resource_class: int


@frozen
class LegSplit:
    """Some route goes straight from one point to another, or none does. One of the two must be an order.

    Attributes:
        tail: An order's position, or `-1 - k` for yard `k`.
        head: Likewise.
    """

    tail: int
    head: int


def position_set(members: Any) -> frozenset[int]:
    try:
        return frozenset(members)
    except TypeError:
        raise InputError(f"expected sets of yards or of orders, not {members!r}") from None


@frozen
class FlowSplit:
    """More than `count` routes of a class and shift go between two sets of yards, or at most that many.

    Attributes:
        resource_class: A position in `Relaxation.resource_classes`.
        shift: From 0.
        origins: Positions in the instance's yards, as any collection. A route that counts starts in one of them.
        destinations: It ends in one of these. Staying put counts too.
        count: The most routes in the second branch.
    """

    resource_class: int
    shift: int
    origins: frozenset[int] = field(converter=position_set)
    destinations: frozenset[int] = field(converter=position_set)
    count: int


def _terms(terms: Iterable[Term]) -> tuple[Term, ...]:
    return tuple(terms)


@frozen
class CountSplit:
    """Some terms, added up over all routes, come to more than `count`, or to at most that.

    Attributes:
        terms: As the `visits` of a `Cut`, with coefficients that are integers.
        count: The greatest sum in the second branch.
    """

    terms: tuple[Term, ...] = field(converter=_terms)
    count: int


@frozen
class VariableSplit:
    """A variable is 1, or it is 0.

    Attributes:
        variable: One of `Relaxation.variables`.
    """

    variable: Variable


@frozen
class ModeSplit:
    """The order is served in just this way, or not in this way.

    Attributes:
        order: Its position in the instance.
        is_reversed: The direction of its work.
        possession: A position in the instance's possessions, or -1 for none.
        minutes: From its start to its end, with any pauses.
    """

    order: int
    is_reversed: bool
    possession: int
    minutes: int


Split: TypeAlias = ServedSplit | TimeSplit | ClassSplit | LegSplit | FlowSplit | CountSplit | VariableSplit | ModeSplit


def branch(problem: Problem, parent: Restrictions, split: Split, holds: bool) -> Restrictions:
    """The restrictions of one branch."""
    match split:
        case ServedSplit(order):
            return _serving(parent, order) if holds else _within(parent, problem.nodes_of(order), NEVER, -NEVER)
        case TimeSplit(order, minute) if holds:
            return _within(_serving(parent, order), problem.nodes_of(order), -NEVER, minute - 1)
        case TimeSplit(order, minute):
            return _within(parent, problem.nodes_of(order), minute, NEVER)
        case ClassSplit(order, resource_class):
            nodes, graphs = problem.nodes_of(order), problem.graphs
            is_own = graphs.duties.resource_class[graphs.nodes.graph[nodes]] == resource_class
            return _within(_serving(parent, order) if holds else parent, nodes[is_own != holds], NEVER, -NEVER)
        case LegSplit(tail, head):
            leaves, enters = problem.arc_ends[0] == tail, problem.arc_ends[1] == head
            if not holds:
                return _closing(parent, leaves & enters)
            # A yard has other legs, but an order has only this one out, or in.
            rivals = (leaves & ~enters & (tail >= 0)) | (enters & ~leaves & (head >= 0))
            return _closing(_serving(parent, *(end for end in (tail, head) if end >= 0)), rivals)
        case FlowSplit(resource_class, shift, origins, destinations, count):
            term = MoveTerm(resource_class, shift, origins, destinations)
            return _counting(parent, Cut(count, moves=(term,)), holds)
        case CountSplit(terms, count):
            return _counting(parent, Cut(count, terms), holds)
        case VariableSplit(variable):
            return _counting(parent, Cut(0, variables=(VariableTerm(variable),)), holds)
        case ModeSplit(order, is_reversed, possession, minutes):
            own, every = problem.nodes_of(order), problem.graphs.nodes
            is_so = (every.direction[own] == is_reversed) & (every.possession[own] == possession)
            is_so &= every.minutes[own] == minutes
            return _within(_serving(parent, order) if holds else parent, own[is_so != holds], NEVER, -NEVER)


def _counting(parent: Restrictions, at_most: Cut, is_more: bool) -> Restrictions:
    """With this row, or with its opposite."""
    row = at_most
    if is_more:
        row = Cut(-row.limit - 1, _negated(row.visits), _negated(row.moves), variables=_negated(row.variables))
    return parent._replace(rows=(*parent.rows, row))


def _negated(terms: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(term._replace(coefficient=-term.coefficient) for term in terms)


def _serving(parent: Restrictions, *orders: int) -> Restrictions:
    must_serve = parent.must_serve.copy()
    must_serve[list(orders)] = True
    return parent._replace(must_serve=must_serve)


def _within(parent: Restrictions, nodes: Ints, earliest: int, latest: int) -> Restrictions:
    domain = parent.domain._replace(earliest=parent.domain.earliest.copy(), latest=parent.domain.latest.copy())
    domain.earliest[nodes] = np.maximum(domain.earliest[nodes], earliest)
    domain.latest[nodes] = np.minimum(domain.latest[nodes], latest)
    return parent._replace(domain=domain)


def _closing(parent: Restrictions, arcs: Bools) -> Restrictions:
    return parent._replace(domain=parent.domain._replace(open=parent.domain.open & ~arcs))
