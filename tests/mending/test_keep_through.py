import json
from random import Random

import attrs
import pytest

import bnp
from tests.mending.miniatures import best_with_past, miniature, some_plan
from tests.solving.cases import DONE, WORTH_OF_DONE, days, order


def starts(result):
    return {visit.order: visit.start for route in result.routes for visit in route.visits}


def agrees_with_brute_force(seed, **options):
    random = Random(seed)
    instance = miniature(random)
    earlier, through = some_plan(random, instance), random.choice([1, 1, 1, 1, 2, 2, 3])
    past = tuple(route for route in earlier.routes if route.shift <= through)
    best = best_with_past(instance, past, through)

    result = bnp.solve(instance, start=earlier, keep_through=through, threads=1, **options)

    if best is None:
        assert (result.status, result.bound, result.routes) == ("infeasible", None, ())
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=0.01))
        assert {route for route in result.routes if route.shift <= through} == set(past)
        assert bnp.check(instance, result) == []


@pytest.mark.parametrize("seed", range(80))
def test_the_replan_is_the_best_plan_with_that_past(seed):
    agrees_with_brute_force(seed)


@pytest.mark.parametrize("method", ["compact", "paper"])
def test_other_methods_replan_exactly_too(method):
    for seed in range(100, 108):
        agrees_with_brute_force(seed, method=method)


def test_a_gap_after_finished_work_binds_and_the_wait_counts_as_delay():
    instance = days(order("done"), order("next"), precedences=[bnp.Precedence("done", "next", min_gap=90)])
    result = bnp.solve(instance, start=DONE, keep_through=1)
    assert starts(result) == {"done": 50, "next": 150}
    assert result.objective == result.bound == pytest.approx(WORTH_OF_DONE + 1000 - 20 - 150)


def test_an_order_that_the_wait_makes_a_loss_is_left_out():
    link = bnp.Precedence("done", "next", min_gap=90)
    instance = days(order("done"), order("next", priority=0.15), precedences=[link])
    assert bnp.solve(instance, start=DONE, keep_through=1).unserved == ("next",)


def test_a_block_still_covers_an_order_that_waits_for_finished_work():
    link, block = bnp.Precedence("done", "next", min_gap=90), bnp.Block(155, 170, ["site"])
    instance = days(order("done"), order("next"), precedences=[link], blocks=[block])
    assert starts(bnp.solve(instance, start=DONE, keep_through=1))["next"] == 170


@pytest.mark.parametrize(
    "links",
    [
        {"precedences": [bnp.Precedence("done", "late", max_gap=39)]},
        {"precedences": [bnp.Precedence("late", "done", needs_before=False)]},
        {"syncs": [bnp.Sync(["done", "late"], all_or_none=False)]},
    ],
)
def test_a_link_to_finished_work_can_close_an_order_and_those_that_need_it(links):
    links = links | {"precedences": [*links.get("precedences", ()), bnp.Precedence("late", "follower")]}
    instance = days(order("done"), order("late"), order("follower"), order("free"), **links)
    assert bnp.solve(instance, start=DONE, keep_through=1).unserved == ("late", "follower")

    required = attrs.evolve(instance, orders=[*instance.orders[:2], order("follower", required=True)])
    assert bnp.solve(required, start=DONE, keep_through=1).status == "infeasible"


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (days(order("other")), "there is no order done"),
        (days(order("done", latest=40)), "done starts at 50, outside its window"),
        (days(order("done"), blocks=[bnp.Block(55, 56)]), "done is under way in the block"),
        (days(order("done"), resources=[bnp.Resource("one", "crew", "west", [1])]), "has a route but is off"),
        (days(order("done"), order("b"), syncs=[bnp.Sync(["done", "b"])]), "done cannot be served without b"),
        (days(order("done"), order("b"), precedences=[bnp.Precedence("b", "done")]), "done cannot be served without b"),
    ],
)
def test_a_past_that_contradicts_the_instance_is_refused(instance, cause):
    with pytest.raises(bnp.InputError, match=f"(?s)the work of shift 1 contradicts the instance.*{cause}"):
        bnp.solve(instance, start=DONE, keep_through=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep_through": 1}, "needs --start"),
        ({"start": DONE, "keep_through": 4}, "the last shift is 3"),
        ({"start": DONE, "keep_through": -1}, "at least 0"),
        ({"start": bnp.Plan((), "unknown"), "keep_through": 1}, "has no plan"),
    ],
)
def test_shifts_that_cannot_be_kept_are_refused(options, message):
    with pytest.raises(bnp.InputError, match=message):
        bnp.solve(days(order("done")), **options)


def test_keeping_no_shift_solves_afresh_and_keeping_all_changes_nothing():
    instance = days(order("done"), order("new"))
    assert bnp.solve(instance, start=DONE, keep_through=0).objective == bnp.solve(instance).objective
    kept = bnp.solve(instance, start=DONE, keep_through=3)
    assert (kept.status, kept.routes, kept.bound) == ("optimal", DONE.routes, WORTH_OF_DONE)


def test_listeners_and_the_file_see_the_whole_plan_and_what_was_kept(tmp_path):
    instance, heard = days(order("done"), order("new")), []
    result = bnp.solve(instance, start=DONE, keep_through=1, listener=heard.append, output=tmp_path / "plan.json")
    assert heard[-1] == result
    assert all(each.instance is instance and DONE.routes[0] in each.routes for each in heard)
    assert result.statistics.history[0].objective == WORTH_OF_DONE
    assert min(step.bound for step in result.statistics.history) == pytest.approx(result.bound, abs=0.01)
    assert json.loads((tmp_path / "plan.json").read_text())["statistics"]["kept_through"] == 1


def test_the_gap_is_a_fraction_of_the_whole_objective():
    instance = days(order("done", priority=100), order("new"))
    result = bnp.solve(instance, start=DONE, keep_through=1, gap=0.02)
    assert (result.stopped, result.unserved) == ("gap", ("new",))
    assert result.gap == pytest.approx(1000 / (100_000 - 80))


def test_resources_that_are_alike_keep_their_own_work():
    instance = days(
        order("a", latest=110, requested=110), order("b", latest=110, requested=110), order("new", requested=200)
    )
    for first, second in (("one", "two"), ("two", "one")):
        earlier = [
            bnp.Route(first, 2, "west", "west", [bnp.Visit("a", 110)]),
            bnp.Route(second, 2, "west", "west", [bnp.Visit("b", 110)]),
        ]
        result = bnp.solve(instance, start=bnp.Plan(earlier), keep_through=1)
        assert result.unserved == ()
        assert set(earlier) < set(result.routes)
