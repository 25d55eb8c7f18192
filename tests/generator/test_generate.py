from collections import Counter
from pathlib import Path

import pytest
from attrs import evolve

import bnp
from bnp.files.instance_json import format_instance
from bnp.generator.shape import PRESETS
from bnp.model.room import parts_needed
from bnp.model.versions import format_2_rules, format_3_rules

INSTANCES = Path(__file__).parents[2] / "instances"
# Fleet, orders, synchronised orders and hours of window, from the study's table.
STUDY = [(14, 10, 4, 48), (14, 14, 6, 48), (14, 24, 10, 48), (14, 36, 14, 48)]
STUDY += [(14, 36, 14, hours) for hours in (72, 48, 24, 0)]
STUDY += [(fleet, *size, hours) for fleet in (14, 23, 14, 14) for size in ((36, 14), (48, 20)) for hours in (48, 24)]


@pytest.mark.parametrize(("number", "expected"), list(enumerate(STUDY, 1)))
def test_the_presets_have_the_sizes_of_the_study(number, expected):
    week = bnp.generate(f"efvm-{number:02}")
    (window,) = {order.latest - order.requested for order in week.orders}
    assert (len(week.resources), len(week.orders), 2 * len(week.syncs), window / 60) == expected


@pytest.mark.parametrize(
    ("fleet", "counts"), [(14, [4, 1, 1, 1, 3, 1, 3, 3, 1, 1]), (23, [5, 2, 2, 2, 5, 1, 5, 5, 2, 2])]
)
def test_the_fleets_offer_each_service_as_often_as_in_the_study(fleet, counts):
    week = bnp.generate(fleet=fleet)
    offers = Counter(service for resource in week.resources for service in week.type_by_id[resource.type].services)
    services = ["line-tamping", "switch-tamping", "ballast-cleaning", "rail-grinding", "machine-support"]
    services += ["ballast-regulation", "rail-replacement", "sleeper-replacement", "sleeper-loading", "rail-loading"]
    assert [offers[service] for service in services] == counts


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_each_preset_changes_one_thing_of_the_usual_week(seed):
    usual, narrow, busier, larger, faster = (
        bnp.generate(f"efvm-{number:02}", seed=seed) for number in (9, 10, 11, 13, 21)
    )
    assert narrow.orders == tuple(evolve(order, latest=order.requested + 24 * 60) for order in usual.orders)
    assert faster.orders == tuple(evolve(order, duration=round(order.duration / 1.2)) for order in usual.orders)
    assert busier.orders[:36] == larger.orders == usual.orders
    assert set(usual.precedences) <= set(busier.precedences)
    assert set(usual.resources) < set(larger.resources)
    assert narrow.resources == busier.resources == faster.resources == usual.resources
    assert narrow.locations == busier.locations == larger.locations == faster.locations == usual.locations


@pytest.mark.parametrize(
    "path", sorted(set(INSTANCES.glob("*.json")) - {INSTANCES / "tiny.json"}), ids=lambda path: path.stem
)
def test_a_bundled_instance_is_what_its_preset_gives(path):
    assert format_instance(bnp.generate(path.stem)) == path.read_text(encoding="utf-8")


def test_options_change_the_preset():
    made = bnp.generate(
        "busy-60", seed=5, orders=42, shifts=1, fleet=3, window_hours=1.5, job_minutes=(7, 12), line_km=50, yards=2
    )
    assert (made.name, len(made.orders), len(made.shifts), len(made.resources)) == ("busy-60-changed-seed-5", 42, 1, 3)
    assert {(order.duration, order.latest - order.requested) for order in made.orders} == {(7, 90), (12, 90)}
    assert (len(made.yards), max(location.km for location in made.locations)) == (2, 47.5)
    assert all(sync.all_or_none for sync in made.syncs)


@pytest.mark.parametrize(
    ("preset", "crews", "longest"),
    [("wide-30-1", [2, 2], 40), ("wide-40-3", [1, 1, 1], 60), ("wide-50-3", [2, 2], 120), ("crew-15", [1], 25)],
)
def test_crews_have_short_jobs_that_are_open_throughout(preset, crews, longest):
    made = bnp.generate(preset)
    offers = Counter(service for resource in made.resources for service in made.type_by_id[resource.type].services)
    assert list(offers.values()) == crews
    assert {order.service for order in made.orders} == set(offers)
    for order in made.orders:
        assert order.requested == 0 and order.latest >= made.shifts[-1].end and 10 <= order.duration <= longest


def test_links_join_crews_of_two_trades_at_one_place():
    made, alone = bnp.generate("wide-50-3", orders=200), bnp.generate("crew-15", orders=200)
    assert made.syncs and made.precedences and not alone.syncs and not alone.precedences
    assert made.orders[:50] == bnp.generate("wide-50-3").orders
    for pair in [sync.orders for sync in made.syncs] + [(link.before, link.after) for link in made.precedences]:
        first, second = (made.order_by_id[name] for name in pair)
        assert first.location == second.location and first.service != second.service


def test_a_district_uses_the_rules_of_a_real_railway():
    made = bnp.generate("district-60")
    assert set(format_2_rules(made)) == {
        *("calendars", "overlapping shifts", "yards of a resource", "end_yard", "productivity", "cost_per_shift"),
        *("stretches", "zones", "groups", "due", "urgency"),
    }
    assert {group.rule for group in made.groups} == {"all_or_none", "at_most_one"}
    assert bnp.check(made, bnp.Plan(())) == []


@pytest.mark.parametrize("preset", ["granted-30", "granted-100"])
def test_a_granted_district_uses_the_rules_of_format_3_and_has_room_for_each_order(preset):
    made = bnp.generate(preset)
    rules = {"breaks", "rest", "most_shifts", "possessions", "quotas", "off_track", "same_resource", "same_way"}
    assert set(format_3_rules(made)) == rules
    assert all(each.cost for each in made.possessions) and not parts_needed(made)
    for order in made.orders:
        assert any({order.location, order.to or order.location} <= set(each.locations) for each in made.possessions)


@pytest.mark.parametrize("preset", ["district-20", "granted-30"])
@pytest.mark.parametrize("size", range(6))
def test_a_district_takes_the_smallest_options(preset, size):
    made = bnp.generate(preset, orders=size, shifts=size + 1, fleet=2 * size, line_km=size + 1, yards=1)
    assert (len(made.orders), len(made.shifts), len(made.resources)) == (size, size + 1, 2 * size)


def test_another_seed_gives_other_orders():
    assert bnp.generate(seed=2).orders != bnp.generate(seed=3).orders


def test_a_larger_preset_has_the_size_in_its_name():
    for name in PRESETS:
        family, *sizes = name.split("-")
        if family != "efvm":
            made = bnp.generate(name)
            assert [len(made.orders), len(made.shifts)][: len(sizes)] == list(map(int, sizes))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "efvm-6"}, "unknown preset 'efvm-6'.*efvm-01 to efvm-24, months-100-9"),
        ({"orders": -1}, "orders must be at least 0"),
        ({"orders": 10**9}, "orders must be at most 50000"),
        ({"job_minutes": (90, 30)}, "the shortest and then the longest"),
        ({"productivity": 0}, "productivity must be at least"),
        ({"window_hours": float("nan")}, "window_hours must be a number"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(bnp.InputError, match=message):
        bnp.generate(**options)
