"""A proof under a user's constraints says so wherever it is shown."""

import html
import json

import attrs
import pytest
from openpyxl import load_workbook

import bnp
from bnp.batch.store import format_run, parse_run
from bnp.files.saved_plan import saved_result
from bnp.model.result import RuleCount, Statistics
from bnp.model.score import score
from bnp.pools.task import Options, Outcome, Task
from bnp.reasons.unserved import unserved_reasons
from bnp.terminal.summary import summarise
from bnp.terminal.voice import Voice
from tests.running import run
from tests.solving.cases import days, order

INSTANCE = days(order("done"), order("barred"), resources=[bnp.Resource("one", "crew", "west")])
ROUTES = (bnp.Route("one", 1, "west", "west", (bnp.Visit("done", 10),)),)
WORTH = score(INSTANCE, ROUTES).objective
STATISTICS = Statistics(constraints=("nights", "yard {A}"), rules=(RuleCount("constraint", "nights", 7, 2),))
RESULT = bnp.Result(
    instance=INSTANCE, status="optimal", objective=WORTH, bound=WORTH, routes=ROUTES, statistics=STATISTICS
)
SCOPE = {
    "en": 'plans that obey the constraints "nights" and "yard {A}"',
    "pt": 'planos que obedecem às restrições "nights" e "yard {A}"',
}


def test_constraints_and_counts_survive_a_plan_file_and_a_saved_run(tmp_path):
    RESULT.write(tmp_path / "plan.json")
    assert saved_result(INSTANCE, tmp_path / "plan.json") == RESULT
    outcome = Outcome(status="unknown", statistics=STATISTICS)
    assert parse_run(format_run(Task(INSTANCE, Options()), outcome).encode()) == outcome


@pytest.mark.parametrize(("change", "names"), [({"nodes": -1}, STATISTICS.constraints), ({"constraints": 412}, ())])
def test_the_constraints_are_read_apart_from_the_other_statistics(tmp_path, change, names):
    RESULT.write(path := tmp_path / "plan.json")
    document = json.loads(path.read_text())
    path.write_text(json.dumps(document | {"statistics": document["statistics"] | change}))
    assert saved_result(INSTANCE, path).statistics.constraints == names


@pytest.mark.parametrize("language", SCOPE)
def test_the_report_and_the_work_lists_of_a_saved_plan_name_the_constraints(tmp_path, language):
    week, plan, page, book = (tmp_path / name for name in ("week.json", "plan.json", "plan.html", "plan.xlsx"))
    INSTANCE.write(week)
    RESULT.write(plan)
    assert run("report", week, plan, "-o", page, "-o", book, "--language", language)[0] == 0
    assert f"{SCOPE[language]}.</p>" in html.unescape(page.read_text(encoding="utf-8"))
    assert load_workbook(book).worksheets[0]["B2"].value.endswith(f"{SCOPE[language]})")


def test_the_summary_names_the_constraints():
    assert f"This speaks only of {SCOPE['en']}." in summarise(RESULT, None, None, Voice("en", 200))[-1].lines[0]


def test_a_reason_claims_nothing_of_plans_that_break_a_constraint():
    reason = f"It was not chosen; among {SCOPE['en']}, none that serves it is worth more."
    assert unserved_reasons(RESULT) == {"barred": reason}
    replan = Statistics(kept_through=1, constraints=("nights",))
    none = attrs.evolve(RESULT, status="infeasible", objective=None, bound=None, routes=(), statistics=replan)
    assert unserved_reasons(none)["barred"] == (
        "There is no plan: among plans that keep the work up to shift 1 as it was done and obey the constraint "
        '"nights", none serves all the required orders.'
    )
