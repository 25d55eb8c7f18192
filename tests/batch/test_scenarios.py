import json
from pathlib import Path

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.batch import factors
from bnp.batch.grid import build_grid
from bnp.batch.scenario_file import read_scenarios
from bnp.testing import instances
from tests.batch.support import TINY

DISTRICT = bnp.read(Path(__file__).parents[1] / "files" / "fixtures" / "instance-2.json")
GRANTED = bnp.read(Path(__file__).parents[1] / "files" / "fixtures" / "instance-3.json")


def grid(**levels):
    nothing = {"cases": {}, "fleet": (), "one_more": False, "shift_hours": (), "productivity": (), "window_hours": ()}
    return build_grid(TINY, **nothing | levels)


def fleet(instance):
    return [(resource.id, resource.yard) for resource in instance.resources]


def test_windows_and_shifts_keep_their_starts():
    wider = factors.with_window(TINY, 1.5)
    assert [(order.requested, order.latest) for order in wider.orders[2:4]] == [(0, 90), (1440, 1530)]
    assert factors.with_shift_length(TINY, 10).shifts == (bnp.Shift(0, 600), bnp.Shift(1440, 2040))


@pytest.mark.parametrize(("minutes", "factor", "expected"), [(180, 1.1, 164), (3, 1.2, 3), (1, 5, 1), (100, 0.5, 200)])
def test_durations_go_to_the_nearest_minute(minutes, factor, expected):
    instance = attrs.evolve(TINY, orders=[attrs.evolve(order, duration=minutes) for order in TINY.orders])
    assert {order.duration for order in factors.with_productivity(instance, factor).orders} == {expected}


@pytest.mark.parametrize(
    ("release", "gaps", "expected"),
    [(0, (-150, -140), (-75, -75)), (0, (-100, 20), (-75, 20)), (0, (-60, None), (-60, None)), (-150, (), (-75, None))],
)
def test_a_trailing_order_stays_behind_a_faster_one(release, gaps, expected):
    instance = attrs.evolve(
        TINY, release=release, precedences=[bnp.Precedence("sleepers-tunnel", "tamp-tunnel", *gaps)]
    )
    (link,) = factors.with_productivity(instance, 2).precedences
    assert (link.min_gap, link.max_gap) == expected


@settings(max_examples=40)
@given(instances(), st.floats(0.5, 10))
def test_any_productivity_gives_a_valid_instance(instance, factor):
    assert factors.with_productivity(instance, 1) == instance
    for old, new in zip(instance.orders, factors.with_productivity(instance, factor).orders, strict=True):
        assert new.duration == 1 or abs(new.duration - old.duration / factor) <= 0.5 + 1e-9


def test_resources_are_added_and_removed_by_type_and_yard():
    assert fleet(factors.with_fleet(TINY, "crew:+1, crew@West:+2, tamper:-1, crew@West:-1")) == [
        ("crew-1", "East"),
        ("crew+1", "East"),
        ("crew+2", "West"),
    ]


def test_an_order_reserved_for_a_removed_resource_goes_to_no_other():
    reserved = attrs.evolve(TINY, orders=[attrs.evolve(TINY.orders[0], resources=["tamper-1"]), *TINY.orders[1:]])
    without = factors.with_fleet(reserved, "tamper:-1")
    assert without.resource_by_id["tamper-1"].off == (1, 2) and without.orders == reserved.orders
    with pytest.raises(bnp.InputError, match="there are 0"):
        factors.with_fleet(without, "tamper:-1")


def test_the_grid_holds_every_combination():
    scenarios = grid(one_more=True, window_hours=[1, 2])
    assert [scenario.name for scenario in scenarios[1:5]] == [
        "window 2 h",
        "fleet tamper@West:+1, window 1 h",
        "fleet tamper@West:+1, window 2 h",
        "fleet crew@East:+1, window 1 h",
    ]
    assert scenarios[5].instance == factors.with_window(factors.with_fleet(TINY, "crew@East:+1"), 2)


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ({}, "nothing to vary"),
        ({"window_hours": [-1]}, "window_hours must be at least 0"),
        ({"window_hours": 24}, "must be a list"),
        ({"productivity": [0]}, "productivity must be at least"),
        ({"productivity": [float("nan")]}, "must be a number"),
        ({"productivity": [1, 1, 1, 2]}, "given twice .the decimal mark is a point"),
        ({"shift_hours": [25]}, "scenario 'shifts 25 h': shift 2"),
        ({"fleet": ["tampr:+1"]}, "did you mean 'tamper'"),
        ({"fleet": ["tamper@Wst:+1"]}, "did you mean 'West'"),
        ({"fleet": ["tamper+1"]}, "is not TYPE"),
        ({"fleet": ["tamper@East:-1"]}, "there are 0"),
        ({"fleet": ["tamper:+99999"]}, "at most 1000"),
        ({"cases": {"as is": attrs.evolve}}, "no scenario may be named"),
        ({"cases": {"forgot": lambda instance: None}}, "must be a bnp.Instance"),
        ({"cases": {"copy": TINY}}, "must be a function"),
        ({"window_hours": range(200), "productivity": range(1, 200)}, "39,800 scenarios"),
    ],
)
def test_bad_levels_are_named(levels, message):
    with pytest.raises(bnp.InputError, match=message):
        grid(**levels)


@pytest.fixture
def applied(tmp_path):
    def apply(*entries):
        path = tmp_path / "what-if.json"
        path.write_text(json.dumps({"format": "bnp-scenarios/1", "scenarios": entries}))
        return [change(TINY) for change in read_scenarios(path).values()]

    return apply


def test_a_scenario_file_changes_anything(applied):
    edited, removed = applied(
        {
            "name": "edited",
            "change": {"orders": {"*": {"priority": 1}, "tamp-tunnel": {"required": True}}},
            "set": {"weights": {"delay": 5}, "release": 0},
            "add": {"blocks": [{"start": 0, "end": 60}]},
            "productivity": 2,
        },
        {"name": "removed", "remove": {"orders": ["tamp-bridge", "tamp-tunnel"], "resources": ["tamper-1"]}},
    )
    assert edited.order_by_id["tamp-tunnel"] == attrs.evolve(TINY.orders[3], priority=1, required=True, duration=60)
    assert (edited.weights, edited.release) == (bnp.Weights(delay=5), 0)
    assert edited.blocks == (*TINY.blocks, bnp.Block(0, 60))
    assert (len(removed.orders), removed.syncs, removed.precedences, len(removed.resources)) == (3, (), (), 1)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"name": None}, "entry 1: name must be text"),
        ({"chnage": {}}, "did you mean 'change'"),
        ({"change": {"orders": {"tamp-brige": {}}}}, "did you mean 'tamp-bridge'"),
        ({"change": {"orders": {"*": {"duraton": 1}}}}, "did you mean 'duration'"),
        ({"change": {"orders": {"*": 1}}}, "must be an object"),
        ({"change": {"orders": []}}, "must be an object"),
        ({"set": {"relase": 1}}, "did you mean 'release'"),
        ({"set": {"orders": 3}, "add": {"orders": []}}, "orders must be a list"),
        ({"add": {"resources": [{"id": "x", "type": "crew", "yard": "North"}]}}, "unknown location 'North'"),
        ({"remove": {"orders": "tamp-bridge"}}, "must be a list"),
        ({"remove": {"resources": ["crew-2"]}}, "unknown id 'crew-2'"),
        ({"window_hours": "24"}, "must be a number"),
    ],
)
def test_a_bad_scenario_names_the_file_and_the_cause(applied, entry, message):
    with pytest.raises(bnp.InputError, match=rf"what-if\.json: .*{message}"):
        applied({"name": "bad"} | entry)


def test_factors_keep_what_they_do_not_change_of_a_district():
    longer = factors.with_shift_length(DISTRICT, 9)
    assert longer == attrs.evolve(DISTRICT, shifts=[attrs.evolve(each, end=each.end + 60) for each in DISTRICT.shifts])
    faster = factors.with_productivity(DISTRICT, 2)
    assert faster.orders[0] == attrs.evolve(DISTRICT.orders[0], duration=45)
    assert faster.precedences == DISTRICT.precedences


def test_a_new_resource_works_like_its_peers():
    added = factors.with_fleet(DISTRICT, "crew:+1, crew@East:+1, tamper:+1").resources[2:]
    assert added == (
        bnp.Resource("crew+1", "crew", "West", calendars=["late"], end_yard="West"),
        bnp.Resource("crew+2", "crew", "East", calendars=["late"], end_yard="East"),
        bnp.Resource("tamper+1", "tamper", "West", calendars=["day"], yards=["West"]),
    )
    no_fleet = attrs.evolve(DISTRICT, resources=(), orders=(), precedences=(), groups=())
    assert factors.with_fleet(no_fleet, "crew:+1").resources == (bnp.Resource("crew+1", "crew", "West", off=[2]),)


def test_a_removed_resource_that_was_planned_stays_idle_and_need_reach_no_yard():
    homebound = attrs.evolve(DISTRICT.resources[0], end_yard="East")
    instance = attrs.evolve(DISTRICT, resources=[homebound, DISTRICT.resources[1]])
    smaller = factors.with_fleet(instance, "tamper:-1")
    assert smaller.orders == DISTRICT.orders
    assert bnp.check(instance, bnp.Plan(())) and not bnp.check(smaller, bnp.Plan(()))


def test_a_scenario_edits_zones_and_groups(tmp_path):
    scenario = {"name": "a", "change": {"zones": {"line": {"most": 3}}}}
    scenario["remove"] = {"orders": ["patch"], "zones": ["bridge"]}
    (tmp_path / "s.json").write_text(json.dumps({"format": "bnp-scenarios/1", "scenarios": [scenario]}))
    orders = [order for order in DISTRICT.orders if order.id != "patch"]
    expected = attrs.evolve(DISTRICT, orders=orders, zones=[bnp.Zone("line", most=3)], groups=DISTRICT.groups[:1])
    assert read_scenarios(tmp_path / "s.json")["a"](DISTRICT) == expected


@settings(deadline=None)
@given(instances(format=2) | instances(format=3))
def test_any_fleet_can_grow_and_go(instance):
    for kind in instance.type_by_id:
        larger = factors.with_more(instance, kind, None, 1)
        assert larger.resources[:-1] == instance.resources
    gone = factors.without_resources(instance, set(instance.resource_by_id))
    assert {violation.rule for violation in bnp.check(gone, bnp.Plan(()))} <= {7}


@pytest.mark.parametrize(
    ("hours", "breaks"), [(9, [(120, 150), (300, 360)]), (6, [(120, 150), (300, 315)]), (5.5, [(120, 150)])]
)
def test_a_shorter_shift_keeps_what_is_left_of_its_breaks(hours, breaks):
    [first, *_] = factors.with_shift_length(GRANTED, hours).shifts
    assert [(each.earliest, each.latest) for each in first.breaks] == breaks


def test_a_new_resource_has_the_roster_of_its_peers_but_not_their_past():
    overlapping = factors.with_shift_length(GRANTED, 9)
    assert factors.with_fleet(overlapping, "tamper:+1, crew:+1").resources[2:] == (
        bnp.Resource("tamper+1", "tamper", "West", calendars=["day"], rest=660, most_shifts=2),
        bnp.Resource("crew+1", "crew", "West", rest=660),
    )


def test_a_scenario_edits_possessions_and_their_quotas(tmp_path):
    scenarios = [
        {"name": "one", "change": {"possessions": {"P1": {"cost": 7}}}, "remove": {"possessions": ["P2"]}},
        {"name": "none", "remove": {"possessions": ["P1", "P2"]}},
    ]
    (tmp_path / "s.json").write_text(json.dumps({"format": "bnp-scenarios/1", "scenarios": scenarios}))
    changes, left = read_scenarios(tmp_path / "s.json"), attrs.evolve(GRANTED.possessions[0], cost=7)
    assert changes["one"](GRANTED) == attrs.evolve(GRANTED, possessions=[left], quotas=[bnp.Quota(["P1"], 2)])
    with pytest.raises(bnp.InputError, match="all track would be free"):
        changes["none"](GRANTED)
