import csv
import io

import attrs
import openpyxl
import pytest

import bnp
from bnp.batch.difference import Difference, difference
from bnp.batch.findings import Study
from bnp.batch.grid import Scenario
from bnp.pools.task import Outcome
from tests.batch.support import TINY, TINY_FILE, renaming_file
from tests.exhaustive import best_objective
from tests.running import run


def between(objective, bound):
    status = {objective: "optimal"}.get(bound, "feasible") if objective is not None else "unknown"
    return Outcome(status=status, objective=objective, bound=bound)


def infeasible():
    return Outcome(status="infeasible")


def test_the_command_finds_each_optimum_and_keeps_its_plan(tmp_path):
    table, page, plans = tmp_path / "table.csv", tmp_path / "study.html", tmp_path / "plans"
    levels = ("--productivity", "1,1.5", "--fleet", "crew@West:+1", "--fleet", "tamper:-1")
    code, out, _ = run("study", TINY_FILE, *levels, "-o", table, "-o", page, "--plans", plans)
    rows = list(csv.DictReader(io.StringIO(table.read_text())))
    assert (code, len(rows), out.count("crew@West:+1")) == (0, 6, 2)
    assert [(row["fleet"], row["productivity"], row["verdict"]) for row in rows[::2]] == [
        ("as is", "1", "baseline"),
        ("crew@West:+1", "1", "better"),
        ("tamper:-1", "1", "worse"),
    ]
    for row, file in zip(rows, sorted(plans.glob("*.instance.json")), strict=True):
        instance, plan = bnp.read(file), bnp.read_plan(str(file).replace(".instance.", ".plan."))
        assert row["status"] == "optimal" and not bnp.check(instance, plan)
        assert float(row["objective"]) == pytest.approx(best_objective(instance), abs=0.01)
        assert int(row["served"]) == sum(len(route.visits) for route in plan.routes)
        parts = 100_000 * float(row["priority"]) - 10 * float(row["cost"]) - float(row["delay_hours"])
        assert parts == pytest.approx(plan.objective, abs=0.01)
    assert "Every scenario is solved to a proof" in page.read_text()

    code, _, errors = run("study", file, "--one-more", "--plans", plans)
    assert code == 2 and "could replace the input" in errors


def test_a_study_in_portuguese_and_in_a_workbook(stand_in, tmp_path):
    book, page = tmp_path / "estudo.xlsx", tmp_path / "estudo.html"
    _, out, _ = run("study", TINY_FILE, "--shift-hours", "8,8.5", "--language", "pt", "-o", book, "-o", page)
    assert all(words in out for words in ("cenário", "turnos de 8,5 h", "referência"))
    header, first, second = openpyxl.load_workbook(book).active.values
    assert (header[:2], first[:2], second[1]) == (("Cenário", "Duração do turno, horas"), ("turnos de 8 h", 8), 8.5)
    assert "Todos os cenários" in page.read_text(encoding="utf-8")


def test_a_failed_scenario_is_in_the_table_and_the_exit_status(stand_in, tmp_path):
    code, out, errors = run(
        "study", TINY_FILE, "--scenarios", renaming_file(tmp_path, "raise"), "--store", tmp_path, "-q"
    )
    assert (code, errors) == (1, "bnp: 1 of the runs failed; the same command tries them again.\n")
    assert "raise: ZeroDivisionError: planted" in out


def test_the_baseline_is_the_instance_as_given_or_else_the_first(stand_in):
    assert bnp.study(TINY, shift_hours=[6, 8], workers=1).baseline == 1
    assert bnp.study(TINY, shift_hours=[6, 7], workers=1).baseline == 0


@pytest.mark.parametrize(
    ("outcome", "baseline", "expected"),
    [
        (between(12, 12), between(10, 10), Difference("better", 2, 2, 2)),
        (between(10, 10), between(10, 10), Difference("same", 0, 0, 0)),
        (between(12, 12), between(10, 13), Difference("not proved", 2, -1, 2)),
        (between(8, 11), between(10, 10), Difference("not proved", -2, -2, 1)),
        (between(10, 11), between(10, 11), Difference("not proved", 0, -1, 1)),
        (between(14, 20), between(10, 13), Difference("better", 4, 1, 10)),
        (between(5, 9), between(10, 13), Difference("worse", -5, -8, -1)),
        (between(None, 9), between(10, 10), Difference("worse", most=-1)),
        (between(None, 11), between(10, 10), Difference("not proved", most=1)),
        (between(1, 2), infeasible(), Difference("better")),
        (infeasible(), between(1, 2), Difference("worse")),
        (infeasible(), between(None, 2), Difference("not proved")),
        (infeasible(), infeasible(), Difference("same")),
        (Outcome.failure("it broke"), between(10, 10), Difference("not proved")),
    ],
)
def test_a_difference_is_proved_only_beyond_the_open_gaps(outcome, baseline, expected):
    assert difference(outcome, baseline) == expected


@pytest.mark.parametrize("baseline", range(5))
def test_every_kind_of_row_reaches_the_files_as_text(tmp_path, baseline):
    outcomes = (between(10, 13), between(12, 12), between(None, 11), infeasible(), Outcome.failure("<i>broke"))
    name = "=1+1 <script>alert(1)</script>"
    instance = attrs.evolve(TINY, name=name)
    study = Study(
        tuple(Scenario({"case": name, "window_hours": hours}, instance) for hours in range(5)), outcomes, baseline
    )
    study.write(tmp_path / "study.html")
    study.write(tmp_path / "table.csv")
    study.write_plans(tmp_path / "plans")
    page = (tmp_path / "study.html").read_text()
    assert "<script>alert(1)" not in page and "<i>broke" not in page and "&lt;i&gt;broke" in page
    assert "2 of 5 scenarios are solved to a proof" in page and "<td>not proved</td>" in page
    assert all(line.startswith("\"'=1+1") for line in (tmp_path / "table.csv").read_text().splitlines()[1:])
    assert len(list((tmp_path / "plans").iterdir())) == 8
    assert "not proved" in str(study)


def test_a_study_shows_the_loss_gap_of_each_open_scenario(tmp_path):
    prize = TINY.weights.priority * sum(order.priority for order in TINY.orders)
    scenarios = tuple(Scenario({"window_hours": hours}, TINY) for hours in range(3))
    study = Study(scenarios, (between(prize - 300, prize - 200), between(12, 12), infeasible()), 0)
    study.write(tmp_path / "study.html")
    assert [row["loss_gap"] for row in study.rows] == [pytest.approx(1 / 3), 0, None]
    assert "33.34%" in str(study) and ">33.34%</td>" in (tmp_path / "study.html").read_text()


def test_a_list_that_is_not_numbers_is_named():
    code, _, errors = run("study", TINY_FILE, "--window-hours", "24h")
    assert code == 2 and "--window-hours: '24h' is not a number" in errors


def test_only_a_study_with_possessions_has_their_cost(tmp_path):
    granted = attrs.evolve(TINY, possessions=[bnp.Possession("P", 0, 5000, cost=70)])
    studies = []
    for instance in (TINY, granted):
        result = bnp.solve(instance)
        outcome = Outcome(status="optimal", objective=result.objective, bound=result.bound, routes=result.routes)
        studies.append(Study((Scenario({}, instance),), (outcome,), 0))
        studies[-1].write(tmp_path / "study.xlsx")
    assert [study.rows[0].get("possession_cost") for study in studies] == [None, 70]
    assert "Cost of possessions" in [cell.value for cell in openpyxl.load_workbook(tmp_path / "study.xlsx").active[1]]
