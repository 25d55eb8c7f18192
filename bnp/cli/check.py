"""`bnp check`."""

from pathlib import Path
from typing import Annotated

import typer

from bnp.cli.reading import Reading, with_reading_flags


@with_reading_flags
def check(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    plan: Annotated[Path, typer.Argument(help="The plan file, in JSON.")],
    *,
    reading: Reading,
) -> None:
    """Check a plan against an instance, and name each broken rule."""
    import bnp
    from bnp.model.score import score
    from bnp.report.directions import warn_of_opposed

    problem = reading.read(instance)
    answer = bnp.read_plan(plan)
    broken = bnp.check(problem, answer)
    if broken:
        print(*broken, "The plan is not valid.", sep="\n")
        raise typer.Exit(1)
    worth, cost = score(problem, answer.routes).objective, answer.constraint_cost
    warn_of_opposed(bnp.Result(instance=problem, status="feasible", objective=worth, bound=None, routes=answer.routes))
    print(f"The plan is valid. Its objective is {worth:,.2f}.")
    if cost:
        print(f"From that it takes {cost:,.2f} for constraints of its own, which cannot be checked here.")
