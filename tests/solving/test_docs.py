"""The tutorial and the page on solving, run as written."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import bnp
from bnp.cli import app

ROOT = Path(__file__).parents[2]
STEP = re.compile(r"```(?P<kind>\w+)\n(?P<code>.*?)```|\| new value \|\n[^\n]*\n(?P<cells>.*?)\n\n", re.DOTALL)


def change_cells(sheet_name, row_name, columns, values):
    workbook = openpyxl.load_workbook("rest.xlsx")
    sheet, (row_id, *is_new) = workbook[sheet_name], row_name.split(", ")
    if is_new:
        sheet.append([row_id])
    header, *rows = sheet.iter_rows()
    (row,) = (row for row in rows if row[0].value == row_id)
    for column, value in zip(columns.split(", "), values.split(", "), strict=True):
        row[[cell.value for cell in header].index(column)].value = value
    workbook.save("rest.xlsx")


@pytest.mark.parametrize("page", ["tutorial.md", "solving.md"])
def test_the_commands_work_and_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("instances").symlink_to(ROOT / "instances")
    printed = ""
    for step in STEP.finditer((ROOT / "docs" / page).read_text(encoding="utf-8")):
        if step["cells"]:
            for line in step["cells"].splitlines():
                change_cells(*line.strip("| ").split(" | "))
        elif step["kind"] == "csv":
            Path("progress.csv").write_text(step["code"], encoding="utf-8")
        elif step["kind"] == "sh":
            program, *arguments = shlex.split(step["code"])
            outcome = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert (program, outcome.exit_code) == ("bnp", 0), outcome.output
            printed = outcome.stdout
        elif step["kind"] == "python":
            exec(step["code"], {})
        elif step["kind"] != "log":  # Its times vary.
            assert [line for line in step["code"].splitlines() if line not in printed] == [], printed
    assert bnp.read_plan("replan.json").status == "optimal"
