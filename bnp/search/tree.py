"""The search tree."""

import heapq
import itertools
import math
import os
import time
from typing import NamedTuple

import numpy as np

from bnp.search.branching import LAST_RULES, MAIN_RULES
from bnp.search.choosing import Chooser
from bnp.search.encoding import Encoding
from bnp.search.incumbent import Incumbent
from bnp.search.planner import Planner
from bnp.search.relaxation import Relaxation
from bnp.search.schedule import RouteFinder, from_support
from bnp.search.splits import Split
from bnp.search.tactics import Tactics
from bnp.solving.run import Run
from master.generation import Generation
from master.link_rows import needs_rows, separate_link_rows
from master.lp import LpFailure
from master.problem import Problem
from master.propagation import propagate
from master.reach_cuts import separate_reach_cuts
from master.restricted import RestrictedMaster, Restrictions
from master.subset_rows import separate_subset_rows
from master.tolerances import PRUNING, ZERO
from master.zero_half import separate_zero_half
from pricing import neighbourhoods
from pricing.pricer import Pricer

V = int(os.environ.get("V", 0))


class Node(NamedTuple):
    bound: float
    number: int
    depth: int
    parent: Restrictions
    split: Split | None
    yes: bool


class Tree:
    def __init__(self, run: Run, encoding: Encoding, problem: Problem, tactics: Tactics, incumbent: Incumbent, planner: Planner, pricer: Pricer) -> None:
        self.run, self.encoding, self.problem, self.tactics = run, encoding, problem, tactics
        self.incumbent, self.planner, self.pricer = incumbent, planner, pricer
        self.master = RestrictedMaster(problem, run.stop_flag)
        self.master.add_cuts(needs_rows(problem.links), permanent=True)
        self.near = neighbourhoods.nearest(problem.graphs, problem.domain, tactics.first_neighbours)
        self.generation = Generation(self.master, pricer, self.near, tactics.strategy, self.pulse)
        self.chooser = Chooser(self.master, tactics.trials)
        self.finder = RouteFinder(problem)
        self.open: list[Node] = []
        self.floor = math.inf
        self.bound = 0.0
        self.numbers = itertools.count()
        self.loaded = None
        self.strict = True

    def pulse(self) -> None:
        self.run.columns = self.generation.columns
        work = self.master.iterations * (2e-5 + 5e-8 * len(self.master.limits)) + 1e-6 * self.pricer.labels
        self.planner.keep_pace(0.4 * work - 0.05)
        if self.incumbent.schedule is not self.loaded:
            self.loaded = self.incumbent.schedule
            self.master.add_routes(self.finder.of_schedule(self.encoding, self.loaded))

    def report(self) -> None:
        self.incumbent.prove(min(self.floor, self.bound, self.open[0].bound if self.open else math.inf))

    def search(self) -> None:
        node = Node(0.0, 0, 0, self.master.restrictions, None, True)
        while not self.run.stop_requested:
            self.bound = node.bound
            children = []
            if node.bound < self.incumbent.cutoff:
                self.run.nodes += 1
                try:
                    children = self.process(node)
                except LpFailure:
                    pass
            if not children:
                self.floor = min(self.floor, self.bound)
            for child in children:
                heapq.heappush(self.open, child)
            if node.depth == 0:
                self.run.root_bound = self.incumbent.objective_bound(self.bound)
            if V and (V > 1 or self.run.nodes % 20 == 1):
                print(f"node {self.run.nodes} d{node.depth} {node.bound:.2f} -> {self.bound:.2f} ub {self.incumbent.cost:.2f} open {len(self.open)} t {time.process_time():.2f}", children and children[0].split)
            self.bound = math.inf
            self.report()
            if not self.open:
                return
            node = heapq.heappop(self.open)

    def is_enough(self, bound: float, value: float) -> bool:
        if bound > self.bound:
            self.bound = bound
            self.report()
        cutoff = self.incumbent.cutoff
        slack = 0 if self.strict else min(0.03 * (cutoff - value), 2e-4 * abs(value))
        return self.bound >= cutoff or (value - bound <= slack and value < cutoff)

    def process(self, node: Node) -> list[Node]:
        master, problem, tactics, incumbent = self.master, self.problem, self.tactics, self.incumbent
        if node.split is not None:
            restrictions = node.split.half(problem, node.parent, node.yes)
            restrictions = restrictions._replace(domain=restrictions.domain.copy())
            propagate(problem, restrictions.domain, restrictions.must_serve)
            master.restrict(restrictions)
        self.strict = node.depth == 0
        history = []
        fixed_at = math.inf
        escalations = 0
        while True:
            converged = self.generation.converge(self.is_enough)
            if self.run.lp_bound is None:
                self.run.lp_bound = self.encoding.total_prize - self.bound
            self.strict = False
            if self.bound >= incumbent.cutoff:
                return []
            if master.pays_penalty:
                escalations += 1
                if escalations > 8:
                    return []
                master.raise_penalty()
                continue
            relaxation = Relaxation(master)
            support = relaxation._support
            master.age_cuts()
            if V > 2 or V and node.depth == 0:
                print(f"  rounds {self.generation.rounds} lp {master.value:.2f} lb {self.bound:.2f} ub {incumbent.cost:.2f} cols {len(master.routes.graph)} cuts {len(master.cuts)} halved {master.terms.halved.sum()} its {master.iterations} labels {self.pricer.labels} arcs {master.restrictions.domain.open.sum()} t {time.process_time():.2f}")
            is_whole = np.abs(support.weight - np.round(support.weight)).max(initial=0) <= ZERO
            cuts = separate_link_rows(problem, support)
            if is_whole and not cuts:
                incumbent.offer(from_support(self.encoding, problem, support), master.value)
                if converged or self.bound >= incumbent.cutoff:
                    return []
                self.strict = True
                continue
            if tactics.reach_cuts:
                cuts += separate_reach_cuts(problem, support)
            history.append(master.value)
            gap = incumbent.cutoff - master.value
            span = 4 if node.depth == 0 else 2
            stalled = len(history) > span and history[-1] - history[-1 - span] < (0.02 if node.depth == 0 else 0.05) * min(gap, 0.02 * abs(master.value)) + PRUNING
            stalled |= len(history) > (60 if node.depth == 0 else 6)
            if stalled and not is_whole:
                cuts = []
            grew = not stalled and neighbourhoods.forbid_cycles(problem.graphs, self.near, support.routes, tactics.most_neighbours)
            if len(cuts) < 10 and not grew:
                self.planner.round(from_support(self.encoding, problem, support), 10 if node.depth else len(problem.prize))
                if self.bound >= incumbent.cutoff:
                    return []
                if not stalled and tactics.subset_row_cuts:
                    cuts += separate_subset_rows(problem, support, 50)
                if not stalled and tactics.zero_half_cuts:
                    cuts += separate_zero_half(master, support, 50)
            certificate = self.generation.certificate
            allowance = incumbent.cutoff - certificate.bound
            if tactics.purging and sum(row.idle >= 5 for row in master.cuts) > 100 + 0.3 * len(master.cuts):
                master.purge(len(master.routes.graph), 3)
            if tactics.fixing and incumbent.schedule is not None and 0 < allowance < 0.7 * fixed_at and (not cuts or tactics.heavy.any()) and not grew:
                fixed_at = allowance
                domain = self.pricer.fix(certificate.question, certificate.onward, allowance)
                self.floor = min(self.floor, certificate.bound + allowance)
                propagate(problem, domain, master.restrictions.must_serve)
                master.restrict(master.restrictions._replace(domain=domain))
                if not problem.fit(support.routes, domain).all() and not cuts:
                    continue
                master.solve()
            if grew:
                master.forbid(~neighbourhoods.allowed(problem.graphs, self.near, master.routes))
            if not master.add_cuts(cuts) and not grew:
                break
        proposals = [found for rule in MAIN_RULES for found in rule(relaxation)] or [found for rule in LAST_RULES for found in rule(relaxation)]
        if not proposals:
            return []
        split, yes = self.chooser.choose(proposals, max(PRUNING, incumbent.cutoff - master.value), node.depth)
        return [Node(self.bound, -next(self.numbers), node.depth + 1, master.restrictions, split, half) for half in (not yes, yes)]
