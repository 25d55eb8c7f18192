"""When the annealing runs: on a spare core, or else in turns with the tree search."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule, from_plan
from bnp.run import Run
from bnp.search.building import link_table
from bnp.search.coolings import Coolings
from bnp.search.incumbent import Incumbent
from bnp.search.lns.improver import Improver
from bnp.search.lns.world import world_of
from bnp.search.tour_coolings import TourCoolings


class LocalSearchParameters(NamedTuple):
    # The work of an iteration: this, and this times the root of the orders, which doubles with so many yards.
    iteration_work: tuple[float, float, int] = 2e-5, 4e-6, 8
    shortest_turn: int = 50  # Iterations.
    longest_call: float = 0.5  # Work. Better plans are heard of only between calls.
    finishing: tuple[float, int] = 10.0, 1000  # Alone and without a time limit, it takes so long for so many orders.
    # On a thread of its own, it goes by the clock.
    small: tuple[int, float] = 64, 0.2  # With fewer orders it waits so long, since the proof often comes first.
    shortest_call: float = 0.03  # Each return waits for the GIL, so calls are longer than this,
    call_shares: tuple[float, float] = 1 / 15, 1 / 4  # by these shares of the time gone or the time left, the lesser.
    call_growth: int = 4  # Of the iterations, from one call to the next.
    safe_share: float = 0.8  # Of the time left, for the last cooling.


LOCAL = LocalSearchParameters()


class LocalSearch:
    def __init__(self, run: Run, compiled: CompiledProblem, incumbent: Incumbent, improves: bool) -> None:
        self._run, self._compiled, self._incumbent = run, compiled, incumbent
        orders = len(compiled.prize)
        self._improves = improves and orders > 0 and len(compiled.home) > 0
        self.links = link_table(compiled)
        world = world_of(compiled, self.links)
        self._mender = Improver(world, run.stop_flag)
        self._mending = threading.Lock()
        self._annealer = Improver(world, run.stop_flag, seed=1)
        self._coolings = Coolings(self._annealer, incumbent, orders)
        fixed, by_orders, yards = LOCAL.iteration_work
        self._iteration_work = fixed + by_orders * orders**0.5 * (1 + compiled.yards / yards)
        self._tours = TourCoolings(compiled, world, incumbent, run.stop_flag, self._iteration_work)
        self._pool = ThreadPoolExecutor(1, "bnp-local-search")
        self._thread: Future[None] | None = None
        self._closing = threading.Event()

    def begin(self) -> None:
        """Make a first plan, from the start that the run was given; and start the thread."""
        run, compiled = self._run, self._compiled
        with run.phase("first_plan"):
            if run.objective is not None:
                self._incumbent.offer_plan(run.routes)
            self._annealer.load(from_plan(compiled, run.start))
            self._incumbent.offer(self._annealer.best())
            if self._incumbent.schedule is None and compiled.may_all_stay_put:
                self._incumbent.offer_plan(())  # The user's constraints may allow nothing else that is known yet.
        if self._improves and run.threads > 1:
            self._thread = self._pool.submit(self._search_alone)

    def mend(self, sketch: Schedule, iterations: int) -> Schedule | None:
        """Make a plan of a schedule whose parts may clash, and polish it. None unless it beats the best."""
        with self._mending:
            if self._mender.load(sketch) and self._improves:
                self._mender.cool(iterations, heat=0.0)
            return self._mender.best() if self._incumbent.is_beaten_by(self._mender.best_cost) else None

    def suggest(self, sketch: Callable[[], Schedule]) -> None:
        """Have the annealing begin again from this. Where resources should roam, the LP sees better than it does."""
        self._coolings.suggestion = sketch

    def follow(self) -> None:
        """The best plan is now of another make, so drop the cooling that is under way."""
        self._coolings.is_outdated = True

    @property
    def least_turn(self) -> float | None:
        """The work; None if it takes no turns. A fault on its own thread is raised here."""
        if self._thread is not None and self._thread.done():
            self._thread.result()
            self._thread = None
        return LOCAL.shortest_turn * self._iteration_work if self._improves and self._thread is None else None

    def take_turn(self, most_work: float) -> float:
        """Return the work that it took."""
        work = 0.0
        while not self._run.stop_requested:
            iterations = int(min(most_work - work, LOCAL.longest_call) / self._iteration_work)
            if iterations < LOCAL.shortest_turn:
                break
            work += self._advance(iterations) * self._iteration_work
        return work

    def finish(self) -> None:
        """Go on alone, since the tree search cannot: until the time limit, or else for a while."""
        most, orders = LOCAL.finishing
        seconds = most * min(1.0, len(self._compiled.prize) / orders) if self._run.time_limit is None else None
        if self._thread is not None:
            wait([self._thread], None if self._closing.is_set() else seconds)
        if self._improves and (self._thread is None or self._closing.is_set()):
            self.take_turn(math.inf if seconds is None else seconds)

    def leave_thread(self) -> None:
        """The tree needs the core. From when the thread has ended, this takes turns."""
        self._closing.set()

    def close(self) -> None:
        self._closing.set()
        self._pool.shutdown()
        if self._thread is not None:
            self._thread.result()

    def _advance(self, iterations: int) -> int:
        """Go on for about this long at most, and return how long that was."""
        if self._tours.is_under_way:
            with self._run.phase("tours"):
                return self._tours.advance(iterations)
        with self._run.phase("local_search"):
            done = self._coolings.advance(iterations)
            self._tours.earn(done)
        return done

    def _search_alone(self) -> None:
        run, coolings, iterations = self._run, self._coolings, LOCAL.shortest_turn
        (few_orders, delay), (of_time_gone, of_time_left) = LOCAL.small, LOCAL.call_shares
        self._closing.wait(delay if len(self._compiled.prize) < few_orders else 0.0)
        cooling_began = run.seconds
        while not (self._closing.is_set() or run.stop_requested):
            if run.has_lent_a_core:
                self._closing.wait(LOCAL.shortest_call)
                cooling_began += LOCAL.shortest_call
                continue
            began, length, is_tour = run.seconds, coolings.length, self._tours.is_under_way
            done = self._advance(iterations)
            if not coolings.has_plan:
                self._closing.wait(LOCAL.shortest_call)
                continue
            now = run.seconds + 1e-6
            seconds = LOCAL.shortest_call + min(of_time_gone * now, of_time_left * run.seconds_left, LOCAL.longest_call)
            iterations = 1 + int(min(LOCAL.call_growth * iterations, seconds * done / (now - began)))
            if coolings.is_between and not is_tour:
                coolings.fit_into(LOCAL.safe_share * run.seconds_left * length / (now - cooling_began))
                cooling_began = run.seconds
