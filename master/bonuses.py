"""Push a rough solution towards its likeliest choices, until it is a plan.

Hundreds of choices that are fixed at once will clash. A bonus is as firm as it needs to be, and no firmer: a tie gives
way to a small one, and can still be undone when a dear conflict is settled by a large one.
"""

from typing import NamedTuple

import numpy as np

from master.cuts import Cut, VisitTerm
from master.restricted import RestrictedMaster
from master.support import Support, Visits
from pricing.arrays import NEVER, NONE, Bools, Floats, Ints
from pricing.routes import Routes


class BonusParameters(NamedTuple):
    settled: float = 0.9  # A choice of more weight needs no push.
    first: float = 0.01  # The first bonus, as a share of what a visit typically costs.
    growth: float = 1.5  # Of an order's next bonus, while its choice is open. More ends sooner, at a worse plan.
    easing: float = 0.9  # Of the same, while it is settled.
    noise: tuple[float, float] = 0.5, 1.5  # Each bonus is drawn between so many times its size, to break ties.
    fading: float = 0.03  # Of the bonuses given, with each push, so that an early mistake does not last.
    favour: float = 0.1  # The lasting bonus on a favoured leg, as a share of a mean prize.


BONUS = BonusParameters()
_STOP, _ARC, _TIME = range(3)


class Bonuses:
    """They change the master's costs and prizes, so it must be a copy. Only orders that are `timed` choose a start."""

    def __init__(self, master: RestrictedMaster, support: Support, is_timed: Bools, seed: int) -> None:
        self._master, self._is_timed, self._random = master, is_timed, np.random.default_rng(seed)
        costs = master.problem.costs(support.routes) * support.moves.weight
        self._least = BONUS.first * (
            costs.sum() / max(1.0, support.visits.weight.sum()) or BONUS.first * master.penalty
        )
        self._cost, self._prize = master.problem.graphs.arcs.cost.copy(), master.problem.prize.copy()
        self._bonus = np.full((3, len(is_timed)), self._least)

    def favour(self, routes: Routes) -> None:
        """Reward their legs to orders for good."""
        problem = self._master.problem
        legs = routes.arc[problem.arc_ends[1][routes.arc] >= 0]
        self._cost[legs] -= BONUS.favour * problem.prize.mean()
        problem.graphs.arcs.cost[:] = self._cost
        self._master.add_routes(routes)
        self._master.reprice()

    def push(self, support: Support) -> int:
        """Reward the heaviest option of each open choice, and count those.

        An order chooses its stop, or to be left out. Then it chooses its arcs, and the half of its window.
        """
        problem, legs, arc = self._master.problem, support.legs, support.routes.arc
        (_, nodes, arcs), orders, arriving = problem.graphs, len(problem.prize), np.flatnonzero(legs.head >= 0)
        if not len(arriving):
            return 0
        order, weight = legs.head[arriving], legs.weight[arriving]
        unserved = (1 - np.bincount(order, weight, orders)) * ~problem.required
        stop, at_stop = _heaviest(order, arcs.head[arc[arriving]], weight, orders)
        arc_in, on_arc_in = _heaviest(order, arc[arriving], weight, orders)
        arc_out, on_arc_out = _heaviest(order, arc[arriving + 1], weight, orders)
        minute, is_early, against = _time_splits(support.visits, orders)
        has_stop = at_stop >= BONUS.settled
        lacks_in = has_stop & (on_arc_in < BONUS.settled)
        lacks_out = has_stop & (on_arc_out < BONUS.settled) & (problem.arc_ends[1][arc_out] < 0)
        lacks_time = has_stop & (against > 1 - BONUS.settled) & self._is_timed
        is_open = np.array([~has_stop & (unserved < BONUS.settled) & (stop != NONE), lacks_in | lacks_out, lacks_time])

        bonus = self._bonus * self._random.uniform(*BONUS.noise, is_open.shape) * is_open
        self._bonus = np.clip(
            self._bonus * np.where(is_open, BONUS.growth, BONUS.easing), self._least, self._master.penalty
        )
        stays = is_open[_STOP] & (at_stop >= unserved)
        arcs.cost[:] += BONUS.fading * (self._cost - arcs.cost)
        problem.prize[:] += BONUS.fading * (self._prize - problem.prize)
        problem.prize[~stays] -= bonus[_STOP, ~stays]
        arcs.cost[:] -= np.bincount(stop[stays], bonus[_STOP, stays], len(nodes.order))[arcs.head]
        arcs.cost[arc_in[lacks_in]] -= bonus[_ARC, lacks_in]
        arcs.cost[arc_out[lacks_out]] -= bonus[_ARC, lacks_out]
        self._master.reprice()
        # No arc knows the time, so the other half of a window is charged for through a row.
        other_half = np.where(is_early, minute, -NEVER).tolist(), np.where(is_early, NEVER, minute - 1).tolist()
        self._master.charge(
            {
                Cut(0.5, (VisitTerm(each, 1.0, other_half[0][each], other_half[1][each]),)): bonus[_TIME, each]
                for each in np.flatnonzero(lacks_time).tolist()
            }
        )
        return int(is_open.sum())


def _heaviest(order: Ints, option: Ints, weight: Floats, orders: int) -> tuple[Ints, Floats]:
    """By order: its option of most weight in all, and that weight. An option belongs to one order."""
    options, first, position = np.unique(option, return_index=True, return_inverse=True)
    total = np.bincount(position, weight, len(options))
    rising, best, mass = np.argsort(total, kind="stable"), np.full(orders, NONE), np.zeros(orders)
    best[order[first[rising]]], mass[order[first[rising]]] = options[rising], total[rising]
    return best, mass


def _time_splits(visits: Visits, orders: int) -> tuple[Ints, Bools, Floats]:
    """By order: the minute that parts its starts best, whether most are before it, and the weight of the others."""
    order, start, mass = visits.order, visits.start, np.concatenate([[0.0], np.cumsum(visits.weight)])
    later = 1 + np.flatnonzero((order[1:] == order[:-1]) & (start[1:] > start[:-1]))
    before, after = mass[later] - mass[visits.first[order[later]]], mass[visits.first[order[later] + 1]] - mass[later]
    lesser = np.minimum(before, after)
    rising = np.argsort((lesser > 1 - BONUS.settled) * lesser * (start[later] - start[later - 1]), kind="stable")
    minute, is_early, against = np.zeros(orders, dtype=np.int64), np.zeros(orders, dtype=np.bool_), np.zeros(orders)
    at, halfway = order[later[rising]], (start[later - 1] + start[later] + 1) // 2
    minute[at], is_early[at], against[at] = halfway[rising], (before >= after)[rising], lesser[rising]
    return minute, is_early, against
