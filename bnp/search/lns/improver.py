"""The search as Python sees it: its arrays, and plans in and out."""

import math
from typing import NamedTuple

import numpy as np

from bnp.compiled.schedule import Schedule
from bnp.search.lns.annealing import BEST, CURRENT, Phase, Saved, Sketch, anneal
from bnp.search.lns.insertion import MODE
from bnp.search.lns.state import Draft, Gaps, Places, Scratch, Worklist
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from bnp.search.lns.zones import JOB
from pricing.arrays import NEVER, NONE, Ints, ints, zero_ints

_NO_SKETCH = Sketch(ints([]), ints([]), ints([]), ints([]), 1.0)


class Stage(NamedTuple):
    """The part of a cooling between two fractions of its length."""

    start: float
    stop: float
    hot: float
    cold: float
    focus: float = TUNING.focus


class Improver:
    """One plan under annealing, and the best that it has been. It is not for use by two threads."""

    def __init__(self, world: World, stop_flag: Ints, seed: int = 0) -> None:
        self._world = world
        self._draft = _draft(world)
        self.scratch = _scratch(world, stop_flag, seed)
        self._saved = Saved(self._draft.cells.copy(), self._draft.cells.copy(), np.full(2, math.inf))
        self._by_prize = np.argsort(-world.prize, kind="stable")

        # Temperatures are measured in what an order's travel, or with scarce time its prize, typically is.
        places = world.place[:: max(1, len(world.place) // TUNING.sampled_orders)]
        legs = np.sort(world.km[places[:, None], places], axis=1)[:, : max(2, len(places) // TUNING.near_one_in)]
        self._leg_cost = float(legs.mean() * world.rate.mean()) if legs.size and len(world.rate) else 0.0
        self._prize = float(world.prize[~world.required].mean()) if not world.required.all() else 0.0

    @property
    def best_cost(self) -> float:
        return float(self._saved.cost[BEST])

    def load(self, schedule: Schedule, *, at_any_cost: bool = False) -> bool:
        """Begin again from as much of this schedule as fits together, with what else pays, or else fits."""
        draft = self._draft
        draft.cells[:] = NONE
        draft.load[:], draft.users[:], draft.yard[:] = 0, 0, schedule.yard
        self._saved.cost[:] = math.inf
        sketch = Sketch(schedule.route, schedule.mode, schedule.time, self._by_prize, math.inf if at_any_cost else 1.0)
        self._run(sketch, Phase(1, 1.0, 1.0, 0.0))
        return self.best_cost < math.inf

    def cool(self, iterations: int, heat: float, begin: float = 0.0, end: float = 1.0) -> None:
        """Run the part from `begin` to `end` of one cooling. With `heat` 1 it starts hot enough to forget the plan."""
        if self.best_cost == math.inf or not len(self._world.place) or not len(self._world.speed):
            return
        if begin == 0:
            self._saved.current[:], self._saved.cost[CURRENT] = self._saved.best, self.best_cost
            self._draft.cells[:] = self._saved.current
        for start, stop, hot, cold, focus in self._stages(heat):
            first, last = max(begin, start), min(end, stop)
            if first < last:
                high, low = (hot * (cold / hot) ** ((at - start) / (stop - start)) for at in (first, last))
                self._run(_NO_SKETCH, Phase(round(iterations * (last - first) / (end - begin)), high, low, focus))

    def _stages(self, heat: float) -> list[Stage]:
        scale = max(self._leg_cost, TUNING.hot_prize * self._prize, 1e-6)
        cold, warm = TUNING.cold_leg * (self._leg_cost or scale), TUNING.choosing_cold * self._prize
        quench = Stage(TUNING.quench_from, 1.0, cold, cold / TUNING.quench_depth)
        if heat < 1 or warm <= self._leg_cost:
            return [Stage(0.0, quench.start, max(cold, heat * scale), cold), quench]
        # Which orders are left out is decided at the temperature of a prize, and only in their surroundings.
        hot = heat * TUNING.choosing_hot * self._prize
        choosing = Stage(0.0, TUNING.choosing_until, hot, warm, TUNING.choosing_focus)
        return [choosing, Stage(choosing.stop, quench.start, warm, cold), quench]

    def best(self) -> Schedule | None:
        """The best plan since the last `load`, unless it leaves out a required order."""
        draft = _draft(self._world, self._saved.best.copy())
        if self.best_cost == math.inf or (draft.route[self._world.required] == NONE).any():
            return None
        served = np.flatnonzero(draft.route != NONE)
        served = served[np.lexsort((draft.early[served], draft.route[served]))]
        return Schedule(draft.yard, draft.route[served], draft.early[served], draft.mode[served])

    def _run(self, sketch: Sketch, phase: Phase) -> None:
        anneal(self._world, self._draft, self.scratch, self._saved, sketch, phase)


def _draft(world: World, cells: Ints | None = None) -> Draft:
    resources = len(world.speed)
    sizes = (
        [len(world.place)] * 7
        + [resources * world.shifts] * 3
        + [len(world.rules.possession_cost), resources * (world.shifts + 1)]
    )
    cells = np.zeros(sum(sizes), dtype=np.int64) if cells is None else cells
    *flat, yard = np.split(cells, np.cumsum(sizes)[:-1])
    return Draft(cells, *flat, yard.reshape(resources, world.shifts + 1))  # type: ignore[call-arg]


def _scratch(world: World, stop_flag: Ints, seed: int) -> Scratch:
    def worklist() -> Worklist:
        return Worklist(zero_ints(routes), zero_ints(1), np.zeros(routes, dtype=np.bool_))

    orders, resources, links = len(world.place), len(world.speed), world.links
    routes, by_yard = resources * world.shifts, (resources, world.shifts + 1, world.yards)
    members = 1 + int(np.bincount(links.source[world.starts_together]).max(initial=0))
    pending = 2 * orders + len(links.source) + len(world.rival) + TUNING.related
    return Scratch(
        counters=ints([seed, 0, 0]),
        touched=worklist(),
        waiting=worklist(),
        changed=worklist(),
        gaps=Gaps(
            np.full((*by_yard[:2], 2), NEVER),
            np.empty(by_yard),
            zero_ints(*by_yard),
            np.empty(by_yard),
            zero_ints(*by_yard),
            np.empty(by_yard[:2]),
        ),
        places=Places(
            zero_ints(members),
            zero_ints(members),
            zero_ints(members),
            np.empty((members, TUNING.places_per_member)),
            zero_ints(members, TUNING.places_per_member, MODE + 1),
        ),
        pending=zero_ints(pending),
        key=np.empty(pending),
        related=zero_ints(TUNING.related),
        sequence=zero_ints(orders),
        ruined_at=zero_ints(resources),
        nearby_at=zero_ints(routes),
        overlapping=zero_ints(orders + 1),
        spans=zero_ints(orders + len(world.zones.taken), JOB + 1),
        bundle=zero_ints(orders),
        haste=np.zeros(1),
        radius=np.zeros(1),
        backup=_draft(world).cells,
        before_bundle=_draft(world).cells,
        stop_flag=stop_flag,
    )
