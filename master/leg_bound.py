"""A bound that needs no pricing: an LP over the legs between orders, in each direction of work, with k-path cuts.

It forgets who takes a leg, and when. Each leg has the least cost and minutes of its arcs, and all duties pool their
minutes and their routes. As in the master, legs enter by reduced cost, and the bound holds for any duals.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from master import tolerances
from master.clusters import Clusters
from master.cuts import Cut, LegTerm
from master.lp import NO_ENTRIES, Entries, LinearProgram, together
from master.problem import Problem
from master.support import Legs, Visits
from master.work import Meter
from pricing.arrays import NONE, Bools, Floats, Floats2, Ints, floats, ints

BYTES_PER_LEG = 60


class LegProgramParameters(NamedTuple):
    most_rounds: int = 60  # Later ones gain little.
    legs_per_order: int = 4  # That enter in one round. More save rounds, but slow each.
    work: tuple[float, float, float] = 1e-3, 2e-5, 2e-9  # Of a round; of a pivot; and of a pivot for each entry.
    cuts_per_round: int = 100


LEG_PROGRAM = LegProgramParameters()


class LegCertificate(NamedTuple):
    """A plan loses at least the bound, its delay and the excess of its arcs. No arc with its delay counts below 0."""

    bound: float
    cuts: list[Cut]  # Those that it rests on.
    table: Floats2  # By tail and head as in the model: what to add to the cost of an arc.

    def excess(self, problem: Problem) -> Floats:
        point, arcs = _points(problem)[0], problem.graphs.arcs
        return np.asarray(arcs.cost + self.table[point[arcs.tail], point[arcs.head]])


def leg_bounds(
    problem: Problem, clusters: Clusters, penalty: float, meter: Meter, stop_flag: Ints
) -> Iterator[LegCertificate]:
    """One after each round, until legs and cuts run out."""
    model = _LegModel(problem, penalty, stop_flag)
    for _ in range(LEG_PROGRAM.most_rounds):
        certificate, has_grown = model.price(meter)
        yield certificate
        if not model.add_cuts(clusters.cuts(*model.solution(), LEG_PROGRAM.cuts_per_round)) and not has_grown:
            return


def _points(problem: Problem) -> tuple[Ints, Ints]:
    """By node, its point; and by point, its order. The two directions of a stretch are neighbours in a graph."""
    order, count = problem.graphs.nodes.order, len(problem.prize)
    is_reversed = (order != NONE) & (order == np.roll(order, 1))
    two_way = np.unique(order[is_reversed])
    point = np.where(is_reversed, count + np.searchsorted(two_way, order), order)
    return np.where(order == NONE, count + len(two_way), point), ints([*range(count), *two_way, NONE])


class _LegModel:
    """A *point* is an order in one direction of work. Tables are by tail and head; the last point is any yard.

    The rows are: cover, by order; flow, by point; routes; minutes; and then the cuts. The first columns skip.
    """

    def __init__(self, problem: Problem, penalty: float, stop_flag: Ints) -> None:
        (duties, nodes, arcs), domain, orders = problem.graphs, problem.domain, len(problem.prize)
        point, self._order = _points(problem)
        size, tail, head = len(self._order), point[arcs.tail], point[arcs.head]
        legs = np.flatnonzero(domain.open & (np.minimum(tail, head) < size - 1))
        cell, stop = (tail[legs], head[legs]), arcs.head[legs]
        self._cost, self._minutes = np.full((2, size, size), math.inf)
        np.minimum.at(self._cost, cell, arcs.cost[legs] + problem.delay(stop, domain.earliest[stop]))
        np.minimum.at(self._minutes, cell, arcs.step[legs])
        self._minutes[np.isinf(self._cost)] = 0
        start, end = np.full(len(duties.shift), math.inf), np.full(len(duties.shift), -math.inf)
        np.minimum.at(start, nodes.graph[stop], domain.earliest[arcs.tail[legs]])
        np.maximum.at(end, nodes.graph[stop], domain.latest[stop])
        routes = problem.resources * np.isfinite(start)
        equations = [*[1] * orders, *[0] * (size - 1)]
        self._limits = floats([*equations, routes.sum(), routes @ np.maximum(0, end - start)])
        self._problem, self._orders, self._cuts = problem, orders, list[tuple[Cut, Bools, Bools]]()
        self._tail = self._head = np.zeros(0, dtype=np.int64)
        self._weights, self._routes_row = np.zeros(0), len(equations)

        self._lp = LinearProgram(min(1.0, tolerances.LARGEST_LP_COST / penalty), stop_flag)
        self._lp.add_rows(NO_ENTRIES, floats([*equations, -math.inf, -math.inf]), self._limits)
        skips = Entries(np.arange(orders), np.arange(orders), np.ones(orders))
        self._lp.add_columns(skips, np.where(problem.required, penalty, problem.prize))
        self._add_legs(self._cost, math.inf)
        at_yard = self._order == NONE
        self._add_legs(np.where(at_yard[:, None] | at_yard, self._cost, math.inf), math.inf)

    def price(self, meter: Meter) -> tuple[LegCertificate, bool]:
        """Solve, and add legs; and say whether there were any."""
        orders, order, problem = self._orders, self._order, self._problem
        before, (per_round, per_pivot, per_entry) = self._lp.iterations, LEG_PROGRAM.work
        self._lp.solve(dual=True)
        meter.work += per_round + (self._lp.iterations - before) * (per_pivot + per_entry * self._lp.entries)
        values, _, duals = self._lp.solution()
        self._weights = values[orders:]
        duals[self._routes_row :] = np.minimum(0, duals[self._routes_row :])
        cover, flow, (by_route, by_minute, *by_cut) = np.split(duals, [orders, self._routes_row])
        excess = (
            np.append(flow, -by_route)[:, None] - np.append(flow + cover[order[:-1]], 0) - by_minute * self._minutes
        )
        skip = np.where(problem.required, math.inf, problem.prize) - cover
        for dual, (_, inside, counted) in zip(by_cut, self._cuts, strict=True):
            if dual:
                excess[np.ix_(inside, inside)] -= dual
                skip -= dual * counted
        reduced, coming, leaving = self._cost + excess, skip, np.zeros(orders)
        # An order is skipped or has one leg in; and it has at most one leg to a yard.
        np.minimum.at(coming, order[:-1], reduced[:, :-1].min(axis=0))
        np.minimum.at(leaving, order[:-1], reduced[:-1, -1])
        parts = np.concatenate([duals * self._limits, coming, leaving])
        size = float(np.abs(parts).sum() + np.abs(duals).sum())
        bound = math.fsum(parts.tolist()) - 4 * tolerances.ROUNDING * size if size < math.inf else math.inf
        binding = [cut for dual, (cut, _, _) in zip(by_cut, self._cuts, strict=True) if dual]
        excess[:, :-1] -= np.where(np.isfinite(coming), coming, 0.0)[order[:-1]]
        excess[:-1, -1], excess[-1, -1] = excess[:-1, -1] - leaving[order[:-1]], 0.0
        has_grown = self._add_legs(reduced, -tolerances.REDUCED_COST * max(1.0, abs(bound)))
        return LegCertificate(bound, binding, excess), has_grown

    def solution(self) -> tuple[Legs, Visits]:
        """As far as `Clusters` reads these."""
        used = np.flatnonzero(self._weights > tolerances.ZERO)
        tail, head = self._order[self._tail[used]], self._order[self._head[used]]
        none, weight, is_visit = used[:0], self._weights[used], head >= 0
        visits = Visits(none, head[is_visit], none, none, none, weight[is_visit])
        return Legs(none, none, tail, head, none, weight), visits

    def add_cuts(self, cuts: list[Cut]) -> bool:
        """A term for the visits to an order counts 1, less its skip."""
        for cut in cuts:
            inside, counted = np.zeros((2, self._orders + 1), dtype=np.bool_)
            for term in cut.visits:
                if isinstance(term, LegTerm):
                    inside[list(term.tails)] = True
                else:
                    counted[term.order] = True
            inside, counted = inside[self._order], counted[:-1]
            column = np.flatnonzero(np.concatenate([counted, inside[self._tail] & inside[self._head]]))
            self._cuts.append((cut, inside, counted))
            self._limits = np.append(self._limits, cut.limit + counted.sum())
            self._lp.add_rows(Entries(column, 0 * column, np.ones(len(column))), floats([-math.inf]), self._limits[-1:])
        return bool(cuts)

    def _add_legs(self, merit: Floats2, below: float) -> bool:
        """The best few into each point and out of each."""
        merit, chosen = merit.copy(), np.zeros(merit.shape, dtype=np.bool_)
        merit[self._tail, self._head] = math.inf
        count = min(self._orders, LEG_PROGRAM.legs_per_order)
        for axis in (0, 1):
            best = np.argpartition(merit, count, axis=axis)
            np.put_along_axis(chosen, best.take(range(count), axis=axis), True, axis=axis)
        tail, head = np.nonzero(chosen & (merit < below))
        column, orders, yard = np.arange(len(tail)), self._orders, len(self._order) - 1

        def entries(is_met: Bools, row: Ints | int, value: Floats | float = 1.0) -> Entries:
            return Entries._make(each[is_met] for each in np.broadcast_arrays(column, row, value))

        parts = [
            entries(head < yard, self._order[head]),
            entries(head < yard, orders + head),
            entries(tail < yard, orders + tail, -1.0),
            entries(tail == yard, self._routes_row),
            entries(self._minutes[tail, head] > 0, self._routes_row + 1, self._minutes[tail, head]),
        ]
        cuts = enumerate(self._cuts, self._routes_row + 2)
        parts += [entries(inside[tail] & inside[head], row) for row, (_, inside, _) in cuts]
        self._lp.add_columns(together(*parts), self._cost[tail, head])
        self._tail, self._head = np.append(self._tail, tail), np.append(self._head, head)
        self._weights = np.append(self._weights, np.zeros(len(tail)))
        return len(tail) > 0
