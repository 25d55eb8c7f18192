"""The parts of one search, which the tree and the relaxations share."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from attrs import evolve

from bnp.compiled.problem import CompiledProblem
from bnp.run import Run
from bnp.search.building import build_problem
from bnp.search.incumbent import Incumbent
from bnp.search.local_search import LocalSearch
from bnp.search.node import Node
from bnp.search.parameters import Parameters, choose_parameters, is_on
from bnp.search.rules import Rule
from bnp.search.scheduling import Scheduler
from bnp.search.settings import Settings
from bnp.search.trade_solver import TradeSolver
from bnp.search.translation import Translator
from master.box import DualBox
from master.clusters import Clusters
from master.cuts import Cut, Variable
from master.link_rows import needs_rows
from master.oracle import Oracle
from master.prices import Prices
from master.problem import Problem
from master.restricted import RestrictedMaster
from master.rows import Kind
from master.work import Meter
from pricing.arrays import Ints
from pricing.neighbourhoods import nearest
from pricing.pricer import Pricer
from pricing.routes import Routes


class Guide(NamedTuple):
    """The routes of the scarcest trade in a plan of its own."""

    routes: Routes
    orders: Ints  # The trade's.


class Context:
    def __init__(
        self,
        run: Run,
        settings: Settings,
        compiled: CompiledProblem,
        incumbent: Incumbent,
        local_search: LocalSearch,
        parameters: Parameters | None = None,
        problem: Problem | None = None,
        variables: tuple[Variable, ...] = (),
    ) -> None:
        """A twin is given the `problem`, and prices on its own thread alone. `variables` are the user's."""
        self.run = run
        self.settings = settings
        self.compiled = compiled
        self.incumbent = incumbent
        self.local_search = local_search
        self.memory_bytes = settings.memory_limit_gb * 1e9
        self.parameters = parameters = parameters or choose_parameters(settings)
        self.meter = Meter(run.phase)
        self.scheduler = Scheduler(self.meter)
        self.is_twin = problem is not None
        self.problem = problem = problem or build_problem(compiled, local_search.links, variables)
        incumbent.learn(problem)
        self.clusters = Clusters(problem)
        self.translator = Translator(compiled, problem)
        size = np.clip(len(problem.prize) // parameters.orders_per_neighbour, *parameters.first_neighbours)
        neighbourhoods = nearest(problem.graphs, problem.domain, int(size))
        self.master = RestrictedMaster(problem, neighbourhoods, self.meter, run.stop_flag)
        self.master.add_cuts(needs_rows(problem.links), Kind.PERMANENT)
        self.box = DualBox(self.master)
        self.pricer = Pricer(
            problem.graphs,
            run.stop_flag,
            memory_bytes=self.memory_bytes / 2,
            threads=1 if self.is_twin else run.threads,
            bidirectional=is_on(settings.two_way_labeling),
            easy_steps=parameters.easy_steps,
        )
        self.oracle = Oracle(self.master, self.pricer)
        self.constraints: list[Rule[Iterable[Cut]]] = []
        self.trade_solver: TradeSolver | None = None
        self.has_long_routes = False
        """Pricing has found some graph hard."""
        self.has_been_rough = False
        self.rough_prices: tuple[Prices, float] | None = None
        """The best that the rough root found; and its `floor`, since they speak only of what fixing had left."""
        self.guide: Guide | None = None
        self.pauses_until = 0.0
        """After a retreat: the work before which nothing is added that slows pricing."""
        self.dives_until = math.inf
        """The work at which the heuristic that is under way must end."""

    def twin(self, count: int) -> "Context":
        """For one of `count` further threads. It starts with this master's cuts and routes."""
        settings = self.settings.without("sequencing", "leg_bound", "trades", "first_order", "dual_box")
        settings = evolve(settings, memory_limit_gb=max(1e-3, settings.memory_limit_gb / 2 / count))
        twin = Context(
            self.run, settings, self.compiled, self.incumbent, self.local_search, self.parameters, self.problem
        )
        twin.has_long_routes, twin.has_been_rough = self.has_long_routes, self.has_been_rough
        twin.oracle.leg_certificate = self.oracle.leg_certificate
        twin.master.neighbourhoods = self.master.neighbourhoods
        twin.master.set_penalty(self.master.penalty)
        for kind in (Kind.PERMANENT, Kind.REMOVABLE):
            twin.master.add_cuts((row.cut for row in self.master.rows.cuts if row.kind is kind), kind)
        twin.master.add_routes(self.master.routes)
        return twin

    def close(self) -> None:
        """Free what is large now, since the search's parts refer to each other and would outlive it."""
        self.run.work += self.meter.work
        self.pricer.close()
        self.master.close()

    @property
    def better_guide(self) -> Routes | None:
        """The guide's routes, if they serve more of its trade than the best plan does."""
        if self.guide is None:
            return None
        (routes, orders), best = self.guide, self.incumbent.schedule
        served = self.problem.arc_ends[1][routes.arc], () if best is None else self.compiled.modes.order[best.mode]
        own, so_far = (self.problem.prize[orders[np.isin(orders, each)]].sum() for each in served)
        return routes if own > so_far else None

    @property
    def purges(self) -> bool:
        return is_on(self.settings.purging)

    @property
    def most_routes(self) -> float:
        """The LP is purged when it has gained so many."""
        fixed, per_row = self.parameters.most_routes
        return fixed + per_row * self.master.rows.first_cut

    def log(self, node: Node, event: str) -> None:
        run, prize = self.run, self.compiled.total_prize
        if run.log.is_on:
            values = prize - self.master.value, prize - node.whole_bound, run.objective
            run.log.step(run.seconds, run.nodes, values, event)
