"""Reasons and explanations under breaks, rosters, possessions and teams."""

import attrs
import pytest
from hypothesis import given, settings

import bnp
from bnp.explaining.conflict import find_conflict
from bnp.model.records import Break, Possession, Quota
from bnp.model.result import Statistics
from bnp.reasons.obstacles import Obstacles
from bnp.reasons.unserved import find_reasons, unserved_reasons
from bnp.testing import instances
from tests.exhaustive import best_objective
from tests.explaining.cases import crew, order, railway, requiring
from tests.explaining.test_reasons import TOGETHER, TWO_CREWS, result
from tests.running import run

TEAM = [bnp.Group(["job", "other"], "same_resource")]
BOTH = [bnp.Group(["job", "other"], "all_or_none")]
LUNCH = [bnp.Shift(0, 480, breaks=[Break(200, 240, 30)])]
APART = order(resources=["crew"]), order("other", resources=["second"])


def one_way(name, first, last):
    return order(name, location=first, to=last, one_way=True)


PROOFS = {
    "No possession holds all the track": railway(order(to="home"), possessions=[Possession("P", 0, 480, ["near"])]),
    "It takes 1 h, and the longest possession that covers it leaves 59 min": railway(
        order(), possessions=[Possession("P", 100, 170, handback=11), Possession("Q", 0, 480, ["far"])]
    ),
    "no possession holds it for long enough": railway(order(), possessions=[Possession("P", 0, 119)]),
    "closed by a quota": railway(
        order(),
        possessions=[Possession("P", 0, 480), Possession("Q", 0, 9, booked=True)],
        quotas=[Quota(["P", "Q"], 1)],
    ),
    "no room for the breaks": railway(order(duration=200), shifts=LUNCH),
    "its travel leave no room": railway(order(duration=331, may_pause=True), shifts=LUNCH),
    "leave no room for": railway(
        order(duration=100, may_pause=True), shifts=LUNCH, possessions=[Possession("P", 150, 279)]
    ),
    "The rest or the most shifts": railway(order(requested=1000), resources=[crew(rest=661, worked=[1])]),
    "of a roster rule out": railway(order(), resources=[crew(most_shifts=0)]),
    "Serving it means that one resource serves job and other": railway(*APART, resources=TWO_CREWS, groups=TEAM + BOTH),
    "and none can": railway(order(), order("other"), resources=TWO_CREWS, groups=TEAM, syncs=TOGETHER),
    "With the required orders, serving it means that one": requiring(
        railway(*APART, resources=TWO_CREWS, groups=TEAM), ["other"]
    ),
    "one-way and opposed": railway(
        one_way("job", "home", "near"),
        one_way("other", "near", "home"),
        resources=TWO_CREWS,
        syncs=[bnp.Sync(["job", "other"], same_way=True)],
    ),
    "would run into a block": railway(
        order(), shifts=LUNCH, possessions=[Possession("P", 0, 480)], blocks=[bnp.Block(0, 480)]
    ),
}

NARROW_ESCAPES = {
    "fills a possession": railway(order(), possessions=[Possession("P", 100, 170, handback=10)]),
    "off the track": railway(order(off_track=True), possessions=[Possession("P", 0, 9)], blocks=[bnp.Block(0, 2000)]),
    "booked beyond its quota": railway(
        order(), possessions=[Possession("P", 0, 480, booked=True)], quotas=[Quota(["P"], 0)]
    ),
    "ends as the break must start": railway(order(duration=180, latest=100), shifts=LUNCH),
    "pauses and fills the shift": railway(order(duration=330, may_pause=True), shifts=LUNCH),
    "has just its rest": railway(order(requested=1000), resources=[crew(rest=660, worked=[1])]),
    "does without its team": railway(*APART, resources=TWO_CREWS, groups=TEAM),
}

LATE = order(requested=1140), order("other", latest=400, priority=2)
TWO_DAYS = [Possession("P", 0, 480), Possession("Q", 1140, 1620)]
JUDGEMENTS = {
    "in a quota that is used up": railway(*LATE, possessions=TWO_DAYS, quotas=[Quota(["P", "Q"], 1)]),
    "a further shift, which its roster forbids": railway(*LATE, resources=[crew(most_shifts=1)]),
    "which its roster forbids": railway(*LATE, resources=[crew(rest=661)]),
    "the same resource as other, and second cannot serve it": railway(
        APART[0], attrs.evolve(APART[1], priority=2), resources=TWO_CREWS, groups=TEAM
    ),
    "a further possession": railway(*LATE, possessions=[TWO_DAYS[0], attrs.evolve(TWO_DAYS[1], cost=10_000)]),
    "It lost to other work": railway(
        order(latest=60),
        order("other", latest=60, priority=2),
        resources=[crew(most_shifts=1)],
        possessions=[Possession("P", 0, 480, cost=10_000), TWO_DAYS[1]],
        quotas=[Quota(["P", "Q"], 1)],
    ),
}


@pytest.mark.parametrize("words", PROOFS)
def test_each_proof_is_found_and_true(words):
    reason = find_reasons(result(PROOFS[words]))["job"]
    assert reason.is_proof
    assert words in unserved_reasons(result(PROOFS[words]))["job"]
    assert best_objective(requiring(PROOFS[words], ["job"])) is None


@pytest.mark.parametrize("case", NARROW_ESCAPES)
def test_an_order_that_just_fits_gets_no_proof(case):
    assert best_objective(requiring(NARROW_ESCAPES[case], ["job"])) is not None
    assert not find_reasons(result(NARROW_ESCAPES[case]))["job"].is_proof


@pytest.mark.parametrize("words", JUDGEMENTS)
def test_what_the_plan_has_used_up_is_named(words):
    assert f"{words}; no plan that serves it is worth more." in unserved_reasons(bnp.solve(JUDGEMENTS[words]))["job"]


def test_a_zone_stays_full_while_a_job_pauses():
    orders = order(requested=250, latest=279), order("other", duration=100, may_pause=True)
    instance = railway(*orders, shifts=LUNCH, zones=[bnp.Zone("line")], resources=TWO_CREWS)
    routes = [bnp.Route("crew", 1, "home", "home", [bnp.Visit("other", 150)], [200])]
    assert find_reasons(result(instance, routes=routes))["job"].kind == "zone_full"


def test_a_break_may_strand_a_resource():
    shifts = [bnp.Shift(0, 629, breaks=[Break(200, 240, 30)])]
    assert Obstacles(railway(shifts=shifts, resources=[crew(end_yard="away")])).stranded() == ["crew"]


@settings(max_examples=120)
@given(instances(min_orders=1, max_orders=4, format=3))
def test_an_order_with_a_proof_makes_the_instance_infeasible_when_required(instance):
    obstacles = Obstacles(instance)
    for name, reason in find_reasons(result(instance)).items():
        if reason.is_proof:
            assert best_objective(requiring(instance, [name], only=obstacles.of(name) is not None)) is None


@settings(max_examples=25, deadline=None)
@given(instances(min_orders=2, max_orders=4, format=3))
def test_answers_and_conflicts_agree_with_the_exhaustive_search(instance):
    explanation = bnp.explain(instance)
    if explanation.result.status == "infeasible":
        assert best_objective(requiring(instance, explanation.conflict, only=True)) is None
    for name, answer in explanation.answers.items():
        best = best_objective(requiring(instance, [name]))
        assert answer.verdict == ("impossible" if best is None else "possible")
        if best is not None:
            assert answer.cost[1] == pytest.approx(explanation.result.objective - best, abs=0.02)


def test_a_conflict_over_a_quota_leaves_the_bystanders_out():
    orders = *LATE, order("aside", off_track=True)
    team = [bnp.Group(["job", "aside"], "same_resource")]
    instance = railway(*orders, possessions=TWO_DAYS, quotas=[Quota(["P", "Q"], 1)], groups=team)
    assert find_conflict(requiring(instance, ["job", "other", "aside"])).orders == ("job", "other")


def test_an_answer_names_the_cost_of_possessions():
    assert "Cost of possessions: +10,000." in bnp.explain(JUDGEMENTS["a further possession"]).answers["job"].text


@pytest.mark.parametrize("names", [(), ("nights",)])
def test_a_plan_made_under_constraints_gets_a_notice(tmp_path, caplog, names):
    instance = railway(order(load=11))
    plan = attrs.evolve(result(instance), statistics=Statistics(constraints=names))
    bnp.explain(instance, plan=plan)
    assert ('"nights"' in caplog.text) == bool(names)
    instance.write(tmp_path / "week.json")
    plan.write(tmp_path / "plan.json")
    status, _, notices = run("explain", tmp_path / "week.json", "--plan", tmp_path / "plan.json")
    assert (status, '"nights"' in notices) == (0, bool(names))
