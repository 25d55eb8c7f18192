"""Subset-row cuts: of any three orders, at most one route can serve two.

Each cut remembers only the orders that the present solution visits between two of its three, which keeps it as
violated and costs pricing far less.
"""

import numpy as np

from master import tolerances
from master.cuts import Cut, VisitTerm
from master.problem import Problem
from master.support import Support
from pricing.arrays import Floats, Ints, Ints2
from pricing.compiling import kernel

_CUTS_PER_ORDER = 4
_LEAST_VIOLATION = 0.05
_MOST_CANDIDATES = 50_000


def separate_subset_rows(problem: Problem, support: Support, most: int) -> list[Cut]:
    orders = len(problem.prize)
    is_fraction = support.weight < 1 - tolerances.ZERO
    path = problem.graphs.order[problem.graphs.head[support.routes.arc]]
    triples, violation = np.empty((_MOST_CANDIDATES, 3), dtype=np.int64), np.empty(_MOST_CANDIDATES)
    scratch = np.zeros(orders), np.zeros(len(support.weight), dtype=np.int64)
    count = _find_violated(support, path, np.where(is_fraction, support.weight, 0.0), *scratch, triples, violation)
    stops, first = path.tolist(), support.routes.first.tolist()
    routes_at, first_visit = support.visit_route.tolist(), support.first_visit.tolist()
    cuts: list[Cut] = []
    uses = [0] * orders
    for triple in triples[np.argsort(-violation[:count], kind="stable")].tolist():
        if len(cuts) == most:
            break
        if any(uses[order] >= _CUTS_PER_ORDER for order in triple):
            continue
        memory: set[int] = set()
        for route in {route for order in triple for route in routes_at[first_visit[order] : first_visit[order + 1]]}:
            hits = [entry for entry in range(first[route], first[route + 1]) if stops[entry] in triple]
            for one, other in zip(hits[::2], hits[1::2], strict=False):
                memory.update(stops[one:other])
        for order in triple:
            uses[order] += 1
        terms = tuple(VisitTerm(order, float(order in triple)) for order in sorted(memory.union(triple)))
        cuts.append(Cut(1, terms, halved=True, forgets=True))
    return cuts


@kernel
def _find_violated(
    support: Support, path: Ints, weight: Floats, shared: Floats, hits: Ints, triples: Ints2, violation: Floats
) -> int:
    """Try each order with each two later ones that share a route with it."""
    count, orders, routes = 0, len(shared), support.routes
    for one in range(orders):
        for visit in range(support.first_visit[one], support.first_visit[one + 1]):
            route = support.visit_route[visit]
            hits[route] += 1
            for entry in range(routes.first[route], routes.first[route + 1] - 1):
                shared[path[entry]] += weight[route]
        for two in range(one + 1, orders):
            if shared[two] == 0:
                continue
            pair_total = 0.0
            for visit in range(support.first_visit[two], support.first_visit[two + 1]):
                route = support.visit_route[visit]
                pair_total += weight[route] * (hits[route] & 1)
                hits[route] += 1
            for three in range(two + 1, orders):
                if shared[three] == 0:
                    continue
                total = pair_total
                for visit in range(support.first_visit[three], support.first_visit[three + 1]):
                    route = support.visit_route[visit]
                    total += weight[route] * (hits[route] & 1)
                    hits[route] += 1
                for visit in range(support.first_visit[three], support.first_visit[three + 1]):
                    hits[support.visit_route[visit]] -= 1
                if total > 1 + _LEAST_VIOLATION and count < len(violation):
                    triples[count, 0], triples[count, 1], triples[count, 2] = one, two, three
                    violation[count] = total - 1
                    count += 1
            for visit in range(support.first_visit[two], support.first_visit[two + 1]):
                hits[support.visit_route[visit]] -= 1
        for visit in range(support.first_visit[one], support.first_visit[one + 1]):
            route = support.visit_route[visit]
            hits[route] = 0
            for entry in range(routes.first[route], routes.first[route + 1] - 1):
                shared[path[entry]] = 0.0
    return count
