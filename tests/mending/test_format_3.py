"""`start` and `keep_through` under rules 16 to 19."""

import functools
from collections import Counter
from random import Random

import pytest
from attrs import evolve

import bnp
from bnp import Break, Group, Possession, Quota, Resource, Route, Shift, Sync, Visit
from bnp.mending.past import past_of
from bnp.mending.restart import Restart
from bnp.mending.salvage import salvage, stranded
from bnp.model.result import Statistics
from bnp.model.score import score
from bnp.remainder.cropping import renumbered
from bnp.testing import random_instance
from tests.exhaustive import best_objective
from tests.mending.miniatures import nothing_required
from tests.solving.cases import days, order

SEEDS = range(20, 70)
A, B, C = map(order, "abc")
LUNCH = [Shift(0, 100, breaks=[Break(40, 60, 10)]), Shift(100, 200), Shift(200, 300)]
OVERLAPPING = {
    "shifts": [Shift(0, 100, "early", [Break(40, 60, 10)]), Shift(20, 120, "late", [Break(90, 100, 10)])],
    "resources": [
        Resource("one", "crew", "west", calendars=["early"]),
        Resource("two", "crew", "west", calendars=["late"]),
    ],
}


@functools.cache
def solved_case(seed):
    instance = random_instance(seed, min_orders=3, format=3)
    return instance, bnp.solve(instance, threads=1)


def is_valid(instance, routes):
    return not bnp.check(instance, bnp.Plan(routes))


def trip(resource, shift, *visits, breaks=()):
    return Route(resource, shift, "west", "west", visits, breaks)


def without_format_3(instance):
    """The same orders and resources, for plans that break the new rules."""
    return evolve(
        instance,
        shifts=[evolve(shift, breaks=()) for shift in instance.shifts],
        resources=[evolve(each, most_shifts=None, worked=(), rest=each.rest and 0) for each in instance.resources],
        syncs=[evolve(sync, same_way=False) for sync in instance.syncs],
        groups=[group for group in instance.groups if group.rule != "same_resource"],
        quotas=(),
    )


def test_a_valid_plan_is_salvaged_whole():
    seen = Counter()
    for instance, best in map(solved_case, SEEDS):
        left = salvage(instance, best.routes)
        if best.objective is not None:
            assert {route for route in left if route.visits} == {route for route in best.routes if route.visits}
            assert bnp.check(instance, bnp.Plan(left)) == []
            assert score(instance, left).objective == pytest.approx(best.objective, abs=0.01)
        seen["breaks"] += any(route.breaks for route in left)
        seen["possessions"] += any(visit.possession for route in left for visit in route.visits)
    assert min(seen.values()) > 5


def test_any_other_plan_becomes_valid():
    mended = 0
    for instance in (nothing_required(solved_case(seed)[0]) for seed in SEEDS):
        other = bnp.solve(without_format_3(instance), threads=1).routes
        left = salvage(instance, other)
        if stranded(instance, other):
            assert best_objective(evolve(instance, orders=[], syncs=[], precedences=[], groups=[])) is None
        else:
            assert bnp.check(instance, bnp.Plan(left)) == []
        mended += any(route.visits for route in left) and not is_valid(instance, other)
    assert mended > 5


def test_work_makes_way_for_a_new_break_or_pauses_for_it():
    plan = [trip("one", 1, Visit("a", 35), Visit("b", 65))]
    for may_pause, starts in [(False, [50, 80]), (True, [35, 75])]:
        instance = days(order("a", duration=30, may_pause=may_pause), B, shifts=LUNCH)
        [route] = salvage(instance, plan)
        assert ([visit.start for visit in route.visits], is_valid(instance, [route])) == (starts, True)


def test_a_start_keeps_the_possessions_that_earn_most_and_moves_into_them():
    possessions = [Possession("early", 0, 40), Possession("late", 50, 100)]
    instance = days(A, order("b", priority=2), possessions=possessions, quotas=[Quota(["early", "late"], 1)])
    plan = [trip("one", 1, Visit("a", 10, possession="early"), Visit("b", 50, possession="late"))]
    assert salvage(instance, plan) == (
        trip("one", 1, Visit("a", 50, possession="late"), Visit("b", 60, possession="late")),
    )


def test_empty_moves_leave_room_in_a_roster_for_the_way_home():
    resource = Resource("one", "crew", "west", off=[2], end_yard="east", most_shifts=1)
    assert salvage(days(A, resources=[resource]), [trip("one", 1, Visit("a", 10))]) == (
        Route("one", 1, "west", "east"),
    )


def test_keeping_the_first_shifts_of_an_optimal_plan_gives_its_value_again():
    kept = 0
    for seed in SEEDS:
        instance, best = solved_case(seed)
        if best.objective is not None:
            through = 1 + seed % len(instance.shifts)
            past = [route for route in best.routes if route.shift <= through]
            result = bnp.solve(instance, start=bnp.Plan(past), keep_through=through, threads=1)
            assert (result.status, result.objective) == ("optimal", pytest.approx(best.objective, abs=0.02))
            assert [route for route in result.routes if route.shift <= through] == past
            kept += any(route.visits for route in past)
    assert kept > 10


def test_later_routes_are_a_plan_of_the_rest_exactly_if_they_go_on_from_the_past():
    seen = Counter()
    for seed in SEEDS:
        (instance, best), random = solved_case(seed), Random(seed)
        for through in range(1, len(instance.shifts)) if best.routes else ():
            past = past_of(instance, best.routes, through)
            settled = score(instance, past.routes).objective - score(past.rest, ()).objective
            is_lost = any(instance.order_by_id[name].required for name in past.closed)
            for later in ways_on(random, instance, best.routes, past):
                whole, rest = [*past.routes, *later], [*past.stand_in_routes, *renumbered(later, -past.shifts_cut)]
                goes_on = is_valid(instance, whole)
                assert (is_valid(past.rest, rest) and not is_lost) == goes_on
                if goes_on:
                    assert score(past.rest, rest).objective + settled == pytest.approx(score(instance, whole).objective)
                seen[goes_on] += bool(later)
    assert min(seen[True], seen[False]) > 15


def ways_on(random, instance, routes, past):
    """The plan's own, and some that heed only where the past has left the resources."""
    yield [route for route in routes if route.shift > past.through]
    parked = {each.id: each.yard for each in past.rest.resources}
    kept = range(1, past.through + 1)
    resources = [evolve(each, yard=parked[each.id], off={*each.off, *kept}) for each in instance.resources]
    done = {visit.order for route in past.routes for visit in route.visits}
    orders = [evolve(each, required=False) for each in instance.orders if each.id not in done]
    alone = evolve(instance, resources=resources, orders=orders, syncs=(), precedences=(), groups=(), zones=())
    own = [(number, each.id) for number in range(past.through + 1, len(instance.shifts) + 1) for each in resources]
    for _ in range(4):
        visits = {key: [] for key in own}
        for each in orders:
            visits[random.choice(own)].append(Visit(each.id, each.requested, random.random() < 0.5))
        yards = random.choices(instance.yards, k=2)
        yield salvage(alone, [Route(name, number, *yards, some) for (number, name), some in visits.items()])


def test_a_possession_that_the_past_has_paid_for_is_not_paid_twice():
    instance = days(A, order("b", priority=0.5, due=300), possessions=[Possession("long", 0, 300, cost=600)])
    past = bnp.Plan([trip("one", 1, Visit("a", 10, possession="long"))])
    result = bnp.solve(instance, start=past, keep_through=1)
    assert (result.unserved, result.objective, result.bound) == ((), 1500 - 600 - 40 - 10, pytest.approx(850))


@pytest.mark.parametrize(("terms", "shifts"), [({"rest": 1}, [1, 3]), ({"most_shifts": 1}, [1]), ({}, [1, 2])])
def test_a_roster_counts_the_kept_shifts(terms, shifts):
    instance = days(A, B, resources=[Resource("one", "crew", "west", **terms)])
    result = bnp.solve(instance, start=bnp.Plan([trip("one", 1, Visit("a", 10))]), keep_through=1)
    assert [route.shift for route in result.routes] == shifts


def test_a_group_stays_with_the_resource_that_began_it():
    resources = [Resource("one", "crew", "west", off=[2]), Resource("two", "crew", "west")]
    instance = days(
        A, B, order("c", resources=["two"]), resources=resources, groups=[Group(["a", "b", "c"], "same_resource")]
    )
    result = bnp.solve(instance, start=bnp.Plan([trip("one", 1, Visit("a", 10))]), keep_through=1)
    assert result.routes[1:] == (trip("one", 3, Visit("b", 210)),)


@pytest.mark.parametrize("one_way", [False, True])
def test_a_partner_goes_the_way_of_kept_work_that_pauses(one_way):
    orders = [order(name, location="west", to="site", duration=20, may_pause=True) for name in "ab"]
    orders[1] = evolve(orders[1], one_way=one_way)
    instance = days(*orders, syncs=[Sync(["a", "b"], False, same_way=True)], **OVERLAPPING)
    past = bnp.Plan([trip("one", 1, Visit("a", 35, reversed=True), breaks=[45])])
    result = bnp.solve(instance, start=past, keep_through=1)
    assert [route.visits for route in result.routes[1:]] == ([] if one_way else [(Visit("b", 35, reversed=True),)])
    assert (result.status, result.bound) == ("optimal", pytest.approx(result.objective, abs=0.01))


def test_kept_work_ends_after_its_pauses_and_takes_no_zone_if_it_is_off_the_track():
    past = bnp.Plan([trip("one", 1, Visit("a", 35), breaks=[45])])

    def start_of_b(first, **ties):
        instance = days(first, order("b", requested=40), **OVERLAPPING | ties)
        return bnp.solve(instance, start=past, keep_through=1).routes[1].visits[0].start

    paused = order("a", duration=20, may_pause=True)
    assert start_of_b(paused, precedences=[bnp.Precedence("a", "b")]) == 65
    assert start_of_b(paused, zones=[bnp.Zone("line")]) == 65
    assert start_of_b(evolve(paused, off_track=True), zones=[bnp.Zone("line")]) == 40


def test_a_predecessor_of_kept_work_may_need_a_pause_to_keep_its_gap():
    link = bnp.Precedence("b", "a", -90, -90, needs_before=False)
    instance = days(A, order("b", duration=20, latest=80, may_pause=True), precedences=[link], **OVERLAPPING)
    past = bnp.Plan([trip("one", 1, Visit("a", 15), breaks=[45])])
    assert bnp.solve(instance, start=past, keep_through=1).routes[1].visits == (Visit("b", 75),)


def test_a_start_hands_no_work_back_to_a_resource_that_a_constraint_tells_apart():
    instance, earlier, found = days(A), trip("one", 1, Visit("a", 10)), trip("two", 1, Visit("a", 10))
    statistics = Statistics(constraints=("not one",))
    claims = {"status": "optimal", "objective": 965, "bound": 965, "constraint_cost": 5}
    result = bnp.Result(instance=instance, routes=(found,), statistics=statistics, **claims)

    def whole(*apart):
        return Restart(instance, bnp.Plan([earlier])).whole(result, *apart)

    assert whole() == whole(["one"]) == result
    assert whole([]) == evolve(result, routes=(earlier,))
