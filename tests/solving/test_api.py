import inspect
import math

import pytest

import bnp
from bnp.cli.solve import solve as command
from bnp.solving.request import Request
from tests.solving.cases import DONE, WORTH_OF_DONE, days, order

INSTANCE = days(order("done"), order("new"))


def test_every_flag_is_a_keyword():
    assert set(inspect.signature(command).parameters) <= set(inspect.signature(bnp.solve).parameters)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": -1}, "time_limit must be at least 0"),
        ({"time_limit": math.nan}, "time_limit must be a number"),
        ({"gap": "1%"}, "gap must be a number"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"threads": 1.5}, "threads must be a whole number"),
        ({"method": "cplex"}, "method must be one of"),
        ({"engine": "highs"}, "runs on scip alone"),
        ({"without": "reach-cut"}, "did you mean"),
        ({"memory_limit": 0}, "memory_limit must be at least"),
        ({"settings": {}}, "settings must be a bnp.Settings"),
        ({"method": "compact", "settings": bnp.Settings()}, "settings is for the method bnp alone"),
        ({"method": "paper", "plugins": object()}, "plugins is for the method bnp alone"),
        ({"method": "paper", "without": ["reach-cuts"]}, "without is for the method bnp alone"),
        ({"language": "fr"}, "language must be one of"),
        ({"listener": "print"}, "listener must be a function"),
        ({"output": "plan.pdf"}, "end the name in"),
        ({"output": 3}, "output must be a path"),
        ({"output": "no such folder/plan.json"}, "cannot be written"),
        ({"start": "no such plan.json"}, "no such plan.json: cannot be read"),
        ({"start": DONE.routes}, "start must be a bnp.Plan"),
        ({"orders": [order("new")]}, "orders must be the path"),
        ({"customers": 25}, "only when the instance is read from a file"),
    ],
)
def test_bad_options_are_named_before_the_method_is_loaded(monkeypatch, options, message):
    monkeypatch.setattr(Request, "_load", lambda *_: pytest.fail("loaded"))
    with pytest.raises(bnp.InputError, match=message):
        bnp.solve(INSTANCE, **options)


def test_without_and_memory_limit_reach_the_search(monkeypatch):
    given = []
    monkeypatch.setattr("bnp.search.method.load", lambda settings, *_: given.append(settings))
    bnp.solve(INSTANCE, without=["reach-cuts"], memory_limit=2, time_limit=0)
    assert given == [bnp.Settings(reach_cuts=False, memory_limit_gb=2)]


def test_the_instance_its_orders_and_the_start_may_be_files(tmp_path):
    days(order("done")).write(tmp_path / "week.json")
    bnp.solve(tmp_path / "week.json", start=DONE, keep_through=3, output=str(tmp_path / "plan.json"))
    INSTANCE.write(tmp_path / "orders.csv")
    result = bnp.solve(
        tmp_path / "week.json", orders=tmp_path / "orders.csv", start=tmp_path / "plan.json", keep_through=1
    )
    assert result.objective == pytest.approx(WORTH_OF_DONE + 1000 - 20 - 110)


def test_progress_is_shown_only_when_asked_for(capsys):
    bnp.solve(INSTANCE)
    assert capsys.readouterr() == ("", "")
    bnp.solve(INSTANCE, quiet=False)
    out, err = capsys.readouterr()
    assert out == ""
    assert err.endswith("gap 0.00%\n")
