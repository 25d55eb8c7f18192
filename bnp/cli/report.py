"""`bnp report`."""

from pathlib import Path
from typing import Annotated

import typer

from bnp.cli import options
from bnp.cli.reading import Reading, with_reading_flags


@with_reading_flags
def report(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    plan: Annotated[Path, typer.Argument(help="A plan saved as JSON.")],
    output: Annotated[
        list[Path],
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .html report, or .xlsx or .csv work lists. May be repeated."
        ),
    ],
    *,
    reading: Reading,
    language: options.Language = "en",
) -> None:
    """Check a saved plan, and write its report or work lists."""
    import bnp
    from bnp.files.disk import require_writable
    from bnp.files.formats import require_suffix
    from bnp.files.saved_plan import saved_result
    from bnp.report.directions import warn_of_opposed
    from bnp.report.writing import write_result

    for path in output:
        require_suffix(path, (".html", ".xlsx", ".csv"), "a report")
        require_writable(path, inputs=(instance, plan, reading.orders))
    problem = reading.read(instance, language)
    claimed = bnp.read_plan(plan)
    if claimed.status in ("optimal", "feasible") and (broken := bnp.check(problem, claimed)):
        print(*broken, "The plan is not valid, so nothing is written.", sep="\n")
        raise typer.Exit(1)
    result = saved_result(problem, plan)
    warn_of_opposed(result, language)
    for path in output:
        write_result(result, path, language=language)
        print(f"Wrote {path}")
