"""`bnp-instance/2`: what it refuses, and how it lives beside format 1."""

import json

import pytest
from attrs import evolve

import bnp
from bnp.files.fingerprint import fingerprint
from bnp.files.instance_json import format_instance
from bnp.files.plan_json import format_result, read_result
from bnp.model.versions import format_2_rules
from tests.conftest import FIXTURES
from tests.documents import REMOVED, as_instance, changed

FORMAT_2 = {"format": "bnp-instance/2"}
THIRD_SHIFT_UNWORKED = {f"resources.{index}.off": [3] for index in range(3)}
# Changes to a format-1 file, and the rule that each brings in.
NEW = [
    ({"time_zone": "America/Sao_Paulo"}, None),
    ({"orders.0.note": "Bring a lamp."}, None),
    ({"weights.change": 5}, None),
    ({"shifts.0.calendar": "day"}, None),
    ({"orders.0.one_way": True}, None),
    ({"shifts.0.calendar": "day", "resources.0.calendars": ["day"]}, "calendars"),
    ({"shifts.2": {"start": 1100, "end": 1200}} | THIRD_SHIFT_UNWORKED, "overlapping shifts"),
    ({"resources.0.free_from": 0}, "free_from"),
    ({"resources.0.yards": ["Mine"]}, "yards of a resource"),
    ({"resources.0.end_yard": "Mine"}, "end_yard"),
    ({"resources.0.yard": "Bridge"}, "a start outside the yards"),
    ({"resource_types.0.productivity": 2}, "productivity"),
    ({"resource_types.0.cost_per_shift": 2}, "cost_per_shift"),
    ({"orders.0.to": "Mine"}, "stretches"),
    ({"zones": [{"id": "all"}]}, "zones"),
    ({"groups": [{"orders": ["A", "C"], "rule": "at_most_one"}]}, "groups"),
    ({"orders.0.due": -5}, "due"),
    ({"orders.0.urgency": 0}, "urgency"),
    ({"orders.0.planned": {"resource": "C2", "shift": 1}}, "planned"),
    ({"precedences.1.min_gap": -46}, "a min_gap below minus the duration"),
]


@pytest.mark.parametrize(("changes", "rule"), NEW)
def test_anything_new_needs_format_2_and_is_written_in_it(instance_document, changes, rule):
    with pytest.raises(bnp.InputError, match='needs format 2: declare "format": "bnp-instance/2"'):
        as_instance(changed(instance_document, changes))
    instance = as_instance(changed(instance_document, changes | FORMAT_2))
    written = json.loads(format_instance(instance))
    assert (written["format"], as_instance(written)) == ("bnp-instance/2", instance)
    assert format_2_rules(instance) == ([rule] if rule else [])
    is_cosmetic = changes.keys() <= {"time_zone", "orders.0.note"}
    assert (fingerprint(instance) == fingerprint(as_instance(instance_document))) == is_cosmetic


def test_what_uses_nothing_new_is_written_as_format_1(instance_document):
    defaults = {"zones": [], "orders.0.urgency": 1, "orders.0.note": "", "weights.change": 100_000}
    instance = as_instance(changed(instance_document, defaults | FORMAT_2))
    assert json.loads(format_instance(instance)) == instance_document


def test_files_of_format_2_keep_their_meaning():
    """Never edit these fixtures: they stand for the files that users have."""
    instance, content = bnp.read(FIXTURES / "instance-2.json"), (FIXTURES / "plan-1-reversed.json").read_bytes()
    result = read_result(instance, content)
    score = result.score
    assert (score.km, score.cost, score.shift_cost, score.changes, score.objective) == (110, 170, 200, 1, 11187)
    assert (60 * score.delay_hours, 60 * score.late_hours) == pytest.approx((230, 230))
    routes = json.loads(format_result(result))["routes"]
    for visit in (visit for route in routes for visit in route["visits"]):
        del visit["from"], visit["to"], visit["end"]  # The file is older than these keys.
    assert routes == json.loads(content)["routes"]
    assert fingerprint(instance) == "1a9a01fd75b2e26701b05264e3cf118c"


def test_the_fingerprint_covers_the_numbers_of_shifts_that_start_together(instance_2_document):
    instance = as_instance(changed(instance_2_document, {"shifts.1.start": 0, "shifts.1.end": 480}))
    first, second, third = instance.shifts
    assert fingerprint(evolve(instance, shifts=(second, first, third))) != fingerprint(instance)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"shifts.1.start": -1},
            "shift 2: starts at 2026-03-28 05:59, before shift 1 starts at 2026-03-28 06:00",
        ),
        ({"resources.0.calendars": []}, "resource 'T1': calendars must not be empty"),
        ({"resources.0.calendars": ["days"]}, "resource 'T1': no shift has the calendar 'days' (did you mean 'day'?)"),
        ({"resources.1.calendars": REMOVED}, "before shift 1 ends at 2026-03-28 14:00, and resource 'C1' works both"),
        ({"resources.0.yards": []}, "resource 'T1': yards must not be empty"),
        ({"resources.0.yards": ["B"]}, "resource 'T1': unknown yard 'B'"),
        ({"resources.0.end_yard": "West"}, "resource 'T1': end_yard 'West' is not among its yards"),
        ({"resources.1.end_yard": "B"}, "resource 'C1': unknown yard 'B'"),
        ({"resources.1.yard": "Port"}, "resource 'C1': unknown location 'Port'"),
        ({"resource_types.0.productivity": 0}, "productivity must be at least 1e-06"),
        ({"orders.0.to": "Port"}, "order 'tamp': unknown location 'Port'"),
        ({"tracks": [{"from": "A", "to": "B", "km": 1}]}, "order 'tamp': no track joins its ends, 'A' and 'C'"),
        ({"orders.0.urgency": -1}, "order 'tamp': urgency must be at least 0"),
        ({"orders.0.planned.resource": "T9"}, "order 'tamp': unknown resource 'T9'"),
        ({"orders.0.planned.shift": 4}, "order 'tamp': is planned for shift 4, but the last is 3"),
        ({"orders.0.planned.shift": REMOVED}, "order 'tamp': planned: shift is missing"),
        ({"zones.0.locations": []}, "zone 'bridge': locations must not be empty"),
        ({"zones.0.most": 0}, "zone 'bridge': most must be at least 1"),
        ({"zones.0.taken.0.end": 0}, "zone 'bridge': taken 1: end (0) is less than start (240)"),
        ({"zones.1.id": "bridge"}, "zones: 'bridge' is listed twice"),
        ({"groups.0.orders": ["tamp"]}, "group 1: orders must list 2 or more"),
        ({"groups.0.orders.2": "tamp"}, "group 1: orders: 'tamp' is listed twice"),
        ({"groups.0.orders.2": "Z"}, "group 1: unknown order 'Z'"),
        ({"groups.0.rule": "all"}, "group 1: rule must be 'all_or_none' or 'at_most_one' or 'same_resource', not"),
        ({"time_zone": "Europe/Lisboa"}, "not 'Europe/Lisboa' (did you mean 'Europe/Lisbon'?)"),
        ({"origin": "2026-03-29T01:30"}, "origin: 2026-03-29 01:30 does not exist in Europe/Lisbon"),
        ({"origin": "2026-10-25T01:30"}, "origin: 2026-10-25 01:30 comes twice in Europe/Lisbon"),
    ],
)
def test_bad_input_names_the_record_and_the_cause(instance_2_document, changes, message):
    with pytest.raises(bnp.InputError) as refusal:
        as_instance(changed(instance_2_document, changes))
    assert message in str(refusal.value)


@pytest.mark.parametrize("apart", [{"resources.1.off": [1]}, {"resources.1.free_from": 480}])
def test_shifts_may_overlap_if_one_is_not_the_resources_own(instance_2_document, apart):
    instance = as_instance(changed(instance_2_document, {"resources.1.calendars": REMOVED} | apart))
    assert "overlapping shifts" in format_2_rules(instance)
