"""The solver's log: the logger `bnp` at DEBUG, or `--verbose`. Values are in the objective's terms."""

import contextlib
import logging
import sys

from bnp.model.result import Statistics
from bnp.text import visible

_LOGGER = logging.getLogger("bnp")


class SolverLog:
    """It writes to standard error, unless the program has set the logger to DEBUG and given it a handler."""

    def __init__(self, *, verbose: bool = False) -> None:
        is_debugging = _LOGGER.isEnabledFor(logging.DEBUG)
        self.is_on = verbose or is_debugging
        self._has_handler = is_debugging and _LOGGER.hasHandlers()
        self._has_heading = False

    def step(self, seconds: float, node: int, values: tuple[float | None, ...], event: str) -> None:
        """`values` are those of the LP, the node's bound and the best plan."""
        if not self._has_heading:
            self._has_heading = True
            self._write(f"{'seconds':>8} {'node':>6} {'LP':>16} {'bound':>16} {'best':>16}  event")
        cells = " ".join(f"{'-':>16}" if value is None else f"{value:16.2f}" for value in values)
        self._write(f"{seconds:8.3f} {node:6} {cells}  {visible(event)}")

    def phases(self, statistics: Statistics) -> None:
        if self.is_on:
            self._write(f"{'phase':24} {'seconds':>9} {'share':>6} {'calls':>8}")
            for phase in statistics.phases:
                share = phase.seconds / (statistics.seconds or 1)
                self._write(f"{visible(phase.name):24} {phase.seconds:9.3f} {share:6.1%} {phase.calls:8}")

    def _write(self, line: str) -> None:
        if self._has_handler:
            _LOGGER.debug("%s", line)
        else:
            with contextlib.suppress(OSError, ValueError):  # A closed terminal is no reason to lose a search.
                print(line, file=sys.stderr, flush=True)
