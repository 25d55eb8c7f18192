"""The labeling algorithm alone, on a small graph."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from attrs import frozen

from bnp.errors import InputError
from bnp.model.fields import field, many, optional, real, record, whole
from bnp.search.loading import load_kernels
from master.cuts import as_terms
from pricing.arrays import NEVER, NONE, bools, ints, zero_ints
from pricing.graphs import Duties, Nodes, Travel, connect
from pricing.neighbourhoods import MOST_NEIGHBOURS, complete
from pricing.pricer import Pricer
from pricing.subproblem import PricingInput
from pricing.tightening import tighten

_MEMORY_BYTES = 4e9


@frozen
class Stop:
    """A node of a graph for `cheapest_path`.

    Attributes:
        earliest: Arriving sooner means waiting.
        latest: The last minute at which it may be visited.
        cost: Of a visit. A prize is a negative cost.
        load: What a visit adds to the path's load.
    """

    earliest: int = field(whole())
    latest: int = field(whole())
    cost: float = field(real(), 0.0)
    load: int = field(whole(0), 0)


@frozen
class Leg:
    """An arc of a graph for `cheapest_path`.

    Attributes:
        tail: Where it starts, as a position in the list of stops.
        head: Where it ends.
        minutes: With the work at its tail.
        cost: Of taking it.
    """

    tail: int = field(whole(0))
    head: int = field(whole(0))
    minutes: int = field(whole(0))
    cost: float = field(real(), 0.0)


class Path(NamedTuple):
    """What `cheapest_path` finds.

    Attributes:
        cost: Of its stops and legs.
        stops: Those between the first and the last, by position.
        times: When each is visited.
    """

    cost: float
    stops: tuple[int, ...]
    times: tuple[int, ...]


def cheapest_path(stops: Iterable[Stop], legs: Iterable[Leg], *, capacity: int | None = None) -> Path | None:
    """The cheapest path from the first stop to the last that visits none twice, or None if there is no path.

    Of equally cheap paths, it is one that ends first.

    Args:
        stops: At most 66.
        legs: At most one from each stop to each other.
        capacity: The most load of a path.
    """
    nodes, arcs = many(record(Stop), at_least=2)(stops, "stops"), many(record(Leg))(legs, "legs")
    capacity, size = optional(whole(0))(capacity, "capacity"), len(nodes)
    if size - 2 > MOST_NEIGHBOURS:
        raise InputError(f"there may be at most {MOST_NEIGHBOURS} stops between the first and the last, not {size - 2}")
    step, cost = np.full((size, size), NEVER), np.zeros((size, size))
    for leg in arcs:
        if max(leg.tail, leg.head) >= size or step[leg.tail, leg.head] != NEVER:
            raise InputError(f"{leg!r} names a stop that does not exist, or repeats another leg's ends")
        step[leg.tail, leg.head], cost[leg.tail, leg.head] = leg.minutes, leg.cost + nodes[leg.head].cost
    load_kernels()
    earliest, latest, load = ints([(stop.earliest, stop.latest, stop.load) for stop in nodes]).T.copy()
    spare = NEVER if capacity is None else capacity - int(load[0] + load[-1])
    load[[0, -1]], each, zeros, zero = 0, ints(range(size)), zero_ints(size), zero_ints(1)
    duties = Duties(1, ints([0, 1]), ints([[1]]), zero, zero, ints([spare]), ints([0, size]))
    by_node = zeros, ints([NONE, *range(size - 2), NONE]), each, zeros, load, zeros, np.zeros(size), zeros, zeros + 1
    travel = Travel(
        each, each, np.zeros(size), zeros, zeros, cost, step[None], zero, np.ones(1), np.zeros(1), bools([[True]])
    )
    graphs, domain = connect(
        duties,
        Nodes(size - 2, *by_node, zero - NEVER, zero + NEVER, zeros, zeros + NONE),
        travel,
        earliest,
        latest,
        int,
    )
    tighten(graphs, domain)
    given = PricingInput(graphs, domain, complete(graphs, domain), as_terms([], size - 2, zero[None], 1), np.zeros(0))
    pricer, path = Pricer(graphs, zero, memory_bytes=_MEMORY_BYTES), None
    while spare >= 0:
        routes, potentials, _ = pricer.price(given, np.zeros((1, 1)), np.full((1, 1), math.inf))
        total = nodes[0].cost + float(potentials.arrival[0, 0])
        if not len(routes.graph) or (path is not None and total > path.cost):
            break
        best = routes.take(ints([len(routes.graph) - 1]))
        path = Path(total, tuple(graphs.arcs.head[best.arc[:-1]].tolist()), tuple(best.time[:-1].tolist()))
        domain.latest[-1] = (nodes[0].earliest, *path.times)[-1] + graphs.arcs.step[best.arc[-1]] - 1
    return path
