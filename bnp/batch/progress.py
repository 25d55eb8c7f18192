"""Progress of a batch on standard error: a line for each run, and on a terminal a bar below them."""

import contextlib
from collections.abc import Iterator

from rich import progress as bars
from rich.console import Console

from bnp.pools.task import Outcome, Task
from bnp.text import visible


class Progress:
    def __init__(self, shown: bool) -> None:
        self._console = Console(stderr=True, quiet=not shown, markup=False, emoji=False, highlight=False)
        columns = bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn()
        self._bar = bars.Progress(*columns, console=self._console, transient=True, refresh_per_second=2)
        self._live = shown and self._console.is_terminal
        self._done = self._total = 0

    def tell(self, line: str) -> None:
        self._console.print(visible(line), soft_wrap=True)

    @contextlib.contextmanager
    def counting(self, done: int, total: int) -> Iterator[None]:
        self._done, self._total = done, total
        self._task = self._bar.add_task("", total=total, completed=done)
        with self._bar if self._live else contextlib.nullcontext():
            yield

    def finished(self, label: str, task: Task, outcome: Outcome) -> None:
        self._done += 1
        self._bar.advance(self._task)
        self.tell(f"[{self._done}/{self._total}] {label}: {_in_short(task, outcome)}")


def _in_short(task: Task, outcome: Outcome) -> str:
    if outcome.error is not None:
        return f"{outcome.status}: {outcome.error}"
    if task.relaxation:
        return "none" if outcome.statistics.lp_bound is None else f"{outcome.statistics.lp_bound:,.2f}"
    value = "" if outcome.objective is None else f", {outcome.objective:,.2f}"
    return f"{outcome.status}{value}, {outcome.statistics.seconds:.2f} s"
