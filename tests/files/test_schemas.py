"""The schemas say of each value what the model says."""

import hashlib
import json
import re
from importlib import resources
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import bnp
from bnp.files.instance_json import RECORD_LISTS
from bnp.model import limits
from bnp.model.fields import fields_of
from scripts import instance_schema
from tests.conftest import FIXTURES
from tests.documents import REMOVED, as_instance, as_plan, changed, paths

ROOT = Path(__file__).parents[2]
PROBES = [REMOVED, None, True, -1, 0, 1.5, 10**10 + 1, -1e13, " ", "new", [], {}]
BETWEEN_VALUES = re.compile(
    "unknown (location|type|yard|resource|order)|is less than|before shift|needs a km post|is below minus|distances:"
    "|no shift has|works both|not among its yards|IANA|not a yard|unknown possession|could begin|must end after"
)


def validator(kind, version=1):
    schema = json.loads((resources.files("bnp") / "schemas" / f"bnp-{kind}-{version}.schema.json").read_bytes())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def assert_agree(kind, read, document, version=1):
    schema = validator(kind, version)
    one_of_each_key = {re.sub(r"\d+", "", path): path for path in paths(document)}
    for path in one_of_each_key.values():
        for probe in PROBES:
            probed = changed(document, {path: probe})
            try:
                read(probed)
            except bnp.InputError as error:
                assert BETWEEN_VALUES.search(str(error)) or not schema.is_valid(probed), (path, probe)
            else:
                assert schema.is_valid(probed), (path, probe)


def test_the_shipped_instance_schema_is_current():
    shipped = instance_schema.PATH.read_text(encoding="utf-8")
    assert shipped == instance_schema.content(), "run scripts/instance_schema.py"


@pytest.mark.parametrize(("version", "digest"), [(1, "464a29a1a296"), (2, "0a5bd537dd4a")])
def test_a_released_schema_stays_as_it_is(version, digest):
    text = instance_schema.PATH.with_name(f"bnp-instance-{version}.schema.json").read_text(encoding="utf-8")
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == digest


def test_the_schemas_and_the_model_agree_on_the_keys_of_format_3():
    instance, plan = (
        json.loads((FIXTURES / f"{name}.json").read_bytes()) for name in ("instance-3", "plan-1-possessions")
    )
    assert_agree("instance", as_instance, instance, 3)
    assert_agree("plan", as_plan, plan)
    assert not validator("instance", 2).is_valid(instance | {"format": "bnp-instance/2"})


def test_the_instance_schema_and_the_model_agree_on_every_key(instance_document):
    assert_agree("instance", as_instance, instance_document)


def test_the_schemas_and_the_model_agree_on_the_keys_of_format_2(instance_2_document, plan_2_document):
    assert_agree("instance", as_instance, instance_2_document, 2)
    assert_agree("plan", as_plan, plan_2_document)
    assert not validator("instance").is_valid(instance_2_document | {"format": "bnp-instance/1"})


def test_the_plan_schema_and_the_model_agree_on_every_key(plan_document):
    assert_agree("plan", as_plan, changed(plan_document, {"history": REMOVED, "statistics": REMOVED, "score": REMOVED}))


@pytest.mark.parametrize(("key", "kind"), [(None, bnp.Instance), ("weights", bnp.Weights), *RECORD_LISTS.items()])
def test_the_instance_schema_has_the_keys_and_defaults_of_the_model(key, kind):
    part = validator("instance", 3).schema
    if key is not None:
        part = part["properties"][key].get("items", part["properties"][key])
    described = {name: about for name, about in part["properties"].items() if name not in ("$schema", "format")}
    fields = fields_of(kind)
    assert (list(described), part["additionalProperties"]) == (list(fields), False)
    for name, field in fields.items():
        if isinstance(field.default, int | tuple):
            assert json.dumps(described[name]["default"]) == json.dumps(field.default)


def test_the_instance_schema_has_the_limits_of_the_model():
    properties = validator("instance", 3).schema["properties"]
    assert {key: about["maxItems"] for key, about in properties.items() if "maxItems" in about} == limits.COUNTS


@pytest.mark.parametrize("name", ["instances/tiny", "instances/efvm-01", "tests/files/fixtures/instance-1-matrix"])
def test_real_files_pass_both_with_a_pointer_to_the_schema(name):
    document = {"$schema": "bnp-instance-1.schema.json", **json.loads((ROOT / f"{name}.json").read_bytes())}
    validator("instance").validate(document)
    assert as_instance(document).orders
