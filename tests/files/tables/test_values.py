"""What a cell means."""

from datetime import date, datetime, time, timedelta

import attrs
import pytest

import bnp
from tests.files.tables.sheets import RAILWAY, orders_with, workbook

TYPED = {
    "duration": {
        90: ["90", "90.0", "90,0", "9e1", "1:30", "01:30:00", "1h30", "1 h 30 min", "1,5 h", "90 min", "\uff19\uff10"],
        1560: ["26:00", "26:00:00", "1 day, 2:00:00", "1 560", "1.560,0", "1,560.00"],
    },
    "requested": {
        -60: ["-60", "\u221260", "2026-03-09 05:00"],
        1080: ["2026-03-10", "2026-03-09 24:00", "Mar 10, 2026 12:00 AM"],
        6270: [
            *("2026-03-13T14:30:00", "2026/3/13 14:30", "13/03/2026 14:30", "3/13/2026 2:30 PM", "13.03.26 14:30"),
            *("13-Mar-2026 14:30", "13 de março de 2026 às 14h30", "2026-03-13 14:29:01"),
        ],
    },
    "latest": {1079: ["2026-03-09 23:59:59"]},
    "priority": {1.5: ["1.5", "1,5", "1,50"], 0.125: ["0.125", "0,125"], 1234567: ["1.234.567", "1,234,567"]},
    "required": {True: ["yes", "Sim", "VERDADEIRO", "x", "1", "1,0"], False: ["No", "NÃO", "nao", "falso", "0", "-"]},
    "location": {"007": ["007", "7", "7.0"], "4100": ["4100.0", "4100,0"], "Pátio Sul": ["pátio\u00a0sul"]},
    "id": {"4001": ["4001.0", "4001,00", " 4001\u200b"], "0042": ["0042"], "4.000": ["4.000"], " a": ['" a"']},
    "resources": {
        ("M1", "crew 3"): ["M1 crew 3", "m1;Crew 3;", "M1\ncrew 3", '"M1" "crew 3"'],
        None: ["n/a", "\u2014", ","],
    },
}


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [(key, text, value) for key, forms in TYPED.items() for value, texts in forms.items() for text in texts],
)
def test_text(tables, key, text, value):
    assert getattr(tables.read(orders_with({key: text})).orders[0], key) == value


@pytest.mark.parametrize(
    ("key", "cell", "value"),
    [
        ("duration", time(1, 30), 90),
        ("duration", timedelta(hours=26), 1560),
        ("duration", 119.99999999999, 120),
        ("requested", datetime(2026, 3, 13, 14, 30), 6270),
        ("requested", date(2026, 3, 10), 1080),
        ("required", True, True),
        ("id", 4001.0, "4001"),
        ("location", 7, "007"),
    ],
)
def test_typed_cells(tables, key, cell, value):
    assert getattr(tables.read(workbook(any=orders_with({key: cell}))).orders[0], key) == value


@pytest.mark.parametrize(
    ("key", "cell", "cause"),
    [
        ("duration", "1.5", "not a whole number of minutes"),
        ("duration", "1:30:20", "not a whole number of minutes"),
        ("duration", "1:75", "not a duration"),
        ("duration", 0, "must be at least 1"),
        ("duration", "10\u00b2", "not a duration"),
        ("priority", "NaN", "not a number"),
        ("priority", "1e999", "not a number"),
        ("priority", True, "not a number"),
        ("priority", date(2026, 5, 1), "took it for a date"),
        ("max_gap", "NaN", "not a duration"),
        ("requested", "10:30", "a time with no date"),
        ("requested", time(10, 30), "a time with no date"),
        ("requested", "2026-03-09T10:30-03:00", "has a time zone"),
        ("requested", "31/02/2026", "is not a time"),
        ("requested", "26/03/09", "is not a time"),
        ("requested", 46090.4375, "a date that lost its format"),
        ("latest", 46092, "a date that lost its format"),
        ("required", "maybe", "neither yes nor no"),
        ("id", date(2026, 3, 1), "took it for a date"),
        ("id", "4.00123E+11", "cut short"),
        ("id", 1234567890123456789, "kept only 15 digits"),
        ("sync", "sim", "names no group"),
        ("sync", 0, "names no group"),
        ("location", "T21", "unknown location 'T21' (did you mean 'T12'?)"),
        ("resources", "M1, crew 4", "unknown resource 'crew 4' (did you mean 'crew 3'?)"),
    ],
)
def test_cells_that_are_refused(tables, key, cell, cause):
    message = tables.refusal(workbook(any=orders_with({key: cell})))
    assert message.startswith("sheet 'any', row 2, column")
    assert f"({key}): " in message
    assert cause in message


def test_a_number_with_two_readings(tables):
    table = orders_with({"priority": "1.500"}, {"priority": "2.500"})
    assert tables.refusal(table) == (
        "row 2, column G (priority): '1.500' could be 1500 (--decimal comma) or 1.5 (--decimal point); give the option"
    )
    assert tables.read(table, decimal="comma").orders[0].priority == 1500
    assert tables.read(table, decimal="point").orders[0].priority == 1.5


def test_other_numbers_settle_it_unless_they_disagree(tables):
    assert tables.read(orders_with({"priority": "1.500", "duration": "60,0"})).orders[0].priority == 1500
    assert tables.read(orders_with({"priority": "1.500"}, {"priority": "2.5"})).orders[0].priority == 1.5
    assert "both kinds" in tables.refusal(orders_with({"priority": "1.500"}, {"priority": "2.5"}, {"priority": "2,5"}))
    assert "does not agree with --decimal comma" in tables.refusal(orders_with({"priority": "2.5"}), decimal="comma")


def test_a_date_with_two_readings(tables):
    table = orders_with({"requested": "10/03/2026 06:00", "latest": 300_000})
    message = tables.refusal(table)
    assert message.startswith("row 2, column D (requested): '10/03/2026 06:00' could be 2026-03-10 06:00")
    assert "(--dates month-first)" in message
    assert "only day-first falls on a day of the plan" in message
    assert tables.read(table, dates="day-first").orders[0].requested == 1440
    assert tables.read(table, dates="month-first").orders[0].requested == 208 * 1440


def test_other_dates_settle_it_unless_they_disagree(tables):
    first = {"requested": "03/10/2026 06:00", "latest": "03/13/2026 06:00"}
    assert tables.read(orders_with(first)).orders[0].requested == 1440
    assert "both kinds" in tables.refusal(orders_with(first, {"latest": "13/03/2026 06:00"}))


def test_dates_that_a_spreadsheet_swapped(tables):
    table = workbook(any=orders_with({"requested": datetime(2026, 9, 3, 10), "latest": "13/03/2026 10:00"}))
    assert "swapped the day and month of 2026-03-09" in tables.refusal(table)
    table = workbook(any=orders_with({"requested": datetime(2026, 3, 9, 10), "latest": "13/03/2026 10:00"}))
    assert tables.read(table).orders[0].requested == 240


def test_dates_need_an_origin(tables):
    assert "has no origin" in tables.refusal(
        orders_with({"requested": "2026-03-09"}), attrs.evolve(RAILWAY, origin=None)
    )


def test_options_are_checked(tables):
    with pytest.raises(bnp.InputError, match="--dates must be day-first or month-first, not 'dmy'"):
        tables.read(orders_with({}), dates="dmy")


def test_hours_in_the_header(tables):
    header, row = orders_with({"duration": "1,5"})
    header[header.index("duration")] = "Duração (h)"
    assert tables.read([header, row]).orders[0].duration == 90


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        ({"latest": "2026-03-11"}, "read as 00:00"),
        ({"latest": "2026-03-11 10:00:30"}, "narrowed to whole minutes"),
        ({"service": "S11"}, "no resource type offers the service 'S11' (did you mean 'S1'?)"),
        ({"requested": 20_000, "latest": 21_000}, "another week's orders"),
        ({"max_gap": 60}, "a gap has no effect"),
        ({"load": "n/a"}, "'n/a' in the column load is read as an empty cell"),
    ],
)
def test_what_may_surprise_is_noticed(tables, notices, change, notice):
    tables.read(orders_with(change))
    assert notice in notices.text


def test_ids_with_fractions_keep_their_zero(tables):
    assert list(tables.read(orders_with({"id": "1.0"}, {"id": "1.1"})).order_by_id) == ["1.0", "1.1"]


def test_ids_that_are_alike_must_be_typed_exactly(tables):
    alike = {"id": "ab"}, {"id": "AB"}, {"id": "7"}, {"id": "07"}
    assert tables.read(orders_with(*alike, {"after": "AB 07"})).precedences[1].before == "07"
    assert "could be 'ab' or 'AB'" in tables.refusal(orders_with(*alike, {"after": "Ab"}))
    assert "could be '7' or '07'" in tables.refusal(workbook(any=orders_with(*alike, {"after": 7})))


@pytest.mark.parametrize("both", ["A B", "A,B"])
def test_a_list_with_two_readings(tables, both):
    orders = {"id": "A"}, {"id": "B"}, {"id": both}
    assert "in two ways" in tables.refusal(orders_with(*orders, {"after": both}))
    assert tables.read(orders_with(*orders, {"after": f'"{both}"'})).precedences == (bnp.Precedence(both, "OM4"),)
