"""Breaks, rosters, possessions and teams in the report, the work lists and the summary."""

import csv
import itertools

import attrs
import pytest
from hypothesis import given, settings

import bnp
from bnp import report
from bnp.files.tables.work_list import work_lists
from bnp.model.records import Break, Possession
from bnp.model.score import score
from bnp.reasons.prospects import prospects
from bnp.report.crew_sheet import crew_sheets
from bnp.report.page import format_report
from bnp.report.terms import terms
from bnp.report.utilisation import minutes_by_type
from bnp.report.view import View
from bnp.terminal.summary import summarise
from bnp.terminal.voice import Voice
from bnp.testing import instances
from tests.files.tables.test_plans import cells
from tests.report.test_district import POSTS, TAMP, WELD, district, met
from tests.report.test_figures import ends, strokes
from tests.running import run

NIGHT = "=night <b>1</b>"
DASH = "\N{EN DASH}"


def result_of(instance, routes):
    worth = score(instance, routes).objective
    result = bnp.Result(instance=instance, status="optimal", objective=worth, bound=worth, routes=tuple(routes))
    assert bnp.check(instance, result) == []
    return result


def granted(start=100, breaks=(150,), *, routes=None, **changes):
    """T tamps for 100 minutes from A to C, which is 10 minutes out and 20 from East, and owes a break of 30."""
    usual = {
        "weights": bnp.Weights(1000, 2, 0),
        "shifts": [bnp.Shift(0, 480, breaks=[Break(0, 400, 30)])],
        "locations": [bnp.Location(*post) for post in POSTS.items()],
        "yards": ["West", "East"],
        "resource_types": [bnp.ResourceType("tamper", ["tamp"], 60, 1)],
        "resources": [bnp.Resource("T", "tamper", "West")],
        "orders": [bnp.Order("tamp", "A", "tamp", 0, 2000, 100, 5, to="C", may_pause=True)],
        "possessions": [
            Possession("spare", 20, 60, ["D"], cost=7),
            Possession(NIGHT, 60, 340, ["B", "A", "C"], cost=300, handback=20),
        ],
    }
    visit = bnp.Visit("tamp", start, possession=NIGHT)
    return result_of(bnp.Instance(**usual | changes), routes or [bnp.Route("T", 1, "West", "East", [visit], breaks)])


def summary_of(result):
    parts = summarise(result, None, None, Voice("en", 200))
    return " ".join(" ".join(line for part in parts for line in (part.heading, *part.lines)).split())


def diagram(result):
    (figure,) = report.time_distance_figures(result).values()
    return figure


def areas(figure, mark):
    return [(box[0][0], box[1][0], round(box[0][1]), round(box[2][1])) for box in strokes(figure, mark)]


@pytest.mark.parametrize(
    ("pause", "leaves", "end", "arrives", "km"),
    [
        (0, 90, 200, 220, 0),
        (60, 90, 200, 220, 0),
        (64, 60, 200, 220, 4),
        (70, 60, 200, 220, 10),
        (150, 90, 230, 250, 20),
        (200, 90, 200, 250, 30),
        (205, 90, 200, 250, 35),
        (220, 90, 200, 220, 50),
    ],
)
def test_a_break_delays_what_it_interrupts_and_is_drawn_where_it_is_taken(pause, leaves, end, arrives, km):
    result = granted(breaks=[pause])
    (work,) = work_lists(result)
    assert (work.leaves, work.jobs[0].end, work.arrives) == (leaves, end, arrives)
    assert strokes(diagram(result), "break") == [[(pause, km), (pause + 30, km)]]
    assert minutes_by_type(View(result, "en"))["tamper"] == {"work": 100, "travel": 30, "break": 30, "standing": 320}


def test_work_is_level_while_it_pauses():
    assert strokes(diagram(granted()), "work") == [[(100, 10), (150, 20), (180, 20), (230, 30)]]
    (bar,) = (trace for trace in report.gantt_figure(granted()).data if trace.meta == "break")
    assert (bar.base, bar.x) == ((150,), (30,))


def test_an_empty_move_sets_out_after_a_break_at_its_start():
    (work,) = work_lists(granted(routes=[bnp.Route("T", 1, "West", "East", [], [0])]))
    assert (work.leaves, work.arrives) == (30, 80)


def test_possessions_and_blocks_are_unbroken_areas_except_at_a_place_that_they_lack():
    figure = diagram(granted(blocks=[bnp.Block(400, 450, ["West", "A", "B", "D", "East"])]))
    assert areas(figure, "possession") == [(60, 340, 10, 30)]
    assert areas(figure, "unused possession") == [(20, 60, 39, 41)]
    assert areas(figure, "block") == [(400, 450, 0, 20), (400, 450, 40, 50)]


def test_the_sheet_of_possessions(tmp_path):
    granted().write(tmp_path / "plan.xlsx")
    assert [list(row) for row in cells(tmp_path / "plan.xlsx", "Possessions")] == [
        ["Possession", "Place", "Start", "Clear by", "Handback at", "Jobs", "Full", "Margin (min)", "Cost", "Remarks"],
        [NIGHT, f"A {DASH} C", 60, 320, 340, "tamp", 0.5, 90, 300, None],
        ["spare", "D", 20, 60, 60, None, 0, None, 7, "Can be handed back unused"],
    ]
    assert dict(cells(tmp_path / "plan.xlsx", "Summary"))["Cost of possessions"] == 300
    page = format_report(granted())
    assert "Can be handed back unused" in page
    assert NIGHT not in page


def test_a_possession_that_began_before_a_replan_is_not_called_unused():
    result = granted(resources=[bnp.Resource("T", "tamper", "West", free_from=30)])
    assert "handed back" not in format_report(result)


def test_crews_get_the_possession_its_handback_and_the_break(tmp_path):
    result = granted(origin="2026-03-09T22:00")
    (sheet,) = crew_sheets(View(result, "en"))
    assert [(step.day, step.time, step.work, *step.links) for step in sheet.steps] == [
        ("Mon 9 Mar \N{MIDDLE DOT} Shift 1", "23:30", "Leave"),
        (
            "",
            f"23:40{DASH}01:50",
            "tamp: tamp",
            f"Possession {NIGHT}, handback at Tue 10 Mar 03:40; be clear by Tue 10 Mar 03:20",
        ),
        ("Tue 10 Mar", f"00:30{DASH}01:00", "Break", "Work on tamp pauses"),
        ("", "02:10", "Park"),
    ]
    granted().write(tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        rows = [
            [row[key] for key in ("Step", "Start", "End", "Possession", "Handback at")] for row in csv.DictReader(file)
        ]
    assert rows[1:3] == [["work", "100", "230", f"'{NIGHT}", "340"], ["break", "150", "180", "", ""]]


def test_earlier_formats_keep_their_columns_and_sheets(tmp_path):
    district().write(tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()[0] == (
        "Resource,Type,Shift,Step,Order,Service,Location,To,Start,End,Minutes,Travel (km),Priority,Starts with,After,"
        "Reason,Note,Warning"
    )
    assert "ossession" not in summary_of(district())


def test_the_cost_of_possessions_and_constraints_is_in_the_totals():
    result = granted()
    assert "Possessions 1 of 2 used, at a cost of 300.00" in summary_of(result)
    assert f"100 230 {NIGHT} (break) A > C 150 180" in summary_of(result)
    open_gap = attrs.evolve(result, status="feasible", bound=5000)
    assert "weighted cost of 660.00" in prospects(open_gap, Voice("en", 100))
    charged = attrs.evolve(result, objective=result.objective - 40, constraint_cost=40)
    assert sum(amount * weight for amount, weight in terms(charged).values()) == charged.objective == 4300
    assert "4,300.00" in format_report(charged)


@pytest.mark.parametrize(
    ("roster", "count"), [({"rest": 0}, 3), ({"rest": 600}, 2), ({"rest": 0, "most_shifts": 1}, 1)]
)
def test_only_the_shifts_that_a_roster_allows_count_as_time_on_duty(roster, count):
    shifts = [bnp.Shift(start, start + 480) for start in (0, 240, 500, 1440)]
    result = granted(breaks=(), shifts=shifts, resources=[bnp.Resource("T", "tamper", "West", **roster)])
    assert sum(minutes_by_type(View(result, "en"))["tamper"].values()) == 480 * count
    (hours,) = (trace for trace in report.gantt_figure(result).data if trace.meta == "shift")
    assert (0 in hours.base, 240 in hours.base) == (True, False)


def test_neither_a_road_vehicle_nor_work_off_the_track_gives_a_warning():
    instance = district().instance
    (tamper, crew), (tamp, weld) = instance.resource_types, instance.orders
    assert met(district(resource_types=[attrs.evolve(tamper, by_road=True), crew])) != []
    assert met(district(resource_types=[tamper, attrs.evolve(crew, by_road=True)])) == []
    aside = district(orders=[attrs.evolve(tamp, off_track=True), weld])
    assert met(aside) == []
    assert all("tamp" not in full.orders for full in View(aside, "en").full_zones)


def test_a_break_on_the_way_puts_off_the_meeting():
    shifts = [bnp.Shift(0, 480, "early"), bnp.Shift(240, 720, "late", [Break(240, 600, 30)])]
    weld = attrs.evolve(WELD, visits=[bnp.Visit("weld", 310)], breaks=[245])
    assert met(district(TAMP, weld, shifts=shifts)) == [("W", "tamp", "A", 280)]


@pytest.mark.parametrize("is_opposed", [True, False])
def test_partners_in_opposite_directions_get_a_notice(tmp_path, is_opposed):
    tamp, weld = district().instance.orders
    routes = [
        attrs.evolve(TAMP, visits=[bnp.Visit("tamp", 280, True)]),
        attrs.evolve(WELD, visits=[bnp.Visit("weld", 280, not is_opposed)]),
    ]
    result = district(
        *routes, orders=[tamp, attrs.evolve(weld, location="A", to="C")], syncs=[bnp.Sync(["tamp", "weld"])]
    )
    week, plan, table = (tmp_path / name for name in ("week.json", "plan.json", "plan.csv"))
    result.instance.write(week)
    result.write(plan)
    notices = run("check", week, plan)[2], run("report", week, plan, "-o", table)[2]
    for text in (summary_of(result), format_report(result), *notices):
        assert ("opposite directions: tamp / weld." in text) == is_opposed
    assert ("Works in the opposite direction to weld" in table.read_text(encoding="utf-8")) == is_opposed


@settings(max_examples=20, deadline=None)
@given(instances(min_orders=2, format=3))
def test_any_plan_keeps_to_its_hours_and_is_drawn_whole(instance):
    result = bnp.solve(instance)
    if result.objective is None:
        return
    assert sum(amount * weight for amount, weight in terms(result).values()) == pytest.approx(result.objective)
    view = View(result, "en")
    for work in view.work_lists:
        shift, free = instance.shifts[work.shift - 1], instance.resource_by_id[work.resource].free_from
        steps = [step for pair in itertools.zip_longest(work.legs, work.jobs) for step in pair if step]
        times = [max(shift.start, shift.start if free is None else free), work.leaves]
        times += [*(minute for step in steps for minute in (step.start, step.end)), shift.end]
        assert times == sorted(times)
    assert all(0 <= use.fullness <= 1 and (use.margin or 0) >= 0 for use in view.possessions)
    figures = report.time_distance_figures(result).values()
    assert sum(len(ends(figure, "break")) for figure in figures) == sum(len(route.breaks) for route in result.routes)
