"""A long order becomes several in sequence."""

import pytest

import bnp
from bnp.model.room import parts_needed
from tests.exhaustive import best_objective

JOB = {"requested": 0, "latest": 5000, "duration": 841, "priority": 30}


@pytest.fixture
def model():
    model = bnp.Model(release=15, weights=bnp.Weights(1, 0, 0))
    for day in range(3):
        model.add_shift(1440 * day, 1440 * day + 480)
    model.add_yard("Y", 0)
    for name, km in (("A", 10), ("B", 14), ("C", 16)):
        model.add_location(name, km)
    model.add_resource("R", model.add_resource_type("K", "S", speed=60, cost_per_km=1), "Y")
    return model


def test_each_part_has_its_share_and_a_job_that_fits_no_shift_gets_served(model):
    model.add_order("long", "C", "S", **JOB, to="A", load=4, planned=("R", 1), note="ballast", due=60, parts=3)
    instance = model.build()
    assert [(part.id, part.location, part.to, part.duration, part.load) for part in instance.orders] == [
        ("long/1", "C", "B", 281, 2),
        ("long/2", "B", "km 12", 280, 1),
        ("long/3", "km 12", "A", 280, 1),
    ]
    assert instance.locations[4:] == (bnp.Location("km 12", 12),)
    kept = {(part.requested, part.latest, part.due, part.priority, part.note) for part in instance.orders}
    assert kept == {(0, 5000, 60, 10, "ballast")}
    assert [part.planned for part in instance.orders] == [bnp.Assignment("R", 1), None, None]
    assert instance.precedences == (bnp.Precedence("long/1", "long/2", 0), bnp.Precedence("long/2", "long/3", 0))
    assert instance.groups == (bnp.Group(["long/1", "long/2", "long/3"], "all_or_none"),)
    assert best_objective(instance) == 30
    assert model.build() == instance


def test_links_attach_to_the_first_or_last_part_and_partners_are_split_alike(model):
    long = model.add_order("long", "A", "S", **JOB, parts=2)
    before, after, helper, other = (
        model.add_order(name, "A", "S", **JOB) for name in ("before", "after", "help", "or")
    )
    model.add_precedence(before, long)
    model.add_precedence(long, after, max_gap=60)
    model.add_sync(long, helper, all_or_none=False)
    model.add_group(long, other, rule="at_most_one")
    instance = model.build()
    assert instance.precedences[:2] == (bnp.Precedence("before", "long/1"), bnp.Precedence("long/2", "after", None, 60))
    assert instance.syncs == (bnp.Sync(["long/1", "help/1"], False), bnp.Sync(["long/2", "help/2"], False))
    assert [group.orders for group in instance.groups] == [("long/1", "or"), ("long/1", "long/2"), ("help/1", "help/2")]


def test_a_middle_part_stays_in_the_zones_and_blocks_around_it(model):
    model.add_order("long", "A", "S", **JOB, to="B", parts=3)
    model.add_zone("section", ["A", "B"])
    model.add_zone("bridge", "B")
    model.add_block(0, 60, ["Y", "A", "B"])
    instance = model.build()
    assert [zone.locations for zone in instance.zones] == [("A", "B", "km 11.333", "km 12.667"), ("B",)]
    assert instance.blocks[0].locations == ("Y", "A", "B", "km 11.333", "km 12.667")


def test_off_a_line_each_part_keeps_the_whole_stretch(model):
    model.add_track("A", "B", 4)
    model.add_order("long", "A", "S", **JOB, to="B", parts=2)
    assert [(part.location, part.to) for part in model.build().orders] == [("A", "B")] * 2


def test_a_cut_takes_no_name_that_is_in_use(model):
    model.add_location("km 12", 50)
    model.add_order("long", "A", "S", **JOB, to="B", parts=2)
    assert model.build().locations[-1] == bnp.Location("km 12'", 12)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (0, "order 'help': parts must be at least 1, not 0"),
        (3, "'long' and 'help' start together, so they need the same number of parts, not 900 and 3"),
        (1, "order 'long': its 841 minutes are too few for 900 parts"),
    ],
)
def test_refusals(model, parts, message):
    with pytest.raises(bnp.InputError, match=message):
        model.add_sync(
            model.add_order("long", "A", "S", **JOB, parts=900), model.add_order("help", "A", "S", **JOB, parts=parts)
        )
        model.build()


def test_a_part_takes_no_id_of_another_order(model):
    model.add_order("long", "A", "S", **JOB, parts=2)
    model.add_order("long/2", "A", "S", **JOB)
    with pytest.raises(bnp.InputError, match="a part of it would be called 'long/2', which another order is"):
        model.build()


def test_parts_stay_in_their_possession_and_with_their_resource(model):
    long = model.add_order("long", "A", "S", **JOB, to="B", may_pause=True, parts=2, same_resource=True)
    model.add_group(long, model.add_order("other", "A", "S", **JOB, same_resource=True), rule="same_resource")
    model.add_possession("P", 0, 5000, ["A", "B"])
    instance = model.build()
    assert instance.possessions[0].locations == ("A", "B", "km 12")
    assert [order.may_pause for order in instance.orders] == [True, True, False]
    teams = [group.orders for group in instance.groups if group.rule == "same_resource"]
    assert teams == [("long/1", "long/2", "other"), ("long/1", "long/2")]


def test_partners_that_go_the_same_way_are_cut_from_the_same_end(model):
    lookout = model.add_order("lookout", "B", "S", **JOB, to="A")
    model.add_sync(lookout, model.add_order("long", "A", "S", **JOB, to="B", one_way=True, parts=2), same_way=True)
    assert [(part.location, part.to) for part in model.build().orders] == 2 * [("A", "km 12"), ("km 12", "B")]
    opposed = [model.add_order(a + b, a, "S", **JOB, to=b, one_way=True, parts=2) for a, b in ("AC", "CA")]
    model.add_sync(*opposed, same_way=True)
    with pytest.raises(bnp.InputError, match="'AC' and 'CA' must go the same way, but are one_way from opposite ends"):
        model.build()


@pytest.mark.parametrize(
    ("options", "possession", "longest"),
    [
        ({}, None, 300),
        ({"may_pause": True}, None, 540),
        ({}, (100, 500), 180),
        ({"may_pause": True}, (250, 500), 180),
        ({"may_pause": True}, (100, 500), 320),
        ({"off_track": True}, (250, 600), 300),
    ],
)
def test_the_parts_needed_allow_for_breaks_and_possessions(options, possession, longest):
    model = bnp.Model(weights=bnp.Weights(1, 0, 0))
    model.add_shift(0, 600, breaks=[(240, 280, 60)])
    model.add_resource("R", model.add_resource_type("K", "S", speed=60, cost_per_km=1), model.add_yard("Y", 0))
    if possession:
        model.add_possession("P", *possession, "Y", handback=20)
    for name, minutes, worth in (("fits", longest, 1), ("long", longest + 1, 5)):
        model.add_order(name, "Y", "S", requested=0, latest=600, duration=minutes, priority=worth, **options)
    assert parts_needed(model.build()) == {"long": 2}
