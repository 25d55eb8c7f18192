"""One module for each engine, with a function `solve(milp, hint, threads, progress)` that runs to a proof.

An engine runs in a process of its own, which is killed to stop it, so it needs no clock and no signal handler.
"""

from collections.abc import Sequence
from typing import Protocol

ABSOLUTE_GAP = 0.004
"""Where an engine may stop. The rest of the proof's tolerance is left for rounding."""


class Progress(Protocol):
    """What an engine reports while it runs, from any thread."""

    def found(self, values: Sequence[float]) -> None: ...

    def proved(self, bound: float, nodes: int | None) -> None:
        """A bound on the gain, after `nodes` nodes; the root is the first. None for an engine with no tree."""

    def proved_infeasible(self) -> None: ...
