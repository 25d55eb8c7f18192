"""The step between the costs of plans, which lets a bound be rounded up; and a cost that no plan reaches.

Both are wrong if a plan has a cost that is not counted here. So a table of the problem that is not known here is an
error, and so is a plan whose cost lies between two steps.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np

from master.problem import Problem
from master.tolerances import PRUNING

_STEPS_PER_UNIT = 60_000  # Costs of up to three decimals, and delay by the minute, are whole numbers of steps.
_KNOWN_COSTS = {"prize", "graphs.arcs.cost", "graphs.nodes.delay_rate"}


class CostScale(NamedTuple):
    ceiling: float = math.inf
    step: float = 0.0  # 0 if there is none.
    drift: float = 0.0  # How far rounding in the data can put a plan's cost from a multiple of the step.

    def require_on_a_step(self, cost: float, noise: float) -> None:
        if self.step and abs(math.remainder(cost, self.step)) > noise + PRUNING / 100:
            raise RuntimeError(f"a plan costs {cost}, which is no multiple of {self.step}: some cost is not counted")


def cost_scale(problem: Problem) -> CostScale:
    if unknown := set(_tables_of_reals(problem)) - _KNOWN_COSTS:
        raise NotImplementedError(f"the step between costs does not count {', '.join(sorted(unknown))}")
    (_, nodes, arcs), legs, most_delay = (
        problem.graphs,
        len(problem.prize) + problem.most_routes,
        float(problem.most_delay.sum()),
    )
    ceiling = (
        1.001 * float(problem.prize.sum() + problem.variable_cost.sum() + legs * arcs.cost.max(initial=0) + most_delay)
        + 1
    )
    rates = np.unique(nodes.delay_rate)
    costs = np.concatenate([rates, problem.prize, problem.variable_cost, np.unique(arcs.cost), [0.0]])
    if costs.max() * _STEPS_PER_UNIT >= 2**53:
        return CostScale(ceiling)
    steps = np.round(costs * _STEPS_PER_UNIT)
    error = np.abs(costs - steps / _STEPS_PER_UNIT)
    minutes = most_delay / rates[rates > 0].min(initial=math.inf)
    drift = float(
        (2 * legs + len(problem.variables)) * error[len(rates) :].max() + minutes * error[: len(rates)].max(initial=0)
    )
    if drift >= PRUNING / 100:
        return CostScale(ceiling)
    return CostScale(ceiling, float(np.gcd.reduce(steps.astype(np.int64))) / _STEPS_PER_UNIT, drift)


def _tables_of_reals(record: Any, path: str = "") -> Iterator[str]:
    """Times, loads and indices are whole numbers, so any of these may be a cost."""
    if isinstance(record, float) or (isinstance(record, np.ndarray) and record.dtype.kind == "f"):
        yield path.removeprefix(".")
    names = attrs.fields_dict(type(record)) if attrs.has(type(record)) else getattr(record, "_fields", ())
    for name in names:
        yield from _tables_of_reals(getattr(record, name), f"{path}.{name}")
