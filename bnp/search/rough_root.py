"""The root on a rough LP, before the simplex method takes over: a bound, a plan, and most of the columns and cuts.

A rough solve never ends in a proof that no route improves it. So solving, pricing and cutting go on side by side, until
the value stands still.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bnp.search.context import Context
from bnp.search.cutting import Cutter
from bnp.search.node import Node
from bnp.search.parameters import is_on
from bnp.search.relaxation import Relaxation
from bnp.search.rough_dive import dive_roughly
from bnp.search.rulebook import Rulebook
from bnp.search.scheduling import Account, Pay
from master.generation import RoughGeneration, gap_to
from master.ladder import Rung
from master.prices import Prices
from master.restricted import RestrictedMaster


class RoughRootParameters(NamedTuple):
    # When to go rough.
    work_per_cell: float = 5e-8  # Of a simplex solve from the start, for each cell of a basis that routes have filled.
    large_lp: float = 0.6  # An LP that takes this much work to solve so goes rough at once.
    simplex_try: float = 0.3  # Otherwise the simplex method gets this much work,
    short_simplex_try: float = 1.5  # or this with short routes, where it does not tail off;
    slow_solve: float = 0.02  # and it goes on as long as its solves take less than this on average.
    # The ascent on one rung of the ladder.
    first_cuts: int = 8  # Rounds. Earlier solutions are too far off to be worth cutting.
    cuts_every: int = 3
    watched: int = 6  # Rounds, over which the value must stand still,
    still: float = 0.03  # to within this share of the gap. Less gives a better bound and dive, and gives them later.
    most_rounds: int = 100
    # Bounds.
    first_proof: int = 16  # Rounds.
    proving: Pay = Pay(0.1, -0.5)  # More gives bounds more often.
    proof_work: tuple[float, float] = 0.3, 0.1  # One may take this share of the work so far, and this much more.
    near: float = 0.1  # Of the gap: a bound this close to the value needs no dearer pricing.
    cheap_exact: float = 12.0  # The other heuristics are skipped if exact pricing takes at most so many of the first.
    closing: tuple[int, int, int] = 8, 3, 5  # At last come up to so many bounds, each after so many rounds and solves.
    # Better plans, before the simplex method.
    narrow: float = 0.01  # Of the value. A gap so narrow is mostly the bound's.
    solves_to_gain: float = 4.0  # Exact solves from the start: roughly what it takes to get past the rough bound.
    reach: float = 0.03  # Of the box that holds the first exact duals near the rough ones.


ROUGH = RoughRootParameters()


def simplex_work(master: RestrictedMaster) -> float:
    """Roughly, of solving the master from the start."""
    visits = len(master.routes.arc) / max(1, len(master.routes.graph)) - 1
    return ROUGH.work_per_cell * (len(master.rows) * max(1.0, visits)) ** 2


def is_simplex_too_slow(context: Context) -> bool:
    master = context.master
    if context.settings.first_order is not None:
        return context.settings.first_order
    if master.solves == 0:
        return simplex_work(master) >= ROUGH.large_lp
    has_had_its_try = context.meter.work > (ROUGH.simplex_try if context.has_long_routes else ROUGH.short_simplex_try)
    return has_had_its_try and master.solving_work > ROUGH.slow_solve * (master.solves + 1)


class RoughRoot:
    def __init__(self, context: Context, rules: Rulebook, node: Node, between_rounds: Callable[[Node], None]) -> None:
        self._context, self._rules, self._node, self._between_rounds = context, rules, node, between_rounds
        self._generation, self._cutter = RoughGeneration(context.master), Cutter(context, rules)
        self._proving = Account(context.meter, ROUGH.proving)
        self._dives = 0
        self._best: Prices | None = None

    def solve(self, rungs: Sequence[Rung]) -> None:
        """Climb the ladder of pricing, until the bound is near the value. Then hand over to the simplex method."""
        context, master = self._context, self._context.master
        context.box.drop()
        context.has_been_rough, self._node.certificate = True, None
        master.set_rough(True)
        rung = rungs[0]
        while True:
            self._ascend(rung)
            has_bound = self._prove()
            if not has_bound and simplex_work(master) < context.meter.work:
                break  # Rough duals are dense, which can make labeling far harder than the simplex method's would.
            if rung is rungs[-1] and has_bound:
                self._close_in(rung)
            if rung is rungs[-1] or self._is_near() or self._node.is_pruned:
                break
            is_cheap = has_bound and context.oracle.exact_work <= ROUGH.cheap_exact * rungs[0].work
            if rung is rungs[0] and not is_cheap:
                self._dive()
            rung = rungs[-1 if is_cheap else rungs.index(rung) + 1]
        context.rough_prices = self._best and (self._best, self._node.floor)
        self._between_rounds(self._node)
        if self._is_near() or not self._dives:
            self._dive()
        self._improve_plan()
        duals = master.duals[: master.rows.orders]
        master.set_rough(False)
        if is_on(context.settings.dual_box, context.has_long_routes) and not self._node.is_pruned:
            context.box.hold_around(duals, ROUGH.reach)

    def _ascend(self, rung: Rung) -> None:
        context, generation, values = self._context, self._generation, list[float]()
        while len(values) < ROUGH.most_rounds and not self._stands_still(values):
            self._between_rounds(self._node)
            context.log(self._node, f"rough, {rung.name}: {generation.round(rung)} columns")
            if generation.rounds > ROUGH.first_proof and self._proving.credit > 0:
                self._proving.pay_for(self._prove_in_passing)
            if generation.rounds >= ROUGH.first_cuts:
                if generation.rounds % ROUGH.cuts_every == 0:
                    self._add_cuts()
                values.append(context.master.value)

    def _stands_still(self, values: list[float]) -> bool:
        if len(values) <= ROUGH.watched:
            return False
        gap, last = gap_to(self._context.incumbent.cutoff, self._context.master), values[-ROUGH.watched :]
        return max(last) - min(last) <= ROUGH.still * max(gap, ROUGH.narrow * abs(last[-1]))

    def _add_cuts(self) -> None:
        found = self._cutter.separate(self._node, Relaxation(self._context, self._node))
        if found is not None and self._cutter.add(self._node, found):
            self._context.master.solve()

    def _is_near(self) -> bool:
        master, bound = self._context.master, -math.inf if self._best is None else self._best.bound
        return master.value - bound < ROUGH.near * gap_to(self._context.incumbent.cutoff, master)

    def _close_in(self, exact: Rung) -> None:
        """The value stands still long before the duals do, and the bound counts each route that they leave to gain."""
        bounds, rounds, solves = ROUGH.closing
        for _ in range(bounds):
            if self._is_near() or self._node.is_pruned:
                return
            for _ in range(rounds):
                self._between_rounds(self._node)
                self._context.log(self._node, f"rough, {exact.name}: {self._generation.round(exact)} columns")
                for _ in range(solves):
                    self._context.master.solve(exact.work)
            self._prove()

    def _prove(self) -> bool:
        """False if it would have taken too long."""
        share, least = ROUGH.proof_work
        prices = self._context.oracle.prove(share * self._context.meter.work + least)
        if prices is not None and (self._best is None or prices.bound > self._best.bound):
            self._best = prices
            self._node.raise_bound(prices.bound)
        return prices is not None

    def _prove_in_passing(self) -> float:
        """Such a bound is for a run that is stopped. It saves no work."""
        self._prove()
        return 0.0

    def _dive(self) -> bool:
        """False if there is no call for one."""
        if not is_on(self._context.settings.diving) or self._node.is_pruned:
            return False
        self._dives += 1
        dive_roughly(self._context, self._rules, self._node, self._generation.rounds + self._dives)
        return True

    def _improve_plan(self) -> None:
        """Where the exact LP is dear, more dives close the gap sooner."""
        context, master = self._context, self._context.master
        while context.meter.work < ROUGH.solves_to_gain * simplex_work(master):
            self._between_rounds(self._node)
            if context.incumbent.cost - master.value <= ROUGH.narrow * abs(master.value) or not self._dive():
                return
