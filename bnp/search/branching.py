"""The built-in branching rules, each with its most even splits first. Together they leave no fraction standing.

If every order is served wholly or not at all, in one mode, at one time, and by one leg in and one out, then the routes
that serve orders are integral. What remains are the variables, and the empty moves, which `by_moves` makes integral.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bnp.search.relaxation import Relaxation
from bnp.search.splits import (
    ClassSplit,
    CountSplit,
    FlowSplit,
    LegSplit,
    ModeSplit,
    ServedSplit,
    Split,
    TimeSplit,
    VariableSplit,
)
from master.clusters import Clusters, entering
from master.cuts import VisitTerm
from master.tolerances import ZERO
from pricing.arrays import Bools, Floats, Ints, ints


class BranchingParameters(NamedTuple):
    most_steps: int = 1000  # Of priority in one order. With finer steps, rounding the total gains nothing.
    most_clusters: int = 12


BRANCHING = BranchingParameters()


def _fractional_sums(weights: Floats, *columns: Ints) -> Iterator[tuple[list[int], float]]:
    """Each combination of values whose weights do not add up to an integer, with the sum; the furthest first."""
    keys = np.zeros(len(weights), dtype=np.int64)
    for column in columns:
        keys = keys * (2 * np.abs(column).max(initial=0) + 1) + column
    _, first, position = np.unique(keys, return_index=True, return_inverse=True)
    total = np.bincount(position, weights, len(first))
    distance = np.abs(total - np.round(total))
    chosen = np.argsort(-distance, kind="stable")[: np.count_nonzero(distance > ZERO)]
    return zip(np.column_stack(columns)[first[chosen]].tolist(), total[chosen].tolist(), strict=True)


def by_service(relaxation: Relaxation) -> Iterator[Split]:
    for (order,), _ in _fractional_sums(relaxation.visits.weight, relaxation.visits.order):
        yield ServedSplit(order)


def by_priority(relaxation: Relaxation) -> Iterator[Split]:
    """How much priority is served, where all of it comes in steps of one size; and how many orders are."""
    orders, visits = relaxation.instance.orders, relaxation.visits
    thousandths = [round(1000 * order.priority) for order in orders]
    step = math.gcd(*thousandths) or 1
    for factors in ([each // step for each in thousandths], [min(each, 1) for each in thousandths]):
        if max(factors, default=0) > BRANCHING.most_steps:
            continue
        total = float(ints(factors)[visits.order] @ visits.weight)
        if abs(total - round(total)) > BRANCHING.most_steps * ZERO:
            yield CountSplit([VisitTerm(order, each) for order, each in enumerate(factors) if each], math.floor(total))


def by_cluster(clusters: Clusters, relaxation: Relaxation) -> Iterator[Split]:
    """How often routes enter a set of orders that lies apart from the rest."""
    for orders, entries in clusters.fractional(relaxation.legs, relaxation.visits, BRANCHING.most_clusters):
        yield CountSplit(entering(orders), math.floor(entries))


def by_class(relaxation: Relaxation) -> Iterator[Split]:
    visits = relaxation.visits
    served, owners = np.bincount(visits.order, visits.weight), relaxation.moves.resource_class[visits.column]
    for (order, resource_class), total in _fractional_sums(visits.weight, visits.order, owners):
        if served[order] - total > ZERO:
            yield ClassSplit(order, resource_class)


def _time_splits(relaxation: Relaxation, across_shifts: bool, among: Bools | None = None) -> Iterator[Split]:
    visits, shifts = relaxation.visits, relaxation.instance.shifts
    order, time, mass = visits.order, visits.start, np.concatenate([[0.0], np.cumsum(visits.weight)])
    shift_start = ints([shift.start for shift in shifts])[relaxation.moves.shift[visits.column]]
    is_step = (order[1:] == order[:-1]) & (time[1:] != time[:-1]) & ((shift_start[1:] > time[:-1]) == across_shifts)
    later = 1 + np.flatnonzero(is_step if among is None else is_step & among[order[1:]])
    before, after = mass[later] - mass[visits.first[order[later]]], mass[visits.first[order[later] + 1]] - mass[later]
    later = later[np.argsort(-np.minimum(before, after), kind="stable")]
    # Halfway between two starts, neither branch can dodge the split by a minute.
    minute = shift_start[later] if across_shifts else (time[later - 1] + time[later] + 1) // 2
    return map(TimeSplit, order[later].tolist(), minute.tolist())


def by_shift(relaxation: Relaxation) -> Iterator[Split]:
    return _time_splits(relaxation, True)


def by_linked_start(relaxation: Relaxation) -> Iterator[Split]:
    return _time_splits(relaxation, False, relaxation.timed_orders)


def by_start(relaxation: Relaxation) -> Iterator[Split]:
    return _time_splits(relaxation, False)


def by_leg(relaxation: Relaxation) -> Iterator[Split]:
    legs = relaxation.legs
    has_order = np.maximum(legs.tail, legs.head) >= 0
    for (tail, head), _ in _fractional_sums(legs.weight[has_order], legs.tail[has_order], legs.head[has_order]):
        yield LegSplit(tail, head)


def by_parking(relaxation: Relaxation) -> Iterator[Split]:
    """How many resources of a class begin a shift in a yard."""
    moves, anywhere = relaxation.moves, frozenset(range(len(relaxation.yards)))
    for (resource_class, shift, yard), total in _fractional_sums(moves.weight, *moves[:3]):
        yield FlowSplit(resource_class, shift, frozenset([yard]), anywhere, math.floor(total))


def by_moves(relaxation: Relaxation) -> Iterator[Split]:
    moves = relaxation.moves
    for (resource_class, shift, origin, destination), total in _fractional_sums(moves.weight, *moves[:4]):
        yield FlowSplit(resource_class, shift, frozenset([origin]), frozenset([destination]), math.floor(total))


def by_variable(relaxation: Relaxation) -> Iterator[Split]:
    values = relaxation.variables
    fractional = (variable for variable, value in values.items() if ZERO < value < 1 - ZERO)
    return map(VariableSplit, sorted(fractional, key=lambda variable: abs(values[variable] - 0.5)))


def by_mode(relaxation: Relaxation) -> Iterator[Split]:
    visits = relaxation.visits
    served, ways = np.bincount(visits.order, visits.weight), (ints(visits.is_reversed), visits.possession)
    for (order, is_reversed, *way), total in _fractional_sums(
        visits.weight, visits.order, *ways, visits.end - visits.start
    ):
        if served[order] - total > ZERO:
            yield ModeSplit(order, bool(is_reversed), *way)


MAIN_RULES = (by_variable, by_priority, by_service, by_shift, by_leg, by_class, by_linked_start, by_parking)
LAST_RULES = (by_start, by_moves, by_mode)
