"""Progress tables: what became of the orders of a plan. A filled-in work list is one."""

from collections.abc import Iterable
from datetime import date

from attrs import evolve

from bnp.errors import refusal
from bnp.files.tables.clock import Clock
from bnp.files.tables.companions import find_companions
from bnp.files.tables.csv_reader import read_csv
from bnp.files.tables.decoding import is_workbook
from bnp.files.tables.headers import Header, find_header
from bnp.files.tables.layouts import Column, Layout
from bnp.files.tables.names import Names
from bnp.files.tables.reading import Reading
from bnp.files.tables.sheet import Cell, Sheet, shown, tidy
from bnp.files.tables.table import Row
from bnp.files.tables.values import read_table
from bnp.files.tables.words import Words, folded
from bnp.files.tables.xlsx_reader import read_xlsx
from bnp.model.fields import moment
from bnp.model.instance import Instance
from bnp.model.progress import Outcome, OutcomeStatus

STATUSES: dict[OutcomeStatus, Words] = {"done": Words("done"), "not done": Words("not done"), "locked": Words("locked")}

STATUS = Column(
    "status",
    "",
    "For bnp replan: done, not done, or locked to this resource and shift. Empty: as planned.",
    "text",
    required=False,
)
ACTUAL_END = Column("actual_end", "", "When the work ended, or will end, if not as planned.", "time", required=False)
_ORDER = Column("order", "id, order id, work order", "An order's id.", "one", of="order")
LAYOUT = Layout("progress", "", "", (_ORDER, STATUS, ACTUAL_END))


def parse_progress(
    instance: Instance, orders: Iterable[str], content: bytes, reading: Reading, encoding: str | None = None
) -> dict[str, Outcome]:
    """By order, for the rows that say something. `orders` are the ids that may occur."""
    sheet, header = _sheet_of_progress(
        read_xlsx(content) if is_workbook(content) else [read_csv(content, LAYOUT, encoding, {})]
    )
    reading.know_times(instance)
    reading.known = {"order": Names(orders)}
    if absent := [column.key for column in LAYOUT.columns if column.key not in header.columns]:
        reading.notice("no column is named {key}, so it counts as empty", key=absent[0])
    table = read_table(_filled_in(sheet, header), LAYOUT, reading)
    first_row: dict[str, int] = {}

    def outcome(row: Row) -> tuple[str, Outcome]:
        name, status = row.values["order"], _status(row.cells.get("status", ""))
        if first_row.setdefault(name, row.number) != row.number:
            raise refusal("{name} is in row {row} too", name=shown(name), row=first_row[name])
        if status == "locked" and "actual_end" in row.values:
            raise refusal("a locked order is still to be done, so it has no actual_end")
        return name, Outcome(status, row.values.get("actual_end"))

    outcomes = dict(table.build(outcome))
    reading.raise_errors()
    return outcomes


def parse_time(instance: Instance, time: object, reading: Reading) -> int:
    """A minute, or a date as a table would hold it. Seconds are rounded up."""
    if not isinstance(time, str | date):
        return moment(time, "the time")
    reading.know_times(instance)
    cell = tidy(time) if isinstance(time, str) else time
    clock = Clock([cell], reading, notice=lambda _: None)
    return moment(clock.minute(cell, "requested", reading.decimal), "the time")


def _sheet_of_progress(sheets: list[Sheet]) -> tuple[Sheet, Header]:
    headers = ((sheet, find_header(sheet, LAYOUT)) for sheet in sheets)
    fitting = [(sheet, each) for sheet, each in headers if each and "order" in each.columns and len(each.columns) > 1]
    if not fitting:
        raise refusal("no row names the columns (order, and status or actual_end)")
    if len(fitting) > 1:
        names = ", ".join(repr(sheet.name) for sheet, _ in fitting[:10])
        raise refusal("several sheets hold progress ({names})", names=names)
    return fitting[0]


def _filled_in(sheet: Sheet, header: Header) -> Sheet:
    """Without the other columns of a work list, and without the rows that were left as they were."""
    find_companions(sheet, LAYOUT, header)
    known, rows = header.taken, {}
    for number, cells in sheet.rows.items():
        if cells.keys() & (known - {header.columns["order"]}):
            rows[number] = {column: cell for column, cell in cells.items() if column in known}
    return evolve(sheet, rows=rows)


def _status(cell: Cell) -> OutcomeStatus | None:
    if not folded(str(cell)) and not str(cell).strip("-\u2013\u2014"):
        return None
    for status, words in STATUSES.items():
        if str(cell) in words:
            return status
    known = ", ".join(map(str, STATUSES.values()))
    raise refusal("the status {cell} is not {known} or empty", cell=shown(cell), known=known)
