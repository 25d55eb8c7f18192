"""The built-in primal heuristics."""

from typing import NamedTuple

import numpy as np

from bnp.model.plan import Route
from bnp.search.relaxation import Relaxation
from bnp.search.splits import ClassSplit, LegSplit, Split, TimeSplit
from master.tolerances import ZERO
from pricing.arrays import Floats, Ints


class HeuristicParameters(NamedTuple):
    polishing: tuple[float, float] = 0.25, 0.05  # Iterations for each order after rounding: at the root, and below it.
    fixed_per_step: float = 0.15  # Of a dive's fractional choices. More end it sooner, at a worse plan.
    most_steps: int = 60


HEURISTICS = HeuristicParameters()


def rounding(relaxation: Relaxation) -> list[Route] | None:
    at_root, below = HEURISTICS.polishing
    return relaxation.repair(int(len(relaxation.instance.orders) * (below if relaxation.depth else at_root)))


def diving(relaxation: Relaxation) -> list[Route] | None:
    """Commit to the most nearly integral choices, price again, and so on down; round what is left."""
    for _ in range(HEURISTICS.most_steps):
        branches = _commit_to_shifts(relaxation) or _commit_to_legs(relaxation)
        deeper = relaxation.dive(branches) if branches else None
        relaxation = deeper or relaxation
        if deeper is None or deeper.value <= deeper.to_beat:
            break
    return rounding(relaxation)


def _heaviest(keys: Ints, weights: Floats) -> Ints:
    """For each of the keys of most weight that are still fractional, a position where it stands."""
    _, first, position = np.unique(keys, return_index=True, return_inverse=True)
    mass = np.bincount(position, weights, len(first))
    fractional = np.flatnonzero(mass < 1 - ZERO)
    count = 1 + int(HEURISTICS.fixed_per_step * len(fractional))
    chosen = fractional[np.argsort(-mass[fractional], kind="stable")][:count]
    # Choices of more than a half cannot exclude each other.
    return np.asarray(first[chosen[(mass[chosen] > 0.5 + ZERO) | (np.arange(len(chosen)) == 0)]])


def _commit_to_shifts(relaxation: Relaxation) -> list[tuple[Split, bool]]:
    visits, shifts = relaxation.visits, relaxation.instance.shifts
    shift, branches = relaxation.moves.shift[visits.column], list[tuple[Split, bool]]()
    for visit in _heaviest(visits.order * len(shifts) + shift, visits.weight).tolist():
        order, hours = int(visits.order[visit]), shifts[shift[visit]]
        branches += [(TimeSplit(order, hours.end), True), (TimeSplit(order, hours.start), False)]
        own = slice(*visits.first[order : order + 2])
        if ((hours.start <= visits.start[own]) & (visits.start[own] < hours.end) & (shift[own] != shift[visit])).any():
            # The shifts overlap, but those of one class do not.
            branches.append((ClassSplit(order, int(relaxation.moves.resource_class[visits.column[visit]])), True))
    return branches


def _commit_to_legs(relaxation: Relaxation) -> list[tuple[Split, bool]]:
    legs = relaxation.legs
    tail, head, weight = legs.tail[legs.head >= 0], legs.head[legs.head >= 0], legs.weight[legs.head >= 0]
    chosen = _heaviest(tail * len(relaxation.instance.orders) + head, weight)
    return [(LegSplit(*ends), True) for ends in zip(tail[chosen].tolist(), head[chosen].tolist(), strict=True)]
