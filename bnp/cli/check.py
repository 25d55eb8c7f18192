"""`bnp check`."""

from pathlib import Path
from typing import Annotated

import typer

from bnp.cli import options


def check(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    plan: Annotated[Path, typer.Argument(help="The plan file, in JSON.")],
    orders: options.Orders = None,
    customers: options.Customers = None,
    orienteering: options.Orienteering = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Check a plan against an instance, and name each broken rule."""
    import bnp
    from bnp.model.score import score

    problem = options.read_instance(
        instance,
        orders=orders,
        customers=customers,
        orienteering=orienteering,
        dates=dates,
        decimal=decimal,
        encoding=encoding,
    )
    answer = bnp.read_plan(plan)
    broken = bnp.check(problem, answer)
    if broken:
        print(*broken, "The plan is not valid.", sep="\n")
        raise typer.Exit(1)
    print(f"The plan is valid. Its objective is {score(problem, answer.routes).objective:,.2f}.")
