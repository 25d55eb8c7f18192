"""Subset-row cuts: of three orders, at most one route can serve two; and five orders hold at most two such pairs.

A cut may remember only the orders that the present solution visits between two of its own. That keeps it as violated,
and costs pricing far less.

Source: the limited-memory rank-1 cuts that Sadykov, Uchoa and Pessoa (2021) price.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from master.cuts import Cut, VisitTerm
from master.support import Legs, Visits
from master.tolerances import RANK1_VIOLATION, ZERO
from pricing.arrays import Floats, Ints, Ints2, empty_ints, ints, take_ragged, zero_ints
from pricing.compiling import kernel


class SubsetRowParameters(NamedTuple):
    cuts_per_order: tuple[int, int] = 4, 6  # In one round: on three orders, and with those on five.
    most_candidates: int = 50_000
    promising: float = 0.85  # Three orders whose row comes to more are tried with each two others,
    most_promising: int = 200  # if they are among so many of the best, and if three alone give few cuts.


SUBSET_ROWS = SubsetRowParameters()


def separate_subset_rows(legs: Legs, visits: Visits, most: int, known: Iterable[Cut] | None) -> list[Cut]:
    """A cut keeps the memory of a `known` one on the same orders. Without those, its memory has no limit."""
    orders, weight = len(visits.first) - 1, legs.weight[legs.first[:-1]]
    triples, total = empty_ints(SUBSET_ROWS.most_candidates, 3), np.empty(SUBSET_ROWS.most_candidates)
    weight, scratch = np.where(weight < 1 - ZERO, weight, 0.0), (np.zeros(orders), zero_ints(len(weight)))
    count = _find_triples(legs, visits, weight, *scratch, SUBSET_ROWS.promising, triples, total)
    best = np.argsort(-total[:count], kind="stable")
    chosen = _spread(triples[best[total[best] > 1 + RANK1_VIOLATION]].tolist(), [], most, SUBSET_ROWS.cuts_per_order[0])
    if len(chosen) < most:
        fives = dict(_grown_to_five(visits, weight, triples[best[: SUBSET_ROWS.most_promising]]))
        chosen = _spread(
            sorted(fives, key=fives.__getitem__, reverse=True), chosen, most, SUBSET_ROWS.cuts_per_order[1]
        )
    if known is None:
        return [Cut(len(members) // 2, tuple(map(VisitTerm, members)), halved=True) for members in chosen]
    memories: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for cut in known:
        terms = [term for term in cut.visits if isinstance(term, VisitTerm)]
        memories[tuple(term.order for term in terms if term.coefficient)].update(term.order for term in terms)
    return [_with_memory(members, legs, visits, memories[tuple(members)]) for members in chosen]


def _spread(candidates: Iterable[Iterable[int]], chosen: list[list[int]], most: int, per_order: int) -> list[list[int]]:
    """Add the first candidates whose orders are not in too many cuts already."""
    uses = Counter(order for members in chosen for order in members)
    for members in map(list, candidates):
        if len(chosen) == most:
            break
        if all(uses[order] < per_order for order in members):
            uses.update(members)
            chosen.append(members)
    return chosen


def _grown_to_five(visits: Visits, weight: Floats, triples: Ints2) -> Iterator[tuple[tuple[int, ...], float]]:
    """Each triple with the two orders that add most to its row, and by how much that is broken."""
    serves = np.zeros((len(weight), len(visits.first) - 1))
    serves[visits.column, visits.order] = weight[visits.column] > 0
    for triple in triples:
        hits = serves[:, triple].sum(axis=1)
        odd = weight * (hits % 2)
        alone = odd @ serves  # A further order pairs up with the odd one of a route; two more pair up in an even route.
        alone[triple] = 0
        near = np.flatnonzero(alone)
        if len(near) > 1:
            together = (serves[:, near].T * (weight - 2 * odd)) @ serves[:, near]
            gain = np.triu(alone[near][:, None] + alone[near] + together, 1)
            if (violation := weight @ (hits // 2) + gain.max() - 2) > RANK1_VIOLATION:
                pair = near[list(divmod(int(gain.argmax()), len(near)))]
                yield tuple(sorted([*triple.tolist(), *pair.tolist()])), violation


def _with_memory(members: list[int], legs: Legs, visits: Visits, earlier: set[int]) -> Cut:
    memory = earlier.union(members)
    for route in np.unique(visits.column[take_ragged(visits.first, ints(members))[1]]).tolist():
        stops = legs.head[legs.first[route] : legs.first[route + 1]].tolist()
        hits = [place for place, order in enumerate(stops) if order in members]
        for one, other in zip(hits[::2], hits[1::2], strict=False):
            memory.update(stops[one:other])
    terms = tuple(VisitTerm(order, float(order in members)) for order in sorted(memory))
    return Cut(len(members) // 2, terms, halved=True, forgets=True)


@kernel
def _find_triples(
    legs: Legs, visits: Visits, weight: Floats, shared: Floats, hits: Ints, least: float, triples: Ints2, totals: Floats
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
                if total > least and count < len(totals):
                    triples[count, 0], triples[count, 1], triples[count, 2] = one, two, three
                    totals[count] = total
                    count += 1
            for visit in range(visits.first[two], visits.first[two + 1]):
                hits[visits.column[visit]] -= 1
        for visit in range(visits.first[one], visits.first[one + 1]):
            route = visits.column[visit]
            hits[route] = 0
            for entry in range(legs.first[route], legs.first[route + 1] - 1):
                shared[legs.head[entry]] = 0.0
    return count
