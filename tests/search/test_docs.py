"""The examples on the page about plug-ins, run as written."""

import contextlib
import functools
import re
from pathlib import Path

import pytest

import bnp
from tests.search.kit import count_of

ROOT = Path(__file__).parents[2]


@functools.cache
def examples():
    """All that the page defines, and the result of each example that solves."""
    names, results = {"__name__": "example"}, []
    with contextlib.chdir(ROOT):
        for code in re.findall(r"```python\n(.*?)```", Path("docs/plugins.md").read_text(encoding="utf-8"), re.DOTALL):
            exec(code, names)
            results += [names.pop("result")] if "result" in names else []
    return names, results


@pytest.mark.parametrize(
    "name", ["most_important_first", "arrives_before_it_serves", "trust_the_heaviest_legs", "reuse_the_root"]
)
def test_each_rule_changes_the_search_and_not_the_optimum(name):
    names, results = examples()
    (result,) = (result for result in results if count_of(result, name).calls)
    assert count_of(result, name).yielded > 0
    assert (result.status, result.objective) == ("optimal", pytest.approx(bnp.solve(names["week"]).objective, abs=0.01))


def test_each_constraint_binds():
    names, results = examples()
    constrained = [result for result in results if result.statistics.constraints]
    assert len(constrained) == 3
    for result in constrained:
        assert result.status == "optimal"
        assert result.objective < bnp.solve(names["week"]).objective - 1
        assert count_of(result, *result.statistics.constraints).yielded > 0


def test_every_technique_is_described():
    page = (ROOT / "docs" / "formulation.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `([a-z-]+)` \|", page, re.MULTILINE)) == {
        name.replace("_", "-") for name in bnp.Settings.techniques()
    }
