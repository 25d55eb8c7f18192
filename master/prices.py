"""A Lagrangian bound, term by term, so that the terms of some classes can give way to an integer problem.

That problem has the orders that only those classes serve, and the orders that they share with others, at their duals.
A row to which no other class can add is dropped, since the problem keeps it by itself. In the other rows, each visit is
charged the least that it could be.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from master.cuts import Cut, LegTerm, MoveTerm, RouteTerm, VisitTerm
from master.problem import Problem
from master.tolerances import ROUNDING
from pricing.arrays import NEVER, NONE, Floats


class Prices(NamedTuple):
    bound: float
    duals: Floats  # By order.
    by_order: Floats  # The terms of the bound.
    by_class: Floats
    rows: tuple[tuple[Cut, float], ...]  # Each with its dual.


class Priced(NamedTuple):
    """In any plan, the classes' routes and own orders lose `share` or more, after what their visits earn."""

    earnings: Floats  # By order: what a visit earns beside its own prize.
    share: float  # Of the bound. If they are proved to lose more, the bound rises by the difference.


def no_prices(problem: Problem, lost_anyway: Floats) -> Prices:
    """`lost_anyway` is by order: the prize of one that cannot be served."""
    bound = (1 - ROUNDING) * math.fsum(lost_anyway.tolist())
    return Prices(bound, lost_anyway, lost_anyway, np.zeros(len(problem.graph_at)), ())


def priced(problem: Problem, prices: Prices, classes: Collection[int], orders: Collection[int]) -> Priced:
    """For these classes, and the `orders` that no others can serve."""
    own, earnings = frozenset(orders), prices.duals.copy()
    earnings[list(own)] = 0.0
    terms = [*prices.by_order[list(own)].tolist(), *prices.by_class[list(classes)].tolist()]
    fleet = problem.graphs.duties.supply.sum(axis=1).tolist()
    steps: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    for cut, dual in prices.rows:
        heads = [term.heads if isinstance(term, LegTerm) else {term.order} for term in cut.visits]
        is_own = [*(bool(each) and each <= own for each in heads), *(term[0] in classes for term in cut.moves)]
        if is_own and all(is_own) and not cut.variables:
            terms.append(dual * cut.limit)
            continue
        for term in cut.visits if not cut.halved else ():
            if isinstance(term, VisitTerm) and term.previous == NONE:
                steps[term.order].append((term.earliest, term.latest, dual * term.coefficient))
        for order, coefficient in _least_coefficients(cut, classes):
            earnings[order] += dual * coefficient
        routes = (term for term in cut.moves if term.resource_class in classes and _order_of(term) == NONE)
        terms += [dual * min(0.0, term.coefficient) * fleet[term.resource_class] for term in routes]
    for order, own_steps in steps.items():
        nodes = problem.nodes_of(order)
        earnings[order] += _most_at_any_minute(own_steps, int(problem.domain.earliest[nodes].min(initial=NEVER)))
    noise = ROUNDING * (len(prices.rows) + 1) * (math.fsum(map(abs, terms)) + float(np.abs(earnings).sum()))
    return Priced(earnings, math.fsum(terms) + noise)


def _most_at_any_minute(steps: list[tuple[int, int, float]], opens: int) -> float:
    """Each step is a first minute, a last one and an amount."""
    minutes = {max(opens, minute) for first, last, _ in steps for minute in (opens, first, last + 1) if minute < NEVER}
    sums = (math.fsum(amount for first, last, amount in steps if first <= minute <= last) for minute in minutes)
    return max(sums, default=0.0)


def _least_coefficients(cut: Cut, classes: Collection[int]) -> Iterator[tuple[int, float]]:
    """The terms below 0 that do not go by a visit's start alone. Halving leaves no less than their sum."""
    for term in cut.visits:
        if isinstance(term, LegTerm):
            yield from ((head, term.coefficient) for head in term.heads if term.coefficient < 0)
        elif term.coefficient < 0 and (cut.halved or not isinstance(term, VisitTerm) or term.previous != NONE):
            yield term.order, term.coefficient
    for move in cut.moves:
        if move.resource_class in classes and _order_of(move) != NONE and move.coefficient < 0:
            yield _order_of(move), move.coefficient


def _order_of(term: MoveTerm | RouteTerm) -> int:
    return term.order if isinstance(term, MoveTerm) else NONE
