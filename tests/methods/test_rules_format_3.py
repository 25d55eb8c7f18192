"""Rules 16 to 19 where they just bind. A point of priority earns 100; a km and a minute of delay cost 1."""

import pytest
from attrs import evolve

import bnp
from bnp import Block, Break, Group, Possession, Precedence, Quota, Shift, Sync, Zone
from tests.exhaustive import best_objective
from tests.methods.test_rules import TWO_CREWS, TWO_SHIFTS, order, railway


def crew(**changes):
    return [evolve(TWO_CREWS[0], **changes)]


def with_breaks(*breaks):
    return [Shift(0, 60, breaks=[Break(*each) for each in breaks])]


def stretch(name, location, to, **changes):
    return order(name, location=location, to=to, **changes)


A, B, PAUSING, FAR = order("a"), order("b"), order("a", may_pause=True), order("a", location="East", requested=100)
AT_NINE = with_breaks((9, 9, 5))
ONE_IN_EACH_SHIFT = order("a", latest=0), order("b", requested=100, priority=2)
EARLY, LATE = Possession("early", 0, 10), Possession("late", 20, 30)
TOGETHER = {"resources": TWO_CREWS, "syncs": [Sync(["a", "b"], same_way=True)]}

BREAKS = {
    "work ends as one starts": (railway(A, shifts=with_breaks((5, 10, 5))), 100),
    "work waits for one": (railway(A, shifts=AT_NINE), 86),
    "work pauses": (railway(PAUSING, shifts=AT_NINE), 100),
    "work pauses twice": (railway(evolve(PAUSING, duration=50), shifts=with_breaks((9, 9, 5), (14, 14, 5))), 100),
    "no start in the first minute": (railway(PAUSING, shifts=with_breaks((0, 0, 5))), 95),
    "a pause delays what follows": (
        railway(PAUSING, B, shifts=AT_NINE, resources=TWO_CREWS, precedences=[Precedence("a", "b")]),
        185,
    ),
    "a minute of work cannot pause": (
        railway(
            evolve(PAUSING, duration=1, latest=0),
            order("b", requested=6),
            shifts=with_breaks((1, 1, 5)),
            precedences=[Precedence("a", "b", 0, 0)],
        ),
        100,
    ),
    "one on the way": (railway(order("a", location="Bridge"), shifts=with_breaks((5, 5, 3))), 67),
    "one that just fits": (railway(order("a", location="Bridge", duration=35), shifts=with_breaks((50, 55, 5))), 70),
    "one a minute too long": (railway(order("a", location="Bridge", duration=35), shifts=with_breaks((50, 54, 6))), 0),
    "an empty move with one": (railway(FAR, shifts=[*with_breaks((0, 0, 5)), TWO_SHIFTS[1]]), 45),
    "an empty move with no time for one": (railway(FAR, shifts=[*with_breaks((0, 0, 6)), TWO_SHIFTS[1]]), 0),
    "free just in time": (railway(A, shifts=AT_NINE, resources=crew(free_from=9)), 86),
    "free too late": (railway(A, shifts=AT_NINE, resources=crew(free_from=10)), 90),
    "just owed": (railway(A, shifts=AT_NINE, resources=crew(breaks_from=9)), 86),
    "just not owed": (railway(A, shifts=AT_NINE, resources=crew(breaks_from=10)), 100),
}
ROSTERS = {
    name: (railway(*ONE_IN_EACH_SHIFT, shifts=TWO_SHIFTS, resources=crew(**terms)), best)
    for name, terms, best in [
        ("just enough rest", {"rest": 40}, 300),
        ("a minute too little rest", {"rest": 41}, 200),
        ("no rest after a worked shift", {"rest": 41, "worked": [1]}, 100),
        ("two worked shifts need no rest", {"rest": 41, "most_shifts": 1, "worked": [1, 2]}, 300),
        ("one shift", {"most_shifts": 1}, 200),
        ("one shift, which is worked", {"most_shifts": 1, "worked": [1]}, 100),
        ("no shift", {"most_shifts": 0}, 0),
        ("no shift in which to leave the line", {"most_shifts": 0, "yard": "Bridge"}, 0),
    ]
} | {
    "an empty move counts": (railway(FAR, shifts=TWO_SHIFTS, resources=crew(most_shifts=1)), 0),
    "days or nights": (railway(*ONE_IN_EACH_SHIFT, shifts=[Shift(0, 60), Shift(59, 160)], resources=crew(rest=0)), 200),
}
POSSESSIONS = {
    "work that just fits": (railway(A, possessions=[Possession("p", 3, 15, handback=2)]), 97),
    "a handback a minute too long": (railway(A, possessions=[Possession("p", 3, 15, handback=3)]), 0),
    "a shared cost": (railway(A, B, possessions=[Possession("p", 0, 60, cost=150)]), 40),
    "a cost that is not worth it": (railway(A, possessions=[Possession("p", 0, 60, cost=150)]), 0),
    "a booked one is free": (railway(A, possessions=[Possession("p", 0, 60, cost=150, booked=True)]), 100),
    "two do not combine": (railway(A, possessions=[Possession("p", 0, 5), Possession("q", 5, 60)]), 95),
    "half of a stretch": (railway(stretch("a", "West", "Bridge"), possessions=[Possession("p", 0, 60, ["West"])]), 0),
    "a block inside": (railway(A, possessions=[Possession("p", 0, 60)], blocks=[Block(9, 30)]), 70),
    "a quota": (railway(A, B, possessions=[EARLY, LATE], quotas=[Quota(["early", "late"], 1)]), 100),
    "a quota of 0": (railway(A, possessions=[EARLY, LATE], quotas=[Quota(["early"], 0)]), 80),
    "a booked one fills its quota": (
        railway(A, possessions=[EARLY, evolve(LATE, booked=True)], quotas=[Quota(["early", "late"], 1)]),
        80,
    ),
    "a booked one beyond its quota": (
        railway(A, possessions=[evolve(EARLY, booked=True)], quotas=[Quota(["early"], 0)]),
        100,
    ),
    "off the track": (
        railway(
            order("a", off_track=True),
            possessions=[LATE],
            blocks=[Block(0, 60)],
            zones=[Zone("line", taken=[bnp.Span(0, 60)])],
        ),
        100,
    ),
}
TEAMS = {
    "one resource": (railway(A, B, resources=TWO_CREWS, groups=[Group(["a", "b"], "same_resource")]), 190),
    "a part of a group": (
        railway(
            *(order(name, latest=0) for name in "ab"), resources=TWO_CREWS, groups=[Group(["a", "b"], "same_resource")]
        ),
        100,
    ),
    "a partner turns round": (
        railway(stretch("a", "West", "Bridge", one_way=True), stretch("b", "Bridge", "West"), **TOGETHER),
        180,
    ),
    "a partner cannot turn round": (
        railway(stretch("a", "West", "Bridge", one_way=True), stretch("b", "Bridge", "West", one_way=True), **TOGETHER),
        0,
    ),
    "partners with other ends": (railway(A, stretch("b", "Bridge", "West", one_way=True), **TOGETHER), 170),
}
CASES = {
    f"{rule}: {name}": case
    for rule, cases in {"breaks": BREAKS, "rosters": ROSTERS, "possessions": POSSESSIONS, "teams": TEAMS}.items()
    for name, case in cases.items()
}


@pytest.mark.parametrize("case", CASES)
def test_the_exhaustive_search_finds_the_optimum_worked_out_on_paper(case):
    instance, best = CASES[case]
    assert best_objective(instance) == pytest.approx(best)


@pytest.mark.parametrize("case", CASES)
def test_the_optimum_worked_out_on_paper_is_proved(solve_any_rule, case):
    instance, best = CASES[case]
    result = solve_any_rule(instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize(
    ("case", "rule"),
    [
        ("breaks: work waits for one", "breaks"),
        ("rosters: just enough rest", "rest"),
        ("rosters: one shift", "most_shifts"),
        ("possessions: a shared cost", "possessions"),
        ("possessions: a quota", "quotas"),
        ("possessions: off the track", "off_track"),
        ("teams: one resource", "same_resource"),
        ("teams: a partner turns round", "same_way"),
    ],
)
def test_the_papers_model_refuses_a_rule_by_name(case, rule):
    with pytest.raises(bnp.InputError, match=rf"paper lacks what this instance uses: [^;]*\b{rule}\b"):
        bnp.solve(CASES[case][0], method="paper")
