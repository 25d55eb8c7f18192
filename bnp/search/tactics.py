"""What the settings leave open is decided here, from the shape of the graphs."""

import math
from typing import NamedTuple

import numpy as np

from bnp.search.settings import Settings
from master.generation import Strategy
from master.problem import Problem
from pricing.arrays import NONE, Bools, owners
from pricing.neighbourhoods import MOST_NEIGHBOURS
from pricing.pricer import Depth

_HEAVY_LEGS = 150  # A graph with this many arcs between stops, and long routes, needs more than plain labeling.


class Tactics(NamedTuple):
    heavy: Bools
    strategy: Strategy
    two_way: bool
    first_neighbours: int
    most_neighbours: int
    reach_cuts: bool
    subset_row_cuts: bool
    zero_half_cuts: bool
    purging: bool
    fixing: bool
    trials: int
    diving: bool


def _choice(setting: bool | None, default: bool) -> bool:
    return default if setting is None else setting


def _heavy_graphs(problem: Problem) -> Bools:
    graphs, domain = problem.graphs, problem.domain
    count, graph = len(graphs.first_node) - 1, owners(graphs.first_node)
    legs = np.flatnonzero(domain.open & (graphs.order[graphs.tail] != NONE) & (graphs.order[graphs.head] != NONE))
    shortest = np.full(len(graph), math.inf)
    np.minimum.at(shortest, graphs.tail[legs], graphs.step[legs])
    stops = np.flatnonzero(shortest < math.inf)
    typical_step = np.bincount(graph[stops], shortest[stops], count) / np.maximum(1, np.bincount(graph[stops], None, count))
    length = np.maximum.reduceat(domain.latest, graphs.first_node[:-1]) - np.resize(problem.shift_start, count) if count else 0
    return (np.bincount(graph[graphs.tail[legs]], None, count) >= _HEAVY_LEGS) & (length >= 4.5 * typical_step)  # type: ignore[no-any-return]


def choose_tactics(settings: Settings, problem: Problem) -> Tactics:
    heavy = _heavy_graphs(problem)
    has_long_routes = bool(heavy.any())
    if settings.heuristic_pricing or settings.two_way_labeling:
        heavy[:] = True
    heuristics = [Depth(True, 2 if settings.heuristic_pricing else 8), Depth(True)]
    rows = len(problem.prize) + len(heavy) * problem.graphs.yards
    strategy = Strategy(
        heuristics=heuristics if _choice(settings.heuristic_pricing, has_long_routes) else [],
        wanted=max(3, min(60, 150 // (int(heavy.sum()) * problem.graphs.yards))) if has_long_routes else 3,
        smoothing=0.7 * _choice(settings.smoothing, has_long_routes),
        purge_above={None: 3000 + 5 * rows, True: 2 * rows + 10, False: math.inf}[settings.purging],
    )
    return Tactics(
        heavy=heavy,
        strategy=strategy,
        two_way=_choice(settings.two_way_labeling, True),
        first_neighbours={None: 8, True: 1, False: MOST_NEIGHBOURS}[settings.ng_routes],
        most_neighbours={None: 24, True: 2, False: MOST_NEIGHBOURS}[settings.ng_routes],
        reach_cuts=_choice(settings.reach_cuts, True) and problem.graphs.shifts > 1,
        subset_row_cuts=_choice(settings.subset_row_cuts, has_long_routes),
        zero_half_cuts=_choice(settings.zero_half_cuts, True),
        purging=_choice(settings.purging, True),
        fixing=_choice(settings.fixing, True),
        trials=8 if _choice(settings.strong_branching, True) else 1,
        diving=_choice(settings.diving, True),
    )
