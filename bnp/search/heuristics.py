"""The built-in primal heuristic."""

from bnp.model.plan import Route
from bnp.search.relaxation import Relaxation

_POLISHING = 0.25, 0.05  # Iterations of local search for each order: at the root, and below it.


def rounding(relaxation: Relaxation) -> list[Route] | None:
    at_root, below = _POLISHING
    return relaxation.repair(int(len(relaxation.instance.orders) * (below if relaxation.depth else at_root)))
