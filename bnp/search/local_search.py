"""When plans are improved, by annealing and by parts: on spare cores, or else between rounds of the tree search."""

import functools
import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from typing import NamedTuple

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule, from_plan
from bnp.run import Run
from bnp.search.building import link_table
from bnp.search.coolings import Coolings
from bnp.search.incumbent import Incumbent
from bnp.search.lns.improver import Improver
from bnp.search.lns.world import world_of
from bnp.search.parts.turns import Parts, Solve
from bnp.search.parts.worker import Worker
from bnp.search.scheduling import Account, Pay
from master.work import Meter


class LocalSearchParameters(NamedTuple):
    """Here the annealing is the main work. On a thread of its own, that is measured by the clock."""

    # The work of an iteration: this, and this times the root of the orders, which doubles with so many yards.
    iteration_work: tuple[float, float, int] = 2e-5, 4e-6, 8
    shortest_turn: int = 50  # Iterations.
    longest_turn: float = 0.5
    parts: Pay = Pay(0.3, -0.3, most_reward=4.0)  # They wait, since annealing gains fastest at first.
    least_gain: float = 1e-4  # Of the plan's cost: a cooling is taken to have gained at least this.
    finishing: tuple[float, int] = 10.0, 1000  # Alone and without a time limit, it takes so long for so many orders.
    # On threads of their own.
    small: tuple[int, float] = 64, 0.2  # With fewer orders it waits so long, since the proof often comes first.
    # A call lasts this long, plus these shares of the time gone and the time left, whichever is less, up to the last.
    call_seconds: tuple[float, float, float, float] = 0.03, 1 / 15, 1 / 4, 1.5
    call_iterations: tuple[int, int, int] = 20, 4, 10**6  # At first; the most growth from call to call; and the most.
    safe_share: float = 0.8  # Of the time left, for the last cooling.
    workers_wait: float = 1.0  # Seconds, before further processes solve parts, each for this long at a time.
    orders_per_worker: int = 100
    bytes_per_worker: float = 4e8


LOCAL = LocalSearchParameters()
_POLLING_SECONDS = 0.02


class Yield(NamedTuple):
    gain: float = 0.0
    work: float = 0.0


class LocalSearch:
    def __init__(
        self,
        run: Run,
        compiled: CompiledProblem,
        incumbent: Incumbent,
        improves: bool,
        solve_part: Solve | None = None,
    ) -> None:
        self._run, self._compiled, self._incumbent, self._solve_part = run, compiled, incumbent, solve_part
        orders = len(compiled.prize)
        self._improves = improves and orders > 0 and len(compiled.home) > 0
        self._has_thread = self._improves and run.threads > 1
        self.links = link_table(compiled)
        world = world_of(compiled, self.links)
        self._mender = Improver(world, run.stop_flag)
        self._annealer = Improver(world, run.stop_flag, seed=1)
        self._coolings = Coolings(self._annealer, incumbent, orders)
        self._cooling = self._last_cooling = Yield()
        self._parts = solve_part and Parts(compiled, functools.partial(solve_part, run))
        self._meter = Meter()
        self._parts_account = Account(self._meter, LOCAL.parts)
        fixed, by_orders, yards = LOCAL.iteration_work
        self._iteration_work = fixed + by_orders * orders**0.5 * (1 + compiled.yards / yards)
        self._pool = ThreadPoolExecutor(run.threads, "bnp-local-search")
        self._threads: list[Future[None]] = []
        self._closing = threading.Event()

    def begin(self) -> None:
        """Make a first plan, from the start that the run was given; and start the threads."""
        run, compiled = self._run, self._compiled
        with run.phase("first_plan"):
            if run.objective is not None:
                self._incumbent.offer_plan(run.routes)
            self._annealer.load(from_plan(compiled, run.start))
            self._incumbent.offer(self._annealer.best())
            if self._incumbent.schedule is None and compiled.may_all_stay_put:
                self._incumbent.offer_plan(())  # The user's constraints may allow nothing else that is known yet.
        if self._has_thread:
            self._threads = [self._pool.submit(self._search_alone)]
            # The tree and the annealing have a core each. Others solve parts, as many as stay out of each other's way.
            by_size, by_memory = (
                len(compiled.prize) / LOCAL.orders_per_worker,
                compiled.memory_bytes / LOCAL.bytes_per_worker,
            )
            workers = int(min(run.threads - 2, by_size, by_memory - 1)) if self._solve_part else 0
            self._threads += [self._pool.submit(self._solve_parts_alone, 2 + each) for each in range(workers)]

    def mend(self, sketch: Schedule, iterations: int) -> Schedule | None:
        """Make a plan of a schedule whose parts may clash, and polish it. None unless it beats the best."""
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
        if self._threads and self._threads[0].done():
            self._threads[0].result()
        return LOCAL.shortest_turn * self._iteration_work if self._improves and not self._threads else None

    def take_turn(self, most_work: float) -> float:
        """Return the work that it took."""
        began = self._all_work
        while not self._run.stop_requested:
            iterations = int(min(most_work - (self._all_work - began), LOCAL.longest_turn) / self._iteration_work)
            if iterations < LOCAL.shortest_turn:
                break
            if self._parts and self._are_parts_due():
                self._pay_for_parts(self._solve_one_part)
            else:
                self._anneal(iterations)
        return self._all_work - began

    def solve_parts(self, work: float) -> None:
        """In this thread, beside any others."""
        while work > 0 and self._improves and self._parts and not self._run.stop_requested:
            work -= self._solve_one_part()

    def finish(self) -> None:
        """Go on alone, since the tree search cannot: until the time limit, or else for a while."""
        most, orders = LOCAL.finishing
        seconds = most * min(1.0, len(self._compiled.prize) / orders) if self._run.time_limit is None else None
        if self._threads:
            wait(self._threads[:1], seconds)
        elif self._improves:
            self.take_turn(math.inf if seconds is None else seconds)

    def close(self) -> None:
        self._closing.set()
        self._pool.shutdown()
        for thread in self._threads:
            thread.result()

    @property
    def _all_work(self) -> float:
        return self._meter.work + self._parts_account.spent

    def _is_over(self) -> bool:
        return self._closing.is_set() or self._run.stop_requested

    def _are_parts_due(self) -> bool:
        """They come between two coolings: while they have credit, or if there is no time for another."""
        if not self._coolings.is_between or self._incumbent.schedule is None:
            return False
        last = self._last_cooling.work
        is_late = self._has_thread and last > LOCAL.longest_turn and last > self._run.seconds_left
        return is_late or self._parts_account.credit > 0

    def _anneal(self, iterations: int) -> int:
        """Return how many iterations were done."""
        run, before, began = self._run, self._incumbent.cost, self._run.seconds
        with run.phase("local_search"):
            done = self._coolings.advance(iterations)
        work = run.seconds - began if self._has_thread else done * self._iteration_work
        self._meter.work += work
        gain = before - self._incumbent.cost if before < math.inf else 0.0
        self._cooling = Yield(self._cooling.gain + gain, self._cooling.work + work)
        if self._coolings.is_between:
            self._last_cooling, self._cooling = self._cooling, Yield()
        return done

    def _pay_for_parts(self, solve: Callable[[], float]) -> None:
        """A gain saves the work that the last cooling would have taken for as much. `solve` returns its own work."""

        def turn() -> float:
            last, before = self._last_cooling, self._incumbent.cost
            self._meter.work += solve()
            return last.work * (before - self._incumbent.cost) / (last.gain + LOCAL.least_gain * abs(before) or 1.0)

        self._parts_account.pay_for(turn)

    def _solve_one_part(self) -> float:
        assert self._parts is not None
        with self._run.phase("parts"):
            change, work = self._parts.try_one(self._incumbent.schedule)
            if change is not None:
                self._incumbent.offer_change(*change)
        return work

    def _search_alone(self) -> None:
        run, coolings = self._run, self._coolings
        few_orders, delay = LOCAL.small
        least, of_time_gone, of_time_left, most = LOCAL.call_seconds
        iterations, growth, most_iterations = LOCAL.call_iterations
        self._closing.wait(delay if len(self._compiled.prize) < few_orders else 0.0)
        with closing(Worker(run, self._incumbent, self._solve_part, 1)) as worker:
            while not self._is_over():
                # Long calls, since each return waits for the GIL; but better plans should be heard of soon.
                seconds = min(most, least + min(of_time_gone * run.seconds, of_time_left * run.seconds_left))
                if not worker.has_failed and self._are_parts_due():
                    self._pay_for_parts(functools.partial(worker.improve, seconds, self._is_over))
                    continue
                length, began = coolings.length, run.seconds
                done = self._anneal(iterations)
                iterations = (
                    int(min(growth * iterations, seconds * done / (run.seconds - began + 1e-6), most_iterations)) + 1
                )
                if not coolings.has_plan:
                    self._closing.wait(_POLLING_SECONDS)
                elif coolings.is_between and run.time_limit is not None:
                    left = LOCAL.safe_share * (run.seconds_left - max(0.0, self._parts_account.credit))
                    coolings.fit_into(length * left / (self._last_cooling.work + 1e-6))

    def _solve_parts_alone(self, seed: int) -> None:
        with closing(Worker(self._run, self._incumbent, self._solve_part, seed)) as worker:
            while not (worker.has_failed or self._is_over()):
                if self._run.seconds > LOCAL.workers_wait and self._incumbent.schedule is not None:
                    worker.improve(LOCAL.workers_wait, self._is_over)
                else:
                    self._closing.wait(_POLLING_SECONDS)
