"""The search tree, best bound first. It plunges into a child that is nearly as good, whose LP is then warm."""

import heapq
import itertools
import math
from typing import NamedTuple

from bnp.search.bounding import Bounder
from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.relaxation import Relaxation
from bnp.search.rulebook import Rulebook
from bnp.search.splits import Split, branch
from bnp.search.strong_branching import StrongBranching
from bnp.search.validation import cutting_splits
from master.bounds import first_bound
from master.restricted import Restrictions, SavedBasis
from master.scip import LpFailure


class TreeParameters(NamedTuple):
    splits_per_rule: int = 60  # The most that are considered.
    plunging: float = 0.3  # A child within this share of the gap goes next. More finds plans sooner, and bounds later.
    bytes_per_node: int = 1000  # Beside its arrays.


TREE = TreeParameters()


class OpenNode(NamedTuple):
    bound: float
    age: int  # Among equal bounds, the newest node goes first.
    depth: int
    parent: Restrictions
    basis: SavedBasis | None = None  # Of its parent, unless the LP still has it.
    choice: tuple[Split, bool] | None = None


class Tree:
    """A node that is closed leaves its proved bound behind, whether it was pruned, solved or given up."""

    def __init__(self, context: Context, rules: Rulebook) -> None:
        self._context = context
        self._rules = rules
        self._bounder = Bounder(context, rules)
        self._strong_branching = StrongBranching(context)
        self._open = [OpenNode(first_bound(context.problem), 0, 0, context.master.restrictions)]
        self._node = Node(context.incumbent, 0, self._open[0].bound)
        self._closed = math.inf
        self._node_bytes = 0.0  # A running mean.

    def search(self) -> None:
        context, plunge = self._context, None
        while (plunge or self._open) and not context.run.stop_requested:
            chosen, plunge = plunge or heapq.heappop(self._open), None
            self._node = node = Node(context.incumbent, chosen.depth, chosen.bound, self._report, context.meter.work)
            self._report()
            children = None if node.is_pruned else self._process(chosen)
            self._closed = min(self._closed, node.floor, node.bound if children is None else math.inf)
            if children is not None:
                plunge = self._add(*children)
        self._report()

    def _process(self, chosen: OpenNode) -> tuple[OpenNode, OpenNode] | None:
        """The children, of which the first is the more promising; or None if the node is closed."""
        context, master, node = self._context, self._context.master, self._node
        context.run.nodes += 1
        try:
            with context.meter.phase("lp_changes"):
                if chosen.choice is not None:
                    master.enter(branch(context.problem, chosen.parent, *chosen.choice))
                if chosen.basis is not None:
                    master.load_basis(chosen.basis)
                    if context.has_long_routes:
                        master.drop_rank1_cuts(set(chosen.basis.cuts))
            relaxation = self._bounder.solve(node)
            with context.meter.phase("branching"):
                choice = None if relaxation is None else self._choose(relaxation)
        except LpFailure:
            choice = None
        if choice is None:
            context.log(node, f"node closed at depth {node.depth}, {len(self._open)} open")
            return None
        split, holds = choice
        context.log(node, f"node split at depth {node.depth} by {type(split).__name__}, {len(self._open) + 2} open")
        first = OpenNode(node.bound, -2 * context.run.nodes, node.depth + 1, master.restrictions, master.save_basis())
        return first._replace(choice=choice), first._replace(age=first.age + 1, choice=(split, not holds))

    def _add(self, first: OpenNode, second: OpenNode) -> OpenNode | None:
        """Return the first child if it is to go next."""
        context = self._context
        assert second.basis is not None
        size = sum(part.nbytes for part in (*second.parent.domain, *second.basis.routes, *second.basis.fixed))
        size += 0 if second.parent.listed is None else sum(part.nbytes for part in second.parent.listed.routes)
        self._node_bytes += (size + TREE.bytes_per_node - self._node_bytes) / (len(self._open) + 1)
        if len(self._open) * self._node_bytes > context.memory_bytes / 2:
            raise MemoryError("the tree would outgrow the memory limit")
        heapq.heappush(self._open, second)
        least = self._open[0].bound
        if first.bound <= least + TREE.plunging * (context.incumbent.cutoff - least):
            return first._replace(basis=None)
        heapq.heappush(self._open, first)
        return None

    def _choose(self, relaxation: Relaxation) -> tuple[Split, bool] | None:
        context = self._context
        for tier in self._rules.branching:
            proposals = [
                cutting_splits(context, relaxation._support, rule(relaxation))
                if rule.is_plugged_in
                else list(itertools.islice(rule(relaxation), TREE.splits_per_rule))
                for rule in tier
            ]
            choice = self._strong_branching.choose(proposals, self._node.gap)
            if choice is not None:
                next(rule for rule, splits in zip(tier, proposals, strict=True) if choice[0] in splits).credit()
                return choice
        return None

    def _report(self) -> None:
        context, node = self._context, self._node
        bound = min(node.whole_bound, self._closed, self._open[0].bound if self._open else math.inf)
        if context.run.nodes <= 1:
            context.run.root_bound = context.incumbent.objective_bound(bound)
        context.incumbent.prove(bound)
