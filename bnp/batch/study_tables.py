"""A study's rows as people read them: on the terminal, and in a workbook."""

from collections.abc import Mapping, Sequence
from typing import Any

from bnp.batch.grid import Scenario, name_of
from bnp.language import Language
from bnp.messages import phrase
from bnp.report.wording import STATUSES
from bnp.text import folded_columns, percent, visible

Row = Mapping[str, Any]

TITLES = {
    "scenario": phrase("Scenario"),
    "case": phrase("Case"),
    "fleet": phrase("Fleet"),
    "window_hours": phrase("Start window, hours"),
    "productivity": phrase("Productivity"),
    "shift_hours": phrase("Shift length, hours"),
    "status": phrase("Status"),
    "loss_gap": phrase("Loss gap"),
    "orders": phrase("Orders"),
    "served": phrase("Served"),
    "priority": phrase("Priority"),
    "km": phrase("km"),
    "cost": phrase("Cost"),
    "shift_cost": phrase("Cost of shifts"),
    "possession_cost": phrase("Cost of possessions"),
    "late_hours": phrase("Delay, h"),
    "changes": phrase("Not as planned"),
    "objective": phrase("Objective"),
    "bound": phrase("Bound"),
    "change": phrase("Change", context="difference"),
    "change_least": phrase("Least change"),
    "change_most": phrase("Most change"),
    "verdict": phrase("Verdict"),
    "error": phrase("Error"),
}
_STATUSES = STATUSES | {"refused": phrase("refused"), "failed": phrase("failed")}
_VERDICTS: dict[str, str] = {
    word: word for word in (phrase("baseline"), phrase("better"), phrase("worse"), phrase("same"), phrase("not proved"))
}
PATTERNS = {
    "served": ",d",
    "priority": ",.10g",
    "km": ",.0f",
    "cost": ",.0f",
    "shift_cost": ",.0f",
    "possession_cost": ",.0f",
    "late_hours": ",.1f",
    "changes": ",d",
    "objective": "z,.2f",
    "bound": "z,.2f",
    "change": "+z,.2f",
}


def named(scenarios: Sequence[Scenario], rows: Sequence[Row], say: Language) -> list[Row]:
    return [{**row, "scenario": name_of(each.levels, say)} for each, row in zip(scenarios, rows, strict=True)]


def cell(row: Row, key: str, say: Language) -> str:
    match key:
        case "status":
            return say(_STATUSES[row[key]])
        case "verdict":
            return say(_VERDICTS[row[key]])
        case "loss_gap":
            return percent(row[key]).translate(say.marks) if row[key] else ""
    return say.figure(row[key], PATTERNS[key]) if key in PATTERNS else str(row[key])


def format_text(rows: Sequence[Row], say: Language, width: float) -> str:
    keys = ["scenario", "status", "served", "priority", "km", "objective", "loss_gap", "change", "verdict"]
    body = [[cell(row, key, say) for key in keys] for row in rows]
    for row, cells in zip(rows, body, strict=True):
        cells[2] = cells[2] and say("{some} of {all}", some=row["served"], all=row["orders"])
    table = folded_columns([[say(TITLES[key]).lower() for key in keys], *body], width, right=range(2, 8))
    errors = [visible(f"{row['scenario']}: {row['error']}") for row in rows if row["error"]]
    return "\n".join([*(line for lines in table for line in lines), *errors]) + "\n"


def format_workbook(scenarios: Sequence[Scenario], rows: Sequence[Row], say: Language) -> bytes:
    from bnp.files.tables.xlsx_writer import Heading, WorkbookWriter

    figures = ["orders", *(key for key in PATTERNS if key in rows[0]), "change_least", "change_most"]
    keys = ["scenario", *scenarios[0].levels, "status", "loss_gap", *figures, "verdict", "error"]
    formats = {key: "#,##0.00" for key in figures if key not in ("orders", "served", "changes")} | {"loss_gap": "0.00%"}
    headings = [Heading(say(TITLES[key]), formats.get(key, "General")) for key in keys]
    body = ([cell(row, key, say) if key in ("status", "verdict") else row[key] for key in keys] for row in rows)
    workbook = WorkbookWriter()
    sheet = workbook.add(say("All scenarios"), headings, body)
    sheet.auto_filter.ref = sheet.dimensions
    return workbook.content()
