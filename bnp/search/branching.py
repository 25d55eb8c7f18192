"""The built-in branching rules, each with its most even splits first. Together they leave no fraction standing.

If every order is served wholly or not at all, by one class, at one time, and by one leg in and one out, then the
routes that serve orders are whole. What remains are the empty moves, which `by_moves` makes whole.
"""

import math
from collections.abc import Iterator

import numpy as np

from bnp.search.relaxation import Relaxation
from bnp.search.splits import ClassSplit, FlowSplit, LegSplit, ServedSplit, Split, TimeSplit
from master.tolerances import ZERO
from pricing.arrays import Bools, Floats, Ints, owners


def _fractional_sums(keys: Ints, weights: Floats) -> Iterator[tuple[int, float]]:
    """Each key whose weights do not add up to a whole number, with the sum; the furthest from whole first."""
    distinct, position = np.unique(keys, return_inverse=True)
    total = np.bincount(position, weights, len(distinct))
    distance = np.abs(total - np.round(total))
    chosen = np.argsort(-distance, kind="stable")[: np.count_nonzero(distance > ZERO)]
    return zip(distinct[chosen].tolist(), total[chosen].tolist(), strict=True)


def by_service(relaxation: Relaxation) -> Iterator[Split]:
    support = relaxation._support
    for order, _ in _fractional_sums(owners(support.first_visit), support.weight[support.visit_route]):
        yield ServedSplit(order)


def by_class(relaxation: Relaxation) -> Iterator[Split]:
    support, graphs = relaxation._support, relaxation._problem.graphs
    order, weight = owners(support.first_visit), support.weight[support.visit_route]
    served, classes = np.bincount(order, weight), len(graphs.capacity)
    group = support.routes.graph[support.visit_route] // graphs.shifts
    for key, total in _fractional_sums(order * classes + group, weight):
        if served[key // classes] - total > ZERO:
            yield ClassSplit(*divmod(key, classes))


def _time_splits(relaxation: Relaxation, across_shifts: bool, among: Bools | None = None) -> Iterator[Split]:
    support, problem = relaxation._support, relaxation._problem
    order, time = owners(support.first_visit), support.visit_time
    shift = support.routes.graph[support.visit_route] % problem.graphs.shifts
    mass = np.concatenate([[0.0], np.cumsum(support.weight[support.visit_route])])
    is_step = (order[1:] == order[:-1]) & (time[1:] != time[:-1]) & ((shift[1:] != shift[:-1]) == across_shifts)
    later = 1 + np.flatnonzero(is_step if among is None else is_step & among[order[1:]])
    before = mass[later] - mass[support.first_visit[order[later]]]
    after = mass[support.first_visit[order[later] + 1]] - mass[later]
    later = later[np.argsort(-np.minimum(before, after), kind="stable")]
    # Halfway between two starts, neither half can dodge the split by a minute.
    minute = problem.shift_start[shift[later]] if across_shifts else (time[later - 1] + time[later] + 1) // 2
    return map(TimeSplit, order[later].tolist(), minute.tolist())


def by_shift(relaxation: Relaxation) -> Iterator[Split]:
    return _time_splits(relaxation, True)


def by_linked_start(relaxation: Relaxation) -> Iterator[Split]:
    return _time_splits(relaxation, False, np.diff(relaxation._problem.links.first) > 0)


def by_start(relaxation: Relaxation) -> Iterator[Split]:
    return _time_splits(relaxation, False)


def by_leg(relaxation: Relaxation) -> Iterator[Split]:
    support, problem = relaxation._support, relaxation._problem
    yards, width = problem.graphs.yards, problem.graphs.yards + len(problem.prize)
    tail, head = (ends[support.routes.arc] for ends in problem.arc_ends)
    has_order = np.maximum(tail, head) >= 0
    keys, weights = (tail + yards) * width + head + yards, support.weight[owners(support.routes.first)]
    for key, _ in _fractional_sums(keys[has_order], weights[has_order]):
        yield LegSplit(key // width - yards, key % width - yards)


def by_parking(relaxation: Relaxation) -> Iterator[Split]:
    """How many resources of a class begin a shift in a yard."""
    support, graphs = relaxation._support, relaxation._problem.graphs
    anywhere = frozenset(range(graphs.yards))
    for key, total in _fractional_sums(support.routes.graph * graphs.yards + support.origin, support.weight):
        graph, yard = divmod(key, graphs.yards)
        yield FlowSplit(*divmod(graph, graphs.shifts), frozenset([yard]), anywhere, math.floor(total))


def by_moves(relaxation: Relaxation) -> Iterator[Split]:
    support, graphs = relaxation._support, relaxation._problem.graphs
    keys = (support.routes.graph * graphs.yards + support.origin) * graphs.yards + support.destination
    for key, total in _fractional_sums(keys, support.weight):
        graph, pair = divmod(key, graphs.yards**2)
        origin, destination = divmod(pair, graphs.yards)
        yield FlowSplit(*divmod(graph, graphs.shifts), frozenset([origin]), frozenset([destination]), math.floor(total))


MAIN_RULES = (by_service, by_shift, by_leg, by_class, by_linked_start, by_parking)
LAST_RULES = (by_start, by_moves)
