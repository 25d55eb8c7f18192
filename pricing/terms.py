"""The master's rows in the form that pricing can honour: sums of terms over a route's visits and its two yards.

A route's coefficient in a row is the sum of the terms that it meets. A halved row takes half that sum, rounded
down; if it also forgets, the remainder is dropped at each order that has no term in the row.
"""

from typing import NamedTuple

from pricing.arrays import Bools, Bools2, Floats, Ints


class VisitTerms(NamedTuple):
    """By order: a visit that starts from `earliest` to `latest`, straight after `previous` unless that is NONE."""

    first: Ints
    row: Ints
    earliest: Ints
    latest: Ints
    previous: Ints
    coefficient: Floats


class MoveTerms(NamedTuple):
    """By graph: a route from one of `origins` to one of `destinations`; once, or for each visit to `order`."""

    first: Ints
    row: Ints
    order: Ints
    coefficient: Floats
    origins: Bools2
    destinations: Bools2


class Terms(NamedTuple):
    visits: VisitTerms
    moves: MoveTerms
    halved: Bools
    forgets: Bools
