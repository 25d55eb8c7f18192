"""Dynamic programming over whole plans, for a few orders that take turns in a zone or follow each other.

Rows for single minutes learn such a schedule slowly. Here a label is a partial plan: the orders served, where and when
each resource last started, and some *clocks*. A zone has a clock for each job that it holds, and a precedence has one.
An order is added to a resource as early as the clocks that it reads allow. Any plan is matched or beaten by adding
its orders in the sequence of their starts.

Equal starts, greatest gaps, negative gaps and taken spans are left out. So the best label gives a bound, and its plan
is optimal if it is valid.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from master.plan_labels import ARC, PARENT, SET, START, Clocks, Layer, Orders, extend_plans
from master.problem import Problem
from master.work import Meter
from master.zone_rows import Zone
from pricing.arrays import (
    NEVER,
    NONE,
    Floats,
    Floats2,
    Ints,
    Ints2,
    empty_ints,
    first_from_sizes,
    floats,
    ints,
    zero_ints,
)
from pricing.pricer import Stopped
from pricing.routes import Routes

MOST_ORDERS = 62  # A set is one word.


class SequencerParameters(NamedTuple):
    work_per_move: float = 3e-8
    work_per_layer: float = 1e-4
    moves_per_slice: int = 3_000_000  # After so many it looks at the stop flag.
    layer_growth: int = 6  # Space is first made for so many times the labels of the last layer.


SEQUENCER = SequencerParameters()


class Sequenced(NamedTuple):
    bound: float
    best: float  # The cost of the best label, or else the cutoff. No width gives a higher bound.
    routes: Routes | None  # Of the best plan, if that is below the cutoff.


class Sequencer:
    """`job` is by order, and `rivals` are sets of orders of which at most one is served."""

    def __init__(self, problem: Problem, zones: Sequence[Zone], job: Ints, rivals: Sequence[Sequence[int]]) -> None:
        self._problem = problem
        self._orders, self._clocks, first_clocks = _rules(problem, zones, job, rivals)
        duties = problem.graphs.duties
        owner, yard = np.nonzero(duties.supply)
        home = np.repeat(duties.first_node[duties.first[owner]] + yard, duties.supply[owner, yard])
        self._resources = len(home)
        self._first = np.concatenate([[0], home, problem.domain.earliest[home], 0 * home, first_clocks, [NONE] * 3])

    def solve(self, cutoff: float, width: int, meter: Meter, stop_flag: Ints) -> Sequenced:
        """Only the `width` most promising labels of each layer are extended. The bound allows for the others."""
        best, where, dropped = floats([cutoff]), None, math.inf
        state, cost, trail = ints([self._first]), np.zeros(1), list[Ints2]()
        while len(cost):
            trail.append(state[:, ARC:].copy())
            space, fresh = SEQUENCER.layer_growth * len(cost) + 1000, None
            while fresh is None:
                ending = ints([NONE])
                fresh, space = self._extend(state, cost, best, ending, space, meter, stop_flag), 2 * space
                if ending[0] != NONE:
                    where = trail[:-1], state[ending[0]]
            estimate = np.where(fresh.cost[: fresh.counts[0]] < math.inf, fresh.estimate[: fresh.counts[0]], math.inf)
            kept = np.flatnonzero(estimate < best[0])
            if len(kept) > width:
                kept = kept[np.argpartition(estimate[kept], width)]
                kept, dropped = np.sort(kept[:width]), min(dropped, estimate[kept[width]])
            state, cost = fresh.state[kept], fresh.cost[kept]
        return Sequenced(float(min(best[0], dropped)), float(best[0]), where and self._routes(*where))

    def bytes_for(self, width: int) -> float:
        return 8.0 * width * (2 * SEQUENCER.layer_growth * (len(self._first) + 12) + 3 * len(self._problem.prize))

    def _extend(
        self, state: Ints2, cost: Floats, best: Floats, ending: Ints, space: int, meter: Meter, stop_flag: Ints
    ) -> Layer | None:
        """The next layer; None if it needs more space."""
        by_label = empty_ints(space, state.shape[1]), np.empty(space), np.empty(space), empty_ints(space)
        by_key = empty_ints(space, 1 + self._resources), empty_ints(space), np.full(2 << space.bit_length(), NONE)
        fresh, label = Layer._make([*by_label, *by_key, zero_ints(2)]), 0
        rules = self._problem.graphs, self._problem.domain, self._orders, self._clocks
        while 0 <= label < len(cost):
            if stop_flag[0]:
                raise Stopped
            label, moves = extend_plans(*rules, state, cost, label, fresh, best, ending, SEQUENCER.moves_per_slice)
            meter.work += SEQUENCER.work_per_layer + SEQUENCER.work_per_move * moves
        return None if label == NONE else fresh

    def _routes(self, trail: list[Ints2], last: Ints) -> Routes:
        """The moves that led to the last label, and each resource's cheapest way from there to a yard."""
        (_, nodes, arcs), domain, count = self._problem.graphs, self._problem.domain, self._resources
        moves, step = [], last[ARC:]
        for layer in reversed(trail):
            moves.append((int(step[ARC]), int(step[START])))
            step = layer[step[PARENT]]
        moves.reverse()
        for node, time in zip(last[SET + 1 :][:count].tolist(), last[SET + 1 + count :].tolist(), strict=False):
            own = np.arange(*arcs.first[node : node + 2])
            own = own[
                domain.open[own]
                & (nodes.order[arcs.head[own]] == NONE)
                & (time + arcs.step[own] <= domain.latest[arcs.head[own]])
            ]
            moves.append((int(own[arcs.cost[own].argmin()]), 0))
        routes, ending_at = [], dict[int, list[tuple[int, int]]]()
        for arc, time in moves:
            if nodes.order[arcs.tail[arc]] == NONE:
                routes.append(route := list[tuple[int, int]]())
            else:
                route = ending_at[arcs.tail[arc]]
            route.append((arc, time))
            ending_at[arcs.head[arc]] = route
        taken, times = ints([move for route in routes for move in route]).reshape(-1, 2).T.copy()
        first = first_from_sizes([len(route) for route in routes])
        return Routes(nodes.graph[arcs.tail[taken[first[:-1]]]], first, taken, times)


def _rules(
    problem: Problem, zones: Sequence[Zone], job: Ints, rivals: Sequence[Sequence[int]]
) -> tuple[Orders, Clocks, Ints]:
    """The rules as bits and clocks, and where the clocks stand at first."""
    (_, nodes, _), domain, links, count = problem.graphs, problem.domain, problem.links, len(problem.prize)
    live = np.flatnonzero((nodes.order != NONE) & (domain.earliest <= domain.latest))
    minutes, opens, closes = np.full(count, NEVER), np.full(count, NEVER), np.full(count, -NEVER)
    np.minimum.at(minutes, nodes.order[live], nodes.minutes[live])
    np.minimum.at(opens, nodes.order[live], domain.earliest[live])
    np.maximum.at(closes, nodes.order[live], (domain.latest + nodes.minutes)[live])
    bit = np.left_shift(1, np.arange(count))
    barred_by, needs, follows = bit.copy(), zero_ints(count), zero_ints(count)
    for each in map(list, rivals):
        barred_by[each] |= np.bitwise_or.reduce(bit[each])
    np.bitwise_or.at(needs, links.target[links.target_needs_source], bit[links.source[links.target_needs_source]])
    clocks, first_clocks = [], []  # Each is: readers, writers, lanes, whether from the end, lag, the last minute.
    for zone in zones:
        inside = [order for order in zone.orders if minutes[order] < NEVER]
        inside = list({job[order]: order for order in inside}.values())  # One order stands for each job.
        if len(inside) > zone.most:
            clocks.append((bit[inside].sum(), bit[inside].sum(), zone.most, True, 0, closes[inside].max()))
            first_clocks += [opens[inside].min()] * zone.most
    for link in np.flatnonzero(~links.to_end & (links.least + links.from_end * minutes[links.source] > 0)).tolist():
        source, target = links.source[link], links.target[link]
        clocks.append((bit[target], bit[source], 1, links.from_end[link], links.least[link], NEVER))
        first_clocks.append(-NEVER)
        barred_by[source] |= bit[target]
        follows[target] |= bit[source] & needs[target]
    readers, writers, lanes, from_end, lag, last_minute = ints(clocks).reshape(-1, 6).T.copy()
    prize = np.where(problem.required, math.inf, problem.prize)
    is_whole = (problem.prize % 1 == 0).all() and problem.prize.sum() < 2**53
    step = float(np.gcd.reduce(problem.prize[~problem.required].astype(np.int64))) if is_whole else 0.0
    by_worth = ints(np.argsort(-prize / minutes, kind="stable"))
    orders = Orders(prize, step, minutes, by_worth, barred_by, needs, follows, *_ways_to_go(problem), *_idling(problem))
    return orders, Clocks(first_from_sizes(lanes), readers, writers, from_end, lag, last_minute), ints(first_clocks)


def _idling(problem: Problem) -> tuple[Ints, Ints]:
    """By node: its longest step to a stop, and the last time from which it can reach each of its yards."""
    (_, nodes, arcs), domain = problem.graphs, problem.domain
    to_stop, to_yard = (
        np.flatnonzero(domain.open & is_to) for is_to in (problem.arc_ends[1] >= 0, problem.arc_ends[1] < 0)
    )
    longest, home_by = zero_ints(len(nodes.order)), np.full(len(nodes.order), NEVER)
    np.maximum.at(longest, arcs.tail[to_stop], arcs.step[to_stop])
    np.minimum.at(home_by, arcs.tail[to_yard], domain.latest[arcs.head[to_yard]] - arcs.step[to_yard])
    return longest, home_by


def _ways_to_go(problem: Problem) -> tuple[Floats, Floats2]:
    """By node: the least cost of the way to the end; and by node and order, how much more with that order."""
    (duties, nodes, arcs), count = problem.graphs, len(problem.prize)
    own = np.flatnonzero(problem.domain.open)
    ends = duties.first_node[1:, None] - duties.yards + np.arange(duties.yards)
    onward = ends[~problem.is_last].ravel()
    tail, head = np.append(arcs.tail[own], onward), np.append(arcs.head[own], onward + duties.yards)
    cost = np.append(arcs.cost[own], np.zeros(len(onward)))
    least, stops = np.full((len(nodes.order), count + 1), math.inf), np.flatnonzero(nodes.order != NONE)
    least[ends[problem.is_last], -1] = 0.0
    while True:
        before = least.copy()
        np.minimum.at(least, tail, cost[:, None] + before[head])
        least[stops, nodes.order[stops]] = least[stops, -1]
        if (least == before).all():
            to_end = least[:, -1].copy()
            return to_end, least[:, :-1] - np.where(to_end < math.inf, to_end, 0.0)[:, None]
