"""Pricing as Python sees it: threads, workspaces that grow, and the answers."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pricing.arrays import NEVER, NONE, Floats, Floats2, Ints, empty_ints, ints, take_ragged, zero_ints
from pricing.bidirectional import price_graphs
from pricing.enumeration import Enumerator, Listing
from pricing.fixing import mark_graphs
from pricing.graphs import Domain, Graphs
from pricing.labeling import DONE, MOST_WANTED, POOL_FULL, STOPPED, TOO_LONG, Course, empty_findings
from pricing.labels import bytes_per_label, empty_labels
from pricing.paths import Effort, Potentials, Query, choose_routes
from pricing.routes import NO_ROUTES, Routes, concatenate
from pricing.subproblem import PricingInput, empty_subproblem
from pricing.tuning import TUNING
from pricing.workspace import History, Workspace
from pricing.yards import empty_families

SECONDS_PER_STEP, EASY_STEPS = TUNING.seconds_per_step, TUNING.easy_steps


class Stopped(Exception):
    """The stop flag was raised. Nothing that was under way has a result."""


class TooLong(Exception):
    """A pass took more steps than it was given."""


class Depth(NamedTuple):
    """How hard graphs are searched. Only the default is exact."""

    width: int = NEVER
    arcs_per_stop: int = NEVER


EXACT = Depth()


class Priced(NamedTuple):
    routes: Routes
    potentials: Potentials  # Lower bounds, if `exact`.
    exact: bool


class Sizes(NamedTuple):
    labels: int
    slots: int
    rows: int
    words: int


class Pricer:
    """Raises MemoryError where labels would outgrow `memory_bytes`."""

    def __init__(
        self,
        graphs: Graphs,
        stop_flag: Ints,
        *,
        memory_bytes: float,
        threads: int = 1,
        bidirectional: bool = True,
        easy_steps: int = EASY_STEPS,
    ) -> None:
        duties = graphs.duties
        self._graphs = graphs
        self._stop_flag = stop_flag
        self._memory_bytes = memory_bytes
        self._threads = max(1, min(threads, len(duties.supply)))
        self._pool = ThreadPoolExecutor(threads - 1, "bnp-pricing") if threads > 1 else None
        self._bidirectional = bidirectional
        self._easy_steps = easy_steps
        count = len(duties.shift)
        is_hard, load_binds = np.zeros((2, count), dtype=np.bool_)
        self._history = History(is_hard, load_binds, np.full(count, 0.5), zero_ints(count), zero_ints(count))
        self._nodes = int(np.diff(duties.first_node).max(initial=0))
        spans = np.bincount(graphs.nodes.graph, graphs.nodes.end_span - graphs.nodes.first_span)
        self._spans = int(spans.max(initial=0))
        stops = (graphs.nodes.graph * graphs.nodes.orders + graphs.nodes.order)[graphs.nodes.order != NONE]
        self._most_modes = int(np.diff(np.flatnonzero(np.diff(stops, prepend=-1, append=-1))).max(initial=1))
        self._sizes = Sizes(TUNING.first_labels + 2 * self._nodes, 0, 0, 0)
        self._all_classes, self._all_graphs = ints(range(len(duties.supply))), ints(range(count))
        self._spaces: list[Workspace] = []
        self._used = np.zeros(len(graphs.arcs.tail), dtype=np.bool_)
        self._earliest = zero_ints(len(graphs.nodes.order))
        self.last_steps = 0
        self.steps = 0
        """Of labeling, since the caller last set this to 0."""

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown()
        self._pool, self._spaces = None, []

    @property
    def hard_graphs(self) -> int:
        return int(np.count_nonzero(self._history.is_hard))

    def price(
        self,
        given: PricingInput,
        start: Floats2,
        cap: Floats2,
        depth: Depth = EXACT,
        wanted: int = 1,
        most_steps: int = NEVER,
    ) -> Priced:
        """Up to `wanted` routes to each yard whose finite `cap` they beat, and the best paths that lead up to them.

        `start` and `cap` are those of `Potentials`. Raises TooLong if a pass takes more than `most_steps`.
        """
        passes = TUNING.loose_passes if depth.width == 1 else 1
        wanted = min(MOST_WANTED, max(min(wanted, TUNING.least_wanted), wanted // passes))
        effort = Effort(self._easy_steps, *depth, passes, self._bidirectional, wanted, most_steps)
        potentials = Potentials(np.empty_like(cap), cap, np.empty_like(cap))
        query = Query(given, effort, potentials, self._history)

        def prepare() -> None:
            potentials.start[:] = start

        def driver(space: Workspace, classes: Ints) -> int:
            if classes is self._all_classes:
                return price_graphs(query, space, self._all_graphs, self._pool)
            return price_graphs(query, space, take_ragged(self._graphs.duties.first, classes)[1], None)

        spaces = self._run(given, prepare, driver)
        routes = concatenate([_found_in(space) for space in spaces])
        value = np.concatenate([space.route_value[: space.route_count[0]] for space in spaces])
        needed, chosen = np.zeros(cap.shape, dtype=np.bool_), np.empty(len(value), dtype=np.bool_)
        needed[self._graphs.duties.first[1:] - 1] = True  # A last duty gives its best routes even without a cap.
        choose_routes(self._graphs, potentials, routes, value, needed, chosen)
        return Priced(routes.take(chosen.nonzero()[0]), potentials, depth == EXACT or not self.hard_graphs)

    def fix(
        self, given: PricingInput, start: Floats2, allowance: Floats | float, most_steps: int = NEVER
    ) -> Domain | None:
        """The domain without what no path uses that costs less than its class's `allowance`.

        `start` is that of exact pricing. None if a pass would take more than `most_steps`, or too much memory.
        """
        try:
            self._go_back(given, start, allowance, most_steps, is_marking=True)
        except (MemoryError, TooLong):
            return None
        return Domain(np.maximum(given.domain.earliest, self._earliest), given.domain.latest.copy(), self._used.copy())

    def enumerate(
        self, given: PricingInput, start: Floats2, allowance: Floats | float, listing: Listing, most_steps: int = NEVER
    ) -> Routes | None:
        """The elementary routes of the paths that `fix` would keep. None if they are too many, or take too long."""
        allowed, least, history, batches = np.empty_like(start), np.zeros_like(start), self._history, [NO_ROUTES]

        def prepare() -> None:
            self._allow(allowed, allowance)
            history.steps[:], batches[1:] = 0, []

        def driver(space: Workspace, classes: Ints) -> int:
            enumerator, outcome = (
                Enumerator(given, listing, space, most_steps, self._memory_bytes / self._threads),
                DONE,
            )

            def go_back(graph: int, run: int, steps: int) -> tuple[int, int, int, int]:
                ending = mark_graphs(given, start, allowed, least, False, steps, history, space, ints([graph]), run)
                return *ending, int(history.steps[graph])

            for graph in self._last_to_first(classes).tolist():
                before = enumerator.steps
                outcome = enumerator.list_graph(graph, go_back)
                history.steps[graph] = enumerator.steps - before
                if outcome != DONE:
                    break
            batches.extend(enumerator.batches)
            return outcome

        try:
            self._run(given, prepare, driver)
        except (MemoryError, TooLong):
            return None
        return concatenate(batches)

    def least_through(self, given: PricingInput, start: Floats2, most_steps: int = NEVER) -> Floats2:
        """By graph and yard: a bound, at most 0, on the cost of the paths through there. `start` is as for `fix`."""
        return self._go_back(given, start, 0.0, most_steps, is_marking=False)

    def _go_back(
        self, given: PricingInput, start: Floats2, allowance: Floats | float, most_steps: int, *, is_marking: bool
    ) -> Floats2:
        graphs, allowed, least = self._graphs, np.empty_like(start), np.empty_like(start)

        def prepare() -> None:
            self._allow(allowed, allowance)
            least[:], self._used[:] = 0.0, False
            self._earliest[:] = np.where(graphs.nodes.order == NONE, -NEVER, NEVER)

        def driver(space: Workspace, classes: Ints) -> int:
            arguments = given, start, allowed, least, is_marking, most_steps, self._history
            return mark_graphs(*arguments, space, self._last_to_first(classes), NONE)[0]

        self._run(given, prepare, driver)
        return least

    def _allow(self, allowed: Floats2, allowance: Floats | float) -> None:
        allowed[:] = -math.inf
        allowed[self._graphs.duties.first[1:] - 1] = np.reshape(allowance, (-1, 1))

    def _last_to_first(self, classes: Ints) -> Ints:
        return take_ragged(self._graphs.duties.first, classes)[1][::-1].copy()

    def _run(
        self, given: PricingInput, prepare: Callable[[], None], driver: Callable[[Workspace, Ints], int]
    ) -> list[Workspace]:
        """Run a driver over all classes, and return the workspaces that it used."""
        # Each term can cut the window of each of its order's nodes twice.
        slots = 2 * self._most_modes * len(given.terms.visits.row) + 2 * self._nodes + self._spans
        words = (int(np.count_nonzero(given.duals[given.terms.is_rank1])) + 63) // 64
        self._provide(Sizes(self._sizes.labels, slots, len(given.duals), words))
        shares = self._shares()
        while True:
            prepare()
            for space in self._spaces:
                space.route_count[0] = 0
            calls = list(zip(self._spaces, shares, strict=False))
            others = [self._pool.submit(driver, *call) for call in calls[1:] if self._pool]
            outcomes = [driver(*calls[0]), *(other.result() for other in others)]
            self.last_steps = int(self._history.steps.sum())
            self.steps += self.last_steps
            if STOPPED in outcomes:
                raise Stopped
            if TOO_LONG in outcomes:
                raise TooLong
            if POOL_FULL not in outcomes:
                return self._spaces[: len(shares)]
            del calls, space
            most = int(self._memory_bytes / (2 * self._threads * bytes_per_label(self._sizes.words + 1)))
            labels = self._sizes.labels
            self._provide(self._sizes._replace(labels=max(2 * labels, min(TUNING.pool_growth * labels, most))))

    def _shares(self) -> list[Ints]:
        """The classes for each thread, balanced by the steps that they took last time."""
        duties = self._graphs.duties
        if self._threads == 1 or self.last_steps < TUNING.steps_to_share_classes:
            return [self._all_classes]
        steps = np.bincount(duties.resource_class, self._history.steps)
        shares: list[list[int]] = [[] for _ in range(self._threads)]
        loads = np.zeros(self._threads)
        for resource_class in np.argsort(-steps, kind="stable").tolist():
            lightest = int(loads.argmin())
            shares[lightest].append(resource_class)
            loads[lightest] += steps[resource_class] + 1
        return [ints(share) for share in shares]

    def _provide(self, need: Sizes) -> None:
        """Make the workspaces large enough, and some more."""
        have = self._sizes
        if self._spaces and all(needed <= there for needed, there in zip(need, have, strict=True)):
            return
        words = max(need.words, have.words)
        if 2 * self._threads * need.labels * bytes_per_label(words) > self._memory_bytes:
            raise MemoryError("the labels of pricing would outgrow the memory limit")
        slots, rows = (
            there if needed <= there else 2 * needed for needed, there in zip(need[1:3], have[1:3], strict=True)
        )
        self._sizes = Sizes(need.labels, slots, rows, words)
        self._spaces.clear()
        self._spaces += [self._workspace(*self._sizes) for _ in range(self._threads)]

    def _workspace(self, labels: int, slots: int, rows: int, words: int) -> Workspace:
        graphs, nodes = self._graphs, self._nodes
        arcs = int(np.diff(graphs.arcs.first[graphs.duties.first_node]).max(initial=0))
        orders = graphs.nodes.orders
        sub = empty_subproblem(orders, nodes, arcs, slots, rows, words)
        ahead, behind = (empty_labels(labels, nodes, arcs, slots, words) for _ in range(2))
        return Workspace(
            sub,
            empty_families(graphs.duties.yards, nodes),
            Course(sub.forward, sub.backward, ahead, behind),
            Course(sub.backward, sub.forward, behind, ahead),
            empty_findings(nodes, graphs.duties.yards, self._used, self._earliest, self._stop_flag),
            Routes(empty_ints(labels), zero_ints(labels + 1), empty_ints(labels), empty_ints(labels)),
            np.empty(labels),
            zero_ints(1),
        )


def _found_in(space: Workspace) -> Routes:
    count, routes = space.route_count[0], space.routes
    end = routes.first[count]
    return Routes(routes.graph[:count], routes.first[: count + 1], routes.arc[:end], routes.time[:end])
