"""The master's routes in a form that is easy to read and to write."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, overload

import numpy as np

from bnp.compiled.modes import starts_of
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.spans import within
from bnp.errors import InputError
from bnp.search.translation import Translator
from master.problem import Problem
from pricing.arrays import NONE, Floats, first_from_sizes, ints
from pricing.routes import NO_ROUTES, Routes


class Column(NamedTuple):
    """A route of the master: one shift of one resource of a class.

    Stretches are worked in the directions that cost least.

    Attributes:
        resource_class: A position in `Relaxation.resource_classes`.
        shift: A position in the instance's shifts, from 0.
        origin: The yard where it starts, by position.
        destination: The yard where it ends.
        orders: Those that it serves, by position, in sequence.
        starts: The minute at which each starts.
        weight: Its value in a solution.
    """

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
            resource_class=int(problem.graphs.duties.resource_class[route.graph[0]]),
            shift=int(problem.graphs.duties.shift[route.graph[0]]),
            origin=int(problem.origins(route)[0]),
            destination=int(problem.destinations(route)[0]),
            orders=tuple(problem.arc_ends[1][route.arc[:-1]].tolist()),
            starts=tuple(route.time[:-1].tolist()),
            weight=float(self._weights[index]),
        )


def as_routes(translator: Translator, columns: Iterable[Column]) -> Routes:
    """Those of the columns that obey the rules of one route."""
    if isinstance(columns, ColumnBatch):
        return columns.routes
    problem, given = translator.problem, list(columns)
    if not given:
        return NO_ROUTES
    for column in given:
        _require_known(problem, column)
    given = [column for column in given if len(set(column.orders)) == len(column.orders)]
    graph = ints([problem.graph_at[column.resource_class, column.shift] for column in given])
    first = first_from_sizes([len(column.orders) for column in given])
    routes = translator.find(
        graph,
        ints([column.origin for column in given]),
        ints([column.destination for column in given]),
        first,
        ints([mode for column in given for mode in _modes(translator.compiled, column)]),
        ints([start for column in given for start in column.starts]),
    )
    return routes.take(np.flatnonzero([_can_be_worked(problem, routes, route) for route in range(len(routes.graph))]))


def _modes(compiled: CompiledProblem, column: Column) -> tuple[int, ...]:
    """Those of the cheapest directions that keep the column's times; NONE if there are none."""
    modes, duties, (km, minutes, speeds) = compiled.modes, compiled.duties, compiled.leg_tables
    duty, minutes = duties.first[column.resource_class] + column.shift, minutes[speeds[column.resource_class]]
    # Each has its km and modes, and then a place, the minute from which it is free, and the breaks taken by then.
    paths: list[tuple[float, tuple[int, ...], int, int, int]] = [(0.0, (), column.origin, duties.start[duty], 0)]

    def arrivals(place: int, by: int, rested: int) -> list[tuple[float, tuple[int, ...]]]:
        return [
            (cost + km[at, place], path)
            for cost, path, at, free, before in paths
            if before <= rested and free + minutes[at, place] + rested - before <= by
        ]

    for order, start in zip(column.orders, column.starts, strict=True):
        options = (mode for mode in compiled.modes_of(duty, order) if within(starts_of(modes, mode), start, start))
        best = (
            (mode, *min(ways)) for mode in options if (ways := arrivals(modes.entry[mode], start, modes.rested[mode]))
        )
        paths = [
            (
                cost,
                (*path, mode),
                modes.exit[mode],
                start + modes.minutes[mode],
                modes.rested[mode] + modes.paused[mode],
            )
            for mode, cost, path in best
        ]
    ends = arrivals(column.destination, duties.end[duty], duties.break_minutes[duty])
    return min(ends, default=(0.0, (NONE,) * len(column.orders)))[1]


def _require_known(problem: Problem, column: Column) -> None:
    if not isinstance(column, Column) or len(column.orders) != len(column.starts):
        raise InputError(f"a pricer must give columns with a start for each order, not {column!r}")
    yards = problem.graphs.duties.yards
    limits = [*problem.graph_at.shape, yards, yards, *[len(problem.prize)] * len(column.orders)]
    if not all(value in range(limit) for value, limit in zip((*column[:4], *column.orders), limits, strict=True)):
        raise InputError(f"a pricer gave a column with a class, shift, yard or order that does not exist: {column!r}")


def _can_be_worked(problem: Problem, routes: Routes, route: int) -> bool:
    """Times, blocks and capacity; the graphs have seen to the rest."""
    (duties, nodes, arcs), entries = problem.graphs, slice(*routes.first[route : route + 2])
    legs, starts = routes.arc[entries], routes.time[entries][:-1]
    stops = arcs.head[legs[:-1]]
    times = [problem.domain.earliest[arcs.tail[legs[0]]], *starts, problem.domain.latest[arcs.head[legs[-1]]]]
    is_free = all(
        any(nodes.span_from[span] <= start <= nodes.span_to[span] for span in range(first, end))
        for start, first, end in zip(starts, nodes.first_span[stops], nodes.end_span[stops], strict=True)
    )
    fits = nodes.load[stops].sum() <= duties.capacity[routes.graph[route]]
    return bool(fits and is_free and (np.diff(times) >= arcs.step[legs]).all())
