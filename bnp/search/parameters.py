"""The numbers that the settings stand for.

A technique that is forced on is also made to act at once, on graphs of any size, so that small tests reach it.
"""

import math
from typing import NamedTuple

from bnp.search.settings import Settings
from pricing.neighbourhoods import MOST_NEIGHBOURS
from pricing.pricer import EASY_STEPS, Depth


class Parameters(NamedTuple):
    easy_steps: int = EASY_STEPS
    # The ladder's heuristics. Each finds more than the last, and costs about five times as much.
    heuristic_depths: tuple[Depth, ...] = Depth(1, 16), Depth(4, 24), Depth(30, 32)
    # So many routes, and so many for each row, set off a purge. Fewer make each LP quicker, but must be found again.
    most_routes: tuple[float, int] = 1000, 2
    # More neighbours rule out more cycles, but weaken dominance. Among few orders, enumeration soon rules out all.
    first_neighbours: tuple[int, int] = 3, 8  # The fewest and the most,
    orders_per_neighbour: int = 8  # and between those, one for so many orders.
    most_neighbours: int = 24
    most_listed: int = 300_000  # Routes from enumeration. More close a node sooner, but each look takes longer.
    first_width: int = 1000  # Labels in a layer of sequencing.
    trials: int = 8  # Of strong branching. More give a smaller tree, and dearer nodes.


PARAMETERS = Parameters()


def choose_parameters(settings: Settings) -> Parameters:
    parameters = PARAMETERS
    if settings.heuristic_pricing or settings.two_way_labeling:
        parameters = parameters._replace(easy_steps=0)
    if settings.heuristic_pricing is not None:
        depths = (Depth(1, 2), Depth(2, 3)) if settings.heuristic_pricing else ()
        parameters = parameters._replace(heuristic_depths=depths)
    if settings.purging is not None:
        parameters = parameters._replace(most_routes=(20, 1) if settings.purging else (math.inf, 0))
    if settings.ng_routes is not None:
        first, most = (1, 4) if settings.ng_routes else (MOST_NEIGHBOURS, MOST_NEIGHBOURS)
        parameters = parameters._replace(first_neighbours=(first, first), most_neighbours=most)
    if settings.strong_branching is False:
        parameters = parameters._replace(trials=1)
    return parameters


def is_on(setting: bool | None, default: bool = True) -> bool:
    return default if setting is None else setting
