"""The built-in heuristics, which make columns and plans from a relaxation."""

import functools
from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np

from bnp.model.plan import Route
from bnp.search.columns import Column, as_routes
from bnp.search.context import Context
from bnp.search.protocols import HeuristicPricer
from bnp.search.relaxation import Relaxation
from bnp.search.schedule import from_support, to_plan
from bnp.search.separators import link_rows
from bnp.search.splits import LegSplit, TimeSplit
from master.lp import LpFailure
from master.restricted import Restrictions
from master.tolerances import ZERO
from pricing.arrays import Floats, Ints, owners
from pricing.pricer import Depth
from pricing.routes import Routes

_FIXED_PER_STEP = 0.15  # Of the fractional choices.
_MOST_STEPS = 60
_LINK_ROUNDS = 2


def heuristic_pricers(
    context: Context, first: Iterable[HeuristicPricer], relaxation: Callable[[], Relaxation]
) -> list[Callable[[], Routes]]:
    """These pricers and then the built-in ones, as column generation calls them."""

    def ask(pricer: HeuristicPricer) -> Routes:
        return as_routes(context.finder, pricer(relaxation()))

    built_in = [functools.partial(labeling, depth) for depth in context.tactics.heuristic_depths]
    return [functools.partial(ask, pricer) for pricer in (*first, *built_in)]


def labeling(depth: Depth, relaxation: Relaxation) -> Iterable[Column]:
    context = relaxation._context
    is_worthwhile = context.generation.exact_labels >= context.tactics.heuristics_above
    return relaxation.label(arcs_per_order=depth.arcs_per_node, loose=depth.loose) if is_worthwhile else ()


def rounding(relaxation: Relaxation) -> list[Route] | None:
    """Follow the heaviest routes, drop what clashes, and let the local search fill the holes."""
    context = relaxation._context
    sketch = from_support(context.encoding, context.problem, relaxation._support)
    better = context.planner.mend(sketch, len(context.problem.prize) // (4 if relaxation.depth == 0 else 20))
    return better and to_plan(context.encoding, better)


def diving(relaxation: Relaxation) -> list[Route] | None:
    """Commit to the most nearly whole choices, price again, and so on down; round what is left."""
    context, depth = relaxation._context, relaxation.depth
    master, own = context.master, context.master.restrictions

    def label() -> Routes:
        return as_routes(context.finder, Relaxation(context, depth, 0.0).label(arcs_per_order=16))

    with suppress(LpFailure):  # It ends the dive, and not the node.
        for _ in range(_MOST_STEPS):
            committed = _commit(relaxation, master.restrictions)
            if committed is None:
                break
            context.enter(committed)
            for _ in range(_LINK_ROUNDS):
                context.converge([label], None)
                relaxation = Relaxation(context, depth, 0.0)
                if not master.add_cuts(link_rows(relaxation)):
                    break
            if master.value >= context.incumbent.cutoff:
                break
    master.restrict(own)
    return rounding(relaxation)


def _heaviest(keys: Ints, weights: Floats) -> list[int]:
    distinct, position = np.unique(keys, return_inverse=True)
    mass = np.bincount(position, weights, len(distinct))
    fractional = np.flatnonzero(mass < 1 - ZERO)
    chosen = fractional[np.argsort(-mass[fractional], kind="stable")][: 1 + int(_FIXED_PER_STEP * len(fractional))]
    # Choices of more than a half cannot exclude each other.
    return [int(distinct[index]) for rank, index in enumerate(chosen) if rank == 0 or mass[index] > 0.5 + ZERO]


def _commit(relaxation: Relaxation, restrictions: Restrictions) -> Restrictions | None:
    """First the shifts of orders, then the legs into them."""
    support, problem = relaxation._support, relaxation._problem
    shifts, yards, orders = problem.graphs.shifts, problem.graphs.yards, len(problem.prize)
    visit_shift = support.routes.graph[support.visit_route] % shifts
    chosen = _heaviest(owners(support.first_visit) * shifts + visit_shift, support.weight[support.visit_route])
    starts = [*problem.shift_start.tolist(), int(problem.domain.latest.max(initial=0)) + 1]
    for order, shift in (divmod(key, shifts) for key in chosen):
        restrictions = TimeSplit(order, starts[shift + 1])._half(problem, restrictions, True)
        restrictions = TimeSplit(order, starts[shift])._half(problem, restrictions, False)
    if not chosen:
        tail, head = (ends[support.routes.arc] for ends in problem.arc_ends)
        weight = support.weight[owners(support.routes.first)]
        chosen = _heaviest(((tail + yards) * orders + head)[head >= 0], weight[head >= 0])
        for key in chosen:
            restrictions = LegSplit(key // orders - yards, key % orders)._half(problem, restrictions, True)
    return restrictions if chosen else None
