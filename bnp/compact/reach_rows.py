"""Rows that keep half a resource from serving one order twice, in two shifts.

Take some yards in some shifts. A resource that sets out from there to an order came in by an arc, and not by one
from that order. The rows are written for the yards nearest to each order.
"""

import itertools

from bnp.compact.flows import Layer
from bnp.compact.milp import Milp, total
from bnp.compact.problem import Problem

_MOST_YARDS = 4
_MOST_SHIFTS = 3
_MOST_TERMS = 150  # With many orders in a shift the rows grow long, and seldom bind.


def add_reach_rows(milp: Milp, problem: Problem, layers: list[Layer]) -> None:
    for position, layer in enumerate(layers):
        ahead = [
            later for later in layers[position : position + _MOST_SHIFTS] if later.graph.fleet is layer.graph.fleet
        ]
        for order in layer.graph.windows:
            stay = list(itertools.takewhile(lambda later: order in later.graph.windows, ahead))  # noqa: B023
            in_shift_before = layer.before is not None and order in layer.before.graph.windows
            yards = _nearest_yards(problem, order, stay)
            for size in range(1, len(yards) + 1):
                for length in range(1 if in_shift_before else 2, len(stay) + 1):
                    _add_row(milp, order, yards[:size], stay[:length])


def _nearest_yards(problem: Problem, order: int, stay: list[Layer]) -> list[int]:
    minutes = {
        yard: layer.arcs[layer.leaving[yard][order]].step
        for layer in stay
        for yard in problem.yards
        if order in layer.leaving[yard]
    }
    return sorted(minutes, key=minutes.__getitem__)[:_MOST_YARDS]


def _add_row(milp: Milp, order: int, yards: list[int], stay: list[Layer]) -> None:
    if any(stay[0].parked[yard] for yard in yards):
        return
    setting_out = [layer.leaving[yard][order] for layer in stay for yard in yards if order in layer.leaving[yard]]
    coming_in = [
        variable
        for layer in stay
        if layer.before is not None
        for yard in yards
        for tail, variable in layer.before.entering[yard].items()
        if tail != order and (layer is stay[0] or tail not in yards)
    ]
    if setting_out and len(coming_in) <= _MOST_TERMS:
        milp.at_most(total(setting_out) + total(coming_in, -1))
