"""The built-in primal heuristic."""

from typing import NamedTuple

from bnp.model.plan import Route
from bnp.search.relaxation import Relaxation


class PolishingParameters(NamedTuple):
    iterations: tuple[float, float] = (
        0.25,
        0.05,
    )  # Iterations of local search for each order: at the root, and below it.


POLISHING = PolishingParameters()


def rounding(relaxation: Relaxation) -> list[Route] | None:
    at_root, below = POLISHING.iterations
    return relaxation.repair(int(len(relaxation.instance.orders) * (below if relaxation.depth else at_root)))
