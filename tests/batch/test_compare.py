import csv
import io

import attrs
import pytest

import bnp
from bnp.batch.comparison import Comparison
from bnp.batch.entry import Entry
from bnp.batch.method_spec import parse_method
from bnp.batch.profile import time_factors
from bnp.model.result import Milestone, Statistics
from bnp.pools.task import Options, Outcome
from tests.batch.support import TINY, TINY_FILE, named
from tests.exhaustive import best_objective
from tests.running import run


def entry(instance, method, status="optimal", objective=10.0, bound=10.0, seconds=1.0, lp_bound=None, **statistics):
    outcome = Outcome(
        status=status, objective=objective, bound=bound, statistics=Statistics(seconds=seconds, **statistics)
    )
    return Entry(named(instance), method, Options(), outcome, lp_bound)


def failed(instance, method):
    return Entry(named(instance), method, Options(), Outcome.failure("it broke"))


def test_the_command_records_real_runs_and_writes_every_format(tmp_path):
    files = [tmp_path / f"out{suffix}" for suffix in (".csv", ".md", ".tex", ".png")]
    outputs = [word for file in files for word in ("-o", file)]
    code, out, _ = run("compare", TINY_FILE, "--method", "bnp", "--method", "compact@30", "--lp-bound", *outputs)
    assert (code, out) == (0, files[1].read_text())
    rows, best = list(csv.DictReader(io.StringIO(files[0].read_text()))), best_objective(TINY)
    assert [(row["method"], row["status"], float(row["time_limit"])) for row in rows] == [
        ("bnp", "optimal", 60),
        ("compact@30", "optimal", 30),
    ]
    for row in rows:
        assert float(row["objective"]) == pytest.approx(best, abs=0.01)
        assert float(row["lp_bound"]) >= best - 0.01
        assert 0 < float(row["first_plan_seconds"]) <= float(row["seconds"])
        assert 10 < float(row["peak_memory_mb"]) < 4000
        assert "scip" in row["versions"] and "cores" in row["hardware"]
    assert r"\multicolumn" in files[2].read_text() and files[3].read_bytes().startswith(b"\x89PNG")


def test_a_contradiction_fails_loudly_and_still_writes_the_tables(stand_in, tmp_path):
    named("disputed").write(tmp_path / "disputed.json")
    code, _, errors = run("compare", tmp_path / "disputed.json", "-o", tmp_path / "out.md")
    assert code == 1
    assert "disputed: bnp has a plan worth 5.00, but the bound of compact is 0.00." in errors
    assert (tmp_path / "out.md").read_text().startswith("**CONTRADICTION.**")
    with pytest.raises(RuntimeError, match="contradict") as raised:
        bnp.compare([named("disputed")], store=tmp_path / "bnp-runs")
    assert len(raised.value.comparison.rows) == 2


def test_an_lp_bound_that_crashes_does_not_lose_the_row(stand_in):
    (row,) = bnp.compare([named("lp crash")], ["compact"], lp_bound=True).rows
    assert (row["status"], row["lp_bound"], row["error"]) == ("optimal", None, None)
    assert stand_in.solved() == ["lp crash", "lp crash"]


@pytest.mark.parametrize(
    ("other", "complaint"),
    [
        (entry("a", "other", "infeasible", None, None), "other says that there is no plan"),
        (entry("a", "other", "feasible", 5, 9.98), "the bound of other is 9.98"),
        (entry("a", "other", "unknown", None, 9), "the bound of other is 9.00"),
        (entry("a", "other", "feasible", 5, 11, root_bound=9), "the root bound of other"),
        (entry("a", "other", lp_bound=9), "the LP bound of other"),
        (entry("a", "other", "optimal", 9.995, 9.995), None),
        (entry("b", "other", "optimal", 5, 5), None),
        (failed("a", "other"), None),
    ],
)
def test_contradictions(other, complaint):
    found = Comparison((entry("a", "first"), other)).contradictions
    assert [complaint in sentence for sentence in found] == [True] if complaint else found == []


MIXED = Comparison(
    (
        *(entry("a", "x", seconds=1), entry("a", "y", seconds=2)),
        *(entry("b", "x", "infeasible", None, None, seconds=4), entry("b", "y", "infeasible", None, None, seconds=32)),
        *(entry("c", "x", seconds=1), entry("c", "y", "feasible", 8, 12, seconds=32, root_bound=12)),
        *(entry("d", "x", "feasible", 9, 11, seconds=60), entry("d", "y", seconds=3)),
        *(entry("=e|_%", "x", seconds=1), failed("=e|_%", "y")),
    )
)


def test_ratios_count_only_what_they_can():
    first, second = MIXED.summary
    assert (first["proved"], first["time_ratio"], second["proved"], second["errors"]) == (4, 1, 3, 1)
    assert (second["time_ratio"], second["time_ratio_over"]) == (pytest.approx(4), 2)
    assert (second["time_ratio_at_least"], second["time_ratio_at_least_over"]) == (pytest.approx(8), 3)
    assert time_factors(MIXED._by_method()) == {"x": [1, 1, 1, 1], "y": [1, 2, 8]}


def test_tables_show_both_gaps_rounded_up():
    prize = TINY.weights.priority * sum(order.priority for order in TINY.orders)
    comparison = Comparison((entry("a", "x", "feasible", prize - 3000, prize - 2000),))
    assert comparison.rows[0]["loss_gap"] == pytest.approx(1 / 3)
    assert "| 0.009 | 33.334 |" in " ".join(str(comparison).split())


def test_tables_keep_their_shape_and_users_text(tmp_path):
    for suffix in (".csv", ".md", ".tex", ".svg", ".pdf"):
        MIXED.write(tmp_path / f"out{suffix}")
    assert "\n'=e|_%,5,y,failed," in (tmp_path / "out.csv").read_text()
    markdown = [" ".join(line.split()) for line in (tmp_path / "out.md").read_text().splitlines()]
    assert "| c | 5 | 10.00 | proved | | 0 | 1.00 | | 20.000 | 50.000 | \\<0.001 | 0 | 32.00 | |" in markdown
    assert r"| =e\|\_% | 5 | 10.00 | proved | | 0 | 1.00 | | | failed | | | | |" in markdown
    assert r"=e\textbar{}\_\% & 5 & 10.00 & proved" in (tmp_path / "out.tex").read_text()
    assert "y (3 of 5)" in (tmp_path / "out.svg").read_text()
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("objective", "status", "expected"), [(10, "optimal", 3), (0, "optimal", 2), (0, "feasible", None)]
)
def test_the_empty_plan_is_a_first_plan_only_if_it_is_the_best(objective, status, expected):
    history = (Milestone(1, None, 20), Milestone(2, 0, 20), Milestone(3, objective, 20))
    assert entry("a", "x", status, objective, history=history).row()["first_plan_seconds"] == expected


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("bnp", {}),
        ("compact:highs", {"method": "compact", "engine": "highs"}),
        ("paper:cpsat@2.5", {"method": "paper", "engine": "cpsat", "time_limit": 2.5}),
        ("bnp:no-reach-cuts@inf", {"settings": bnp.Settings(reach_cuts=False), "time_limit": None}),
    ],
)
def test_method_specs(spec, expected):
    assert parse_method(spec, time_limit=60, threads=1) == attrs.evolve(Options(time_limit=60), **expected)


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        (["compat"], "did you mean 'compact'"),
        (["compact:higs"], "did you mean 'highs'"),
        (["bnp:reach-cuts"], "did you mean 'no-reach-cuts'"),
        (["bnp:no-magic"], "unknown technique"),
        (["bnp:highs"], "scip alone"),
        (["compact:no-reach-cuts"], "only the method bnp"),
        (["compact:scip:highs"], "more than one engine"),
        (["paper@soon"], "time limit in seconds"),
        (["paper@-1"], "at least 0"),
        (["paper@nan"], "must be a number"),
        (["bnp", "bnp"], "two methods"),
        ("bnp", "must be a list"),
        ([], "must not be empty"),
    ],
)
def test_bad_methods_are_named_before_anything_runs(methods, message):
    with pytest.raises(bnp.InputError, match=message):
        bnp.compare([TINY], methods)


def test_instances_need_names_of_their_own():
    with pytest.raises(bnp.InputError, match="two instances are named 'tiny'"):
        bnp.compare([TINY, TINY_FILE])


@pytest.mark.parametrize(
    ("output", "message"),
    [("out.docx", "to write a comparison, end the name in .csv, "), ("no/out.csv", "cannot be written")],
)
def test_outputs_are_checked_first(tmp_path, output, message):
    code, _, errors = run("compare", TINY_FILE, "-o", tmp_path / output)
    assert code == 2 and message in errors and not list(tmp_path.iterdir())
