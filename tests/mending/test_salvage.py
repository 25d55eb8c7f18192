from random import Random

import pytest

import bnp
from bnp.mending.names import keep_resources
from bnp.mending.salvage import salvage
from bnp.model.score import score
from tests.mending.miniatures import miniature, nothing_required, some_plan
from tests.solving.cases import days, order


def visits(routes):
    return {visit.order: (route.resource, route.shift, visit.start) for route in routes for visit in route.visits}


def test_what_is_salvaged_of_a_plan_for_any_other_instance_is_valid():
    kept = 0
    for seed in range(100):
        random = Random(seed)
        routes, other = some_plan(random, miniature(random)).routes, miniature(random)
        left = salvage(other, routes * random.randint(1, 2))
        assert bnp.check(nothing_required(other), bnp.Plan(left)) == []
        assert all(placing[:2] == visits(routes)[name][:2] for name, placing in visits(left).items())
        kept += len(visits(left))
    assert kept > 30


def test_a_valid_plan_loses_nothing_and_is_worth_the_same_on_other_resources():
    renamed = 0
    for seed in range(60):
        random = Random(seed)
        instance = nothing_required(miniature(random))
        routes = some_plan(random, instance).routes
        worth, left = score(instance, routes).objective, salvage(instance, routes)
        assert visits(left) == visits(routes)
        assert score(instance, left).objective >= worth

        shared_out = keep_resources(instance, routes, some_plan(random, instance).routes)
        assert bnp.check(instance, bnp.Plan(shared_out, objective=worth)) == []
        renamed += set(shared_out) != set(routes)
    assert renamed > 2


PLAN = [
    bnp.Route("one", 1, "west", "east", [bnp.Visit("a", 10), bnp.Visit("b", 20)]),
    bnp.Route("one", 2, "east", "west", [bnp.Visit("c", 120)]),
    bnp.Route("two", 1, "west", "west", [bnp.Visit("d", 20)]),
]
A, B, C, D = map(order, "abcd")
TOGETHER = {"syncs": [bnp.Sync(["b", "d"])]}
TWO = bnp.Resource("two", "crew", "west")


@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        pytest.param(days(B, C, D), {"b": 20, "c": 120, "d": 20}, id="an order is gone"),
        pytest.param(days(A, B, C, D, resources=[TWO]), {"d": 20}, id="a resource is gone"),
        pytest.param(
            days(A, B, C, D, resources=[bnp.Resource("one", "crew", "west", [1]), TWO], **TOGETHER),
            {"c": 120},
            id="a shift off breaks a sync and the chain of yards",
        ),
        pytest.param(
            days(order("a", duration=25), B, C, D, **TOGETHER),
            {"a": 10, "b": 35, "c": 120, "d": 35},
            id="longer work delays a partner",
        ),
        pytest.param(days(A, B, C, D, blocks=[bnp.Block(125, 150)]), {"a": 10, "b": 20, "c": 150, "d": 20}, id="block"),
        pytest.param(days(A, B, C, order("d", latest=15)), {"a": 10, "b": 20, "c": 120, "d": 10}, id="earlier window"),
        pytest.param(
            days(order("a", requested=500), B, C, D, precedences=[bnp.Precedence("a", "c")]),
            {"b": 20, "d": 20},
            id="a later window takes a follower with it",
        ),
        pytest.param(
            days(A, order("b", duration=65), C, D),
            {"a": 10, "b": 20, "c": 120, "d": 20},
            id="only a nearer yard is left",
        ),
        pytest.param(
            days(A, B, C, D, precedences=[bnp.Precedence("b", "d", 0, 0), bnp.Precedence("a", "d", 0, 0)]),
            {"a": None, "b": None, "c": 120},
            id="links that push each other for ever",
        ),
    ],
)
def test_what_still_holds_is_kept(instance, expected):
    left = salvage(instance, PLAN)
    assert bnp.check(instance, bnp.Plan(left)) == []
    assert {name: expected.get(name) and start for name, (*_, start) in visits(left).items()} == expected


@pytest.mark.parametrize("method", ["bnp", "compact", "paper"])
def test_the_result_is_never_worse_than_a_valid_start(method):
    instance = days(A, B, C, D)
    result = bnp.solve(instance, start=bnp.Plan(PLAN, "optimal", 1, 1), time_limit=0, method=method)
    assert (result.status, set(result.routes)) == ("feasible", set(PLAN))
    assert result.bound >= bnp.solve(instance, start=result, method=method).objective > result.objective


def test_a_start_without_a_required_order_is_no_plan():
    instance = days(A, B, C, D, order("urgent", required=True))
    assert bnp.solve(instance, start=bnp.Plan(PLAN), time_limit=0).status == "unknown"
    assert bnp.solve(instance, start=bnp.Plan(PLAN)).unserved == ()


def test_a_start_of_no_use_is_noted(caplog):
    assert bnp.solve(days(order("z")), start=bnp.Plan(PLAN)).unserved == ()
    assert "None of the work in the start fits" in caplog.text
    assert bnp.solve(days(order("z")), start=bnp.Plan((), "unknown")).unserved == ()
    assert "holds no plan" in caplog.text
