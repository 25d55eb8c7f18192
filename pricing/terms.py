"""The master's rows in the form that pricing can honour: sums of terms over a route's visits, legs and yards.

A route's coefficient in a row is the sum of the terms that it meets. In a rank-1 cut it is half that sum, rounded
down. With limited memory, the remainder is dropped at each order that has no term in the row.
"""

from typing import NamedTuple

from pricing.arrays import NONE, Bools, Bools2, Floats, Ints, Ints2
from pricing.compiling import inlined
from pricing.graphs import Nodes


class VisitTerms(NamedTuple):
    """By order: a visit that starts, or else ends, from `earliest` to `latest`."""

    first: Ints
    row: Ints
    earliest: Ints
    latest: Ints
    at_end: Bools
    coefficient: Floats
    direction: Ints  # Unless these are NONE, the visit must have them.
    possession: Ints


@inlined
def applies_at(visits: VisitTerms, term: int, nodes: Nodes, node: int) -> bool:
    direction, possession = visits.direction[term], visits.possession[term]
    has_direction = (direction == NONE) | (direction == nodes.direction[node])
    return bool(has_direction & ((possession == NONE) | (possession == nodes.possession[node])))


class LegTerms(NamedTuple):
    """By order: a leg straight from there to one of the orders `heads`."""

    first: Ints
    row: Ints
    coefficient: Floats
    heads: Ints2  # As bits.


class MoveTerms(NamedTuple):
    """By graph: a route from one of `origins` to one of `destinations`; once, or for each visit to `order`."""

    first: Ints
    row: Ints
    order: Ints
    coefficient: Floats
    origins: Bools2
    destinations: Bools2
    skips_stays: Bools  # Staying put does not count. Such a term is in no rank-1 cut.


class Terms(NamedTuple):
    visits: VisitTerms
    legs: LegTerms
    moves: MoveTerms
    is_rank1: Bools  # By row.
    has_limited_memory: Bools
