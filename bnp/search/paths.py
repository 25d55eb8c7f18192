"""The labeling algorithm alone, on a small graph."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from attrs import frozen

from bnp.errors import InputError
from bnp.model.fields import field, many, optional, real, record, whole
from bnp.search.warming import load_kernels
from master.cuts import as_terms
from pricing.arrays import NEVER, NONE, bools, ints
from pricing.graphs import Orders, connect, join
from pricing.neighbourhoods import MOST_NEIGHBOURS, complete
from pricing.pricer import Pricer
from pricing.stage import Question
from pricing.tightening import tighten

_MEMORY_BYTES = 4e9


@frozen
class Stop:
    """A node to visit from `earliest` to `latest`; arriving sooner means waiting. A prize is a negative cost."""

    earliest: int = field(whole())
    latest: int = field(whole())
    cost: float = field(real(), 0.0)
    load: int = field(whole(0), 0)


@frozen
class Leg:
    """An arc between two positions in the list of stops; `minutes` includes the work at its tail."""

    tail: int = field(whole(0))
    head: int = field(whole(0))
    minutes: int = field(whole(0))
    cost: float = field(real(), 0.0)


class Path(NamedTuple):
    """The stops between the first and the last, and when each is visited."""

    cost: float
    stops: tuple[int, ...]
    times: tuple[int, ...]


def cheapest_path(stops: Iterable[Stop], legs: Iterable[Leg], *, capacity: int | None = None) -> Path | None:
    """The cheapest path from the first stop to the last that visits none twice, or None if there is no path."""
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
    graph = connect(ints([NONE, *range(size - 2), NONE]), ints(range(size)), earliest, latest, step, cost, 1)
    spare = NEVER if capacity is None else capacity - int(load[0] + load[-1])
    graphs, domain = join([graph], ints([[1]]), ints([spare]), 1)
    tighten(graphs, domain)
    orders = Orders(earliest[1:-1], load[1:-1], ints([0] * (size - 1)), ints([]), ints([]), 0.0)
    near = complete(graphs, domain)
    question = Question(orders, graphs, domain, near, as_terms([], size - 2, 1, 1, 1), np.zeros(0))
    pricer = Pricer(graphs, bools([True]), two_way=True, threads=1, memory_bytes=_MEMORY_BYTES, stop_flag=ints([0]))
    priced = pricer.price(question, np.full((1, 1), math.inf))
    if not len(priced.routes.graph):
        return None
    visited, times = graphs.head[priced.routes.arc[:-1]].tolist(), priced.routes.time[:-1].tolist()
    return Path(nodes[0].cost + float(priced.onward[0, 0]), tuple(visited), tuple(times))
