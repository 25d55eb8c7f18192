"""Each rule where it just binds, on every method. A point of priority earns 100; a km and a minute of delay cost 1."""

import pytest
from attrs import evolve

from bnp import Block, Instance, Location, Order, Precedence, Resource, ResourceType, Shift, Sync, Weights

CREW = ResourceType("crew", ("weld",), speed=60, cost_per_km=1)
TWO_CREWS = [Resource("R1", "crew", "West"), Resource("R2", "crew", "West")]
TWO_SHIFTS = [Shift(0, 60), Shift(100, 160)]


def order(name, **changes):
    return evolve(Order(name, "West", "weld", requested=0, latest=200, duration=10, priority=1), **changes)


def railway(*orders, **changes):
    fields = {
        "weights": Weights(100, 1, 60),
        "shifts": [Shift(0, 60)],
        "locations": [Location("West", 0), Location("Bridge", 10), Location("East", 55)],
        "yards": ["West", "East"],
        "resource_types": [CREW],
        "resources": TWO_CREWS[:1],
    }
    return Instance(orders=orders, **fields | changes)


CASES = {
    "no orders": (railway(), 0),
    "no resources": (railway(order("a"), resources=[]), 0),
    "a service that nobody offers": (railway(order("a", service="grind")), 0),
    "a window that just fits": (railway(order("a", location="Bridge", latest=10)), 70),
    "a window a minute short": (railway(order("a", location="Bridge", latest=9)), 0),
    "a shift that just fits": (railway(order("a", location="Bridge", duration=40)), 70),
    "a shift a minute short": (railway(order("a", location="Bridge", duration=41)), 0),
    "an empty move first": (railway(order("a", location="East", requested=100), shifts=TWO_SHIFTS), 45),
    "a detour that is the quick way": (
        railway(
            order("via", location="Bridge", priority=0),
            order("a", location="East"),
            distances=[[0, 1, 99], [1, 0, 1], [99, 1, 0]],
        ),
        100 - 2 - 1 - 12,
    ),
    "a sync waits": (railway(order("a"), order("b", requested=5), syncs=[Sync(["a", "b"])], resources=TWO_CREWS), 195),
    "a sync needs two resources": (railway(order("a"), order("b"), syncs=[Sync(["a", "b"])]), 0),
    "a part of a sync": (railway(order("a"), order("b"), syncs=[Sync(["a", "b"], all_or_none=False)]), 100),
    "a least gap": (railway(order("a"), order("b"), precedences=[Precedence("a", "b", 7)]), 183),
    "a most gap": (railway(order("a"), order("b", requested=30), precedences=[Precedence("a", "b", 0, 5)]), 185),
    "a trailing machine": (
        railway(order("a"), order("b"), precedences=[Precedence("a", "b", -8)], resources=TWO_CREWS),
        198,
    ),
    "a missing predecessor": (railway(order("a", service="grind"), order("b"), precedences=[Precedence("a", "b")]), 0),
    "a link binds only served orders": (
        railway(order("a", requested=50), order("b", priority=2), precedences=[Precedence("a", "b", 0, None, False)]),
        200,
    ),
    "a required order at a loss": (railway(order("a", location="Bridge", priority=0, required=True)), -30),
    "required orders that conflict": (railway(*(order(name, latest=9, required=True) for name in "ab")), None),
    "a required order and no resources": (railway(order("a", required=True), resources=[]), None),
    "a capacity": (
        railway(*(order(name, load=2) for name in "abc"), resource_types=[evolve(CREW, capacity=5)]),
        190,
    ),
    "work ends as a block starts": (railway(order("a"), blocks=[Block(10, 30)]), 100),
    "work starts as a block ends": (railway(order("a"), blocks=[Block(9, 30)]), 70),
    "a shift off": (
        railway(order("a", requested=40), shifts=TWO_SHIFTS, resources=[Resource("R1", "crew", "West", [1])]),
        40,
    ),
    "a reserved order": (
        railway(
            order("a", duration=5, priority=2, resources=["far"]),
            resources=[*TWO_CREWS[:1], Resource("far", "crew", "East")],
        ),
        90,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_optimum_worked_out_on_paper_is_proved(solve, case):
    instance, best = CASES[case]
    result = solve(instance)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.objective == pytest.approx(best)
