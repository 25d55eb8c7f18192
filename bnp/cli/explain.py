"""`bnp explain`."""

from pathlib import Path
from typing import Annotated

import typer

from bnp.cli import options


def explain(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    order: Annotated[list[str] | None, typer.Argument(help="Ids of orders.  [default: all that are left out]")] = None,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="Explain this saved plan, instead of solving first.")
    ] = None,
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
    language: options.Language = "en",
) -> None:
    """Tell why orders are left out, and what serving each would cost.

    Each order takes up to one solve. For an instance with no plan, name required orders that conflict.
    """
    import bnp
    from bnp.explaining.inquiry import Inquiry

    problem = options.read_instance(
        instance,
        orders=orders,
        customers=customers,
        orienteering=orienteering,
        dates=dates,
        decimal=decimal,
        encoding=encoding,
    )
    saved = None if plan is None else bnp.read_plan(plan)
    limits = {"gap": gap, "threads": threads, "method": method, "engine": engine}
    inquiry = Inquiry(problem, order or None, saved, language=language, time_limit=time_limit, **limits)
    print(inquiry.summary(), flush=True)
    for name in inquiry.orders:
        print(f"\n{name}: {inquiry.answer(name).text}", flush=True)
    if inquiry.result.objective is None:
        raise typer.Exit(1)
