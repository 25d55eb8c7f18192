"""`bnp replan`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from bnp.cli import options
from bnp.cli.reading import Reading, with_reading_flags
from bnp.cli.solve import MemoryLimit, Output
from bnp.terminal.signals import Signals, end_without_waiting

Now = Annotated[str, typer.Option(metavar="TIME", help="A minute, or a date and time. Earlier work counts as done.")]
Progress = Annotated[
    Path | None,
    typer.Option(metavar="TABLE", help="What went otherwise: a table of order, status and actual_end, or a work list."),
]
ChangeCost = Annotated[
    float | None,
    typer.Option(metavar="VALUE", min=0, help="What it loses to take an order from its resource or shift."),
]
Next = Annotated[
    Path | None, typer.Option("--next", metavar="FILE", help="Write what is left as a .json or .xlsx instance.")
]
TradeOff = Annotated[bool, typer.Option("--trade-off", help="Also show the best plan at a few costs of a change.")]


@with_reading_flags
def replan(
    instance: Annotated[Path, typer.Argument(help="The instance as it is now: JSON or a workbook.")],
    plan: Annotated[Path, typer.Argument(help="The plan that is being worked, as .json.")],
    now: Now,
    progress: Progress = None,
    change_cost: ChangeCost = None,
    next_file: Next = None,
    trade_off: TradeOff = False,
    output: Output = None,
    time_limit: options.TimeLimit = None,
    gap: options.Gap = 0.0,
    threads: options.Threads = None,
    quiet: options.Quiet = False,
    verbose: options.Verbose = False,
    language: options.Language = "en",
    method: options.Method = "bnp",
    engine: options.Engine = "scip",
    without: options.Without = None,
    memory_limit: MemoryLimit = None,
    *,
    reading: Reading,
) -> None:
    """Plan what is left from the facts so far, changing little.

    The plan written is one of the next instance; a later replan takes the two. The exit status is as for solve.
    """
    with Signals() as signals:
        try:
            with signals.interruptible():
                from bnp.files.formats import write_instance
                from bnp.solving.api import search
                from bnp.solving.outputs import Outputs
                from bnp.solving.replanning import read_facts, require_writable_next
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
                )
                inputs = [instance, reading.orders, progress]
                outputs = Outputs(output, inputs=inputs, start=plan, language=language)
                require_writable_next(next_file, outputs, [*inputs, plan])
                table: dict[str, Any] = {
                    "dates": reading.dates,
                    "decimal": reading.decimal,
                    "encoding": reading.encoding,
                }
                restart = read_facts(
                    reading.read(instance, language), plan, now, progress, change_cost, language=language, **table
                )
                if next_file is not None:
                    write_instance(restart.instance, next_file, language=language)
                    outputs.written.append(str(next_file))
                result, _ = search(request, restart.instance, restart, outputs, quiet, signals.hold_at_end)
        except KeyboardInterrupt:
            typer.echo("bnp: interrupted before the search began; no plan was written", err=True)
            status = 130
        else:
            status = close(request, result, restart, outputs, signals, trade_off=trade_off)
        end_without_waiting(status)
    raise typer.Exit(status)
