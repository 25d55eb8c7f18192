"""Random instances test a solver only as far as each rule decides their optimum."""

from collections import Counter

import pytest
from attrs import evolve
from hypothesis import find, given, settings

import bnp
from bnp.testing import instances, random_instance
from tests.exhaustive import best_objective


def each(records, **changes):
    return [evolve(record, **changes) for record in records]


def without_each_rule(instance):
    return {
        "syncs": {"syncs": ()},
        "all_or_none": {"syncs": each(instance.syncs, all_or_none=False)},
        "precedences": {"precedences": ()},
        "max_gap": {"precedences": each(instance.precedences, max_gap=None)},
        "needs_before": {"precedences": each(instance.precedences, needs_before=False)},
        "required": {"orders": each(instance.orders, required=False)},
        "capacity": {"resource_types": each(instance.resource_types, capacity=None)},
        "blocks": {"blocks": ()},
        "off": {"resources": each(instance.resources, off=())},
        "reserved": {"orders": each(instance.orders, resources=None)},
    }


def test_every_rule_often_decides_the_optimum():
    deciding, networks, infeasible = Counter(), Counter(), []

    @settings(max_examples=150)
    @given(instances(max_orders=5, max_resources=3, max_shifts=2))
    def tally(instance):
        best = best_objective(instance)
        infeasible.append(best is None)
        networks[instance.tracks is None, instance.distances is None] += 1
        for rule, changes in without_each_rule(instance).items():
            relaxed = evolve(instance, **changes)
            deciding[rule] += relaxed != instance and best_objective(relaxed) != pytest.approx(best)

    tally()
    assert min(deciding.values()) >= 3, deciding
    assert min(deciding["syncs"], deciding["precedences"]) >= 25, deciding
    assert len(networks) == 3
    assert 5 <= sum(infeasible) <= 45


@given(instances(min_orders=2, max_orders=3, max_resources=2, max_shifts=1, max_yards=1))
def test_sizes_are_kept(instance):
    assert 2 <= len(instance.orders) <= 3
    assert (len(instance.shifts), len(instance.yards)) == (1, 1)
    assert 1 <= len(instance.resources) <= 2


def test_a_failing_instance_shrinks_to_what_matters():
    smallest = find(instances(), lambda instance: bool(instance.precedences))
    assert (len(smallest.orders), len(smallest.precedences), smallest.syncs, smallest.blocks) == (2, 1, (), ())


def test_a_seed_fixes_its_instance():
    assert random_instance(7) == random_instance(7) != random_instance(8)
    assert len(random_instance(7, min_orders=40, max_orders=40).orders) == 40
    with pytest.raises(bnp.InputError, match="less than min_orders"):
        random_instance(7, min_orders=9)
