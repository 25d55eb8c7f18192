import pytest
from typer.testing import CliRunner

import bnp
from bnp.cli import app
from tests.files.tables.sheets import RAILWAY, WEEK, lines

SOLOMON = """toy

VEHICLE
NUMBER CAPACITY
2 50

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME

0 0 0 0 0 200 0
1 3 4 10 0 90 10
2 7 1 20 5 80 10
3 2 9 20 5 80 10
"""


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command):
    result = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_templates_solve_as_they_stand(language):
    run(f"template week.xlsx --language {language}")
    run(f"template orders.csv --language {language}")
    week = bnp.read("week.xlsx")
    assert bnp.with_orders(week, "orders.csv") == week
    result = bnp.solve(week)
    assert (result.status, result.unserved) == ("optimal", ("OM8",))


def test_json_to_a_workbook_and_back(tmp_path):
    WEEK.write("week.json")
    run("convert week.json week.xlsx --language pt")
    run("convert week.xlsx again.json")
    assert (tmp_path / "again.json").read_bytes() == (tmp_path / "week.json").read_bytes()


def test_orders_in_and_out(tmp_path):
    RAILWAY.write("railway.json")
    (tmp_path / "in.csv").write_text(lines().replace("1.5", "1.500"), encoding="cp850")
    run("convert railway.json out.csv --orders in.csv --decimal point --encoding cp850")
    assert bnp.with_orders(RAILWAY, "out.csv") == WEEK


def test_a_routing_file_to_a_workbook(tmp_path):
    (tmp_path / "toy.txt").write_text(SOLOMON)
    run("convert toy.txt toy.xlsx --customers 2")
    assert bnp.read("toy.xlsx") == bnp.read("toy.txt", customers=2)


def test_models(tmp_path):
    WEEK.write("week.json")
    for arguments in ("compact.lp", "paper.lp --method paper", "compact.mps"):
        run(f"convert week.json {arguments}")
    assert (tmp_path / "compact.lp").read_bytes() != (tmp_path / "paper.lp").read_bytes()
    assert b"ENDATA" in (tmp_path / "compact.mps").read_bytes()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("template week.xlsx", "exists already"),
        ("template new.json", r"end the name in \.xlsx or \.csv"),
        ("convert week.xlsx week.xlsx", "is also an input"),
        ("convert week.xlsx new.pdf", "end the name in"),
        ("convert week.xlsx new.json --method paper", "applies only to an"),
    ],
)
def test_refusals_leave_the_folder_as_it_was(tmp_path, command, message):
    WEEK.write("week.xlsx")
    with pytest.raises(bnp.InputError, match=message):
        run(command)
    assert [path.name for path in tmp_path.iterdir()] == ["week.xlsx"]
    assert bnp.read("week.xlsx") == WEEK
