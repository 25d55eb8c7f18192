"""The master's routes in a form that is easy to read and to write."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, overload

import numpy as np

from bnp.errors import InputError
from bnp.search.schedule import RouteFinder
from master.problem import Problem
from pricing.arrays import Floats, first_from_sizes, ints
from pricing.routes import NO_ROUTES, Routes


class Column(NamedTuple):
    """One shift of one resource of a class. All but `starts` and `weight` are positions, from 0."""

    resource_class: int
    shift: int
    origin: int
    destination: int
    orders: tuple[int, ...] = ()
    starts: tuple[int, ...] = ()
    weight: float = 0.0


class ColumnBatch(Sequence[Column]):
    """Columns that stay in their arrays until someone looks at them."""

    def __init__(self, problem: Problem, routes: Routes, weights: Floats) -> None:
        self.routes = routes
        self._problem = problem
        self._weights = weights

    def __len__(self) -> int:
        return len(self._weights)

    @overload
    def __getitem__(self, index: int) -> Column: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Column]: ...
    def __getitem__(self, index: int | slice) -> Column | Sequence[Column]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        problem, route = self._problem, self.routes.take(ints([range(len(self))[index]]))
        return Column(
            *divmod(int(route.graph[0]), problem.graphs.shifts),
            origin=int(problem.origins(route)[0]),
            destination=int(problem.destinations(route)[0]),
            orders=tuple(problem.arc_ends[1][route.arc[:-1]].tolist()),
            starts=tuple(route.time[:-1].tolist()),
            weight=float(self._weights[index]),
        )


def as_routes(finder: RouteFinder, columns: Iterable[Column]) -> Routes:
    """Those of the columns that obey the rules of one route."""
    if isinstance(columns, ColumnBatch):
        return columns.routes
    problem, given = finder.problem, list(columns)
    if not given:
        return NO_ROUTES
    for column in given:
        _require_known(problem, column)
    given = [column for column in given if len(set(column.orders)) == len(column.orders)]
    routes = finder.find(
        ints([column.resource_class * problem.graphs.shifts + column.shift for column in given]),
        ints([column.origin for column in given]),
        ints([column.destination for column in given]),
        first_from_sizes([len(column.orders) for column in given]),
        ints([order for column in given for order in column.orders]),
        ints([start for column in given for start in column.starts]),
    )
    return routes.take(np.flatnonzero([_can_be_worked(problem, routes, route) for route in range(len(routes.graph))]))


def _require_known(problem: Problem, column: Column) -> None:
    graphs = problem.graphs
    if not isinstance(column, Column) or len(column.orders) != len(column.starts):
        raise InputError(f"a pricer must give columns with a start for each order, not {column!r}")
    limits = [
        len(graphs.capacity),
        graphs.shifts,
        graphs.yards,
        graphs.yards,
        *[len(problem.prize)] * len(column.orders),
    ]
    if not all(value in range(limit) for value, limit in zip((*column[:4], *column.orders), limits, strict=True)):
        raise InputError(f"a pricer gave a column with a class, shift, yard or order that does not exist: {column!r}")


def _can_be_worked(problem: Problem, routes: Routes, route: int) -> bool:
    """Times, blocks and capacity; the graphs have seen to the rest."""
    graphs, orders, entries = problem.graphs, problem.orders, slice(*routes.first[route : route + 2])
    arcs, visited = routes.arc[entries], problem.arc_ends[1][routes.arc[entries][:-1]]
    begin, end = problem.domain.earliest[graphs.tail[arcs[0]]], problem.domain.latest[graphs.head[arcs[-1]]]
    times = np.concatenate([[begin], routes.time[entries][:-1], [end]])
    is_blocked = any(
        orders.block_from[block] <= start <= orders.block_to[block]
        for order, start in zip(visited, times[1:], strict=False)
        for block in range(orders.first_block[order], orders.first_block[order + 1])
    )
    fits = orders.load[visited].sum() <= graphs.capacity[routes.graph[route] // graphs.shifts]
    return bool(fits and not is_blocked and (np.diff(times) >= graphs.step[arcs]).all())
