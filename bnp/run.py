"""The record of one solve, which a method writes and the caller's thread reads."""

import contextlib
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from attrs import astuple, define

from bnp.checker import check
from bnp.clock import now
from bnp.model.instance import Instance
from bnp.model.plan import PROOF_TOLERANCE, Plan, Route, Status
from bnp.model.result import Milestone, Result, RuleCount, Statistics, StopReason
from bnp.model.score import score
from bnp.solver_log import SolverLog
from bnp.stopwatch import Stopwatch

_HISTORY_STEP = 0.01  # A bound alone is recorded again once the run is this fraction older.


@define
class Tally:
    """A `RuleCount` that is still being counted."""

    kind: str
    name: str
    calls: int = 0
    yielded: int = 0


class Run:
    """A method reports plans and proofs here, and returns soon after `stop_requested` turns true."""

    def __init__(
        self,
        instance: Instance,
        *,
        method: str = "bnp",
        engine: str = "scip",
        time_limit: float | None = None,
        gap: float = 0.0,
        threads: int = 1,
        start: tuple[Route, ...] = (),
        settled: float = 0.0,
        constraints: Sequence[tuple[str, Callable[[Instance, Plan], bool]]] = (),
        log: SolverLog | None = None,
    ) -> None:
        self.instance = instance
        self.method = method
        self.engine = engine
        self.time_limit = time_limit
        self.gap = gap
        self.threads = threads
        self.start = start
        """Routes to begin from. They obey every rule, but may leave required orders out."""
        self.settled = settled
        """The value of work outside this instance, which counts when the gap is taken as a fraction."""
        self.constraints = constraints
        """The user's own, each with its name and the test that a plan must pass."""
        self.constraint_cost: Callable[[Instance, Plan], float] = lambda instance, plan: 0.0
        """What the variables of those constraints cost in a plan."""
        self._cost_of_best = 0.0
        self.routes: tuple[Route, ...] = ()
        self.objective: float | None = None
        self.bound = instance.weights.priority * math.fsum(order.priority for order in instance.orders)
        self.infeasible = False
        self.nodes = 0
        self.columns = 0
        self.lp_bound: float | None = None
        self.root_bound: float | None = None
        self.stopped: StopReason | None = None
        self.stop_flag = np.zeros(1, dtype=np.int64)
        """`stop_requested` for compiled code, which cannot see Python objects."""
        self.work, self.most_work = 0.0, math.inf
        """The counted work of branch-and-price, which stops at that limit as at a time limit."""
        self.has_lent_a_core = False
        """Another process works for this run, so the local search should rest."""
        self._parts: list[Run] = []
        self.log = log or SolverLog()
        self._stopwatch = Stopwatch(now)
        self.phase = self._stopwatch.phase
        """Times what is done inside it, under a name."""
        self._tallies: dict[tuple[str, str, int], Tally] = {}
        self._history: list[Milestone] = []
        self._lock = threading.RLock()
        self._began = now()

    @property
    def seconds(self) -> float:
        return now() - self._began

    @property
    def seconds_left(self) -> float:
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.seconds)

    @property
    def stop_requested(self) -> bool:
        return self.stopped is not None

    @contextlib.contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Time spent inside does not count, as that of loading the method must not."""
        paused = now()
        try:
            yield
        finally:
            self._began += now() - paused

    def stop(self, reason: StopReason) -> None:
        with self._lock:
            self.stopped = self.stopped or reason
            self.stop_flag[0] = 1
            for part in self._parts:
                part.stop(reason)

    @contextlib.contextmanager
    def part(self, instance: Instance, most_work: float) -> Iterator["Run"]:
        """A run of another instance, which stops when this one does."""
        part = Run(instance)
        part.most_work, part.log.is_on = most_work, False
        with self._lock:
            self._parts.append(part)
            if self.stopped is not None:
                part.stop(self.stopped)
        try:
            yield part
        finally:
            self._parts.remove(part)

    @contextlib.contextmanager
    def lending_a_core(self, does: bool) -> Iterator[None]:
        self.has_lent_a_core = does
        try:
            yield
        finally:
            self.has_lent_a_core = False

    def tally(self, kind: str, name: str, owner: object = None) -> Tally:
        """The threads of a search share one, if it has no `owner`."""
        return self._tallies.setdefault((kind, name, id(owner)), Tally(kind, name))

    def offer(self, routes: Iterable[Route]) -> bool:
        """Check a plan, and keep it if it is allowed and the best so far. An invalid plan is a fault of its maker."""
        plan = Plan(tuple(sorted(routes, key=lambda route: (route.resource, route.shift))))
        broken = check(self.instance, plan)
        if broken:
            raise RuntimeError(f"the method {self.method} made an invalid plan: {'; '.join(map(str, broken[:5]))}")
        objective = score(self.instance, plan.routes).objective
        with self._lock:
            if self.objective is not None and objective <= self.objective:
                return False
            if not all(allows(self.instance, plan) for _, allows in self.constraints):
                return False
            objective -= (cost := self.constraint_cost(self.instance, plan))
            if self.objective is not None and objective <= self.objective:
                return False
            self.routes, self.objective, self._cost_of_best = plan.routes, objective, cost
            self._record()
        return True

    def prove_bound(self, bound: float) -> None:
        """No plan is worth more than `bound`."""
        with self._lock:
            if bound < self.bound:
                self.bound = bound
                self._record()

    def prove_infeasible(self) -> None:
        with self._lock:
            self.infeasible = True
            self.stop("proved")

    def result(self) -> Result:
        """The run as it stands."""
        with self._lock:
            status, bound = self._status(), self._checked_bound()
            seconds = self.seconds
            statistics = Statistics(
                method=self.method,
                engine=self.engine,
                seconds=seconds,
                nodes=self.nodes,
                columns=self.columns,
                lp_bound=self.lp_bound,
                root_bound=self.root_bound,
                history=(*self._history, Milestone(seconds, self.objective, bound)),
                constraints=tuple(name for name, _ in self.constraints),
                rules=tuple(RuleCount(*astuple(tally)) for tally in list(self._tallies.values()) if tally.calls),
                phases=self._stopwatch.phases(seconds),
            )
            return Result(
                instance=self.instance,
                status=status,
                objective=self.objective,
                bound=bound,
                routes=self.routes,
                stopped="proved" if status in ("optimal", "infeasible") else self.stopped or "running",
                statistics=statistics,
                constraint_cost=self._cost_of_best,
            )

    def _status(self) -> Status:
        if self.objective is None:
            return "infeasible" if self.infeasible else "unknown"
        return "optimal" if self.bound - self.objective <= PROOF_TOLERANCE else "feasible"

    def _checked_bound(self) -> float | None:
        if self.objective is None:
            return None if self.infeasible else self.bound
        if self.infeasible or self.bound < self.objective - PROOF_TOLERANCE - 1e-12 * abs(self.objective):
            raise RuntimeError(f"the method {self.method} has a valid plan that contradicts its own proof")
        return max(self.bound, self.objective)

    def _record(self) -> None:
        seconds, last = self.seconds, self._history[-1] if self._history else None
        if last is None or last.objective != self.objective or seconds > last.seconds * (1 + _HISTORY_STEP):
            self._history.append(Milestone(seconds, self.objective, self.bound))
        if self._status() == "optimal":
            self.stop("proved")
        elif self.objective is not None and self.bound - self.objective <= self.gap * abs(
            self.objective + self.settled
        ):
            self.stop("gap")
