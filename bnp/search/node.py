"""What is known of the node that is being bounded."""

import math
from collections.abc import Callable
from typing import NamedTuple

from attrs import Factory, define

from bnp.search.incumbent import Incumbent
from master.oracle import Certificate
from master.restricted import SavedBasis
from pricing.neighbourhoods import Neighbourhoods


class Retreat(NamedTuple):
    """The way back to a relaxation that could be priced, from one with more rank-1 cuts or larger neighbourhoods."""

    most_work: float  # It is taken if one pass of exact pricing needs more.
    neighbourhoods: Neighbourhoods
    basis: SavedBasis


@define(eq=False)
class Node:
    """Bounds are on the loss, so higher is better."""

    incumbent: Incumbent
    depth: int
    bound: float  # Proved for the plans that fixing has left in the node.
    on_bound: Callable[[], None] = lambda: None
    began_at: float = 0.0  # The main work by then.
    floor: float = math.inf  # Proved for the plans that fixing has taken out.
    certificate: Certificate | None = None  # The best of the last column generation.
    has_converged: bool = False  # That generation proved that no route improves the LP.
    must_prove: bool = False  # The next one must bring the bound close to the LP's value.
    values: list[float] = Factory(list)  # Of the LP, before each round of cuts.
    fixed_at: float = math.inf  # The gap at the last fixing.
    has_dived: bool = False
    retreat: Retreat | None = None

    @property
    def whole_bound(self) -> float:
        """For all plans of the node. The bound of those that are left can be far beyond the best plan."""
        return min(self.bound, self.floor)

    @property
    def gap(self) -> float:
        return max(0.0, self.incumbent.cutoff - self.bound)

    @property
    def is_pruned(self) -> bool:
        return self.bound >= self.incumbent.cutoff

    def closed_since(self, gap: float) -> float:
        """The share of an earlier gap that has been closed."""
        return 1 - self.gap / gap if gap > 0 else 0.0

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            self.on_bound()
