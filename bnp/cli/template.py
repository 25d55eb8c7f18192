"""`bnp template`."""

from pathlib import Path
from typing import Annotated

import typer

from bnp.cli import options


def template(
    file: Annotated[Path, typer.Argument(help="A new file: .xlsx for a whole instance, .csv for a table of orders.")],
    language: options.Language = "en",
) -> None:
    """Write a commented spreadsheet to fill in, with a small example."""
    from bnp.errors import InputError
    from bnp.files.disk import write_atomically
    from bnp.files.formats import require_suffix
    from bnp.files.tables.template import format_order_template, format_workbook_template
    from bnp.language import Language

    is_workbook = require_suffix(file, (".xlsx", ".csv"), "a template") == ".xlsx"
    if file.is_file():
        raise InputError(f"{file}: exists already, and may be filled in; choose another name, or remove it first")
    write_atomically(file, (format_workbook_template if is_workbook else format_order_template)(Language(language)))
    command = f"bnp solve {file}" if is_workbook else f"bnp solve INSTANCE --orders {file}"
    typer.echo(f"Wrote {file}. Fill it in, then run: {command}")
