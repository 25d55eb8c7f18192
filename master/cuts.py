"""Inequalities over routes, in the only form that pricing can honour."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.arrays import NEVER, NONE, Bools2, bools, floats, group_by, ints, owners
from pricing.terms import MoveTerms, Terms, VisitTerms


class VisitTerm(NamedTuple):
    """Counts each visit to `order` that starts from `earliest` to `latest`, straight after `previous` if given."""

    order: int
    coefficient: float = 1.0
    earliest: int = -NEVER
    latest: int = NEVER
    previous: int = NONE


class MoveTerm(NamedTuple):
    """Counts a route of a class and shift between these yards: once, or for each visit to `order` if given."""

    resource_class: int
    shift: int
    origins: frozenset[int]
    destinations: frozenset[int]
    coefficient: float = 1.0
    order: int = NONE


class Cut(NamedTuple):
    """The terms, added up over all routes of a plan, come to at most `limit`.

    If `halved`, each route counts half its own sum, rounded down. If it also `forgets`, the remainder is dropped at
    every visit to an order that has no term; a term with the coefficient 0 prevents that.
    """

    limit: float
    visits: tuple[VisitTerm, ...] = ()
    moves: tuple[MoveTerm, ...] = ()
    halved: bool = False
    forgets: bool = False


def _masks(sets: Sequence[frozenset[int]], yards: int) -> Bools2:
    distinct = {members: index for index, members in enumerate(dict.fromkeys(sets))}
    table = np.zeros((len(distinct), yards), dtype=np.bool_)
    for members, index in distinct.items():
        table[index, list(members)] = True
    return table[ints([distinct[members] for members in sets])]


def as_terms(cuts: Sequence[Cut], orders: int, graphs: int, shifts: int, yards: int) -> Terms:
    """Index the terms of these cuts, which become rows 0, 1, and so on."""
    rows = np.arange(len(cuts), dtype=np.int64)
    visits = floats([term for cut in cuts for term in cut.visits]).reshape(-1, len(VisitTerm._fields))
    first, by_order = group_by(ints(visits[:, 0]), orders)
    row, visits = np.repeat(rows, [len(cut.visits) for cut in cuts])[by_order], visits[by_order]
    visit_terms = VisitTerms(
        first, row, ints(visits[:, 2]), ints(visits[:, 3]), ints(visits[:, 4]), floats(visits[:, 1])
    )
    moves = [term for cut in cuts for term in cut.moves]
    first, by_graph = group_by(ints([term.resource_class * shifts + term.shift for term in moves]), graphs)
    move_terms = MoveTerms(
        first,
        np.repeat(rows, [len(cut.moves) for cut in cuts])[by_graph],
        ints([term.order for term in moves])[by_graph],
        floats([term.coefficient for term in moves])[by_graph],
        _masks([term.origins for term in moves], yards)[by_graph],
        _masks([term.destinations for term in moves], yards)[by_graph],
    )
    return Terms(visit_terms, move_terms, bools([cut.halved for cut in cuts]), bools([cut.forgets for cut in cuts]))


def stack(upper: Terms, lower: Terms) -> Terms:
    """The rows of `upper`, then those of `lower`."""

    def merge(one: VisitTerms | MoveTerms, other: VisitTerms | MoveTerms) -> list[np.ndarray]:
        other = other._replace(row=other.row + len(upper.halved))
        first, order = group_by(np.concatenate([owners(one.first), owners(other.first)]), len(one.first) - 1)
        return [first, *(np.concatenate(pair)[order] for pair in zip(one[1:], other[1:], strict=True))]

    return Terms(
        VisitTerms(*merge(upper.visits, lower.visits)),
        MoveTerms(*merge(upper.moves, lower.moves)),
        np.concatenate([upper.halved, lower.halved]),
        np.concatenate([upper.forgets, lower.forgets]),
    )
