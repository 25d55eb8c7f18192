import re
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import bnp
from tests.documents import as_instance


def test_the_builder_can_say_all_that_a_file_can(instance_document):
    origin = datetime(2026, 3, 9, 6)
    model = bnp.Model("every key", origin=origin, weights=bnp.Weights(1000, 2, 6), release=timedelta(minutes=15))
    model.add_shift(origin, datetime(2026, 3, 9, 14))
    model.add_shift(1000, 1480)
    port = model.add_yard("Vitória", km=0)
    bridge, junction = model.add_location("Bridge"), model.add_location("Junction")
    mine = model.add_yard("Mine")
    model.add_location("Island")
    for track in ((port, bridge, 20), (bridge, "Junction", 10.5), (junction, mine, 9.5)):
        model.add_track(*track)
    model.add_resource("T1", model.add_resource_type("tamper", "tamp", speed=40, cost_per_km=20), port)
    crew = model.add_resource_type("crew", ["help", "lay"], speed=60, cost_per_km=2.5, capacity=5)
    first_crew = model.add_resource("C1", crew, mine)
    model.add_resource("C2", "crew", "Mine", off=[1])
    early, late = {"requested": origin, "latest": 200}, {"requested": 1000, "latest": 1400}
    tamping = model.add_order("A", bridge, "tamp", **early, duration=timedelta(hours=1), priority=5, required=True)
    helping = model.add_order("B", bridge, "help", **early, duration=60, priority=4, load=2)
    model.add_order(
        "C", junction, "lay", requested=60, latest=400, duration=90, priority=2.5, load=3, resources=[first_crew]
    )
    model.add_order("D", junction, "tamp", **late, duration=45, priority=3)
    model.add_order("E", junction, "lay", **late, duration=30, priority=1, load=1)
    model.add_order("F", "Island", "lay", requested=0, latest=1400, duration=30, priority=9)
    model.add_sync(tamping, helping)
    model.add_sync("E", "F", all_or_none=False)
    model.add_precedence(helping, "C")
    model.add_precedence("D", "E", min_gap=timedelta(minutes=-20), max_gap=10, needs_before=False)
    model.add_block(1000, 1060, junction)
    model.add_block(300, 360)
    assert model.build() == as_instance(instance_document)


def test_the_builder_can_say_all_that_format_2_can(instance_2_document):
    origin, weights = datetime(2026, 3, 28, 6), bnp.Weights(1000, 2, 6, change=50)
    model = bnp.Model("every new key", origin=origin, time_zone="Europe/Lisbon", weights=weights)
    model.add_shift(0, 480, calendar="day")
    model.add_shift(240, 720, calendar="late")
    model.add_shift(datetime(2026, 3, 29, 7), datetime(2026, 3, 29, 15), calendar="day")
    west = model.add_yard("West", 0)
    a, b, c = (model.add_location(name, km) for name, km in zip("ABC", (10, 20, 30), strict=True))
    east = model.add_yard("East", 40)
    model.add_resource_type("tamper", "tamp", speed=60, cost_per_km=2, productivity=1.5, cost_per_shift=100)
    model.add_resource_type("crew", "weld", speed=60, cost_per_km=1)
    tamper = model.add_resource("T1", "tamper", a, calendars="day", yards=east, free_from=datetime(2026, 3, 28, 6, 30))
    model.add_resource("C1", "crew", west, calendars=["late"], end_yard=west)
    urgent = {"due": 20, "urgency": 3, "planned": (tamper, 1), "note": "Mind the cable at km 12."}
    tamp = model.add_order("tamp", a, "tamp", requested=0, latest=600, duration=90, priority=5, to=c, **urgent)
    model.add_order("finish", a, "tamp", requested=1440, latest=1800, duration=30, priority=2, to=b)
    late = {"requested": 240, "latest": 600}
    model.add_order("weld", b, "weld", **late, duration=60, priority=4)
    model.add_order("patch", b, "weld", **late, duration=20, priority=1, planned=bnp.Assignment("C1", 2))
    model.add_order("grind", b, "weld", **late, duration=30, priority=1, to=c, one_way=True)
    model.add_precedence("weld", tamp, min_gap=-400)
    model.add_zone("bridge", b, taken=[(datetime(2026, 3, 28, 10), 300)])
    model.add_zone("line", most=2)
    model.add_group(tamp, "finish", rule="all_or_none")
    model.add_group("weld", "patch", rule="at_most_one")
    assert model.build() == as_instance(instance_2_document)


def test_a_matrix_may_be_an_array_and_a_built_instance_stays_as_it_was():
    model = bnp.Model()
    model.add_shift(0, 60)
    model.add_yard("Y")
    model.add_location("L")
    model.set_distances(np.array([[0, 3], [4, 0]]))
    first = model.build()
    model.add_shift(60, 120)
    assert (first.network.km("L", "Y"), len(first.shifts), len(model.build().shifts)) == (4, 1, 2)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ({"requested": datetime(2026, 1, 1), "duration": 5}, "order 'O': the date 2026-01-01 00:00:00 needs an origin"),
        ({"requested": 0, "duration": timedelta(seconds=90)}, "order 'O': duration must be a whole number, not 1.5"),
    ],
)
def test_a_bad_record_is_refused_when_it_is_added(times, message):
    with pytest.raises(bnp.InputError, match=message):
        bnp.Model().add_order("O", "L", "S", latest=10, priority=1, **times)


def test_the_example_in_the_manual_runs(tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[2] / "docs/files.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, flags=re.DOTALL)), {})
    assert capsys.readouterr().out.startswith("optimal")
    assert len(bnp.read("bridge.json").orders) == 2


def test_the_records_of_format_3():
    model = bnp.Model(origin=datetime(2026, 3, 9, 6))
    model.add_shift(0, 480, breaks=[(datetime(2026, 3, 9, 11), 360, timedelta(minutes=45))])
    yard, kind = model.add_yard("Y", 0), model.add_resource_type("K", "S", speed=60, cost_per_km=1)
    model.add_resource("R", kind, yard, rest=timedelta(hours=11))
    night = model.add_possession("N", datetime(2026, 3, 9, 22), 1400, yard, cost=5, handback=timedelta(minutes=20))
    model.add_quota(night, model.add_possession("D", 0, 60), most=1)
    instance = model.build()
    assert (instance.shifts[0].breaks, instance.resources[0].rest) == ((bnp.Break(300, 360, 45),), 660)
    assert instance.possessions[0] == bnp.Possession("N", 960, 1400, ["Y"], 5, 20)
    assert instance.quotas == (bnp.Quota(["N", "D"], 1),)
