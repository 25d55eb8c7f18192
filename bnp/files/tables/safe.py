"""CSV in which users' text is never a formula."""

import csv
import io
import re
from collections.abc import Iterable

from bnp.language import Language

_FORMULA = r"""(?=[ "']*[=+\-@\t\r])"""


def _cell_start(delimiter: str) -> str:
    # A spreadsheet set to another separator starts a new cell in the middle of ours.
    other_separators = ",;\t\r\n".replace(delimiter, "")
    return f"(?:^|(?<=[{other_separators}]))"


def csv_text(rows: Iterable[Iterable[object]], *, delimiter: str = ",") -> str:
    """Text that a spreadsheet would run gets an apostrophe before it. Numbers stay numbers, and None is empty."""
    formula = re.compile(_cell_start(delimiter) + _FORMULA)
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(
        [formula.sub("'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return out.getvalue()


def csv_file(rows: Iterable[Iterable[object]], language: str) -> str:
    """CSV as a spreadsheet in that language opens it with a double click."""
    if Language(language).separators[0] == ",":
        commas = ([str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows)
        text = csv_text(commas, delimiter=";")
    else:
        text = csv_text(rows)
    # Without a byte-order mark Excel takes the accents for a Windows code page.
    return text if text.isascii() else "\ufeff" + text


def unguarded(cell: str, delimiter: str) -> str:
    """A cell without the apostrophes that `csv_text` put in."""
    return re.sub(f"{_cell_start(delimiter)}'{_FORMULA}", "", cell) if "'" in cell else cell
