import json
import math
from pathlib import Path

import pytest
from attrs import evolve
from hypothesis import given

import bnp
from bnp.files.instance_json import format_instance, parse_instance
from bnp.files.plan_json import format_result, parse_plan, read_result
from bnp.model import limits
from bnp.model.result import Milestone, Statistics
from bnp.testing import instances
from tests.documents import REMOVED, as_instance, as_plan, changed
from tests.exhaustive import best_objective

FIXTURES = Path(__file__).parent / "fixtures"


def test_files_of_the_first_format_versions_keep_their_meaning():
    """Never edit these fixtures: they stand for the files that users have."""
    instance, plan = bnp.read(FIXTURES / "instance-1.json"), bnp.read_plan(FIXTURES / "plan-1.json")
    assert (plan.status, plan.objective, bnp.check(instance, plan)) == ("optimal", 12820, [])
    assert best_objective(instance) == pytest.approx(12820)
    with_defaults = bnp.read(FIXTURES / "instance-1-matrix.json")
    assert with_defaults.name == "instance-1-matrix"
    assert best_objective(with_defaults) == pytest.approx(100_000 - 10 * 10.5 - 3 / 60)


@given(instances() | instances(format=2))
def test_an_instance_survives_a_round_trip(instance):
    assert parse_instance(format_instance(instance).encode(), "other") == instance


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_and_line_ending_is_read(tmp_path, encoding):
    path = tmp_path / "saved.json"
    path.write_text((FIXTURES / "instance-1.json").read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert bnp.read(path) == bnp.read(FIXTURES / "instance-1.json")


def test_a_file_name_that_is_not_text_still_names_the_instance(instance_document):
    content = json.dumps(changed(instance_document, {"name": REMOVED})).encode()
    assert parse_instance(content, "pre\udce7o").name == "pre?o"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"[]", "must hold one JSON object"),
        (b"{}", 'format is missing; add "format": "bnp-instance/3"'),
        (b'{"format": "bnp-instance/4", "new": 1}', "bnp-instance/4, which is newer than the bnp-instance/3"),
        (
            b'{"format": "bnp-plan/1"}',
            "is a bnp-plan/1 file, where a bnp-instance/1 or bnp-instance/2 or bnp-instance/3 file is expected",
        ),
        (b'{"format": [1]}', "format must be 'bnp-instance/1' or 'bnp-instance/2' or 'bnp-instance/3', not [1]"),
        (b'{"a": 1,\n "b": [1, 2', "line 2, column 12: not valid JSON: the file ends too early"),
        (b'{"a": [1, 2,\n]}', "a comma may not follow the last item"),
        (b'{\n// the week\n"a": 1}', "line 2, column 1: not valid JSON: comments are not allowed"),
        (b"{'a': 1}", "plain double quotes"),
        ('{\n"name": "Vitória"}'.encode("cp1252"), "line 2: is not valid UTF-8; save the file as UTF-8"),
        (b'{"orders": [{"load": 1, "load": 2, "id": "A"}]}', "the key 'load' of 'A' is given twice"),
        (b'{"release": ' + b"9" * 5000 + b"}", "a number of thousands of digits"),
        (b'{"a": ' + b"[" * 32 + b"]" * 32 + b"}", "nested deeper than the limit of 32 levels"),
        (b'{"a": ' + b"[" * 100_000, "nested deeper than the limit of 32 levels"),
        (b'{"a": [' + b"[]," * limits.JSON_CONTAINERS, "objects and lists; the limit is 1,000,000"),
        (b'{"a": [' + b"," * (limits.JSON_VALUES + 1), "values; the limit is 12,000,000"),
        (b'{"format": "bnp-instance/1", "shifts": [' + b"0," * 5000 + b"0]}", "has 5,001 shifts; the limit is 5,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_named_with_its_cause(tmp_path, content, message):
    path = tmp_path / "bad.json"
    path.write_bytes(content)
    with pytest.raises(bnp.InputError) as refusal:
        bnp.read(path)
    assert str(refusal.value).startswith(f"{path}: ")
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"objective": math.nan}, "objective must be a number, not nan"),
        ({"bound": math.inf}, "bound must be at most"),
        ({"objective": 10**400}, "objective must be at most"),
        ({"status": "best"}, "status must be one of optimal, feasible, infeasible, unknown, not 'best'"),
        ({"routes": REMOVED}, "routes is missing"),
        ({"routes.1.visits.0.start": 7.5}, "route 2: visit 1: start must be a whole number, not 7.5"),
        ({"routes.1.visits": REMOVED, "routes.1.vists": []}, "route 2: visits is missing"),
    ],
)
def test_a_bad_plan_is_refused(plan_document, changes, message):
    with pytest.raises(bnp.InputError, match=message):
        as_plan(changed(plan_document, changes))


def test_a_plan_may_carry_other_keys_at_any_level(plan_document):
    extra = {"gap": math.nan, "routes.0.km": 40, "routes.0.visits.0.end": 90}
    assert as_plan(changed(plan_document, extra)) == as_plan(plan_document)
    assert parse_plan(b'{"format": "bnp-plan/1", "status": "infeasible"}').routes == ()


@pytest.fixture
def load(instance_document, plan_document):
    def load_changed(changes):
        return read_result(as_instance(instance_document), json.dumps(changed(plan_document, changes)).encode())

    return load_changed


def test_a_result_survives_a_round_trip_with_its_history(load):
    history = (Milestone(0.5, None, 2e4), Milestone(1.5, 12820, 13000))
    statistics = Statistics(seconds=1.5, nodes=3, columns=70, lp_bound=14000.5, history=history)
    result = evolve(load({}), status="feasible", bound=13000, stopped="time limit", statistics=statistics)
    assert read_result(result.instance, format_result(result).encode()) == result


def test_a_result_with_no_plan_and_an_infinite_relaxation_is_valid_json(load):
    statistics = Statistics(lp_bound=-math.inf, history=(Milestone(0, None, -math.inf),))
    result = evolve(load({}), status="infeasible", objective=None, bound=None, routes=(), statistics=statistics)
    again = read_result(result.instance, format_result(result).encode())
    assert again == evolve(result, statistics=Statistics(history=(Milestone(0, None, None),)))


@pytest.mark.parametrize("statistics", [REMOVED, "fast", {"method": 3}])
def test_a_plan_of_another_program_is_valued_here_and_not_called_optimal_without_a_bound(load, statistics):
    result = load({"statistics": statistics, "objective": REMOVED, "bound": REMOVED, "stopped": ["tired"]})
    assert (result.status, result.objective, result.bound, result.stopped) == ("feasible", 12820, None, None)
    assert (result.statistics.method, result.statistics.history) == ("unknown", ())


def test_a_plan_that_breaks_a_rule_is_no_result(load):
    with pytest.raises(bnp.InputError, match=r"not a valid plan for every key: rule 5: .* \(and 2 more"):
        load({"routes.2.visits.0.start": 31})
