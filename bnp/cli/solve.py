"""`bnp solve`."""

from pathlib import Path
from typing import Annotated

import typer

from bnp.cli import options
from bnp.cli.batches import Scheduler
from bnp.cli.reading import Reading, with_reading_flags
from bnp.terminal.signals import Signals, end_without_waiting

Output = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .json, .csv, .xlsx or .html file. May be repeated."),
]
Start = Annotated[Path | None, typer.Option(metavar="PLAN", help="Begin from what is still valid of this plan.")]
KeepThrough = Annotated[
    int | None, typer.Option(metavar="SHIFT", min=0, help="Keep the start's shifts 1 to SHIFT as they were worked.")
]
MemoryLimit = Annotated[
    float | None, typer.Option(metavar="GB", help="The memory that the search of branch-and-price may take.")
]


@with_reading_flags
def solve(
    instance: Annotated[Path, typer.Argument(help="A JSON file, a workbook, or a Solomon or VRPLIB file.")],
    output: Output = None,
    time_limit: options.TimeLimit = None,
    gap: options.Gap = 0.0,
    threads: options.Threads = None,
    quiet: options.Quiet = False,
    verbose: options.Verbose = False,
    start: Start = None,
    keep_through: KeepThrough = None,
    language: options.Language = "en",
    method: options.Method = "bnp",
    engine: options.Engine = "scip",
    without: options.Without = None,
    memory_limit: MemoryLimit = None,
    scheduler: Scheduler = None,
    *,
    reading: Reading,
) -> None:
    """Find the best plan, and prove how good it is.

    Ctrl-C stops the search and keeps its best plan. Exit status: 0 with a plan, 1 without, 2 for bad input, 130 if
    interrupted.
    """
    with Signals() as signals:
        try:
            with signals.interruptible():
                from bnp.solving.api import search
                from bnp.solving.outputs import Outputs
                from bnp.solving.reading import read_start
                from bnp.solving.request import Request
                from bnp.terminal.closing import close

                request = Request(
                    time_limit=time_limit,
                    gap=gap,
                    threads=threads,
                    method=method,
                    engine=engine,
                    without=without,
                    memory_limit=memory_limit,
                    verbose=verbose,
                    scheduler=scheduler,
                )
                outputs = Outputs(output, inputs=[instance, reading.orders], start=start, language=language)
                problem = reading.read(instance, language)
                restart = read_start(problem, start, keep_through)
                result, _ = search(request, problem, restart, outputs, quiet, signals.hold_at_end)
        except KeyboardInterrupt:
            typer.echo("bnp: interrupted before the search began; nothing was written", err=True)
            status = 130
        else:
            status = close(request, result, restart, outputs, signals)
        end_without_waiting(status)
    raise typer.Exit(status)
