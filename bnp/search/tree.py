"""The search tree. Each thread that explores it has a master of its own, and they share the open nodes and the plan."""

import itertools
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from typing import NamedTuple

from bnp.search.bounding import Bounder
from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.open_nodes import OpenNode, OpenNodes
from bnp.search.parameters import is_on
from bnp.search.protocols import Plugins
from bnp.search.relaxation import Relaxation
from bnp.search.rulebook import Rulebook
from bnp.search.splits import Split, branch
from bnp.search.strong_branching import StrongBranching
from bnp.search.validation import cutting_splits
from master.scip import LpFailure
from pricing.pricer import Stopped


class TreeParameters(NamedTuple):
    splits_per_rule: int = 60  # The most that are considered.
    helpers_after: float = 0.3  # Work. Further threads would only slow a shorter search.
    most_helpers: int = 3  # Threads take turns in Python, and run side by side only in the LP and in kernels.


TREE = TreeParameters()


def search_tree(context: Context, plugins: Plugins) -> None:
    """Until the proof is complete or the run is stopped. Plug-ins are only ever called on this thread."""
    nodes, helpers = OpenNodes(context), list[Future[None]]()
    wanted = is_on(context.settings.parallel_tree) and plugins == Plugins()
    count = min(context.run.threads - 1, TREE.most_helpers) if wanted else 0

    def help_with(twin: Context) -> None:
        with closing(twin):
            Explorer(twin, plugins, nodes).explore()

    def call_helpers() -> None:
        pays = context.meter.work > TREE.helpers_after
        if count and not helpers and (pays or context.settings.parallel_tree):
            if count == context.run.threads - 1:
                context.local_search.leave_thread()
            helpers.extend(threads.submit(help_with, context.twin(count)) for _ in range(count))

    with ThreadPoolExecutor(max(1, count), "bnp-tree") as threads:
        Explorer(context, plugins, nodes).explore(call_helpers)
    for helper in helpers:
        helper.result()


class Explorer:
    def __init__(self, context: Context, plugins: Plugins, nodes: OpenNodes) -> None:
        self._context, self._nodes, self._rules = context, nodes, Rulebook(context, plugins)
        self._bounder, self._strong_branching = Bounder(context, self._rules), StrongBranching(context)

    def explore(self, after_split: Callable[[], None] = lambda: None) -> None:
        context, nodes, plunge = self._context, self._nodes, None
        try:
            with suppress(Stopped):
                while not context.run.stop_requested and (taken := plunge or nodes.take(context.meter.work)):
                    (node, chosen), plunge = taken, None
                    if children := None if node.is_pruned else self._process(node, chosen):
                        plunge = nodes.split(node, *children, context.meter.work)
                        after_split()
                    else:
                        nodes.close(node)
        finally:
            nodes.abandon()

    def _process(self, node: Node, chosen: OpenNode) -> tuple[OpenNode, OpenNode] | None:
        """The children, of which the first is the more promising; or None if the node is closed."""
        context, master = self._context, self._context.master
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
                choice = None if relaxation is None else self._choose(relaxation, node.gap)
        except LpFailure:
            choice = None
        if choice is None:
            context.log(node, f"node closed at depth {node.depth}, {len(self._nodes)} open")
            return None
        split, holds = choice
        context.log(node, f"node split at depth {node.depth} by {type(split).__name__}, {len(self._nodes) + 2} open")
        first = OpenNode(node.depth + 1, master.restrictions, master.save_basis(), choice)
        return first, first._replace(choice=(split, not holds))

    def _choose(self, relaxation: Relaxation, gap: float) -> tuple[Split, bool] | None:
        context = self._context
        for tier in self._rules.branching:
            proposals = [
                cutting_splits(context, relaxation._support, rule(relaxation))
                if rule.is_plugged_in
                else list(itertools.islice(rule(relaxation), TREE.splits_per_rule))
                for rule in tier
            ]
            choice = self._strong_branching.choose(proposals, gap)
            if choice is not None:
                next(rule for rule, splits in zip(tier, proposals, strict=True) if choice[0] in splits).credit()
                return choice
        return None
