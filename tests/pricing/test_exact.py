"""Pricing against brute force, under random prices, rows and branching decisions."""

import functools
import itertools
import math
from random import Random

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.plugins import ClassSplit, Column, Cut, LegSplit, ServedSplit, TimeSplit, VisitTerm
from bnp.search.columns import ColumnBatch, as_routes
from bnp.search.schedule import RouteFinder
from bnp.testing import instances
from master.cuts import as_terms
from master.propagation import propagate
from master.restricted import Restrictions
from pricing.neighbourhoods import MOST_NEIGHBOURS, forbid_cycles, nearest
from pricing.pricer import EXACT, Depth, Pricer
from pricing.stage import Question
from tests.search.kit import coefficient, encoded, random_cut


class Case:
    def __init__(self, instance, seed, *, two_way, neighbours=MOST_NEIGHBOURS):
        random = Random(seed)
        self.instance = instance
        self.encoding, self.problem = encoded(instance)
        graphs, classes = self.problem.graphs, len(self.encoding.classes)
        unit = max(1.0, 2 * graphs.cost.max(initial=0), 10 * self.problem.orders.delay_rate)
        self.cuts = [Cut(1, (VisitTerm(order),)) for order in range(len(instance.orders))]
        prices = [unit * random.uniform(-2, 0.2) for _ in self.cuts]
        self.cuts += [random_cut(random, instance, classes) for _ in range(random.choice((0, 3, 8)))]
        self.prices = prices + [unit * random.uniform(0, 0.6) for _ in self.cuts[len(prices) :]]
        self.decisions = [(self._split(random), random.random() < 0.5) for _ in range(random.choice((0, 0, 1, 3)))]
        restrictions = Restrictions(self.problem.domain.copy(), self.problem.required)
        for split, yes in self.decisions:
            restrictions = split._half(self.problem, restrictions, yes)
        propagate(self.problem, restrictions.domain, restrictions.must_serve)
        count = len(graphs.first_node) - 1
        terms = as_terms(self.cuts, len(instance.orders), count, graphs.shifts, graphs.yards)
        near = nearest(graphs, self.problem.domain, neighbours)
        self.question = Question(self.problem.orders, graphs, restrictions.domain, near, terms, np.array(self.prices))
        heavy, flag = np.ones(count, dtype=bool), np.zeros(1, dtype=np.int64)
        self.pricer = Pricer(graphs, heavy, two_way=two_way, threads=1, memory_bytes=1e9, stop_flag=flag)
        self.no_cap = np.full((count, graphs.yards), math.inf)

    def _split(self, random):
        order, other = (random.randrange(len(self.instance.orders)) for _ in range(2))
        yard, window = -1 - random.randrange(len(self.instance.yards)), self.instance.orders[order]
        return random.choice(
            [
                ServedSplit(order),
                TimeSplit(order, random.randint(window.requested, window.latest)),
                ClassSplit(order, random.randrange(len(self.encoding.classes))),
                LegSplit(*random.choice([(order, other), (yard, order), (order, yard)])),
            ]
        )

    def price(self, depth=EXACT):
        """Until the best routes are elementary."""
        while True:
            priced = self.pricer.price(self.question, self.no_cap, depth)
            if not forbid_cycles(self.problem.graphs, self.question.neighbourhoods, priced.routes, MOST_NEIGHBOURS):
                return priced

    def obeys_decisions(self, column):
        start = dict(zip(column.orders, column.starts, strict=True))
        legs = set(itertools.pairwise([-1 - column.origin, *column.orders, -1 - column.destination]))
        for split, yes in self.decisions:
            if isinstance(split, LegSplit):
                ends = {end for end in (split.tail, split.head) if end >= 0}
                if ends & set(start) and ((split.tail, split.head) in legs) != yes:
                    return False
            elif split.order in start:
                holds = isinstance(split, ServedSplit) or (
                    start[split.order] < split.minute
                    if isinstance(split, TimeSplit)
                    else column.resource_class == split.resource_class
                )
                if holds != yes:
                    return False
        return True

    def value(self, column):
        """The reduced cost by the checker and the score; infinite for a route that breaks a rule."""
        instance, yards = self.instance, self.instance.yards
        resource = instance.resources[self.encoding.classes[column.resource_class].members[0]]
        visits = [
            bnp.Visit(instance.orders[i].id, start) for i, start in zip(column.orders, column.starts, strict=True)
        ]
        route = bnp.Route(resource.id, column.shift + 1, yards[column.origin], yards[column.destination], visits)
        plan = [route] if visits or column.origin != column.destination else []
        broken = [str(violation) for violation in bnp.check(instance, bnp.Plan(plan))]
        if any("is parked at" not in message for message in broken) or not self.obeys_decisions(column):
            return math.inf
        score = bnp.Result(instance=instance, status="feasible", objective=0, bound=0, routes=plan).score
        cost = instance.weights.travel * score.cost + instance.weights.delay * score.delay_hours
        return cost + sum(price * coefficient(cut, column) for cut, price in zip(self.cuts, self.prices, strict=True))

    def columns(self, group, shift, origin):
        """Every sequence, with each order started on arrival or where some price or rule changes."""
        instance, kind, hours = self.instance, self.encoding.classes[group].kind, self.instance.shifts[shift]
        moments = {
            index: {order.requested} | {block.end for block in instance.blocks}
            for index, order in enumerate(instance.orders)
        }
        for term in (term for cut in self.cuts for term in cut.visits):
            moments[term.order] |= {term.earliest, term.latest + 1}
        for split in (split for split, _ in self.decisions if isinstance(split, TimeSplit)):
            moments[split.order].add(split.minute)

        def extend(orders, starts, place, clock):
            for destination in range(len(instance.yards)):
                column = Column(group, shift, origin, destination, orders, starts)
                if (value := self.value(column)) < math.inf:
                    yield column, value
            for index, order in enumerate(instance.orders):
                km = instance.network.km(place, order.location)
                if index not in orders and order.service in kind.services and km < math.inf:
                    arrival = max(order.requested, clock + math.ceil(60 * km / kind.speed - 1e-6))
                    for start in {max(arrival, moment) for moment in moments[index]}:
                        if start <= min(order.latest, hours.end - order.duration):
                            yield from extend(
                                (*orders, index), (*starts, start), order.location, start + order.duration
                            )

        return list(extend((), (), instance.yards[origin], hours.start))

    def brute_force(self):
        self.options = functools.cache(self.columns)

        @functools.cache
        def onward(group, shift, yard):
            if shift == len(self.instance.shifts):
                return 0.0
            options = self.options(group, shift, yard)
            return min(
                (value + onward(group, shift + 1, column.destination) for column, value in options), default=math.inf
            )

        return onward


def unlinked(instance):
    """Links and required orders concern whole plans, not one route."""
    orders = [attrs.evolve(order, required=False) for order in instance.orders]
    return attrs.evolve(instance, orders=orders, syncs=(), precedences=())


SMALL = instances(min_orders=2, max_orders=4, max_resources=2, max_shifts=2).map(unlinked)
SEEDS = st.integers(0, 2**32)


@pytest.mark.parametrize(("two_way", "neighbours"), [(False, MOST_NEIGHBOURS), (True, 1)])
@settings(max_examples=120)
@given(SMALL, SEEDS)
def test_exact_pricing_finds_what_brute_force_finds(two_way, neighbours, instance, seed):
    case = Case(instance, seed, two_way=two_way, neighbours=neighbours)
    priced, onward = case.price(), case.brute_force()
    assert priced.exact
    for group, yard in zip(*np.nonzero(case.problem.graphs.supply), strict=True):
        found = priced.onward[group * len(instance.shifts), yard]
        assert found == pytest.approx(onward(int(group), 0, int(yard)), rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("depth", [EXACT, Depth(True, 1)])
@given(instances(min_orders=3, max_orders=9).map(unlinked), SEEDS)
def test_routes_obey_the_rules_and_cost_what_pricing_says(depth, instance, seed):
    case = Case(instance, seed, two_way=True, neighbours=2)
    priced = case.price(depth)
    shifts = len(instance.shifts)
    assert priced.exact == (depth == EXACT)
    for column in ColumnBatch(case.problem, priced.routes, priced.use):
        graph = column.resource_class * shifts + column.shift
        after = priced.onward[graph + 1, column.destination] if column.shift + 1 < shifts else 0
        assert case.value(column) + after == pytest.approx(priced.onward[graph, column.origin], rel=1e-9, abs=1e-6)


@settings(max_examples=80)
@given(SMALL, SEEDS, st.floats(0.01, 1))
def test_fixing_keeps_every_route_within_the_allowance(instance, seed, share):
    case = Case(instance, seed, two_way=True)
    allowance = share * max(map(abs, case.prices))
    domain = case.pricer.fix(case.question, case.price().onward, allowance + 1e-5)
    onward, kept = case.brute_force(), []
    for group, home in zip(*map(np.ndarray.tolist, np.nonzero(case.problem.graphs.supply)), strict=True):
        paths = [(home, -onward(group, 0, home))] if onward(group, 0, home) < math.inf else []
        for shift in range(len(instance.shifts)):
            steps = [
                (column, cost + value) for yard, cost in paths for column, value in case.options(group, shift, yard)
            ]
            steps = [step for step in steps if step[1] + onward(group, shift + 1, step[0].destination) < allowance]
            kept += [column for column, _ in steps]
            paths = [(column.destination, cost) for column, cost in steps]
    routes = as_routes(RouteFinder(case.problem), kept)
    assert len(routes.graph) == len(kept)
    assert case.problem.fit(routes, domain).all()
