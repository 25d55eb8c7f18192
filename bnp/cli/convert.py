"""`bnp convert`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bnp.cli import options

_OUTPUT_HELP = "The file to write: .json or .xlsx (the whole instance), .csv (its orders), .lp or .mps (a MILP)."


def convert(
    source: Annotated[Path, typer.Argument(metavar="INPUT", help="JSON, a workbook, or a Solomon or VRPLIB file.")],
    output: Annotated[Path, typer.Argument(metavar="OUTPUT", help=_OUTPUT_HELP)],
    method: Annotated[
        Literal["compact", "paper"] | None,
        typer.Option(help="The model in an .lp or .mps file.  [default: compact]"),
    ] = None,
    orders: options.Orders = None,
    customers: options.Customers = None,
    orienteering: options.Orienteering = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    language: options.Language = "en",
) -> None:
    """Write an instance in another format."""
    from bnp.errors import InputError
    from bnp.files import formats
    from bnp.files.disk import require_writable, write_atomically

    model_suffixes = (".lp", ".mps")
    suffix = formats.require_suffix(output, (*formats.INSTANCE_SUFFIXES, *model_suffixes), "an instance")
    if method is not None and suffix not in model_suffixes:
        raise InputError("--method applies only to an .lp or .mps file")
    require_writable(output, (source, orders))
    table = {"dates": dates, "decimal": decimal, "encoding": encoding}
    instance = options.read_instance(source, orders=orders, customers=customers, orienteering=orienteering, **table)
    if suffix in model_suffixes:
        from bnp.compact.export import format_model

        write_atomically(output, format_model(instance, method or "compact", suffix))
    else:
        formats.write_instance(instance, output, language=language)
    if suffix == ".csv":
        typer.echo(f"Wrote {output}: only the orders and their links, for --orders.")
    else:
        typer.echo(f"Wrote {output}.")
