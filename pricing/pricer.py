"""Pricing as Python sees it: threads, workspaces that grow, and the answers."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pricing.arrays import NEVER, NONE, Bools, Floats, Floats2, Ints, ints
from pricing.graphs import Domain, Graphs
from pricing.labeling import OUT_OF_ROOM, STOPPED, Findings
from pricing.labels import bytes_per_label, empty_labels
from pricing.neighbourhoods import MOST_NEIGHBOURS
from pricing.routes import NO_ROUTES, Routes, concatenate
from pricing.stage import Question, empty_stage
from pricing.sweep import Effort, Values, Workspace, choose_routes, sweep

MOST_WANTED = 128
_FIRST_CAPACITY = 1 << 12
_LOOSE_PASSES = 6
_LABELS_FOR_FIXING = 200_000
_LABELS_WORTH_THREADS = 20_000


class Stopped(Exception):
    """The stop flag was raised. Nothing that was under way has a result."""


class Depth(NamedTuple):
    """How heavy graphs are searched. Only the default is exact."""

    loose: bool = False
    arcs_per_node: int = NEVER


EXACT = Depth()


class Priced(NamedTuple):
    routes: Routes
    use: Floats  # By route: how many resources take it on their best paths.
    onward: Floats2  # By graph and yard: a lower bound on the cost from there on, if `exact`.
    exact: bool


class Pricer:
    """Raises MemoryError where labels would outgrow `memory_bytes`."""

    def __init__(
        self, graphs: Graphs, heavy: Bools, *, two_way: bool, threads: int, memory_bytes: float, stop_flag: Ints
    ) -> None:
        self._graphs = graphs
        self.heavy = heavy
        self._two_way = two_way
        self._threads = max(1, min(threads, len(graphs.capacity)))
        self._memory_bytes = memory_bytes
        self._stop_flag = stop_flag
        self._turn = np.full(len(heavy), 0.5)
        self._nodes = int(np.diff(graphs.first_node).max(initial=0))
        self._arcs = int(np.diff(graphs.first_arc[graphs.first_node]).max(initial=0))
        self._needs = (_FIRST_CAPACITY + self._nodes, 0, 0, 0)
        self._spaces: list[Workspace] = []
        self._pool: ThreadPoolExecutor | None = None
        self._used = np.zeros(len(graphs.tail), dtype=np.bool_)
        self._earliest = np.zeros(len(graphs.order), dtype=np.int64)
        self._group_labels = np.zeros(len(graphs.capacity), dtype=np.int64)
        self.last_labels = 0
        self.labels = 0
        """Labels made so far: a measure of work that does not depend on the clock."""

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown()
        self._pool, self._spaces = None, []

    def price(self, question: Question, cap: Floats2, depth: Depth = EXACT, wanted: int = 1) -> Priced:
        """The best paths from each yard, with up to `wanted` routes for each yard whose finite `cap` they beat."""
        graphs = self._graphs
        passes = _LOOSE_PASSES if depth.loose else 1
        wanted = -(-wanted // passes) if self.heavy.any() else wanted
        two_way = self._two_way and not depth.loose
        effort = Effort(
            self.heavy, depth.loose, depth.arcs_per_node, two_way, min(wanted, MOST_WANTED), passes, self._turn, -1.0
        )
        values = Values(cap, np.empty_like(cap), cap)
        batches = self._sweep(question, effort, values)
        routes = concatenate([routes for routes, _ in batches] or [NO_ROUTES])
        value = np.concatenate([np.zeros(0), *(value for _, value in batches)])
        needed, use = np.where(cap < math.inf, 0.0, -1.0), np.full(len(value), -1.0)
        needed[:: graphs.shifts] = np.where(graphs.supply > 0, graphs.supply, -1.0)
        choose_routes(question, values, routes, value, needed, use)
        chosen = np.flatnonzero(use >= 0)
        return Priced(routes.take(chosen), use[chosen], values.onward, depth == EXACT or not self.heavy.any())

    def fix(self, question: Question, onward: Floats2, allowance: float) -> Domain | None:
        """The domain without what no path can use at less than `allowance` above the exact `onward` values.

        None if finding out would take far more labels than pricing does.
        """
        graphs, domain = self._graphs, question.domain
        so_far = np.full_like(onward, math.inf)
        so_far[:: graphs.shifts] = np.where(graphs.supply > 0, -onward[:: graphs.shifts], math.inf)
        self._used[:] = False
        self._earliest[:] = np.where(graphs.order == NONE, -NEVER, NEVER)
        effort = Effort(self.heavy, False, NEVER, True, 0, 1, self._turn, allowance)
        last_labels = self.last_labels
        try:
            self._sweep(question, effort, Values(onward, onward, so_far), max(_LABELS_FOR_FIXING, 4 * last_labels))
        except MemoryError:
            return None
        self.last_labels = last_labels
        return Domain(np.maximum(domain.earliest, self._earliest), domain.latest.copy(), self._used.copy())

    def _sweep(
        self, question: Question, effort: Effort, values: Values, most_labels: float = math.inf
    ) -> list[tuple[Routes, Floats]]:
        slots = self._nodes + 2 * len(question.terms.visits.row) + len(question.orders.block_from) + 1
        words = (np.count_nonzero(question.prices[question.terms.halved]) + 63) // 64
        self._provide(self._needs[0], slots, len(question.prices), int(words))
        shares = self._shares()
        while True:
            outcomes = self._run_shares(question, effort, values, shares)
            if STOPPED in outcomes:
                raise Stopped
            if OUT_OF_ROOM not in outcomes:
                break
            if self._needs[0] >= most_labels:
                raise MemoryError
            self._provide(4 * self._needs[0], *self._needs[1:])
        batches = []
        self.last_labels = 0
        for space in self._spaces[: len(shares)]:
            count, routes = space.tally[0], space.routes
            end = routes.first[count]
            found = Routes(routes.graph[:count], routes.first[: count + 1], routes.arc[:end], routes.time[:end])
            batches.append((found, space.route_value[:count]))
            self.last_labels += int(space.tally[1])
        self.labels += self.last_labels
        return batches

    def _shares(self) -> list[Ints]:
        """The classes for each thread, balanced by the labels that they took last time."""
        if self._threads == 1 or self.last_labels < _LABELS_WORTH_THREADS:
            return [np.arange(len(self._group_labels), dtype=np.int64)]
        shares: list[list[int]] = [[] for _ in range(self._threads)]
        loads = np.zeros(self._threads)
        for group in np.argsort(-self._group_labels, kind="stable").tolist():
            lightest = int(loads.argmin())
            shares[lightest].append(group)
            loads[lightest] += self._group_labels[group] + 1
        return [ints(share) for share in shares]

    def _run_shares(self, question: Question, effort: Effort, values: Values, shares: list[Ints]) -> list[int]:
        def run(space: Workspace, share: Ints) -> int:
            space.tally[:] = 0
            return sweep(question, effort, values, space, share, self._group_labels)

        if len(shares) > 1 and self._pool is None:
            self._pool = ThreadPoolExecutor(self._threads - 1, "bnp-pricing")
        others = [self._pool.submit(run, *job) for job in zip(self._spaces[1:], shares[1:], strict=False) if self._pool]
        return [run(self._spaces[0], shares[0]), *(job.result() for job in others)]

    def _provide(self, capacity: int, slots: int, rows: int, words: int) -> None:
        """Make the workspaces large enough, with room to spare."""
        if self._spaces and all(
            need <= have for need, have in zip((capacity, slots, rows, words), self._needs, strict=True)
        ):
            return
        words = max(words, self._needs[3])
        if 2 * self._threads * capacity * bytes_per_label(words) > self._memory_bytes:
            raise MemoryError("the labels of pricing would outgrow the memory limit")
        self._needs = (capacity, max(2 * slots, self._needs[1]), max(2 * rows, self._needs[2]), words)
        self._spaces.clear()
        self._spaces += [self._workspace(*self._needs) for _ in range(self._threads)]

    def _workspace(self, capacity: int, slots: int, rows: int, words: int) -> Workspace:
        def whole(size: int) -> Ints:
            return np.zeros(size, dtype=np.int64)

        nodes, yards = self._nodes, self._graphs.yards
        best = (np.empty(MOST_WANTED), whole(MOST_WANTED), whole(MOST_WANTED))
        marks = (self._used, self._earliest, np.empty(yards))
        return Workspace(
            empty_stage(nodes, self._arcs, slots, rows, words),
            empty_labels(capacity, nodes, words),
            empty_labels(capacity, nodes, words),
            Findings(*best, *marks, whole(MOST_NEIGHBOURS), whole(nodes), self._stop_flag),
            Routes(whole(capacity), whole(capacity + 1), whole(capacity), whole(capacity)),
            np.empty(capacity),
            whole(2),
            whole(yards),
            whole(2 * yards),
            np.empty(yards),
        )
