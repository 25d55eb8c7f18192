"""Rules 16 to 19, and what they change in the earlier ones."""

import itertools

import pytest
from attrs import evolve

import bnp
from bnp.model.score import score
from bnp.testing import random_instance
from tests.documents import REMOVED, as_instance, as_plan, changed
from tests.exhaustive import best_objective
from tests.test_checker_format_2 import every_plan, move


def order(name, location, duration, **more):
    common = {"service": "work", "requested": 0, "latest": 999, "priority": 1}
    return {"id": name, "location": location, "duration": duration, **common, **more}


INSTANCE = {
    "format": "bnp-instance/3",
    "weights": {"priority": 1000, "travel": 2, "delay": 0},
    "shifts": [
        {"start": 0, "end": 100, "breaks": [{"earliest": 20, "latest": 50, "duration": 10}]},
        {"start": 200, "end": 300},
    ],
    "locations": [{"id": name, "km": 10 * at} for at, name in enumerate(("West", "A", "B", "East"))],
    "yards": ["West", "East"],
    "resource_types": [{"id": "gang", "services": ["work"], "speed": 60, "cost_per_km": 1}],
    "resources": [
        {"id": "R1", "type": "gang", "yard": "West", "rest": 100, "most_shifts": 2},
        {"id": "R2", "type": "gang", "yard": "West"},
    ],
    "orders": [
        order("tamp", "A", 30, to="B", may_pause=True),
        order("watch", "B", 20, to="A"),
        order("weld", "B", 10),
        order("mow", "A", 10, off_track=True),
    ],
    "syncs": [{"orders": ["tamp", "watch"], "same_way": True}],
    "groups": [{"orders": ["tamp", "weld"], "rule": "same_resource"}],
    "possessions": [
        {"id": "day", "start": 20, "end": 65, "locations": ["A", "B"], "cost": 100, "handback": 5},
        {"id": "night", "start": 200, "end": 300, "cost": 30},
        {"id": "spare", "start": 0, "end": 300, "cost": 7},
    ],
    "quotas": [{"possessions": ["day", "night", "spare"], "most": 2}],
}
# R1 tamps from 20 to 60 with a pause, and welds in its next shift. R2 watches until 40, rests, and mows from 60.
PLAN = {
    "format": "bnp-plan/1",
    "routes": [
        move("R1", 1, "West", "East")
        | {"visits": [{"order": "tamp", "start": 20, "possession": "day"}], "breaks": [30]},
        move("R1", 2, "East", "East") | {"visits": [{"order": "weld", "start": 210, "possession": "night"}]},
        move("R2", 1, "West", "West")
        | {
            "visits": [
                {"order": "watch", "start": 20, "reversed": True, "possession": "day"},
                {"order": "mow", "start": 60},
            ],
            "breaks": [40],
        },
    ],
}
R1_FIRST, R1_SECOND, R2 = (f"routes.{index}" for index in range(3))
TAMP, WELD, WATCH, MOW = f"{R1_FIRST}.visits.0", f"{R1_SECOND}.visits.0", f"{R2}.visits.0", f"{R2}.visits.1"
R2_MOVES = {R2: move("R2", 1, "West", "East") | {"breaks": [20]}}
ALONE = {"syncs": []}


def check(instance_changes, plan_changes):
    return bnp.check(as_instance(changed(INSTANCE, instance_changes)), as_plan(changed(PLAN, plan_changes)))


@pytest.mark.parametrize(
    ("instance_changes", "plan_changes", "rule", "words"),
    [
        ({}, {f"{R1_FIRST}.breaks": []}, 16, "R1 in shift 1: takes 0 breaks, but owes 1"),
        ({}, {f"{R1_SECOND}.breaks": [250]}, 16, "takes 1 breaks, but owes 0"),
        ({"resources.1.breaks_from": 21}, {}, 16, "takes 1 breaks, but owes 0"),
        (ALONE, R2_MOVES | {f"{R2}.breaks": []}, 16, "takes 0 breaks, but owes 1"),
        ({}, {f"{R1_FIRST}.breaks": [51]}, 16, "takes a break at 51, outside its window 20 to 50"),
        ({"shifts.0.breaks.0.earliest": 31}, {}, 16, "takes a break at 30, outside its window 31 to 50"),
        (ALONE | {"resources.1.free_from": 21}, R2_MOVES, 16, "outside its window 21 to 50"),
        ({}, {f"{R1_FIRST}.breaks": [20]}, 16, "starts tamp during its break at 20"),
        ({"orders.0.may_pause": False}, {}, 16, "during tamp, which may not pause"),
        ({}, {f"{R2}.breaks": [39]}, 16, "during watch, which may not pause"),
        ({}, {f"{MOW}.start": 59}, 4, "starts mow at 59, but arrives at 60"),
        (
            ALONE
            | {
                "shifts.0.breaks.0.duration": 11,
                "resources.1.free_from": 50,
                "shifts.0.end": 90,
                "possessions.0.end": 99,
            },
            R2_MOVES | {f"{R2}.breaks": [50]},
            10,
            "must set out by 49, but is free only from 50",
        ),
        ({"blocks": [{"start": 59, "end": 70}]}, {}, 8, "tamp is under way in the block from 59 to 70"),
        ({"precedences": [{"before": "tamp", "after": "mow", "min_gap": 1}]}, {}, 6, "mow starts 0 minutes after tamp"),
        ({"zones": [{"id": "Z", "taken": [{"start": 59, "end": 70}]}]}, {}, 14, "2 jobs at minute 59"),
        ({"resources.0.rest": 101}, {}, 17, "R1 has less than 101 minutes of rest between shifts 1 and 2"),
        ({"resources.0.rest": 101, "resources.0.worked": [1]}, {}, 17, "needs 101 minutes of rest from shift 1"),
        ({"resources.0.most_shifts": 1}, {}, 17, "R1 works 2 shifts; the most allowed is 1"),
        ({"resources.1.most_shifts": 0}, {}, 17, "R2 in shift 1: has a route but may work only 0 shifts"),
        ({"resources.1.most_shifts": 1, "resources.1.worked": [2]}, {}, 17, "has none left"),
        ({"resources.1.most_shifts": 1}, {"routes.3": move("R2", 2, "West", "East")}, 17, "R2 works 2 shifts"),
        ({}, {f"{WELD}.possession": REMOVED}, 18, "weld names no possession"),
        ({}, {f"{WELD}.possession": "noon"}, 18, "weld names noon, which is no possession"),
        ({}, {f"{MOW}.possession": "day"}, 18, "mow needs no possession, but names day"),
        ({"possessions.1.locations": ["A"]}, {}, 18, "weld is at B, outside its possession night"),
        ({"possessions.1.start": 211}, {}, 18, "weld starts at 210, but its possession night only at 211"),
        ({"possessions.0.handback": 6}, {}, 18, "tamp ends at 60, but work in its possession day must end by 59"),
        ({}, {f"{WATCH}.possession": "spare"}, 18, "day, night, spare are used or booked; their quota allows 2"),
        ({"possessions.2.booked": True}, {}, 18, "their quota allows 2"),
        ({"groups.0.orders.1": "mow"}, {}, 19, "one resource must serve these: tamp by R1, mow by R2"),
        ({}, {f"{WATCH}.reversed": False}, 19, "tamp begins at A, but watch, which goes with it, at B"),
    ],
)
def test_one_piece_of_damage_is_named_by_its_rule(instance_changes, plan_changes, rule, words):
    [broken] = check(instance_changes, plan_changes)
    assert broken.rule == rule
    assert words in broken.message


@pytest.mark.parametrize(
    ("instance_changes", "plan_changes"),
    [
        ({}, {"objective": 4000 - 2 * (70 + 130)}),
        ({"possessions.0.booked": True}, {"objective": 4000 - 2 * (70 + 30)}),
        ({}, {f"{R1_FIRST}.breaks": [21]}),
        ({"orders.0.may_pause": False}, {f"{R1_FIRST}.breaks": [50]}),
        ({}, {f"{R2}.breaks": [50]}),
        (ALONE, R2_MOVES),
        ({"resources.1.breaks_from": 20}, {}),
        ({"resources.1.breaks_from": 21}, {f"{R2}.breaks": []}),
        (ALONE | {"resources.1.free_from": 51}, R2_MOVES | {f"{R2}.breaks": []}),
        ({"resources.1.most_shifts": 1}, {"routes.3": move("R2", 2, "West", "West")}),
        ({"resources.0.rest": 101, "resources.0.most_shifts": 0, "resources.0.worked": [1, 2]}, {}),
        ({"blocks": [{"start": 60, "end": 70}], "zones": [{"id": "Z", "taken": [{"start": 60, "end": 70}]}]}, {}),
        ({"quotas.0.most": 0, "possessions.0.booked": True, "possessions.1.booked": True}, {}),
        ({"syncs.0.same_way": False}, {f"{WATCH}.reversed": False}),
        ({"orders.1.to": REMOVED}, {f"{WATCH}.reversed": False}),
        ({}, {R1_SECOND: REMOVED}),
    ],
)
def test_a_plan_at_the_edge_of_a_rule_is_valid(instance_changes, plan_changes):
    assert check(instance_changes, plan_changes) == []


def with_every_break_and_possession(instance, route):
    """Also with too few breaks, so that the checker alone says which are owed."""
    windows = [range(pause.earliest, pause.latest + 1) for pause in instance.shifts[0].breaks]
    names = [None, *instance.possession_by_id]
    visits = itertools.product(*([evolve(visit, possession=name) for name in names] for visit in route.visits))
    breaks = (starts for first in range(len(windows) + 1) for starts in itertools.product(*windows[first:]))
    return [evolve(route, visits=own, breaks=starts) for own, starts in itertools.product(visits, breaks)]


@pytest.mark.parametrize("seed", range(12))
def test_the_best_plan_that_the_checker_passes_is_the_optimum(seed):
    """The checker, given every minute for every break, and the exhaustive search test each other."""
    sizes = {"min_orders": 2, "max_orders": 2, "max_resources": 1, "max_shifts": 1, "max_yards": 1, "format": 3}
    instance = next(
        one
        for one in (random_instance(1000 * seed + step, **sizes) for step in itertools.count())
        if one.shifts[0].end - one.shifts[0].start <= 12 and one.shifts[0].breaks and len(one.possessions) < 2
    )
    plans = (
        routes
        for bare in every_plan(instance)
        for routes in itertools.product(*(with_every_break_and_possession(instance, route) for route in bare))
        if not bnp.check(instance, bnp.Plan(routes))
    )
    best = max((score(instance, routes).objective for routes in plans), default=None)
    assert best == pytest.approx(best_objective(instance))
