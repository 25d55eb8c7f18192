"""Routes that are kept outside the LP, and come back when their reduced cost is negative."""

import numpy as np

from pricing.arrays import Ints
from pricing.routes import NO_ROUTES, Routes, concatenate


class Pool:
    """Beyond `most_routes`, the oldest are forgotten."""

    def __init__(self, most_routes: int) -> None:
        self._most_routes = most_routes
        self.routes = NO_ROUTES

    def add(self, routes: Routes) -> None:
        routes = concatenate([self.routes, routes])
        self.routes = routes.take(np.arange(len(routes.graph))[-self._most_routes :])

    def take(self, chosen: Ints) -> Routes:
        """Remove these, and return them."""
        taken = self.routes.take(chosen)
        self.routes = self.routes.take(np.delete(np.arange(len(self.routes.graph)), chosen))
        return taken
