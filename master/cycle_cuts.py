"""Cycle cuts, for an integral solution whose sequences cannot be timed at all.

Link rows would only move such routes later, a little each round, to the end of their windows. If legs and links form
a cycle whose lags add up to more than 0, no plan has all of its legs and serves all of its other orders.
"""

from typing import NamedTuple

import numpy as np

from master.cuts import Cut, MoveTerm, VisitTerm
from master.problem import Problem
from master.support import Legs, Moves, Visits
from pricing.arrays import NEVER, NONE, Ints, take_ragged


class Lag(NamedTuple):
    source: int
    target: int
    minutes: int
    is_leg: bool
    depends_on: int  # An order: under another class than its own, the lag could be shorter. Or NONE.


def separate_cycle_cuts(problem: Problem, moves: Moves, legs: Legs, visits: Visits) -> list[Cut]:
    orders, links = visits.order.tolist(), problem.links
    start, owner = (
        dict(zip(orders, values.tolist(), strict=True))
        for values in (visits.start, moves.resource_class[visits.column])
    )
    between = (legs.tail >= 0) & (legs.head >= 0)
    pairs = zip(legs.tail[between].tolist(), legs.head[between].tolist(), strict=True)
    lags = [_leg(problem, tail, head, owner[head]) for tail, head in pairs]
    fields = links.source, links.target, links.least, links.from_end, links.to_end
    for source, target, least, from_end, to_end in zip(*(field.tolist() for field in fields), strict=True):
        if least > -NEVER and source in start and target in start:
            fewest, most = (
                _minutes(problem, source, owner[source]).min(),
                _minutes(problem, target, owner[target]).max(),
            )
            lag = int(least + fewest * from_end - most * to_end)
            lags.append(Lag(source, target, lag, False, source if from_end else target if to_end else NONE))
    cycle = _positive_cycle(lags, start)
    return [_cut(problem, cycle, owner)] if cycle else []


def _minutes(problem: Problem, order: int, resource_class: int) -> Ints:
    """That the class can take for the order, with or without a pause."""
    (duties, nodes, _), own = problem.graphs, problem.nodes_of(order)
    return np.asarray(nodes.minutes[own[duties.resource_class[nodes.graph[own]] == resource_class]])


def _leg(problem: Problem, tail: int, head: int, resource_class: int) -> Lag:
    """With the least minutes that the class can take, whichever way it works the two."""
    duties, nodes, arcs = problem.graphs
    own = take_ragged(arcs.first, problem.nodes_of(tail))[1]
    own = own[problem.arc_ends[1][own] == head]
    minutes = int(arcs.step[own[duties.resource_class[nodes.graph[arcs.tail[own]]] == resource_class]].min())
    return Lag(tail, head, minutes, True, head if arcs.step[own].min() < minutes else NONE)


def _positive_cycle(lags: list[Lag], start: dict[int, int]) -> list[Lag]:
    """Push starts later until all lags hold, or those that did the pushing close a cycle."""
    pushed_by: dict[int, Lag] = {}
    while True:
        last = None
        for lag in lags:
            if start[lag.source] + lag.minutes > start[lag.target]:
                start[lag.target], pushed_by[lag.target], last = start[lag.source] + lag.minutes, lag, lag.target
        if last is None:
            return []
        path: dict[int, Lag] = {}
        while last in pushed_by and last not in path:
            path[last] = pushed_by[last]
            last = path[last].source
        if last in path:
            return list(path.values())[list(path).index(last) :]


def _cut(problem: Problem, cycle: list[Lag], owner: dict[int, int]) -> Cut:
    legs = [lag for lag in cycle if lag.is_leg]
    on_legs = {order for leg in legs for order in leg[:2]}
    visits = [VisitTerm(leg.target, previous=leg.source) for leg in legs]
    visits += [VisitTerm(lag.target) for lag in cycle if lag.target not in on_legs]
    tied = sorted({lag.depends_on for lag in cycle} - {NONE})
    yards, shifts = frozenset(range(problem.graphs.duties.yards)), range(problem.graph_at.shape[1])
    moves = [MoveTerm(owner[order], shift, yards, yards, 1.0, order) for order in tied for shift in shifts]
    return Cut(len(visits) + len(tied) - 1, tuple(visits), tuple(moves))
