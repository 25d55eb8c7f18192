"""The search as Python sees it: its arrays, and plans in and out."""

import math
from typing import NamedTuple

import numpy as np

from bnp.search.encoding import Encoding
from bnp.search.lns.annealing import BEST, CURRENT, Phase, Saved, Sketch, anneal
from bnp.search.lns.state import Draft, Gaps, Places, Scratch, Worklist, World
from bnp.search.schedule import Schedule
from pricing.arrays import NEVER, NONE, Ints, bools, ints

_NEAR_YARDS = 10
_PLACES_PER_MEMBER = 24
_RELATED_ORDERS = 48
_NO_SKETCH = Sketch(ints([]), ints([]), ints([]))


class Stretch(NamedTuple):
    """The part of a cooling between two fractions of its length."""

    start: float
    stop: float
    hot: float
    cold: float
    focus: float


class Improver:
    """One plan under annealing, and the best that it has been. It is not for use by two threads."""

    def __init__(self, encoding: Encoding, stop_flag: Ints, seed: int = 0) -> None:
        self._world = world = _world(encoding)
        self._required = encoding.required
        self._draft = _draft(world)
        self._scratch = _scratch(world, stop_flag, seed)
        self._saved = Saved(self._draft.cells.copy(), self._draft.cells.copy(), np.full(2, math.inf))
        self._by_prize = np.argsort(-world.prize, kind="stable")

        # Temperatures are measured in what an order's travel, or with scarce time its prize, typically is.
        places = world.place[:: max(1, len(world.place) // 200)]
        legs = np.sort(world.km[places[:, None], places], axis=1)[:, : max(2, len(places) // 5)]
        self._leg_cost = float(legs.mean() * encoding.rate.mean()) if legs.size and len(encoding.rate) else 0.0
        self._prize = float(encoding.prize[~encoding.required].mean()) if not encoding.required.all() else 0.0

    @property
    def best_cost(self) -> float:
        return float(self._saved.cost[BEST])

    def load(self, schedule: Schedule) -> bool:
        """Begin again from as much of this schedule as fits together, filled up greedily."""
        draft = self._draft
        draft.cells[:] = NONE
        draft.load[:], draft.yard[:] = 0, schedule.yard
        self._saved.cost[:] = math.inf
        self._run(Sketch(schedule.route, schedule.order, self._by_prize), Phase(1, 1.0, 1.0, 0.0))
        return self.best_cost < math.inf

    def cool(self, iterations: int, heat: float, begin: float = 0.0, end: float = 1.0) -> None:
        """Run the part from `begin` to `end` of one cooling. With `heat` 1 it starts hot enough to forget the plan."""
        if self.best_cost == math.inf or not len(self._world.place) or not len(self._world.group):
            return
        if begin == 0:
            self._saved.current[:], self._saved.cost[CURRENT] = self._saved.best, self.best_cost
            self._draft.cells[:] = self._saved.current
        for start, stop, hot, cold, focus in self._stretches(heat):
            first, last = max(begin, start), min(end, stop)
            if first < last:
                high, low = (hot * (cold / hot) ** ((at - start) / (stop - start)) for at in (first, last))
                self._run(_NO_SKETCH, Phase(round(iterations * (last - first) / (end - begin)), high, low, focus))

    def _stretches(self, heat: float) -> list[Stretch]:
        scale = max(self._leg_cost, 0.05 * self._prize, 1e-6)
        cold, warm = 0.02 * (self._leg_cost or scale), 0.012 * self._prize
        if heat < 1 or warm <= cold:
            return [Stretch(0.0, 1.0, max(cold, heat * scale), cold, focus=0.1)]
        # Which orders are left out is decided at the temperature of a prize, and only in their surroundings.
        return [Stretch(0.0, 0.65, 10 * heat * warm, warm, focus=0.8), Stretch(0.65, 1.0, warm, cold, focus=0.1)]

    def best(self) -> Schedule | None:
        """The best plan since the last `load`, unless it leaves out a required order."""
        draft = _draft(self._world, self._saved.best.copy())
        if self.best_cost == math.inf or (draft.route[self._required] == NONE).any():
            return None
        served = np.flatnonzero(draft.route != NONE)
        served = served[np.lexsort((draft.early[served], draft.route[served]))]
        return Schedule(draft.yard, draft.route[served], served, draft.early[served])

    def _run(self, sketch: Sketch, phase: Phase) -> None:
        anneal(self._world, self._draft, self._scratch, self._saved, sketch, phase)


def _world(encoding: Encoding) -> World:
    shifts, yards, orders, group = (
        len(encoding.shift_start),
        len(encoding.yard_index),
        encoding.orders,
        encoding.class_of,
    )
    round_trip = encoding.minutes[:1, :, :yards].sum(axis=0) + encoding.minutes[:1, :yards, :].sum(axis=0).T
    round_trip[np.arange(yards), np.arange(yards)] = -1
    longest_wait = (encoding.latest - orders.requested).max(initial=0)
    dearest = 2 * shifts * encoding.km.max() * encoding.rate.max(initial=0) + orders.delay_rate * longest_wait
    bits = np.left_shift(1, np.arange(len(encoding.classes)) % 63)
    off = [[shift in kind.off for shift in range(shifts)] for kind in encoding.classes]
    return World(
        shifts=shifts,
        yards=yards,
        orders=orders,
        links=encoding.links,
        place=encoding.place,
        duration=encoding.duration,
        latest=encoding.latest,
        prize=encoding.prize + encoding.required * 10 * (dearest + encoding.prize.max(initial=0) + 1),
        first_shift=ints(np.searchsorted(encoding.shift_end, orders.requested + encoding.duration)),
        last_shift=ints(np.searchsorted(encoding.shift_start, encoding.latest, side="right") - 1),
        kinds=ints(np.bitwise_or.reduce(encoding.serves * bits[:, None], axis=0)),
        shift_start=encoding.shift_start,
        shift_end=encoding.shift_end,
        km=encoding.km,
        minutes=encoding.minutes,
        near_yards=ints(np.argsort(round_trip, axis=1, kind="stable")[:, :_NEAR_YARDS]),
        serves=encoding.serves,
        group=group,
        speed=encoding.speed[group],
        capacity=encoding.capacity[group],
        rate=encoding.rate[group],
        off=bools(off).reshape(-1, shifts)[group],
    )


def _draft(world: World, cells: Ints | None = None) -> Draft:
    resources = len(world.group)
    sizes = [len(world.place)] * 5 + [resources * world.shifts] * 3 + [resources * (world.shifts + 1)]
    cells = np.zeros(sum(sizes), dtype=np.int64) if cells is None else cells
    *flat, yard = np.split(cells, np.cumsum(sizes)[:-1])
    return Draft(cells, *flat, yard.reshape(resources, world.shifts + 1))  # type: ignore[call-arg]


def _scratch(world: World, stop_flag: Ints, seed: int) -> Scratch:
    def whole(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    def worklist() -> Worklist:
        return Worklist(whole(resources * world.shifts), whole(1), np.zeros(resources * world.shifts, dtype=np.bool_))

    orders, resources, links = len(world.place), len(world.group), world.links
    by_yard = (resources, world.shifts + 1, world.yards)
    members = 1 + int(np.bincount(links.source[(links.least == 0) & (links.most == 0)]).max(initial=0))
    pending = 2 * orders + len(links.source) + _RELATED_ORDERS
    return Scratch(
        counters=ints([seed, 0, 0]),
        touched=worklist(),
        waiting=worklist(),
        changed=worklist(),
        gaps=Gaps(
            np.full((*by_yard[:2], 2), NEVER),
            np.empty(by_yard),
            whole(*by_yard),
            np.empty(by_yard),
            whole(*by_yard),
            np.empty(by_yard[:2]),
        ),
        places=Places(
            whole(members),
            whole(members),
            whole(members),
            np.empty((members, _PLACES_PER_MEMBER)),
            whole(members, _PLACES_PER_MEMBER, 6),
        ),
        pending=whole(pending),
        key=np.empty(pending),
        related=whole(_RELATED_ORDERS),
        sequence=whole(orders),
        ruined_at=whole(resources),
        backup=_draft(world).cells,
        stop_flag=stop_flag,
    )
