"""Whatever a file holds, reading gives a value that can be used, or the product's own input error."""

import contextlib
import json
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.files.instance_json import format_instance, parse_instance
from bnp.files.plan_json import format_result, parse_plan, read_result
from tests.documents import REMOVED, changed, paths

FIXTURES = Path(__file__).parent / "fixtures"
INSTANCE, MATRIX, PLAN = (
    (FIXTURES / f"{name}.json").read_bytes() for name in ("instance-1", "instance-1-matrix", "plan-1")
)

odd_scalars = st.sampled_from([0, -1, 2, 10**10, 10**400, 1e12, 1e308, 5e-324, "", "A", "Mine", "Island", "\udc00"])
scalars = odd_scalars | st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)
keys = st.sampled_from(["id", "start", "visits", "orders", "\ud800"])
values = scalars | st.recursive(scalars, lambda inner: st.lists(inner) | st.dictionaries(keys, inner), max_leaves=4)


@st.composite
def with_other_values(draw, content):
    document = json.loads(content)
    for _ in range(draw(st.integers(1, 2))):
        document = changed(document, {draw(st.sampled_from(list(paths(document)))): draw(values | st.just(REMOVED))})
    return json.dumps(document).encode()


@st.composite
def with_other_bytes(draw, content):
    content = content.decode().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"])))
    start = draw(st.integers(0, len(content)))
    return content[:start] + draw(st.binary(max_size=4)) + content[start + draw(st.sampled_from([0, 1, 9, 9999])) :]


def damaged(content):
    return with_other_values(content) | with_other_bytes(content) | st.binary(max_size=20)


@contextlib.contextmanager
def refusal_allowed():
    try:
        yield
    except bnp.InputError as error:
        assert 0 < len(str(error).encode()) < 1000


@settings(max_examples=300)
@given(damaged(INSTANCE) | with_other_values(MATRIX))
def test_a_damaged_instance_is_refused_or_fully_usable(content):
    instance = None
    with refusal_allowed():
        instance = parse_instance(content, "fuzzed")
    if instance is not None:
        assert parse_instance(format_instance(instance).encode(), "other") == instance
        assert all(violation.message for violation in bnp.check(instance, parse_plan(PLAN)))


@settings(max_examples=300)
@given(damaged(PLAN))
def test_a_damaged_plan_is_refused_or_can_be_saved_again(content):
    instance, result = parse_instance(INSTANCE, "fuzzed"), None
    with refusal_allowed():
        result = read_result(instance, content)
    if result is not None:
        assert read_result(instance, format_result(result).encode()) == result
