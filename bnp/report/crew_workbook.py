"""The crew sheets in a workbook: a page for each resource, laid out to print at full size."""

from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.worksheet.pagebreak import Break

from bnp.files.tables.sheet import column_letters
from bnp.files.tables.xlsx_writer import Heading, WorkbookWriter, fill
from bnp.report.crew_sheet import COLUMNS, Step, crew_sheets, imprint
from bnp.report.view import View

_WIDTHS = (20, 13, 29, 24, 10, 36)  # In characters; together they fill a landscape A4 page.
_MOST_BREAKS = 1000  # Excel takes 1026.


def add_crew_sheets(workbook: WorkbookWriter, view: View) -> None:
    stamp = imprint(view)
    rows: list[tuple[Step | None, list[str]]] = []
    for crew in crew_sheets(view):
        rows += [
            (None, [f"{crew.resource} \N{MIDDLE DOT} {crew.facts}"]),
            *((step, _cells(step)) for step in crew.steps),
        ]
    name = view.language.say("Crew sheets")
    headings = [Heading(view.say(column)) for column in COLUMNS]
    sheet = workbook.add(name, headings, ([cell or None for cell in cells] for _, cells in rows))
    for column, width in enumerate(_WIDTHS, 1):
        sheet.column_dimensions[column_letters(column)].width = width
    # A page's header is limited to 255 characters, and takes & for a code.
    visible = "".join(filter(str.isprintable, stamp if len(stamp) <= 110 else f"{stamp[:70]}...{stamp[-35:]}"))
    sheet.oddHeader.left.text = visible.replace("&", "&&")
    title, bold = Font(name="Calibri", size=14, bold=True), Font(name="Calibri", size=11, bold=True)
    wrapped, plain = Alignment(wrap_text=True, vertical="top"), Alignment("left")
    rule, job_fill = Border(top=Side("thin", color="1F3A5F")), fill("E8EFF7")
    for number, (step, _) in enumerate(rows, 2):
        cells = [sheet.cell(number, column) for column in range(1, len(COLUMNS) + 1)]
        if step is None:
            cells[0].font, cells[0].alignment = title, plain
            if number > 2 and len(sheet.row_breaks) < _MOST_BREAKS:
                sheet.row_breaks.append(Break(number - 1))
            continue
        cells[0].font = bold
        for cell in cells:
            cell.alignment = wrapped
            if step.begins_shift:
                cell.border = rule
            elif step.is_job:
                cell.fill = job_fill


def _cells(step: Step) -> list[str]:
    remarks = "\n".join(filter(None, [*step.links, step.note, *step.warnings]))
    return [step.day, step.time, step.place, step.work, step.travel, remarks]
