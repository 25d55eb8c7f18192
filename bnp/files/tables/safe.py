"""CSV in which users' text is never a formula."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = r"""[\s"']*[=+\-@]"""
_GUARDED = re.compile(rf"'(?={_FORMULA})")


def csv_text(rows: Iterable[Iterable[object]], *, delimiter: str = ",") -> str:
    """Text that a spreadsheet would run gets an apostrophe before it. Numbers stay numbers, and None is empty."""
    # A spreadsheet set to another separator starts a new cell in the middle of ours.
    other_separators = ",;\t\r\n".replace(delimiter, "")
    cell_start = re.compile(rf"(?:^|(?<=[{other_separators}]))(?={_FORMULA})")
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(
        [cell_start.sub("'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return out.getvalue()


def unguarded(cell: str) -> str:
    """A cell without the apostrophe that `csv_text` put before it."""
    return cell[1:] if _GUARDED.match(cell) else cell
