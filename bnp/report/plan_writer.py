"""A plan as work lists to hand to crews: one CSV table, or a workbook that also has sheets to print."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from bnp.files.tables.progress import ACTUAL_END, STATUS, STATUSES
from bnp.files.tables.safe import csv_file
from bnp.files.tables.sheet import column_letters, date_text
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.result import Result
from bnp.report import changes, plan_rows, possessions
from bnp.report.plan_rows import TITLES, Line

_TIMES = ("start", "end", "actual_end", "requested", "latest", "clear_by", "handback")
_WORK = tuple(key for key in TITLES if key not in ("requested", "latest", "reason"))
_UNSERVED = ("order", "service", "location", "to", "requested", "latest", "duration", "priority", "reason", "note")
_CSV = tuple(key for key in TITLES if key not in ("requested", "latest", "status", "actual_end"))
_POSSESSIONS = ("possession", "place", "start", "clear_by", "handback", "jobs", "fullness", "margin", "cost", "remarks")
_IF_FILLED = ("to", "note", "warning", "possession", "clear_by", "handback")
_FORMATS = {"km": "0.0", "fullness": "0%", "cost": "#,##0.00"}


def format_plan_csv(result: Result, *, language: str = "en") -> str:
    voice = Language(language)
    work = [plan_rows.no_plan_line(result, voice)] if result.objective is None else plan_rows.work_lines(result, voice)
    lines = [*work, *plan_rows.unserved_lines(result, voice)]
    keys = _in_use(_CSV, lines)
    rows = _rows(lines, keys)
    dated = ([date_text(cell) if isinstance(cell, datetime) else cell for cell in row] for row in rows)
    return csv_file([[voice.say(TITLES[key]) for key in keys], *dated], language)


def format_plan_workbook(result: Result, *, language: str = "en") -> bytes:
    from openpyxl.styles import Alignment

    from bnp.files.tables.xlsx_writer import DATE_FORMAT, Heading, WorkbookWriter
    from bnp.report.crew_workbook import add_crew_sheets
    from bnp.report.view import View

    voice, workbook = Language(language), WorkbookWriter()
    notes = {column.key: voice.say(column.about) for column in (STATUS, ACTUAL_END)}

    def add(name: str, keys: Sequence[str], lines: list[Line]) -> Any:
        keys, titles = _in_use(keys, lines), TITLES | possessions.TITLES
        formats = dict.fromkeys(_TIMES if result.instance.origin else (), voice.say(DATE_FORMAT)) | _FORMATS
        headings = [Heading(voice.say(titles[key]), formats.get(key, "General"), notes.get(key, "")) for key in keys]
        sheet = workbook.add(voice.say(name), headings, _rows(lines, keys))
        sheet.auto_filter.ref = sheet.dimensions
        return sheet

    figures = plan_rows.summary(result, voice)
    headings = [Heading(voice.say("Plan")), Heading(result.instance.name)]
    summary = workbook.add(voice.say("Summary"), headings, figures)
    for cell, value in zip(summary["B"], [None, *(value for _, value in figures)], strict=True):
        cell.alignment = Alignment("left")
        cell.number_format = "#,##0.00" if isinstance(value, float) else "General"
    if result.objective is not None:
        lines = list(plan_rows.work_lines(result, voice))
        sheet = add(phrase("Work lists", context="sheet"), _WORK, lines)
        _mark_lists(sheet, lines)
        _invite_progress(sheet, voice)
    add(phrase("Unserved"), _UNSERVED, list(plan_rows.unserved_lines(result, voice)))
    if result.objective is not None and result.instance.possessions:
        add(phrase("Possessions"), _POSSESSIONS, list(plan_rows.possession_lines(result, voice)))
    if changed := changes.change_rows(result, voice):
        workbook.add(voice.say("Changes"), [Heading(voice.say(each)) for each in changes.TITLES], changed)
    if result.routes:
        add_crew_sheets(workbook, View(result, language))
    return workbook.content()


def _in_use(keys: Sequence[str], lines: list[Line]) -> list[str]:
    return [key for key in keys if key not in _IF_FILLED or any(line.get(key) not in (None, "") for line in lines)]


def _rows(lines: list[Line], keys: Sequence[str]) -> list[list[object]]:
    return [[line.get(key) for key in keys] for line in lines]


def _invite_progress(sheet: Any, voice: Language) -> None:
    """The last two columns are to be filled in: the status from a list, and the end with room for a date."""
    from openpyxl.worksheet.datavalidation import DataValidation

    status, end = map(column_letters, (sheet.max_column - 1, sheet.max_column))
    words = ",".join(status.written(voice) for status in STATUSES.values())
    choices = DataValidation(type="list", formula1=f'"{words}"', allow_blank=True)
    choices.add(f"{status}2:{status}{max(2, sheet.max_row)}")
    sheet.add_data_validation(choices)
    sheet.column_dimensions[status].width, sheet.column_dimensions[end].width = 11, 17
    for cell in sheet[end][1:]:
        cell.number_format = sheet.column_dimensions[end].number_format


def _mark_lists(sheet: Any, lines: list[Line]) -> None:
    """A rule above each shift, and the jobs set off from the travel."""
    from openpyxl.styles import Border, Font, Side

    from bnp.files.tables.xlsx_writer import fill

    rule, job_fill = Border(top=Side("thin", color="1F3A5F")), fill("E8EFF7")
    grey = Font(name="Calibri", size=11, color="595959")
    columns = sheet.max_column
    for number, (earlier, line) in enumerate(zip([{}, *lines], lines, strict=False), 2):
        is_new_resource = earlier.get("resource") != line["resource"]
        for column in range(1, columns + 1):
            cell = sheet.cell(number, column)
            if is_new_resource or earlier["shift"] != line["shift"]:
                cell.border = rule
            if "order" in line:
                cell.fill = job_fill
            else:
                cell.font = grey
