"""Possessions, breaks, rosters and teams, as a planner types them."""

from datetime import date, datetime, time

import pytest
from attrs import evolve

import bnp
from tests.files.tables.sheets import RAILWAY, WEEK, orders_with
from tests.files.tables.test_shorthands import cells

THIRD = {"A2": "bnp-workbook/3"}
BREAK = ["break_earliest", "break_latest", "break_duration"]
ONE_SHIFT = evolve(RAILWAY, shifts=[bnp.Shift(0, 480)])
WITH_MEALS = evolve(RAILWAY, shifts=[bnp.Shift(0, 480, breaks=[bnp.Break(200, 260, 60)])])


@pytest.mark.parametrize(
    ("typed", "breaks"),
    [
        (["11:00", "12h30", 45], [(300, 390, 45)]),
        ([time(12), None, "1:00"], [(360, 360, 60)]),
        (["08:00; 11:00", "08:30; 12:00", "15; 1h"], [(120, 150, 15), (300, 360, 60)]),
        ([datetime(2026, 3, 9, 11), "330 min", 5], [(300, 330, 5)]),
    ],
)
def test_the_breaks_of_a_shift(edited, typed, breaks):
    week = edited(ONE_SHIFT, instance=THIRD, shifts=cells(["start", "end", *BREAK], ["0", "480", *typed]))
    assert week.shifts[0].breaks == tuple(bnp.Break(*each) for each in breaks)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ([11, 13, 30], "11 is not a time of day"),
        (["11:00", "12:00", None], "row 2: break_duration is empty"),
        ([None, None, 30], "row 2: break_earliest is empty"),
        (["08:00; 11:00", "09:00", "15; 30"], "list different numbers"),
        (["05:00", None, 30], "row 2: break 1: could begin before its shift, or end after it"),
        (["12:00", "11:00", 30], "row 2: break 1: could begin before its shift, or end after it"),
    ],
)
def test_bad_breaks(edited, typed, message):
    with pytest.raises(bnp.InputError, match=message):
        edited(ONE_SHIFT, instance=THIRD, shifts=cells(["start", "end", *BREAK], ["0", "480", *typed]))


def test_the_break_of_a_repeating_night_follows_the_clock(edited):
    """On 29 March the clocks skip from 01:00 to 02:00."""
    lisbon = evolve(ONE_SHIFT, origin=datetime(2026, 3, 27, 22), time_zone="Europe/Lisbon")
    row = ["22:00", "06:00", "01:30", "03:00", 30, "daily", "2026-03-29"]
    week = edited(lisbon, instance=THIRD, shifts=cells(["start", "end", *BREAK, "repeat", "until"], row))
    windows = [
        (each.earliest - shift.start, each.latest - shift.start) for shift in week.shifts for each in shift.breaks
    ]
    assert windows == [(210, 300), (180, 240), (210, 300)]


def test_breaks_that_no_time_of_day_names_are_written_as_minutes(edited):
    long = evolve(RAILWAY, shifts=[bnp.Shift(0, 3000, breaks=[bnp.Break(1500, 1600, 30)])])
    assert edited(long) == long


def test_a_possession_as_it_is_granted(edited):
    titles = ["Nº", "Km inicial", "Km final", "Data", "Início", "Fim", "Devolução"]
    sheet = cells(titles, [4711, 5, 15, date(2026, 3, 9), time(22), "04:00", "0:20"])
    week = edited(instance=THIRD, possessions=sheet, orders={"B2": "km 12"})
    [granted] = week.possessions
    assert (granted.id, granted.start, granted.end, granted.handback) == ("4711", 960, 1320, 20)
    assert set(granted.locations) == {"km 5", "T12", "km 12", "km 15"}


def test_possessions_repeat_and_a_quota_names_all_their_days_or_one(edited):
    rows = ["N", "23:00", "07:00", "T12", "Sun-Tue"], ["D", "09:00", "11:00", None, "Sun, Mon"]
    week = edited(
        instance=THIRD,
        possessions=cells(["id", "start", "end", "locations", "repeat"], *rows),
        quotas=cells(["possessions", "most"], ["N", 2], ["D, N/2026-03-10", 1]),
    )
    nights = ("N/2026-03-08", "N/2026-03-09", "N/2026-03-10")
    assert [(each.id, each.start) for each in week.possessions] == [
        *zip(nights, (-420, 1020, 2460), strict=True),
        ("D/2026-03-09", 180),
    ]
    assert week.quotas == (bnp.Quota(nights, 2), bnp.Quota(("D/2026-03-09", nights[2]), 1))


@pytest.mark.parametrize(
    ("title", "row", "message"),
    [
        ("repeat", ["P", "09:00", "11:00", "Sun"], "falls on no day of the plan"),
        ("Afeta", ["P", "0", "60", "T12"], "may hold the column locations"),
        ("cost", ["P", "60", "60", 1], "row 2: must end after it starts"),
    ],
)
def test_a_slip_never_frees_the_whole_track(edited, title, row, message):
    with pytest.raises(bnp.InputError, match=message):
        edited(instance=THIRD, possessions=cells(["id", "start", "end", title], row))


def test_an_earlier_format_is_told_which_it_needs(edited, notices):
    additions = {"orders": {"K1": "may_pause", "K2": "yes"}, "possessions": cells(["id", "start", "end"], ["P", 0, 9])}
    second = {"A2": "bnp-workbook/2"}
    assert edited(instance=second, **additions) == edited(**additions) == WEEK
    assert "the column may_pause needs the format bnp-workbook/3" in notices.text
    assert "ignored the sheet 'possessions', which needs the format bnp-workbook/3" in notices.text
    with pytest.raises(bnp.InputError, match="has the rule same_resource; that needs the format bnp-workbook/3"):
        edited(instance=second, groups=cells(["orders", "rule"], ["OM1, OM3", "same_resource"]))


def test_a_rest_in_hours(edited, notices):
    assert edited(instance=THIRD, resources={"E1": "Descanso (h)", "E2": 11}).resources[0].rest == 660
    assert "a rest is only" not in notices.text
    edited(instance=THIRD, resources={"E1": "rest", "E2": 11})
    assert "a rest is only 11 minutes" in notices.text


def test_the_columns_of_an_order_table(tables, notices):
    week = tables.read(
        orders_with(
            {"may_pause": "x", "sync": "a", "same_way": "yes", "same_resource_group": "g"},
            {"off_track": "sim", "sync": "a", "same_resource": "yes"},
            {"parts": 2, "same_resource": "yes", "same_resource_group": "g"},
        )
    )
    assert [(order.may_pause, order.off_track) for order in week.orders[:2]] == [(True, False), (False, True)]
    assert week.syncs == (bnp.Sync(["OM1", "OM2"], same_way=True),)
    teams = [group.orders for group in week.groups if group.rule == "same_resource"]
    assert teams == [("OM1", "OM3/1", "OM3/2"), ("OM3/1", "OM3/2")]
    assert "same_resource has no effect on an order of one part, such as 'OM2'" in notices.text
    differing = orders_with({"sync": "a", "same_way": "yes"}, {"sync": "a", "same_way": "no"})
    assert "differs from row 2" in tables.refusal(differing)


def test_a_new_post_joins_the_possessions_around_it(tables):
    granted = evolve(RAILWAY, possessions=[bnp.Possession("P", 0, 480, ["P1", "T12"])])
    week = tables.read(orders_with({"location": "km 4"}, {"location": "km 14"}), granted)
    assert week.possessions[0].locations == ("P1", "T12", "km 4")


def test_a_latest_end_leaves_time_for_the_breaks_that_may_interrupt(tables):
    table = orders_with({"latest": 300, "may_pause": "yes"}, {"latest": 300}, {"latest": 200, "may_pause": "yes"})
    table[0][table[0].index("latest")] = "latest_end"
    assert [order.latest for order in tables.read(table, WITH_MEALS).orders] == [180, 240, 140]


def test_an_order_too_long_for_the_breaks_is_noticed(tables, notices):
    tables.read(orders_with({"duration": 261}), WITH_MEALS)
    assert "order 'OM1' is longer than the shifts, breaks and possessions allow" in notices.text
