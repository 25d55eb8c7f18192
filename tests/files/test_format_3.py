"""`bnp-instance/3`: what it refuses, and how it lives beside the earlier formats."""

import json

import pytest

import bnp
from bnp.files.fingerprint import fingerprint
from bnp.files.instance_json import format_instance
from bnp.files.plan_json import format_result, read_result
from tests.conftest import FIXTURES
from tests.documents import as_instance, changed

FORMAT_3 = {"format": "bnp-instance/3"}
NEW = [
    {"shifts.0.breaks": [{"earliest": 60, "latest": 90, "duration": 5}]},
    {"resource_types.0.by_road": True},
    {"resources.0.breaks_from": 0},
    {"resources.0.rest": 0},
    {"resources.0.most_shifts": 0},
    {"resources.0.worked": [1]},
    {"orders.0.may_pause": True},
    {"orders.0.off_track": True},
    {"syncs": [{"orders": ["weld", "grind"], "same_way": True}]},
    {"groups.0.rule": "same_resource"},
    {"possessions": [{"id": "P", "start": 0, "end": 1}]},
]


@pytest.mark.parametrize("changes", NEW)
def test_anything_new_needs_format_3_and_is_written_in_it(instance_2_document, changes):
    with pytest.raises(bnp.InputError, match='needs format 3: declare "format": "bnp-instance/3"'):
        as_instance(changed(instance_2_document, changes))
    instance = as_instance(changed(instance_2_document, changes | FORMAT_3))
    written = json.loads(format_instance(instance))
    assert (written["format"], as_instance(written)) == ("bnp-instance/3", instance)


def test_what_uses_nothing_new_is_written_as_before(instance_2_document):
    defaults = {"possessions": [], "shifts.0.breaks": [], "orders.0.may_pause": False}
    instance = as_instance(changed(instance_2_document, defaults | FORMAT_3))
    assert format_instance(instance) == format_instance(as_instance(instance_2_document))


def test_files_of_format_3_keep_their_meaning():
    """Never edit these fixtures: they stand for the files that users have."""
    instance, content = bnp.read(FIXTURES / "instance-3.json"), (FIXTURES / "plan-1-possessions.json").read_bytes()
    result = read_result(instance, content)
    assert (result.score.km, result.score.possession_cost, result.objective) == (60, 50, 10720)
    routes = json.loads(format_result(result))["routes"]
    assert [visit["end"] for visit in routes[1]["visits"]] == [80, 365, 395]
    for visit in (visit for route in routes for visit in route["visits"]):
        del visit["from"], visit["to"], visit["end"]
    assert routes == json.loads(content)["routes"]
    assert fingerprint(instance) == "5fc575a9a63181d1a2369e6d010cfe7a"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shifts.0.breaks.1.latest": 436}, "shift 1: break 2: could begin before its shift, or end after it"),
        ({"shifts.0.breaks.1.earliest": 164}, "shift 1: break 2: could begin before break 1 has ended"),
        ({"shifts.0.breaks.0.duration": 0}, "shift 1: break 1: duration must be at least 1"),
        ({"resources.0.worked": [1, 1]}, "resource 'T1': worked: 1 is listed twice"),
        ({"resources.0.worked": [4]}, "resource 'T1': worked shift 4, but the last is 3"),
        ({"possessions.0.end": 0}, "possession 'P1': must end after it starts"),
        ({"possessions.0.locations": []}, "possession 'P1': locations must not be empty"),
        ({"possessions.1.id": "P1"}, "possessions: 'P1' is listed twice"),
        ({"quotas.0.possessions.1": "P1"}, "quota 1: possessions: 'P1' is listed twice"),
        ({"quotas.0.possessions.1": "Z"}, "quota 1: unknown possession 'Z'"),
    ],
)
def test_bad_input_names_the_record_and_the_cause(changes, message):
    with pytest.raises(bnp.InputError) as refusal:
        as_instance(changed(json.loads((FIXTURES / "instance-3.json").read_bytes()), changes))
    assert message in str(refusal.value)
