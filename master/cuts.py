"""Inequalities over routes, in the only form that pricing can honour."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pricing.arrays import (
    NEVER,
    NONE,
    Bools,
    Bools2,
    Ints,
    Ints2,
    bools,
    first_from_sizes,
    floats,
    group_by,
    ints,
    owners,
)
from pricing.terms import LegTerms, MoveTerms, Terms, VisitTerms


class VisitTerm(NamedTuple):
    """Counts visits to an order.

    Attributes:
        order: Its position in the instance.
        coefficient: What each visit that counts adds to the row.
        earliest: Only a visit that starts at this minute or later counts.
        latest: Only a visit that starts at this minute or earlier counts.
        previous: If given, only a visit straight after this order counts. It does not go together with times.
    """

    order: int
    coefficient: float = 1.0
    earliest: int = -NEVER
    latest: int = NEVER
    previous: int = NONE


class EndTerm(NamedTuple):
    """Counts visits to an order by when they end, which may depend on who serves it.

    Attributes:
        order: Its position in the instance.
        coefficient: What each visit that counts adds to the row.
        earliest: Only a visit that ends at this minute or later counts.
        latest: Only a visit that ends at this minute or earlier counts.
    """

    order: int
    coefficient: float = 1.0
    earliest: int = -NEVER
    latest: int = NEVER


class LegTerm(NamedTuple):
    """Counts the legs from any of some orders straight to any of some others. It cannot stand in a rank-1 cut.

    Attributes:
        tails: Orders, by position.
        heads: Likewise. The two sets may be the same.
        coefficient: What each leg that counts adds to the row.
    """

    tails: frozenset[int]
    heads: frozenset[int]
    coefficient: float = 1.0


class ModeTerm(NamedTuple):
    """Counts visits to an order by how it is served.

    Attributes:
        order: Its position in the instance.
        coefficient: What each visit that counts adds to the row.
        is_reversed: If given, only a visit that works its stretch in this direction counts.
        possession: If given, only a visit in the possession at this position counts.
    """

    order: int
    coefficient: float = 1.0
    is_reversed: bool | None = None
    possession: int = NONE


Term: TypeAlias = VisitTerm | EndTerm | LegTerm | ModeTerm


class MoveTerm(NamedTuple):
    """Counts routes by their yards. Staying put is a route from a yard to itself.

    Attributes:
        resource_class: A position in `Relaxation.resource_classes`.
        shift: A position in the instance's shifts, from 0.
        origins: The route starts in one of these yards, which are positions in the instance's yards.
        destinations: It ends in one of these.
        coefficient: What each route that counts adds to the row.
        order: If given, the route counts once for each visit to this order, and so not at all without one.
    """

    resource_class: int
    shift: int
    origins: frozenset[int]
    destinations: frozenset[int]
    coefficient: float = 1.0
    order: int = NONE


class RouteTerm(NamedTuple):
    """Counts the routes of a class in a shift, empty moves too, but not staying put. It cannot stand in a rank-1 cut.

    Attributes:
        resource_class: A position in `Relaxation.resource_classes`.
        shift: A position in the instance's shifts, from 0.
        coefficient: What each route adds to the row.
    """

    resource_class: int
    shift: int
    coefficient: float = 1.0


class Variable(NamedTuple):
    """A choice of yes or no that is no route, such as whether a possession is used.

    Attributes:
        name: No other variable has it.
        cost: What the objective loses by a yes: 0 or more.
    """

    name: str
    cost: float = 0.0


class VariableTerm(NamedTuple):
    """Counts a variable. It cannot stand in a rank-1 cut.

    Attributes:
        variable: One that a constraint has brought.
        coefficient: What a yes adds to the row.
    """

    variable: Variable
    coefficient: float = 1.0


class Cut(NamedTuple):
    """A row of the master: its terms, added up over all routes of a plan, come to at most `limit`.

    Attributes:
        limit: The right-hand side.
        visits: Terms over visits and legs.
        moves: Terms over the yards of routes.
        halved: A rank-1 cut: each route counts half its own sum, rounded down. Coefficients must be integers.
        forgets: Limited memory, for a rank-1 cut of visit terms: a route's remainder is dropped at every visit to an
            order that has no term. A term with the coefficient 0 prevents that.
        variables: Terms over variables.
    """

    limit: float
    visits: tuple[Term, ...] = ()
    moves: tuple[MoveTerm | RouteTerm, ...] = ()
    halved: bool = False
    forgets: bool = False
    variables: tuple[VariableTerm, ...] = ()


def _masks(sets: Sequence[frozenset[int]], size: int) -> Bools2:
    distinct = {members: index for index, members in enumerate(dict.fromkeys(sets))}
    table = np.zeros((len(distinct), size), dtype=np.bool_)
    for members, index in distinct.items():
        table[index, list(members)] = True
    return table[ints([distinct[members] for members in sets])]


def _bits(sets: Sequence[frozenset[int]], size: int) -> Ints:
    return np.packbits(_masks(sets, (size + 63) // 64 * 64), axis=1, bitorder="little").view("<i8")


def spelled_out(cut: Cut) -> Cut:
    """The same row, with a `VisitTerm` for each leg of a `LegTerm`."""
    visits: list[Term] = []
    for term in cut.visits:
        legs = itertools.product(term.tails, term.heads) if isinstance(term, LegTerm) else None
        visits += [term] if legs is None else [VisitTerm(head, term.coefficient, previous=tail) for tail, head in legs]
    return cut._replace(visits=tuple(visits))


def _indexed(keys: Any, count: int, *columns: Any) -> list[Any]:
    """`first`, and the columns sorted by their keys."""
    first, order = group_by(keys, count)
    return [first, *(column[order] for column in columns)]


def as_terms(cuts: Sequence[Cut], orders: int, graph_at: Ints2, yards: int) -> Terms:
    """Index the terms of these cuts, which become rows 0, 1, and so on. `graph_at` is by class and shift."""
    rows = np.arange(len(cuts), dtype=np.int64)
    visits, legs = [], []
    for row, cut in enumerate(cuts):
        for term in cut.visits:
            if isinstance(term, LegTerm):
                legs.append((row, term))
            elif isinstance(term, EndTerm):
                visits.append((row, *term, True, NONE, NONE))
            elif isinstance(term, ModeTerm):
                direction = NONE if term.is_reversed is None else term.is_reversed
                visits.append((row, *term[:2], -NEVER, NEVER, False, direction, term.possession))
            elif term.previous == NONE:
                visits.append((row, *term[:-1], False, NONE, NONE))
            else:
                legs.append((row, LegTerm(frozenset([term.previous]), frozenset([term.order]), term.coefficient)))
    table = floats(visits).reshape(-1, 8).T
    row_of_visit, order, _, earliest, latest, at_end, *mode = table.astype(np.int64)
    tails = [len(term.tails) for _, term in legs]
    by_leg = (
        ints([row for row, _ in legs]),
        floats([term.coefficient for _, term in legs]),
        _bits([term.heads for _, term in legs], orders),
    )
    given, anywhere = [term for cut in cuts for term in cut.moves], frozenset(range(yards))
    moves = [
        MoveTerm(*term[:2], anywhere, anywhere, term[2]) if isinstance(term, RouteTerm) else term for term in given
    ]
    by_move = (
        np.repeat(rows, [len(cut.moves) for cut in cuts]),
        ints([term.order for term in moves]),
        floats([term.coefficient for term in moves]),
        _masks([term.origins for term in moves], yards),
        _masks([term.destinations for term in moves], yards),
        bools([isinstance(term, RouteTerm) for term in given]),
    )
    graph = graph_at[ints([term.resource_class for term in moves]), ints([term.shift for term in moves])]
    return Terms(
        VisitTerms(*_indexed(order, orders, row_of_visit, earliest, latest, at_end == 1, table[2], *mode)),
        LegTerms(
            *_indexed(
                ints([tail for _, term in legs for tail in term.tails]),
                orders,
                *(np.repeat(each, tails, axis=0) for each in by_leg),
            )
        ),
        MoveTerms(*_indexed(graph, graph_at.size, *by_move)),
        bools([cut.halved for cut in cuts]),
        bools([cut.forgets for cut in cuts]),
    )


def only_in(terms: Terms, rows: Bools) -> Terms:
    """Without the terms of the other rows."""

    def kept(table: Any) -> Any:
        is_kept = rows[table.row]
        return table._make([first_from_sizes(is_kept)[table.first], *(column[is_kept] for column in table[1:])])

    return terms._replace(visits=kept(terms.visits), legs=kept(terms.legs), moves=kept(terms.moves))


def stack(upper: Terms, lower: Terms) -> Terms:
    """The rows of `upper`, then those of `lower`."""

    def merge(one: Any, other: Any) -> Any:
        if not len(other.row):
            return one
        other = other._replace(row=other.row + len(upper.is_rank1))
        columns = (np.concatenate(pair) for pair in zip(one[1:], other[1:], strict=True))
        return one._make(
            _indexed(np.concatenate([owners(one.first), owners(other.first)]), len(one.first) - 1, *columns)
        )

    by_row = (np.concatenate(pair) for pair in zip(upper[-2:], lower[-2:], strict=True))
    return Terms(*map(merge, upper[:-2], lower[:-2]), *by_row)
