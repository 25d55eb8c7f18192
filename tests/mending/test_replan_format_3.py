"""`bnp.replan` under rules 16 to 19."""

from collections import Counter
from random import Random

import pytest
from attrs import evolve

import bnp
from bnp import Break, Group, Possession, Precedence, Quota, Resource, Route, Shift, Visit
from bnp.mending.rolling import roll
from bnp.mending.salvage import salvage
from bnp.model.progress import Outcome
from bnp.model.score import visit_ends
from bnp.model.work import own_shifts
from bnp.plugins import Plugins
from tests.exhaustive import best_objective
from tests.mending.test_format_3 import LUNCH, SEEDS, A, B, C, solved_case, trip
from tests.solving.cases import days, order

ROSTERED = [Resource("one", "crew", "west", rest=50)]


def following(instance, routes, now, **ends):
    """The next instance. Each keyword gives an order's actual end, or its status."""
    progress = {name: Outcome(end) if isinstance(end, str) else Outcome(None, end) for name, end in ends.items()}
    return roll(instance, tuple(routes), now, progress, 1).instance


def minutes_of_note(instance, routes):
    minutes = {instance.shifts[route.shift - 1].start for route in routes}
    for route in routes:
        minutes.update(route.breaks, (visit.start for visit in route.visits), visit_ends(instance, route))
    return sorted({minute + step for minute in minutes for step in (-7, -1, 0, 1, 7)})


def rest_of_plan(instance, routes, now, later):
    """What is still to be done of each route, from where the next instance has its resource."""
    parked = {each.id: each.yard for each in later.resources}
    for route in routes:
        resource = later.resource_by_id[route.resource]
        leaves_for_yard = max([instance.shifts[route.shift - 1].start, *visit_ends(instance, route)])
        if not route.visits:
            leaves_for_yard = max(leaves_for_yard, instance.resource_by_id[route.resource].free_from or -(10**9))
        if leaves_for_yard >= now and route.shift in own_shifts(later.shifts, resource):
            visits = [visit for visit in route.visits if visit.start >= now]
            breaks = [start for start in route.breaks if start >= resource.free_from]
            if visits or parked[resource.id] != route.to_yard:
                yield Route(resource.id, route.shift, parked[resource.id], route.to_yard, visits, breaks)
            parked[resource.id] = route.to_yard


def test_with_no_surprises_the_rest_of_the_plan_is_valid_in_the_next_instance(caplog):
    seen = Counter()
    for seed in SEEDS:
        instance, plan = solved_case(seed)
        minutes = minutes_of_note(instance, plan.routes)
        for now in Random(seed).sample(minutes, min(8, len(minutes))):
            later, to_come = roll(instance, plan.routes, now, {}, 1)
            rest = list(rest_of_plan(instance, plan.routes, now, later))
            assert bnp.check(later, bnp.Plan(rest)) == [], (seed, now)
            assert {each for each in salvage(later, to_come) if each.visits} == {each for each in rest if each.visits}
            under_way = [route for route in rest if instance.shifts[route.shift - 1].start < now]
            seen["owed"] += any(route.breaks for route in under_way)
            seen["taken"] += any(later.resource_by_id[route.resource].breaks_from for route in under_way)
            seen["worked"] += any(route.shift in later.resource_by_id[route.resource].worked for route in under_way)
            seen["named"] += any(visit.possession for route in under_way for visit in route.visits)
    assert min(seen.values()) > 5
    assert "loses a break" not in caplog.text
    assert "handback" not in caplog.text


def test_whatever_happens_each_replan_is_optimal_and_the_past_only_grows(tmp_path):
    grown, table = Counter(), tmp_path / "progress.csv"
    for seed in SEEDS[:30]:
        (instance, plan), random, now = solved_case(seed), Random(seed), -(10**9)
        for _ in range(3):
            if not (minutes := [each for each in minutes_of_note(instance, plan.routes) if each > now]):
                break
            now = random.choice(minutes[: len(minutes) // 2 + 1])
            outcomes = ["done,", "not done,", f",{now + random.randint(-20, 200)}", *[","] * 5]
            rows = [f"{visit.order},{random.choice(outcomes)}" for route in plan.routes for visit in route.visits]
            table.write_text("\n".join(["order,status,actual_end", *rows]), encoding="utf-8")
            plan = bnp.replan(instance, plan, now=now, progress=table, threads=1)
            assert plan.objective == pytest.approx(best_objective(plan.instance), abs=0.01)
            assert plan.status == "optimal" or any(each.required for each in plan.instance.orders)
            before, after = past_in(instance), past_in(plan.instance)
            assert before <= after
            grown.update({kind for kind, *_ in after - before})
            for old, new in zip(instance.resources, plan.instance.resources, strict=True):
                assert old.free_from is None or new.free_from >= old.free_from
                assert old.breaks_from is None or new.breaks_from >= old.breaks_from
            instance = plan.instance
    assert min(grown[kind] for kind in ("worked", "booked", "taken")) > 1


def past_in(instance):
    return {
        *(("worked", each.id, number) for each in instance.resources for number in each.worked),
        *(("booked", each.id) for each in instance.possessions if each.booked),
        *(("taken", zone.id, span) for zone in instance.zones for span in zone.taken),
    }


@pytest.mark.parametrize(
    ("start", "lunch", "now", "ends", "expected"),
    [
        pytest.param(55, 40, 35, {}, ("west", 35, None, ()), id="it has yet to set out"),
        pytest.param(55, 40, 36, {}, ("site", 55, 50, (1,)), id="it sets out early, for a break on the way"),
        pytest.param(70, 40, 45, {}, ("west", 50, 50, ()), id="a break in the yard"),
        pytest.param(30, 40, 35, {}, ("site", 40, None, (1,)), id="a break after its work is still owed"),
        pytest.param(30, 45, 41, {}, ("west", 60, 55, (1,)), id="a break on the way home"),
        pytest.param(30, 40, 35, {"a": 58}, ("site", 68, 68, (1,)), id="an overrun puts a break off"),
        pytest.param(30, 40, 35, {"a": 61}, ("site", 61, None, (1,)), id="an overrun costs a break"),
        pytest.param(70, 40, 75, {"a": 90}, ("site", 90, 50, (1,)), id="just in time for the yard"),
        pytest.param(70, 40, 75, {"a": 95}, ("west", 155, 50, (1,)), id="it travels past its shift, and rests"),
        pytest.param(70, 40, 75, {"a": 120}, ("west", 180, 50, (1,)), id="it works past its shift, and rests"),
        pytest.param(70, 40, 5, {"a": 30}, ("site", 30, None, (1,)), id="at work ahead of the plan"),
    ],
)
def test_a_resource_stands_where_its_breaks_and_its_rest_leave_it(caplog, start, lunch, now, ends, expected):
    plan = [trip("one", 1, Visit("a", start), breaks=[lunch])]
    [one] = following(days(A, shifts=LUNCH, resources=ROSTERED), plan, now, **ends).resources
    assert (one.yard, one.free_from, one.breaks_from, one.worked) == expected
    assert ("one loses a break in shift 1, since a runs over it" in caplog.text) == (ends == {"a": 61})


def test_a_resource_that_has_no_time_for_both_its_break_and_its_leg_goes_to_the_nearest_yard(caplog):
    instance = days(A, shifts=[Shift(0, 100, breaks=[Break(80, 90, 10)])], resources=ROSTERED)
    [one] = following(instance, [trip("one", 1, Visit("a", 60), breaks=[88])], 65, a=85).resources
    assert (one.yard, one.free_from, one.breaks_from) == ("west", 105 + 50, 98)
    assert "one cannot reach a yard within its shift" in caplog.text


def test_work_under_way_ends_after_its_pause():
    instance = days(order("a", duration=20, may_pause=True), B, shifts=LUNCH, precedences=[Precedence("a", "b")])
    later = following(instance, [trip("one", 1, Visit("a", 35), breaks=[45])], 40)
    assert (later.resources[0].free_from, later.resources[0].breaks_from, later.orders[0].requested) == (65, 55, 65)
    assert later.resources[0].worked == ()


def test_possessions_that_have_begun_are_booked_or_closed(caplog):
    hours = {"used": (0, 40), "rained off": (0, 100), "passed": (0, 100), "to come": (25, 100)}
    possessions = [Possession(name, *own, handback=5) for name, own in hours.items()]
    instance = days(A, B, C, possessions=[*possessions, Possession("paid", 0, 100, booked=True)])
    plan = [
        trip("one", 1, Visit("a", 20, possession="used"), Visit("c", 50, possession="to come")),
        trip("two", 1, Visit("b", 10, possession="rained off")),
    ]
    later = following(instance, plan, 25, a=38, b="not done")
    assert [each.booked for each in later.possessions] == [True, True, False, False, True]
    assert later.quotas == (Quota(["passed"], 0),)
    assert "a runs 3 min past the handback of its possession, used." in caplog.text
    assert following(later, [], 26).quotas == (Quota(["passed"], 0), Quota(["to come"], 0))


def test_a_group_is_reserved_for_the_resource_that_began_it(caplog):
    instance = days(A, B, order("c", resources=["two"]), groups=[Group(["a", "b", "c"], "same_resource")])
    plan = [trip("one", 1, Visit("a", 10))]
    assert [(each.id, each.resources) for each in following(instance, plan, 15).orders] == [("b", ("one",))]
    assert "c is dropped. It needs one, which did a." in caplog.text
    assert following(instance, plan, 15, a="not done").order_by_id["b"].resources is None


def test_a_locked_order_keeps_its_shift_where_another_overlaps_it():
    instance = days(order("a", requested=60), shifts=[Shift(0, 100), Shift(55, 155)], resources=ROSTERED)
    later = following(instance, [trip("one", 2, Visit("a", 65))], 0, a="locked")
    assert [route.shift for route in bnp.solve(later, threads=1).routes] == [2]


def test_times_and_breaks_that_are_as_good_stay_when_other_work_is_added():
    instance = days(order("a", due=90), order("new", requested=70), shifts=LUNCH)
    result = bnp.replan(instance, bnp.Plan([trip("one", 1, Visit("a", 45), breaks=[58])]), now=0, threads=1)
    assert result.routes == (trip("one", 1, Visit("a", 45), Visit("new", 70), breaks=[58]),)


@pytest.mark.parametrize(("start", "lunch", "may_pause"), [(40, 45, True), (50, 40, False)])
def test_a_predecessor_of_finished_work_is_held_to_its_planned_pauses(caplog, start, lunch, may_pause):
    instance = days(A, order("b", may_pause=True), shifts=LUNCH, precedences=[Precedence("b", "a", -40, -40)])
    plan = [trip("one", 1, Visit("a", 20), breaks=[40]), trip("two", 1, Visit("b", start), breaks=[lunch])]
    [left] = following(instance, plan, 25).orders
    assert (left.requested, left.latest, left.may_pause) == (start, start, may_pause)
    assert ("b keeps its gap to a, which is done, only if" in caplog.text) == may_pause


def test_a_predecessor_is_held_only_to_a_pace_that_can_carry_it_and_only_if_the_link_binds():
    types = [bnp.ResourceType("crew", ["work"], 60, 1), bnp.ResourceType("quick", ["work"], 60, 1, 0, productivity=2)]
    resources = [Resource("one", "crew", "west"), Resource("two", "quick", "west")]
    link = Precedence("b", "a", -45, -40, needs_before=False)
    instance = days(A, B, precedences=[link], resource_types=types, resources=resources)
    plan = [trip("one", 1, Visit("a", 20))]
    for case, now, ends in [(instance, 15, {"a": "done"}), (evolve(instance, orders=[A, order("b", load=1)]), 25, {})]:
        assert following(case, plan, now, **ends).orders[0].resources is None


def test_a_constraint_that_the_plan_obeyed_and_the_replan_lacks_is_pointed_out(tmp_path, caplog):
    class Lenient:
        name = "lenient"

        def rows(self, relaxation):
            return []

        def allows(self, instance, plan):
            return True

    instance, plugins, path = days(A), Plugins(constraints=[Lenient()]), tmp_path / "plan.json"
    result = bnp.solve(instance, plugins=plugins, output=path, threads=1)
    bnp.replan(instance, result, now=0, plugins=plugins, threads=1)
    assert "lenient" not in caplog.text
    for plan in (result, path):
        bnp.replan(instance, plan, now=0, threads=1)
    assert caplog.text.count("The plan was made under the constraint 'lenient', but the replan is not.") == 2
