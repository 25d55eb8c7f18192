"""A solution of the master as tables, for those who separate, branch and round."""

from typing import NamedTuple

import numpy as np

from master.problem import Problem
from master.tolerances import ZERO
from pricing.arrays import Bools, Floats, Ints, bools, group_by, ints, owners
from pricing.routes import Routes


class Moves(NamedTuple):
    """An entry for each column in use, sorted by class and shift. Read the arrays by name.

    Attributes:
        resource_class: A position in `Relaxation.resource_classes`.
        shift: From 0.
        origin: The yard where the route starts.
        destination: The yard where it ends.
        weight: Its value in the solution.
    """

    resource_class: Ints
    shift: Ints
    origin: Ints
    destination: Ints
    weight: Floats


class Legs(NamedTuple):
    """An entry for each leg of each column in use, in sequence. Read the arrays by name.

    Attributes:
        first: Column `k` has the legs from `first[k]` to `first[k + 1]`.
        column: The column of each leg.
        tail: The order that it leaves, or `-1 - k` for yard `k`.
        head: Where it leads, in the same way.
        minutes: The work at its tail, and the travel.
        weight: That of its column.
    """

    first: Ints
    column: Ints
    tail: Ints
    head: Ints
    minutes: Ints
    weight: Floats


class Visits(NamedTuple):
    """An entry for each visit of each column in use, sorted by order and start. Read the arrays by name.

    Attributes:
        first: Order `k` has the visits from `first[k]` to `first[k + 1]`.
        order: The order of each visit.
        start: The minute at which its work starts.
        end: The minute at which it ends.
        column: Its column.
        weight: That of its column.
        is_reversed: Whether its stretch is worked from `to` to `location`.
        possession: The position of its possession in the instance, or -1.
    """

    first: Ints
    order: Ints
    start: Ints
    end: Ints
    column: Ints
    weight: Floats
    is_reversed: Bools = bools([])
    possession: Ints = ints([])


class Support(NamedTuple):
    """The routes with a positive value."""

    routes: Routes
    moves: Moves
    legs: Legs
    visits: Visits


def support_of(problem: Problem, routes: Routes, weight: Floats) -> Support:
    duties, chosen = problem.graphs.duties, np.flatnonzero(weight > ZERO)
    chosen = chosen[np.argsort(routes.graph[chosen], kind="stable")]
    routes, weight = routes.take(chosen), weight[chosen]
    column, tail, head = owners(routes.first), problem.arc_ends[0][routes.arc], problem.arc_ends[1][routes.arc]
    yards = -1 - tail[routes.first[:-1]], -1 - head[routes.first[1:] - 1]
    stops = np.flatnonzero(head >= 0)
    stops = stops[np.argsort(routes.time[stops], kind="stable")]
    first_visit, by_order = group_by(head[stops], len(problem.prize))
    stops = stops[by_order]
    nodes, node, start = problem.graphs.nodes, problem.graphs.arcs.head[routes.arc[stops]], routes.time[stops]
    mode = nodes.direction[node] == 1, nodes.possession[node]
    return Support(
        routes,
        Moves(duties.resource_class[routes.graph], duties.shift[routes.graph], *yards, weight),
        Legs(routes.first, column, tail, head, problem.graphs.arcs.step[routes.arc], weight[column]),
        Visits(
            first_visit, head[stops], start, start + nodes.minutes[node], column[stops], weight[column[stops]], *mode
        ),
    )
