"""The solver's answer is that of an exhaustive search, whichever techniques are on and however it is asked."""

from collections import Counter
from random import Random

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.search.bounding import Bounder
from bnp.search.generating import ColumnGeneration
from bnp.testing import instances, random_instance
from pricing.tuning import Tuning
from scripts.families import clustered
from tests.exhaustive import best_objective
from tests.search.kit import ALL_OFF, ALL_ON, IN_THE_TREE


def assert_proves(result, best):
    assert None in (result.statistics.lp_bound, result.objective) or result.statistics.lp_bound >= best - 0.01
    if best is None:
        assert (result.status, result.bound) == ("infeasible", None)
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(best, abs=0.01)
        assert min(result.bound, result.statistics.root_bound or result.bound) >= best - 1e-6


@pytest.mark.parametrize("format", [1, 2])
def test_the_optimum_is_that_of_exhaustive_search(format, monkeypatch):
    reached, between_rounds = Counter(), ColumnGeneration.between_rounds

    def watched(generation, node):
        floor = node.floor
        between_rounds(generation, node)
        reached["fixing between rounds"] += node.floor < floor

    @settings(max_examples=200)
    @given(instances(format=format))
    def agrees(instance):
        best = best_objective(instance)
        for choice in (bnp.Settings(), ALL_ON, IN_THE_TREE, ALL_OFF):
            result = bnp.solve(instance, settings=choice, threads=1)
            assert_proves(result, best)
            reached.update(phase.name for phase in result.statistics.phases)

    monkeypatch.setattr(ColumnGeneration, "between_rounds", watched)
    agrees()
    assert (
        min(reached[name] for name in ("fixing between rounds", "leg_bound", "rough_lp", "k_path_cuts", "sequencing"))
        >= 10
    )


@settings(max_examples=60)
@given(instances(max_orders=5, format=3))
def test_the_optimum_is_that_of_exhaustive_search_under_all_nineteen_rules(instance):
    best = best_objective(instance)
    for choice in (bnp.Settings(), ALL_ON, IN_THE_TREE, ALL_OFF):
        assert_proves(bnp.solve(instance, settings=choice, threads=1), best)


def test_techniques_agree_where_the_tree_is_needed():
    """With no cuts but link rows and no heuristics, branching does all the work. The compact model is the judge."""
    branched = 0
    for seed in range(50):
        instance = random_instance(seed, min_orders=8, max_orders=10)
        plain = bnp.solve(instance, settings=ALL_OFF, threads=1)
        if plain.statistics.nodes <= 1:
            continue
        best = bnp.solve(instance, method="compact", threads=1).objective
        assert_proves(plain, best)
        for choice in (bnp.Settings(), ALL_ON, attrs.evolve(ALL_OFF, fixing=True, strong_branching=True, purging=True)):
            assert_proves(bnp.solve(instance, settings=choice, threads=1), best)
        branched += 1
    assert branched >= 5


def test_techniques_agree_where_trees_are_deep():
    deep = 0
    for instance in (clustered(seed, orders=14) for seed in range(2, 6)):
        plain = bnp.solve(instance, settings=ALL_OFF, threads=1)
        for choice in (bnp.Settings(), ALL_ON, IN_THE_TREE):
            assert_proves(bnp.solve(instance, settings=choice, threads=1), plain.objective)
        deep += plain.statistics.nodes >= 20
    assert deep >= 2


def renamed_and_moved(instance, random, minutes):
    def name(old):
        return old[::-1] + "'"

    def names(olds):
        return olds and [name(old) for old in olds]

    def shuffled(records):
        return random.sample(list(records), len(records))

    def moved(record, *fields, **changes):
        return attrs.evolve(record, **{field: getattr(record, field) + minutes for field in fields}, **changes)

    return attrs.evolve(
        instance,
        shifts=[moved(shift, "start", "end") for shift in instance.shifts],
        blocks=[moved(block, "start", "end") for block in shuffled(instance.blocks)],
        yards=shuffled(instance.yards),
        resource_types=shuffled(instance.resource_types),
        resources=[attrs.evolve(resource, id=name(resource.id)) for resource in shuffled(instance.resources)],
        orders=[
            moved(order, "requested", "latest", id=name(order.id), resources=names(order.resources))
            for order in shuffled(instance.orders)
        ],
        syncs=[attrs.evolve(sync, orders=shuffled(names(sync.orders))) for sync in shuffled(instance.syncs)],
        precedences=[
            attrs.evolve(link, before=name(link.before), after=name(link.after))
            for link in shuffled(instance.precedences)
        ],
    )


@given(instances(max_orders=9), st.integers(0, 2**32), st.integers(-(10**6), 10**7))
def test_renaming_reordering_and_shifting_time_change_nothing(instance, seed, minutes):
    expected = bnp.solve(instance, threads=1).objective
    assert_proves(bnp.solve(renamed_and_moved(instance, Random(seed), minutes), threads=1), expected)


def test_one_thread_always_gives_the_same_plan():
    instance = bnp.generate("months-100-9", seed=2, orders=70)
    first, second = (bnp.solve(instance, threads=1) for _ in range(2))
    assert first.status == "optimal"
    assert (first.routes, first.statistics.columns) == (second.routes, second.statistics.columns)


def test_threads_do_not_change_the_optimum(monkeypatch):
    monkeypatch.setattr("pricing.pricer.TUNING", Tuning(steps_to_share_classes=0))
    instance = bnp.generate("busy-60", seed=1, orders=30)
    assert_proves(bnp.solve(instance, threads=3), bnp.solve(instance, threads=1).objective)


@pytest.mark.parametrize("minutes", [400, 10**7])
@pytest.mark.parametrize(("fleet", "objective"), [(["slow"], 2000 - 200), (["slow", "quick"], 3000 - 1.5 * 206)])
def test_sequences_that_cannot_be_timed_do_not_creep_along_their_windows(minutes, fleet, objective):
    """The followers must start within 11 minutes of each other. Only the quick resource can serve both."""
    work = [("lead", "yard", "lead"), ("a", "near", "follow"), ("b", "far", "follow")]
    instance = bnp.Instance(
        weights=bnp.Weights(1000, 1, 0),
        shifts=[bnp.Shift(0, minutes)],
        locations=[bnp.Location("yard", 0), bnp.Location("near", 100), bnp.Location("far", 103)],
        yards=["yard"],
        resource_types=[
            bnp.ResourceType("leader", ["lead"], 60, 0),
            bnp.ResourceType("slow", ["follow"], 60, 1),
            bnp.ResourceType("quick", ["follow"], 600, 1.5),
        ],
        resources=[bnp.Resource(name, name, "yard") for name in ("leader", *fleet)],
        orders=[bnp.Order(name, place, service, 0, minutes, 10, 1) for name, place, service in work],
        precedences=[bnp.Precedence("lead", "a", 0, 5), bnp.Precedence("lead", "b", 0, 11)],
    )
    result = bnp.solve(instance, threads=1, without=["local-search"], time_limit=20)
    assert_proves(result, objective)
    assert result.statistics.columns < 300


def test_huge_deadlines_do_not_keep_infeasibility_from_being_proved():
    """One resource has time for either order, but not for both."""
    instance = bnp.Instance(
        weights=bnp.Weights(0, 1, 60),
        shifts=[bnp.Shift(0, 6)],
        locations=[bnp.Location("yard", 0)],
        yards=["yard"],
        resource_types=[bnp.ResourceType("crew", ["work"], 60, 1)],
        resources=[bnp.Resource("crew", "crew", "yard")],
        orders=[bnp.Order(name, "yard", "work", 0, 9_999_999_999, 4, 1, required=True) for name in "ab"],
    )
    assert_proves(bnp.solve(instance), None)


@pytest.mark.parametrize(
    ("min_gap", "max_gap", "most", "served"), [(-49, -1, 1, 1), (-50, -1, 1, 2), (-49, 0, 1, 2), (-49, -1, 2, 2)]
)
def test_jobs_that_must_overlap_in_a_zone_of_one_need_no_branching(min_gap, max_gap, most, served):
    model = bnp.Model("overlap")
    model.add_shift(0, 480)
    yard = model.add_yard("yard", km=0)
    crew = model.add_resource_type("crew", ["weld"], speed=60, cost_per_km=1)
    for name, minutes in (("first", 30), ("second", 20)):
        model.add_resource(f"crew of the {name}", crew, yard)
        model.add_order(name, yard, "weld", requested=0, latest=400, duration=minutes, priority=1)
    model.add_precedence("first", "second", min_gap=min_gap, max_gap=max_gap)
    model.add_zone("line", most=most)
    result = bnp.solve(model.build(), threads=1)
    assert_proves(result, best_objective(result.instance))
    assert sum(len(route.visits) for route in result.routes) == served
    assert served == 2 or result.statistics.nodes == 1


def test_several_threads_share_a_deep_tree():
    shared, deep = attrs.evolve(ALL_OFF, parallel_tree=True, fixing=True, purging=True), 0
    for instance in (clustered(seed, orders=14) for seed in range(2, 6)):
        alone = bnp.solve(instance, threads=1)
        for choice in (shared, IN_THE_TREE.without("trades")):
            assert_proves(result := bnp.solve(instance, settings=choice, threads=3), alone.objective)
            deep += result.statistics.nodes >= 20
    assert deep >= 2


def test_a_fault_on_a_helping_thread_is_raised_and_proves_nothing(monkeypatch):
    def solve(bounder, node):
        if bounder._context.is_twin:
            raise ZeroDivisionError
        return original(bounder, node)

    original = Bounder.solve
    monkeypatch.setattr(Bounder, "solve", solve)
    with pytest.raises(ZeroDivisionError):
        for seed in range(2, 6):
            bnp.solve(clustered(seed, orders=14), settings=attrs.evolve(ALL_OFF, parallel_tree=True), threads=2)
