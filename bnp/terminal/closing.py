"""What `bnp solve` and `bnp replan` do once the search is over: write the files, and say what was found."""

import contextlib
import os
import shutil
import sys
from typing import TYPE_CHECKING

import typer

from bnp.errors import InputError
from bnp.model.result import Result
from bnp.solving.outputs import Outputs
from bnp.solving.request import Request
from bnp.terminal.signals import Signals
from bnp.terminal.summary import summarise
from bnp.terminal.trade_off import at_other_costs, trade_off_table
from bnp.terminal.voice import Section, Voice
from bnp.text import flowed

if TYPE_CHECKING:
    from bnp.explaining.conflict import Conflict
    from bnp.mending.restart import Restart

_MOST_CONFLICT_SECONDS = 10.0
_LEAST_CONFLICT_SECONDS = 0.5


def close(
    request: Request,
    result: Result,
    restart: "Restart | None",
    outputs: Outputs,
    signals: Signals,
    *,
    trade_off: bool = False,
) -> int:
    """Returns the exit status. No signal can stop the plan itself from being written; one skips the slower steps."""
    outputs.write(result, outputs.plans)
    conflict = None
    others: list[Result] = []
    with contextlib.suppress(KeyboardInterrupt), signals.interruptible():
        outputs.write(result, outputs.others)
        if result.status == "infeasible" and not signals.received:
            conflict = _conflict(request, result, restart)
        elif trade_off and restart is not None and not signals.received:
            others.extend(at_other_costs(request, result, restart))
    say = Voice(outputs.language, shutil.get_terminal_size((120, 24)).columns)
    sections = summarise(result, restart, conflict, say)
    if others:
        sections.insert(-1, trade_off_table(others, result, say))
    if outputs.written:
        *first, last = outputs.written
        sections.append(Section(lines=flowed([say("Wrote"), *(f"{path}," for path in first), last], say.width, 0)))
    _print(sections)
    if outputs.failures:
        raise InputError("\n".join(outputs.failures))
    return 130 if signals.received else int(result.objective is None)


def _conflict(request: Request, result: Result, restart: "Restart | None") -> "Conflict | None":
    seconds = _MOST_CONFLICT_SECONDS
    if request.time_limit is not None:
        seconds = min(seconds, request.time_limit - result.statistics.seconds)
    if seconds < _LEAST_CONFLICT_SECONDS or (restart is not None and restart.missed):
        return None
    from bnp.explaining.conflict import find_conflict

    solver = {"method": request.method, "engine": request.engine, "threads": request.threads}
    return find_conflict(result.instance if restart is None else restart.rest, time_limit=seconds, **solver)


def _print(sections: list[Section]) -> None:
    def paragraph(section: Section) -> str:
        return "\n".join([*([typer.style(section.heading, bold=True)] if section.heading else []), *section.lines])

    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        typer.echo("\n\n".join(map(paragraph, sections)).encode(encoding, "backslashreplace").decode(encoding))
    except OSError as error:
        # Python would try the same write again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"the summary cannot be written: {error.strerror}") from None
