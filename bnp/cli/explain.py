"""`bnp explain`."""

import contextlib
import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from bnp.cli import options
from bnp.cli.reading import Reading, with_reading_flags
from bnp.terminal.signals import Signals, end_without_waiting


@with_reading_flags
def explain(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    order: Annotated[list[str] | None, typer.Argument(help="Ids of orders.  [default: all that are left out]")] = None,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="Explain this saved plan, instead of solving first.")
    ] = None,
    keep_through: Annotated[
        int | None,
        typer.Option("--keep-through", metavar="SHIFT", help="Leave shifts 1 to this one of PLAN as they are."),
    ] = None,
    time_limit: options.TimeLimit = None,
    gap: options.Gap = 0.0,
    threads: options.Threads = None,
    method: options.Method = "bnp",
    engine: options.Engine = "scip",
    *,
    reading: Reading,
    language: options.Language = "en",
    quiet: options.Quiet = False,
) -> None:
    """Tell why orders are left out, and what serving each would cost.

    Each order takes up to one solve. For an instance with no plan, name required orders that conflict.
    """
    import bnp
    from bnp.explaining.inquiry import Inquiry
    from bnp.solving.progress import showing_progress
    from bnp.solving.reading import constraints_of
    from bnp.text import visible

    problem = reading.read(instance, language)
    saved = None if plan is None else bnp.read_plan(plan)
    status = 130
    with (
        Signals() as signals,
        contextlib.suppress(KeyboardInterrupt),
        showing_progress(io.StringIO() if quiet else sys.stderr) as progress,
        signals.interruptible(),
    ):

        def tell(text: str) -> None:
            progress.clear()
            print(*map(visible, text.split("\n")), sep="\n", flush=True)

        inquiry = Inquiry(
            problem,
            order or None,
            saved,
            made_under=() if plan is None else constraints_of(plan),
            language=language,
            keep_through=keep_through,
            time_limit=time_limit,
            gap=gap,
            threads=threads,
            method=method,
            engine=engine,
            listener=progress if sys.stderr.isatty() else None,
        )
        tell(inquiry.summary())
        for name in inquiry.orders:
            tell(f"\n{name}: {inquiry.answer(name).text}")
        status = int(inquiry.result.objective is None)
    end_without_waiting(status)
    raise typer.Exit(status)
