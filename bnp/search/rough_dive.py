"""Plans from a rough root: push and price in turn, on a copy of the master, and round what comes out."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bnp.compiled.schedule import Schedule
from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.relaxation import DIVE, Relaxation
from bnp.search.rulebook import Rulebook
from master.bonuses import Bonuses
from master.generation import RoughGeneration
from master.ladder import Rung
from master.oracle import Oracle
from master.restricted import RestrictedMaster
from master.rounding import likeliest_routes
from master.scip import LpFailure
from pricing.arrays import NONE


class RoughDiveParameters(NamedTuple):
    most_pushes: int = 60  # By then the bonuses have long outgrown the costs.
    nearly_settled: float = 0.1  # Open choices, for each order. From then on, each halving of them is rounded too.
    patience: int = 15  # The dive ends after so many pushes without such a halving.
    long_rounds: int = 2  # Long routes take so many rounds of pricing to follow a push, and short ones one.
    rounds_to_follow: int = 6  # Of pricing, before the first push, where routes are favoured.
    polishing: tuple[float, int] = 0.25, 200  # Iterations of local search after rounding: for each order, and at most.


ROUGH_DIVE = RoughDiveParameters()


def dive_roughly(context: Context, rules: Rulebook, node: Node, seed: int) -> None:
    """From the master's solution, rough or not. It keeps to the routes of a guide, unless that costs an order."""
    with context.meter.phase("rough_diving"):
        master = context.master.rough_copy()
        oracle, generation = Oracle(master, context.pricer), RoughGeneration(master)
        rung, relaxation = Rung("diving", lambda _: oracle.price(DIVE.depth)), Relaxation(context, node, oracle)
        bonuses = Bonuses(master, relaxation._support, context.compiled.is_timed, seed)
        if (favoured := context.better_guide) is not None:
            bonuses.favour(favoured)
            for _ in range(ROUGH_DIVE.rounds_to_follow):
                generation.round(rung)
                master.add_cuts(Relaxation(context, node, oracle)._ask(context.constraints))
            master.solve()
            relaxation = Relaxation(context, node, oracle)
        few, last_push = ROUGH_DIVE.nearly_settled * len(context.problem.prize), ROUGH_DIVE.most_pushes
        for push in range(ROUGH_DIVE.most_pushes):
            open_choices = bonuses.push(relaxation._support)
            added = master.add_cuts(relaxation._ask([*context.constraints, rules.reach_cuts]))
            if not (open_choices or added) or push > last_push:
                break
            if 0 < open_choices <= few:
                few, last_push = open_choices / 2, push + ROUGH_DIVE.patience
                _round(context, master)
            for _ in range(ROUGH_DIVE.long_rounds if context.has_long_routes else 1):
                generation.round(rung)
            relaxation = Relaxation(context, node, oracle)
        _round(context, master)
        context.master.columns_found = master.columns_found
    context.log(node, "rough dive")


def _round(context: Context, master: RestrictedMaster) -> None:
    with suppress(LpFailure):
        support, counts = likeliest_routes(master, context.run.stop_flag)
        sketch, start = context.translator.schedule(support), np.full(master.rows.orders, NONE)
        start[support.visits.order[counts]] = support.visits.start[counts]
        wanted = start[context.compiled.modes.order[sketch.mode]]
        kept = (wanted == NONE) | (wanted == sketch.time)
        sketch = Schedule(sketch.yard, sketch.route[kept], sketch.time[kept], sketch.mode[kept])
        per_order, most = ROUGH_DIVE.polishing
        if better := context.local_search.mend(sketch, min(int(per_order * len(start)), most)):
            context.incumbent.offer(better)
            context.local_search.follow()
