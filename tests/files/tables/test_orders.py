"""Links, and the report of a table's errors."""

import pytest

import bnp
from tests.files.tables.sheets import HEADER, RAILWAY, WEEK, lines, orders_with


def test_a_table_replaces_orders_and_links(tables):
    assert tables.read(lines([HEADER]), WEEK) == RAILWAY


def test_options_qualify_the_links_of_their_row(tables):
    week = tables.read(
        orders_with(
            {"sync": "a", "all_or_none": "no"},
            {"sync": "A"},
            {"after": "OM1,OM2", "min_gap": "-0:30", "max_gap": "2:00", "needs_before": "não"},
            {"after": "OM5"},
            {},
        )
    )
    assert week.syncs == (bnp.Sync(["OM1", "OM2"], all_or_none=False),)
    assert week.precedences == (
        bnp.Precedence("OM1", "OM3", -30, 120, needs_before=False),
        bnp.Precedence("OM2", "OM3", -30, 120, needs_before=False),
        bnp.Precedence("OM5", "OM4"),
    )


def test_all_errors_come_at_once(tables):
    table = orders_with(
        {"location": "T122", "duration": "long"},
        {"id": "OM1", "priority": None},
        {"requested": 500, "latest": 400, "sync": "G11"},
        {"after": "OM33", "sync": "G1", "all_or_none": "yes"},
        {"after": "OM6", "sync": "G1", "all_or_none": "no"},
        {"after": "OM4"},
        {"after": "OM3", "max_gap": 10},
        {"after": "OM3", "min_gap": -61},
    )
    assert tables.refusal(table).split("\n  ") == [
        "11 errors",
        "row 2, column B (location): unknown location 'T122' (did you mean 'T12'?)",
        "row 2, column F (duration): 'long' is not a duration; write minutes or h:mm",
        "row 3, column A (id): 'OM1' is in row 2 too",
        "row 3, column G (priority): is empty",
        "row 4, column E (latest): '400' is before requested, '500'",
        "row 4, column H (sync): no other order has the label 'G11' (did you mean 'G1'?)",
        "row 5, column I (after): unknown order 'OM33' (did you mean 'OM3'?)",
        "row 6, column J (all_or_none): differs from row 5, which is in the same sync",
        "row 7, column I (after): the orders form a cycle, through a sync: OM6 after OM4, OM5 after OM6",
        "row 8, column K (max_gap): 10 is less than the instance's release (30)",
        "row 9, column L (min_gap): min_gap (-61) is below minus the duration of 'OM3' (60)",
    ]


def test_what_the_model_refuses_has_a_row(tables):
    assert tables.refusal(orders_with({}, {"priority": "1e30"})).startswith("row 3: priority must be at most")


def test_a_flood_of_errors_is_counted(tables):
    message = tables.refusal(orders_with(*[{"location": "nowhere"}] * 250))
    assert message.startswith("250 errors")
    assert message.endswith("and 50 more")


def test_a_missing_file(tmp_path):
    with pytest.raises(bnp.InputError, match=r"gone\.csv: cannot be read"):
        bnp.with_orders(RAILWAY, tmp_path / "gone.csv")
