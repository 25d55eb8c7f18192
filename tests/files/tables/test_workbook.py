"""A whole instance as a workbook, and its orders as CSV."""

from collections import Counter
from datetime import datetime
from pathlib import Path

import attrs
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.files.formats import write_instance
from bnp.files.instance_json import format_instance
from bnp.testing import instances
from tests.files.tables.sheets import RAILWAY, WEEK

FIXTURES = Path(__file__).parent / "fixtures"
DISTRICT = bnp.read(Path(__file__).parents[1] / "fixtures" / "instance-2.json")
GRANTED = bnp.read(Path(__file__).parents[1] / "fixtures" / "instance-3.json")
AWKWARD = [
    *(
        "a",
        "A",
        "b",
        "a b",
        "a, b",
        "a;b",
        " a",
        "a ",
        "a  b",
        "a\nb",
        "a\r\nb",
        "a\tb",
        '"a"',
        '"',
        "'a",
        "a\\",
        "\x01",
    ),
    *("7", "007", "7.0", "7,0", "1.5", "1e5", "4.00123E+11", "TRUE", "no", "-", "n/a", "Total", "id", "2026-03-09"),
    *(
        "=1+1",
        "'=1",
        "a;=1",
        "-1",
        "@a",
        '="a"',
        "#N/A",
        "_x0041_",
        "x005F_",
        "é",
        "e\u0301",
        "线路",
        "👩\u200d🔧",
        "\ufeffa",
    ),
]
ids = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=5).filter(str.strip)
reals = st.floats(0, 1e12) | st.sampled_from([0.1 + 0.2, 1.125, 5e-324, 22.0, 22])
origins = st.none() | st.datetimes(datetime(1800, 1, 1), datetime(2300, 1, 1)) | st.just(datetime(2026, 3, 9, 6))


@st.composite
def awkward_instances(draw):
    """Any mix of rules, with every text and every real number replaced."""
    instance, renamed = draw(instances() | instances(format=2) | instances(format=3)), {}

    def changed(value, key=""):
        if attrs.has(type(value)):
            fields = attrs.asdict(value, recurse=False)
            return type(value)(**{name: changed(item, name) for name, item in fields.items()})
        if isinstance(value, tuple):
            return tuple(changed(item, key) for item in value)
        if key == "note":
            return draw(st.none() | ids)
        if isinstance(value, str) and key != "rule":
            if value not in renamed:
                name = draw(ids)
                while name in renamed.values():
                    name += " "
                renamed[value] = name
            return renamed[value]
        return draw(reals) if value and key in ("km", "distances", "priority", "cost_per_km", "travel") else value

    return attrs.evolve(changed(instance), origin=draw(origins))


@settings(max_examples=40)
@given(instance=awkward_instances(), language=st.sampled_from(["en", "pt"]))
def test_a_workbook_loses_nothing(tmp_path_factory, instance, language):
    path = tmp_path_factory.getbasetemp() / "round.xlsx"
    write_instance(instance, path, language=language)
    assert format_instance(bnp.read(path)) == format_instance(instance)
    assert bnp.with_orders(attrs.evolve(instance, orders=(), syncs=(), precedences=(), groups=()), path) == instance


@given(instance=awkward_instances(), language=st.sampled_from(["en", "pt"]))
def test_an_order_table_loses_nothing_or_is_refused(tmp_path_factory, instance, language):
    path = tmp_path_factory.getbasetemp() / "round.csv"
    options = {(link.after, link.min_gap, link.max_gap, link.needs_before) for link in instance.precedences}
    if len(options) > len({link.after for link in instance.precedences}):
        with pytest.raises(bnp.InputError, match="which one row of an order table cannot hold"):
            write_instance(instance, path, language=language)
        return
    write_instance(instance, path, language=language)
    again = bnp.with_orders(instance, path)
    assert again.orders == instance.orders
    assert Counter(again.precedences) == Counter(instance.precedences)
    assert Counter((frozenset(group.orders), group.rule) for group in again.groups) == Counter(
        (frozenset(group.orders), group.rule) for group in instance.groups
    )
    assert {(frozenset(sync.orders), sync.all_or_none, sync.same_way) for sync in again.syncs} == {
        (frozenset(sync.orders), sync.all_or_none, sync.same_way) for sync in instance.syncs
    }


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_every_awkward_id_at_once(tmp_path, suffix):
    orders = [bnp.Order(name, "P1", name, 0, 9, 1, 1) for name in [*AWKWARD, "s1", "last", "pair"]]
    links = [
        *(bnp.Precedence(name, "last") for name in AWKWARD),
        bnp.Precedence("a", "pair"),
        bnp.Precedence("b", "pair"),
    ]
    instance = attrs.evolve(RAILWAY, orders=orders, precedences=links)
    instance.write(tmp_path / f"ids{suffix}")
    assert bnp.with_orders(RAILWAY, tmp_path / f"ids{suffix}") == instance


def test_a_list_too_long_for_a_cell_is_refused(tmp_path):
    instance = attrs.evolve(RAILWAY, blocks=[bnp.Block(0, 1, ["P1"] * 9000)])
    with pytest.raises(bnp.InputError, match="sheet 'blocks', cell C2: a cell holds at most 32,767 characters"):
        instance.write(tmp_path / "long.xlsx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["workbook-1.xlsx", "workbook-1-pt-libreoffice.xlsx"])
def test_workbooks_of_the_first_format_always_open(name):
    assert bnp.read(FIXTURES / name) == bnp.read(FIXTURES / "workbook-1.json")


@pytest.mark.parametrize("name", ["workbook-2.xlsx", "workbook-2-pt.xlsx"])
def test_workbooks_of_the_second_format_always_open(name):
    assert bnp.read(FIXTURES / name) == DISTRICT


@pytest.mark.parametrize("name", ["workbook-3.xlsx", "workbook-3-pt.xlsx"])
def test_workbooks_of_the_third_format_always_open(name):
    assert bnp.read(FIXTURES / name) == GRANTED


@pytest.mark.parametrize(("instance", "version"), [(WEEK, 1), (DISTRICT, 2), (GRANTED, 3)])
def test_a_workbook_has_the_first_format_that_can_hold_it(tmp_path, instance, version):
    instance.write(tmp_path / "week.xlsx")
    book = openpyxl.load_workbook(tmp_path / "week.xlsx")
    assert book["instance"]["A2"].value == f"bnp-workbook/{version}"
    assert ("zones" in book, "due" in [cell.value for cell in book["orders"][1]]) == (version >= 2,) * 2
    assert ("possessions" in book, "may_pause" in [cell.value for cell in book["orders"][1]]) == (version == 3,) * 2


def test_errors_of_all_sheets_come_at_once(edited):
    with pytest.raises(bnp.InputError) as caught:
        edited(
            locations={"B3": None},
            resource_types={"C2": "fast"},
            resources={"B2": "crow", "C3": "Port", "D4": "2; 7"},
            orders={"B2": "T122"},
            blocks={"A2": 50, "B2": 40},
        )
    assert str(caught.value).split("\n  ")[1:] == [
        "sheet 'locations', row 3, column B (km): needs a km post, as there are no tracks or distances",
        "sheet 'resource_types', row 2, column C (speed): 'fast' is not a number",
        "sheet 'resources', row 2, column B (type): unknown type 'crow' (did you mean 'crew'?)",
        "sheet 'resources', row 3, column C (yard): unknown location 'Port'",
        "sheet 'resources', row 4, column D (off): the shifts are numbered from 1 to 6",
        "sheet 'orders', row 2, column B (location): unknown location 'T122' (did you mean 'T12'?)",
        "sheet 'blocks', row 2, column B (end): 40 is before start, 50",
    ]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"instance": {"A2": "bnp-workbook/4"}}, "not 'bnp-workbook/4'; it may need a newer version"),
        ({"resources": {"C2": "T12"}}, "stands at 'T12', which is not a yard; that needs the format bnp-workbook/2"),
        ({"precedences": {"C2": -121}}, "below minus the duration of the first .-120.; that needs the format"),
        ({"instance": None}, "give the table with --orders"),
        ({"instance": {"C2": "09/03/2026 06:00"}}, "--dates day-first"),
        ({"yards": None}, "no sheet is named 'yards' or 'Pátios'"),
        ({"shifts": {"A3": 100}}, "row 3, column A .start.: holds the number 100 but is formatted as a date"),
        ({"shifts": {"A3": "100"}}, "is before the shift in row 2 ends"),
        ({"Ordens": {"A1": "OM"}}, "both hold the orders"),
    ],
)
def test_refusals(edited, sheets, message):
    with pytest.raises(bnp.InputError, match=message):
        edited(**sheets)


def test_one_sheet_settles_the_dates_of_another(edited):
    assert edited(instance={"C2": "09/03/2026 06:00"}, orders={"E4": "13/03/2026 18:00"}) == WEEK


def test_optional_sheets_may_go_and_others_are_noticed(edited, notices):
    assert edited(blocks=None, tracks=None, distances=None, bloks={"A1": "start"}) == WEEK
    assert "ignored the sheet 'bloks' (did you mean 'blocks'?)" in notices.text


def test_a_row_of_totals_that_makes_a_whole_record_is_noticed(edited, notices):
    row = len(WEEK.locations) + 2
    assert edited(locations={f"A{row}": "Total", f"B{row}": 99}).locations[-1] == bnp.Location("Total", 99)
    assert f"rows that may be totals are read as records: {row}" in notices.text


def test_a_matrix_is_read_by_its_labels(edited):
    instance = attrs.evolve(RAILWAY, locations=RAILWAY.locations[:2], distances=[[0, 3], [4, 0]])
    assert edited(instance, distances={"B1": "t12", "C1": "P1", "B2": "3,0", "C2": None, "B3": 0, "C3": 4}) == instance
    with pytest.raises(bnp.InputError, match="sheet 'distances', row 2, column C: is empty"):
        edited(instance, distances={"C2": None})
    with pytest.raises(bnp.InputError, match="has no column for the location 'T12'"):
        edited(instance, distances={"C1": "T13"})


def test_the_first_format_keeps_its_meaning_beside_columns_and_sheets_that_mean_something_now(edited, notices):
    additions = {"orders": {"K1": "urgency", "K2": 5}, "zones": {"A1": "id", "A2": "north"}}
    assert edited(**additions) == WEEK
    assert "the column urgency needs the format bnp-workbook/2" in notices.text
    assert "ignored the sheet 'zones', which needs the format bnp-workbook/2" in notices.text
    declared = edited(**additions, instance={"A2": "bnp-workbook/2"})
    assert (declared.orders[0].urgency, declared.zones) == (5, (bnp.Zone("north"),))


def test_errors_in_the_second_format_have_their_cells(edited):
    with pytest.raises(bnp.InputError) as caught:
        edited(DISTRICT, shifts={"A3": "-1"}, resources={"E2": "days"}, groups={"B2": "some"}, taken={"A2": "brigde"})
    assert str(caught.value).split("\n  ")[1:] == [
        "sheet 'shifts', row 3, column A (start): is before the shift in row 2 starts",
        "sheet 'resources', row 2, column E (calendars): unknown calendar 'days' (did you mean 'day'?)",
        "sheet 'groups', row 2, column B (rule): 'some' is not all_or_none (todas ou nenhuma)"
        " or at_most_one (no máximo uma) or same_resource (mesmo recurso)",
        "sheet 'taken', row 2, column A (zone): unknown zone 'brigde' (did you mean 'bridge'?)",
    ]
    with pytest.raises(bnp.InputError, match="sheet 'instance', row 2: time_zone must be an IANA name"):
        edited(DISTRICT, instance={"E2": "Lisboa"})


def test_calendars_and_rules_are_read_forgivingly(edited, notices):
    assert edited(DISTRICT, resources={"E2": "DAY"}, groups={"B2": "All or none", "B3": "No maximo uma"}) == DISTRICT
    edited(DISTRICT, shifts={"C4": "Day"})
    assert "'day' and 'Day' are two calendars" in notices.text


def test_a_workbook_may_ask_for_parts(edited):
    assert [order.id for order in edited(DISTRICT, orders={"R4": 2}).orders[2:4]] == ["weld/1", "weld/2"]
