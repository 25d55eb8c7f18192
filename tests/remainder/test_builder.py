"""The builder against the checker and the exhaustive search.

Some resources keep all their routes, so that settled work lies before, among and after the open orders.
"""

from collections import Counter
from random import Random

import pytest
from attrs import evolve

import bnp
from bnp.compiled.schedule import to_plan
from bnp.compiled.spans import FOREVER
from bnp.model.score import score
from bnp.remainder.builder import Remainder
from bnp.remainder.cropping import in_shifts
from bnp.remainder.settled import stints_of
from bnp.remainder.stand_ins import add_stand_ins
from bnp.testing import random_instance
from tests.exhaustive import best_objective
from tests.search.kit import greedy_start
from tests.solving.cases import days, order


def is_valid(instance, routes):
    return not bnp.check(instance, bnp.Plan(routes))


class Split:
    """A plan, parted into settled and freed routes. Some orders that it leaves out must stay out."""

    def __init__(self, random, whole, routes):
        self.random, self.whole = random, whole
        self.resources = random.sample(whole.resources, random.randint(1, max(1, len(whole.resources) - 1)))
        names = {resource.id for resource in self.resources}
        self.freed = [route for route in routes if route.resource in names]
        self.settled = [route for route in routes if route.resource not in names]
        self.served_by = {visit.order: route.resource for route in routes for visit in route.visits}
        self.orders = [each for each in whole.orders if each.id in self.served_by or random.random() < 0.8]

    def remainder(self, **options):
        settled = stints_of(self.whole, self.settled)
        rest = Remainder(self.whole, settled, self.orders, self.resources, -FOREVER, **options)
        rest.require_what_is_needed()
        return rest

    def trials(self):
        """Routes for the freed resources, valid or not: near the plan's own, and near some that heed no other order."""
        waiting = Remainder(self.whole, {}, self.orders, self.resources, -FOREVER).orders.values()
        settled = stints_of(self.whole, self.settled)
        orders = [each for each in waiting if each.id not in settled]
        alone = evolve(
            self.whole, resources=self.resources, orders=orders, syncs=(), precedences=(), groups=(), zones=()
        )
        for routes in (self.freed, greedy_plan(alone)):
            yield routes
            for _ in range(10):
                yield [evolve(route, visits=self._disturbed(route.visits)) for route in routes]

    def _disturbed(self, visits):
        kept = (visit for visit in visits if self.random.random() < 0.8)
        moved = (evolve(visit, start=visit.start + self.random.choice([0, 0, 0, 0, -1, 1, 20])) for visit in kept)
        return [evolve(visit, reversed=not visit.reversed) if self.random.random() < 0.1 else visit for visit in moved]


def greedy_plan(instance):
    compiled, improver = greedy_start(instance, 0)
    schedule = improver.best()
    return () if schedule is None else to_plan(compiled, schedule)


def splits(seeds, most_orders, plan_of=greedy_plan, format=2):
    for seed in seeds:
        sizes = {"min_orders": most_orders - 2, "max_orders": most_orders, "max_resources": 4}
        instance = random_instance(seed, **sizes, format=format)
        if routes := plan_of(instance):
            yield Split(Random(seed), instance, routes)


@pytest.mark.parametrize("format", [2, 3])
def test_with_stand_ins_routes_are_valid_in_the_remainder_exactly_if_they_complete_the_plan(format):
    seen = Counter()
    for split in splits(range(250), most_orders=8, format=format):
        whole, rest = split.whole, split.remainder()
        stand_ins = add_stand_ins(rest, split.settled)
        fields = rest.fields()
        forms = [fields, in_shifts(whole, fields, range(len(whole.shifts)))]
        smaller = [evolve(whole, **form) for form in forms]
        for routes in split.trials():
            completes = is_valid(whole, [*split.settled, *routes])
            assert [is_valid(each, [*stand_ins, *routes]) for each in smaller] == [completes] * len(smaller)
            seen[completes, bool(stand_ins)] += 1
    assert len(seen) == 4
    assert min(seen.values()) > 50


def test_the_best_plan_of_the_remainder_gains_what_the_freed_routes_did():
    gained = 0
    for split in splits(range(80), most_orders=5, plan_of=lambda instance: bnp.solve(instance, threads=1).routes):
        whole, rest = split.whole, split.remainder()
        add_stand_ins(rest, split.settled)
        smaller = evolve(whole, **rest.fields())
        gain = score(whole, [*split.settled, *split.freed]).objective - score(whole, split.settled).objective
        assert best_objective(smaller) - score(smaller, ()).objective == pytest.approx(gain, abs=0.02)
        gained += gain > 0 and bool(split.settled)
    assert gained > 10


def test_without_stand_ins_the_plan_is_kept_and_no_invalid_one_is_let_in():
    tied = 0
    for split in splits(range(250), most_orders=8):
        whole, rest = split.whole, split.remainder(served_by=split.served_by)
        smaller = evolve(whole, **rest.fields())
        assert is_valid(smaller, split.freed)
        if any(rest.orders.keys() & sync.orders and rest.settled.keys() & sync.orders for sync in whole.syncs):
            whole = evolve(whole, zones=())  # Such a job counts in a zone by its open orders alone.
        for routes in split.trials():
            assert is_valid(whole, [*split.settled, *routes]) or not is_valid(smaller, routes)
        tied += bool(rest.tied())
    assert tied > 10


def test_a_group_stays_whole_around_a_member_that_is_settled():
    whole = days(order("a", latest=60), order("b"), order("c"), groups=[bnp.Group(["a", "b", "c"], "all_or_none")])
    settled = stints_of(whole, [bnp.Route("one", 1, "west", "west", [bnp.Visit("b", 50)])])
    assert list(Remainder(whole, settled, whole.orders, whole.resources, first=70).closed) == ["a", "c"]


def test_an_order_that_must_end_before_settled_work_keeps_its_pace():
    types = [bnp.ResourceType("crew", ["work"], 60, 1), bnp.ResourceType("quick", ["work"], 60, 1, productivity=2)]
    resources = [bnp.Resource("slow", "crew", "west"), bnp.Resource("fast", "quick", "west")]
    link = bnp.Precedence("a", "b")
    whole = days(order("a"), order("b"), precedences=[link], resource_types=types, resources=resources)
    settled = stints_of(whole, [bnp.Route("slow", 2, "west", "west", [bnp.Visit("b", 150)])])
    for name, latest in [("slow", 140), ("fast", 145)]:
        left = Remainder(whole, settled, whole.orders, resources, first=0, served_by={"a": name}).orders["a"]
        assert (left.resources, left.latest) == ((name,), latest)
