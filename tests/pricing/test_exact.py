"""Pricing against brute force, under random duals, rows and branching decisions."""

import functools
import itertools
import math
from collections import Counter
from random import Random

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.plugins import ClassSplit, Column, Cut, EndTerm, LegSplit, ServedSplit, TimeSplit, VisitTerm
from bnp.search.building import node_of
from bnp.search.columns import ColumnBatch
from bnp.search.splits import branch
from bnp.search.translation import Translator
from bnp.testing import instances
from master.cuts import as_terms
from master.propagation import propagate
from master.restricted import Restrictions
from pricing.arrays import bools, first_from_sizes, ints
from pricing.neighbourhoods import MOST_NEIGHBOURS, forbid_cycles, nearest
from pricing.pricer import EXACT, Depth, Pricer
from pricing.subproblem import PricingInput
from tests.search.kit import built, coefficient, random_cut

SYNC = "a sync alone bars a route, and no leg shows it"


class Case:
    def __init__(self, instance, seed, *, bidirectional, neighbours=MOST_NEIGHBOURS):
        random = Random(seed)
        self.instance = instance = for_one_route(instance, random)
        self.seen = set()
        self.compiled, self.problem = built(instance)
        graphs, classes = self.problem.graphs, len(self.compiled.classes)
        unit = max(1.0, 2 * graphs.arcs.cost.max(initial=0), 10 * graphs.nodes.delay_rate.max(initial=0))
        self.cuts = [Cut(1, (VisitTerm(order),)) for order in range(len(instance.orders))]
        duals = [unit * random.uniform(-0.2, 2) for _ in self.cuts]
        self.cuts += [random_cut(random, instance, classes) for _ in range(random.choice((0, 3, 8)))]
        self.duals = duals + [unit * random.uniform(-0.6, 0) for _ in self.cuts[len(duals) :]]
        self.decisions = [(self._split(random), random.random() < 0.5) for _ in range(random.choice((0, 0, 1, 3)))]
        restrictions = Restrictions(self.problem.domain.copy(), self.problem.required)
        for split, yes in self.decisions:
            restrictions = branch(self.problem, restrictions, split, yes)
        # That an order must be served concerns whole plans, so it may not narrow its partners' windows here.
        propagate(self.problem, restrictions.domain, self.problem.required)
        terms = as_terms(self.cuts, len(instance.orders), self.problem.graph_at, len(instance.yards))
        near = nearest(graphs, self.problem.domain, neighbours)
        self.given = PricingInput(graphs, restrictions.domain, near, terms, np.array(self.duals))
        flag, steps = np.zeros(1, dtype=np.int64), random.choice((0, 0, 1))
        self.pricer = Pricer(graphs, flag, memory_bytes=1e9, bidirectional=bidirectional, easy_steps=steps)
        self.homes = list(zip(*map(np.ndarray.tolist, np.nonzero(graphs.duties.supply)), strict=True))
        self.start = np.full((self.problem.graph_at.size, len(instance.yards)), math.inf)
        for owner, home in self.homes:
            self.start[self.problem.graph_at[owner, 0], home] = unit * random.uniform(-1, 1)
        self.cap = np.full_like(self.start, math.inf)
        self.cap[self.problem.is_last] = unit * random.choice((math.inf, 0, 3))

    def _split(self, random):
        order, other = (random.randrange(len(self.instance.orders)) for _ in range(2))
        yard, window = -1 - random.randrange(len(self.instance.yards)), self.instance.orders[order]
        return random.choice(
            [
                ServedSplit(order),
                TimeSplit(order, random.randint(window.requested, window.latest)),
                ClassSplit(order, random.randrange(len(self.compiled.classes))),
                LegSplit(*random.choice([(order, other), (yard, order), (order, yard)])),
            ]
        )

    def price(self, depth=EXACT):
        """Until the best routes are elementary."""
        while True:
            priced = self.pricer.price(self.given, self.start, self.cap, depth)
            near = forbid_cycles(self.problem.graphs, self.given.neighbourhoods, priced.routes, MOST_NEIGHBOURS)
            if near is self.given.neighbourhoods:
                return priced
            self.given = self.given._replace(neighbourhoods=near)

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

    def value(self, column, flips):
        """The reduced cost by the checker and the score; infinite for a route that breaks a rule."""
        instance, yards = self.instance, self.instance.yards
        resource = instance.resources[self.compiled.classes[column.resource_class].members[0]]
        names = [instance.orders[order].id for order in column.orders]
        visits = list(map(bnp.Visit, names, column.starts, flips))
        route = bnp.Route(resource.id, column.shift + 1, yards[column.origin], yards[column.destination], visits)
        plan = [route] if visits or column.origin != column.destination else []
        broken = [fault for fault in bnp.check(instance, bnp.Plan(plan)) if "is parked at" not in fault.message]
        if not self.obeys_decisions(column):
            return math.inf
        if broken:
            neighbours = [set(pair) for pair in itertools.pairwise(names)]
            is_apart = not any(pair <= set(sync.orders) for pair in neighbours for sync in instance.syncs)
            if is_apart and {fault.rule for fault in broken} == {5}:
                self.seen.add(SYNC)
            return math.inf
        score = bnp.Result(instance=instance, status="feasible", objective=0, bound=0, routes=plan).score
        cost = instance.weights.travel * score.cost + instance.weights.delay * score.late_hours
        return cost - sum(
            dual * coefficient(cut, column, self.compiled) for cut, dual in zip(self.cuts, self.duals, strict=True)
        )

    def columns(self, owner, shift, origin):
        """Every sequence and direction, with each order started on arrival or where some dual or rule changes."""
        instance, kind, hours = self.instance, self.compiled.classes[owner].type, self.instance.shifts[shift]
        moments = {
            index: {order.requested, order.due or order.requested} | {block.end for block in instance.blocks}
            for index, order in enumerate(instance.orders)
        }
        for term in (term for cut in self.cuts for term in cut.visits if isinstance(term, VisitTerm)):
            moments[term.order] |= {term.earliest, term.latest + 1}
        for term in (term for cut in self.cuts for term in cut.visits if isinstance(term, EndTerm)):
            moments[term.order] |= {
                end - instance.orders[term.order].duration for end in (term.earliest, term.latest + 1)
            }
        for split in (split for split, _ in self.decisions if isinstance(split, TimeSplit)):
            moments[split.order].add(split.minute)

        def extend(orders, starts, flips, place, clock):
            for destination in range(len(instance.yards)):
                column = Column(owner, shift, origin, destination, orders, starts)
                if (value := self.value(column, flips)) < math.inf:
                    yield column, flips, value
            for index, order in enumerate(instance.orders):
                ways = [(False, order.location, order.to or order.location)]
                if order.to not in (None, order.location):
                    ways.append((True, order.to, order.location))
                for flip, entry, exit_ in ways:
                    km = instance.network.km(place, entry)
                    if index in orders or order.service not in kind.services or km == math.inf:
                        continue
                    arrival = max(order.requested, clock + math.ceil(60 * km / kind.speed - 1e-6))
                    for start in {max(arrival, moment) for moment in moments[index]}:
                        if start <= min(order.latest, hours.end - order.duration):
                            longer = (*orders, index), (*starts, start), (*flips, flip)
                            yield from extend(*longer, exit_, start + order.duration)

        return list(extend((), (), (), instance.yards[origin], hours.start))

    def routes_of(self, priced):
        """Each as a column, and whether each of its stretches is reversed."""
        modes, routes = self.compiled.modes, priced.routes
        is_reversed = np.zeros(len(self.problem.graphs.nodes.order), dtype=bool)
        is_reversed[node_of(self.compiled, np.arange(len(modes.order)))] = modes.is_reversed
        flips = is_reversed[self.problem.graphs.arcs.head[routes.arc]].tolist()
        columns = ColumnBatch(self.problem, routes, np.zeros(len(routes.graph)))
        return [
            (column, flips[first : end - 1])
            for column, (first, end) in zip(columns, itertools.pairwise(routes.first), strict=True)
        ]

    def fit(self, options, domain):
        """Which of these columns, each with its directions, the domain still has."""
        graph = ints([self.problem.graph_at[column.resource_class, column.shift] for column, _ in options])
        visits = [
            (duty, *visit)
            for duty, (column, flips) in zip(graph, options, strict=True)
            for visit in zip(column.orders, column.starts, flips, strict=True)
        ]
        duty, order, start, flip = ints(visits).reshape(-1, 4).T.copy()
        routes = Translator(self.compiled, self.problem).find(
            graph,
            ints([column.origin for column, _ in options]),
            ints([column.destination for column, _ in options]),
            first_from_sizes([len(column.orders) for column, _ in options]),
            self.compiled.mode_at(duty, order, bools(flip)),
            start,
        )
        assert len(routes.graph) == len(options)
        return self.problem.fit(routes, domain)

    def note(self, options):
        """What these routes, which decide the test, make use of."""
        for column, flips in options:
            for index, start, flip in zip(column.orders, column.starts, flips, strict=True):
                order = self.instance.orders[index]
                if order.to not in (None, order.location):
                    self.seen.add("a reversed stretch" if flip else "a stretch")
                if order.due is not None and order.urgency and self.instance.weights.delay:
                    self.seen.add("a start after due" if start > order.due else "a start by due")

    def brute_force(self):
        self.options = functools.cache(self.columns)

        @functools.cache
        def onward(owner, shift, yard):
            if shift == len(self.instance.shifts):
                return 0.0
            options = self.options(owner, shift, yard)
            return min(
                (value + onward(owner, shift + 1, column.destination) for column, _, value in options), default=math.inf
            )

        return onward

    def paths(self, owner):
        """For each shift, every route with what its path costs up to its end."""
        paths = [
            (home, self.start[self.problem.graph_at[owner, 0], home]) for each, home in self.homes if each == owner
        ]
        for shift in range(len(self.instance.shifts)):
            steps = [
                (column, flips, cost + value)
                for yard, cost in paths
                for column, flips, value in self.options(owner, shift, yard)
            ]
            yield steps
            paths = [
                (yard, min(costs))
                for yard in range(len(self.instance.yards))
                if (costs := [cost for column, _, cost in steps if column.destination == yard])
            ]


def for_one_route(instance, random):
    """With stretches, dues and a sync; but no order is required or needs another, which concerns whole plans."""
    orders, places = [], [location.id for location in instance.locations]
    for order in instance.orders:
        order = attrs.evolve(order, required=False)
        if random.random() < 0.4:
            joined = [place for place in places if instance.network.km(order.location, place) < math.inf]
            order = attrs.evolve(order, to=random.choice(joined), one_way=random.random() < 0.3)
        if random.random() < 0.5:
            due = order.requested + random.randint(-order.duration, 3 * order.duration)
            order = attrs.evolve(order, due=due, urgency=random.choice((0, 0.5, 1, 3)))
        orders.append(order)
    synced = random.sample([order.id for order in orders], min(len(orders), random.choice((0, 2, 2, 3))))
    syncs = [bnp.Sync(synced, all_or_none=False)] if synced else []
    return attrs.evolve(instance, orders=orders, syncs=syncs, precedences=())


SMALL = instances(min_orders=3, max_orders=4, max_resources=2, max_shifts=2)
SEEDS = st.integers(0, 2**32)
ROUTE_RULES = {"a stretch", "a reversed stretch", "a start by due", "a start after due"}


def assert_drawn(drawn, cases):
    assert not [case for case in cases if drawn[case] < 3], drawn


@pytest.mark.parametrize(("bidirectional", "neighbours"), [(False, MOST_NEIGHBOURS), (True, 1)])
def test_exact_pricing_finds_what_brute_force_finds(bidirectional, neighbours):
    drawn = Counter()

    @settings(max_examples=max(150, settings().max_examples))
    @given(SMALL, SEEDS)
    def check(instance, seed):
        case = Case(instance, seed, bidirectional=bidirectional, neighbours=neighbours)
        priced = case.price()
        case.brute_force()
        assert priced.exact
        for owner, graphs in enumerate(case.problem.graph_at):
            *_, last = case.paths(owner)
            for yard, found in enumerate(priced.potentials.arrival[graphs[-1]]):
                costs = [cost for column, _, cost in last if column.destination == yard]
                assert found == pytest.approx(min([case.cap[graphs[-1], yard], *costs]), rel=1e-9, abs=1e-6)
        case.note(case.routes_of(priced))
        drawn.update(case.seen)

    check()
    assert_drawn(drawn, {*ROUTE_RULES, SYNC})


@pytest.mark.parametrize("depth", [EXACT, Depth(1, 1)])
def test_routes_obey_the_rules_and_cost_what_pricing_says(depth):
    drawn = Counter()

    @given(instances(min_orders=3, max_orders=9), SEEDS)
    def check(instance, seed):
        case = Case(instance, seed, bidirectional=True, neighbours=2)
        priced = case.price(depth)
        start, _, arrival = priced.potentials
        assert priced.exact == (depth == EXACT or not case.pricer.hard_graphs)
        least = {}
        for column, flips in case.routes_of(priced):
            graph = case.problem.graph_at[column.resource_class, column.shift]
            value = start[graph, column.origin] + case.value(column, flips)
            least.setdefault((graph, column.destination), []).append(value)
        for end, values in least.items():
            assert max(values) < math.inf
            assert min(values) == pytest.approx(arrival[end], rel=1e-9, abs=1e-6)
        case.note(case.routes_of(priced))
        drawn.update(case.seen)

    check()
    assert_drawn(drawn, ROUTE_RULES)


def test_fixing_keeps_every_route_within_the_allowance():
    drawn = Counter()

    @settings(max_examples=max(150, settings().max_examples))
    @given(SMALL, SEEDS, st.floats(0, 1))
    def check(instance, seed, share):
        case = Case(instance, seed, bidirectional=True)
        start, onward = case.price().potentials.start, case.brute_force()
        through = [
            (cost + onward(owner, column.shift + 1, column.destination), column, flips)
            for owner in range(len(case.compiled.classes))
            for steps in case.paths(owner)
            for column, flips, cost in steps
        ]
        least = case.pricer.least_through(case.given, start)
        for cost, column, _ in through:
            assert least[case.problem.graph_at[column.resource_class, column.shift], column.origin] <= cost + 1e-5

        # Some path only just stays within the allowance, so a bound that is a little too high loses it.
        costs = sorted(cost for cost, *_ in through if cost < math.inf) or [0.0]
        allowance = costs[int(share**2 * (len(costs) - 1))]
        domain = case.pricer.fix(case.given, start, allowance + 1e-5)
        kept = [(column, flips) for cost, column, flips in through if cost <= allowance]
        assert case.fit(kept, domain).all()
        case.note(kept)
        drawn.update(case.seen)
        drawn["an arc is closed"] += bool((case.given.domain.open & ~domain.open).any())
        is_raised = (case.given.domain.earliest < domain.earliest) & (domain.earliest <= domain.latest)
        drawn["a start is raised"] += bool(is_raised.any())

    check()
    assert_drawn(drawn, {*ROUTE_RULES, SYNC, "an arc is closed", "a start is raised"})
