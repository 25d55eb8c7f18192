"""`bnp solve`."""

from pathlib import Path
from typing import Annotated

import typer

from bnp.cli import options


def solve(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    output: Annotated[list[Path] | None, typer.Option("--output", "-o", metavar="FILE", help="Write the plan.")] = None,
    time_limit: options.TimeLimit = None,
    gap: options.Gap = 0.0,
    threads: options.Threads = None,
    method: options.Method = "bnp",
    engine: options.Engine = "scip",
    orders: options.Orders = None,
    customers: options.Customers = None,
    orienteering: options.Orienteering = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    quiet: options.Quiet = False,
) -> None:
    """Find the best plan, and prove how good it is."""
    import bnp

    problem = options.read_instance(
        instance,
        orders=orders,
        customers=customers,
        orienteering=orienteering,
        dates=dates,
        decimal=decimal,
        encoding=encoding,
    )
    try:
        result = bnp.solve(problem, time_limit=time_limit, gap=gap, threads=threads, method=method, engine=engine)
        status = int(result.objective is None)
    except bnp.Interrupted as interruption:
        result, status = interruption.result, 130
    for path in output or ():
        result.write(path)
    print(f"{result.status}: objective {result.objective}, bound {result.bound}")
    raise typer.Exit(status)
