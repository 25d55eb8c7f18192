"""The examples on the page about plug-ins, run as written."""

import re
from pathlib import Path

import pytest

import bnp

ROOT = Path(__file__).parents[2]


def test_each_example_reaches_the_optimum(monkeypatch):
    monkeypatch.chdir(ROOT)
    best, names, solves = bnp.solve(bnp.read("instances/efvm-03.json")).objective, {"__name__": "example"}, 0
    for code in re.findall(r"```python\n(.*?)```", Path("docs/plugins.md").read_text(encoding="utf-8"), re.DOTALL):
        exec(code, names)
        if (result := names.pop("result", None)) is not None:
            assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=0.01))
            solves += 1
    assert solves == 5


def test_every_technique_is_described():
    page = (ROOT / "docs" / "formulation.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `([a-z-]+)` \|", page, re.MULTILINE)) == {
        name.replace("_", "-") for name in bnp.Settings.techniques()
    }
