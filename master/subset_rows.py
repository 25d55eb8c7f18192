"""Subset-row cuts: of any three orders, at most one route can serve two.

Each cut remembers only the orders that the present solution visits between two of its three, which keeps it as
violated and costs pricing far less.

Source: the limited-memory rank-1 cuts that Sadykov, Uchoa and Pessoa (2021) price.
"""

from typing import NamedTuple

import numpy as np

from master.cuts import Cut, VisitTerm
from master.support import Legs, Visits
from master.tolerances import RANK1_VIOLATION, ZERO
from pricing.arrays import Floats, Ints, Ints2, empty_ints, zero_ints
from pricing.compiling import kernel


class SubsetRowParameters(NamedTuple):
    cuts_per_order: int = 4  # In one round.
    most_candidates: int = 50_000


SUBSET_ROWS = SubsetRowParameters()


def separate_subset_rows(legs: Legs, visits: Visits, most: int) -> list[Cut]:
    orders, weight = len(visits.first) - 1, legs.weight[legs.first[:-1]]
    triples, violation = empty_ints(SUBSET_ROWS.most_candidates, 3), np.empty(SUBSET_ROWS.most_candidates)
    scratch = np.zeros(orders), zero_ints(len(weight))
    count = _find_violated(legs, visits, np.where(weight < 1 - ZERO, weight, 0.0), *scratch, triples, violation)
    stops, first = legs.head.tolist(), legs.first.tolist()
    routes_at, first_visit = visits.column.tolist(), visits.first.tolist()
    cuts: list[Cut] = []
    uses = [0] * orders
    for triple in triples[np.argsort(-violation[:count], kind="stable")].tolist():
        if len(cuts) == most:
            break
        if any(uses[order] >= SUBSET_ROWS.cuts_per_order for order in triple):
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
    legs: Legs, visits: Visits, weight: Floats, shared: Floats, hits: Ints, triples: Ints2, violation: Floats
) -> int:
    """Try each order with each two later ones that share a route with it."""
    count, orders = 0, len(shared)
    for one in range(orders):
        for visit in range(visits.first[one], visits.first[one + 1]):
            route = visits.column[visit]
            hits[route] += 1
            for entry in range(legs.first[route], legs.first[route + 1] - 1):
                shared[legs.head[entry]] += weight[route]
        for two in range(one + 1, orders):
            if shared[two] == 0:
                continue
            pair_total = 0.0
            for visit in range(visits.first[two], visits.first[two + 1]):
                route = visits.column[visit]
                pair_total += weight[route] * (hits[route] & 1)
                hits[route] += 1
            for three in range(two + 1, orders):
                if shared[three] == 0:
                    continue
                total = pair_total
                for visit in range(visits.first[three], visits.first[three + 1]):
                    route = visits.column[visit]
                    total += weight[route] * (hits[route] & 1)
                    hits[route] += 1
                for visit in range(visits.first[three], visits.first[three + 1]):
                    hits[visits.column[visit]] -= 1
                if total > 1 + RANK1_VIOLATION and count < len(violation):
                    triples[count, 0], triples[count, 1], triples[count, 2] = one, two, three
                    violation[count] = total - 1
                    count += 1
            for visit in range(visits.first[two], visits.first[two + 1]):
                hits[visits.column[visit]] -= 1
        for visit in range(visits.first[one], visits.first[one + 1]):
            route = visits.column[visit]
            hits[route] = 0
            for entry in range(legs.first[route], legs.first[route + 1] - 1):
                shared[legs.head[entry]] = 0.0
    return count
