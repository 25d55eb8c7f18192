"""Random instances test a solver only as far as each rule decides their optimum."""

import functools
from collections import Counter

import pytest
from attrs import evolve
from hypothesis import find, given, settings

import bnp
from bnp.files.fingerprint import fingerprint
from bnp.model.versions import format_2_rules, format_3_rules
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


def without_each_rule_of_format_2(instance):
    resources, types, orders = instance.resources, instance.resource_types, instance.orders
    in_yards = [evolve(one, yard=instance.yards[0]) if one.yard not in instance.yards else one for one in resources]
    return {
        "yards": {"resources": each(resources, yards=None)},
        "end_yard": {"resources": each(resources, end_yard=None)},
        "free_from": {"resources": each(resources, free_from=None)},
        "on the line": {"resources": in_yards},
        "productivity": {"resource_types": each(types, productivity=1)},
        "cost_per_shift": {"resource_types": each(types, cost_per_shift=0)},
        "stretches": {"orders": each(orders, to=None)},
        "one_way": {"orders": each(orders, one_way=False)},
        "due": {"orders": each(orders, due=None)},
        "urgency": {"orders": each(orders, urgency=1)},
        "planned": {"orders": each(orders, planned=None)},
        "zones": {"zones": ()},
        "taken": {"zones": each(instance.zones, taken=())},
        "all_or_none": {"groups": [group for group in instance.groups if group.rule != "all_or_none"]},
        "at_most_one": {"groups": [group for group in instance.groups if group.rule != "at_most_one"]},
    }


def test_every_rule_of_format_2_often_decides_the_optimum():
    deciding, used, infeasible = Counter(), Counter(), 0
    for seed in range(150):
        instance = random_instance(seed, max_orders=4, max_resources=3, max_shifts=2, format=2)
        best = best_objective(instance)
        infeasible += best is None
        used.update(format_2_rules(instance))
        for rule, changes in without_each_rule_of_format_2(instance).items():
            relaxed = evolve(instance, **changes)
            deciding[rule] += relaxed != instance and best_objective(relaxed) != pytest.approx(best)
    assert min(deciding.values()) >= 4, deciding
    assert len(used) == 15
    assert min(used.values()) >= 10, used
    assert 5 <= infeasible <= 45


def test_a_failing_instance_of_format_2_shrinks_too():
    smallest = find(instances(format=2), lambda instance: bool(instance.groups))
    assert (len(smallest.orders), len(smallest.groups), smallest.zones) == (2, 1, ())


def without_each_rule_of_format_3(instance):
    resources, orders, possessions = instance.resources, instance.orders, instance.possessions
    return {
        "breaks": {"shifts": each(instance.shifts, breaks=())},
        "a second break": {"shifts": [evolve(shift, breaks=shift.breaks[:1]) for shift in instance.shifts]},
        "may_pause": {"orders": each(orders, may_pause=False)},
        "breaks_from": {"resources": each(resources, breaks_from=None)},
        "rest": {"resources": [evolve(one, rest=one.rest and 0) for one in resources]},
        "most_shifts": {"resources": each(resources, most_shifts=None)},
        "worked": {"resources": [evolve(one, worked=()) if one.rest is not None else one for one in resources]},
        "possessions": {"possessions": (), "quotas": ()},
        "locations": {"possessions": each(possessions, locations=None)},
        "cost": {"possessions": each(possessions, cost=0)},
        "handback": {"possessions": each(possessions, handback=0)},
        "booked": {"possessions": each(possessions, booked=False)},
        "quotas": {"quotas": ()},
        "off_track": {"orders": each(orders, off_track=False)},
        "same_resource": {"groups": [group for group in instance.groups if group.rule != "same_resource"]},
        "same_way": {"syncs": each(instance.syncs, same_way=False)},
    }


def test_every_rule_of_format_3_often_decides_the_optimum():
    deciding, used, best = Counter(), Counter(), functools.cache(best_objective)
    for seed in range(250):
        instance = random_instance(seed, max_orders=4, max_resources=2, format=3)
        used.update(format_3_rules(instance))
        for rule, changes in without_each_rule_of_format_3(instance).items():
            if deciding[rule] < 3:
                relaxed = evolve(instance, **changes)
                deciding[rule] += relaxed != instance and best(relaxed) != pytest.approx(best(instance))
    assert set(deciding.values()) == {3}, deciding
    assert len(used) == 8
    assert min(used.values()) >= 50, used


def test_a_failing_instance_of_format_3_shrinks_too():
    smallest = find(instances(max_orders=2, max_resources=1, format=3), lambda instance: bool(instance.quotas))
    assert (smallest.orders, len(smallest.quotas)) == ((), 1)
    assert len(smallest.possessions) == len(smallest.quotas[0].possessions)


def test_format_1_is_the_default_and_earlier_formats_draw_what_they_drew():
    assert [fingerprint(random_instance(seed)) for seed in (0, 7)] == [
        "1865f75d5bdf32cfe65a8d510220e789",
        "24f1f3e0aad055ebc14f67bd2f7ab3cf",
    ]
    assert [fingerprint(random_instance(seed, format=2)) for seed in (0, 7)] == [
        "603943c23e76d3a95207d9cdb7d8701e",
        "5b3341e3e2c88bad55d99b7b21012352",
    ]
    with pytest.raises(bnp.InputError, match="format must be at most 3"):
        random_instance(7, format=4)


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
