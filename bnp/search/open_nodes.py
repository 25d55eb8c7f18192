"""The nodes that wait, and the bound of the whole tree. Any thread may take nodes and give children back."""

import heapq
import itertools
import math
import threading
from typing import NamedTuple

from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.splits import Split
from master.bounds import first_bound
from master.restricted import Restrictions, SavedBasis


class QueueParameters(NamedTuple):
    plunging: float = 0.3  # A child within this share of the gap goes next. More finds plans sooner, and bounds later.
    bytes_per_node: int = 1000  # Beside its arrays.


QUEUE = QueueParameters()


class OpenNode(NamedTuple):
    depth: int
    parent: Restrictions
    basis: SavedBasis | None = None  # Of its parent, unless the LP still has it.
    choice: tuple[Split, bool] | None = None


class OpenNodes:
    """Best bound first. A node that is closed leaves its proved bound behind, whether pruned, solved or given up."""

    def __init__(self, context: Context) -> None:
        self._run, self._incumbent, self._memory_bytes = context.run, context.incumbent, context.memory_bytes
        self._ages = itertools.count(0, -1)  # Among equal bounds, the newest node goes first.
        self._waiting = [(first_bound(context.problem), next(self._ages), OpenNode(0, context.master.restrictions))]
        self._in_hand: list[Node] = []
        self._closed = math.inf
        self._node_bytes = 0.0  # A running mean.
        self._is_abandoned = False
        self._changed = threading.Condition()

    def __len__(self) -> int:
        return len(self._waiting)

    def take(self, work: float) -> tuple[Node, OpenNode] | None:
        """Wait for a node; None once there can be no more. `work` is the taker's so far."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self._in_hand or self._is_abandoned)
            if self._is_abandoned or not self._waiting:
                return None
            bound, _, chosen = heapq.heappop(self._waiting)
            return self._hand_out(bound, chosen, work)

    def close(self, node: Node) -> None:
        with self._changed:
            self._give_back(node, node.whole_bound)

    def split(self, node: Node, first: OpenNode, second: OpenNode, work: float) -> tuple[Node, OpenNode] | None:
        """Return the first child if it is nearly as good as the best node. Its LP is then warm."""
        with self._changed:
            self._require_memory(second)
            heapq.heappush(self._waiting, (node.bound, next(self._ages), second))
            least, plunge = self._waiting[0][0], None
            if node.bound <= least + QUEUE.plunging * (self._incumbent.cutoff - least) and not self._is_abandoned:
                plunge = self._hand_out(node.bound, first._replace(basis=None), work)
            else:
                heapq.heappush(self._waiting, (node.bound, next(self._ages), first))
            self._give_back(node, node.floor)
            return plunge

    def abandon(self) -> None:
        """Hand out no more. The bounds of unfinished nodes go on counting."""
        with self._changed:
            self._is_abandoned = True
            self._changed.notify_all()

    def report(self) -> None:
        with self._changed:
            waiting = self._waiting[0][0] if self._waiting else math.inf
            bound = min(self._closed, waiting, *(node.whole_bound for node in self._in_hand))
            if self._run.nodes <= 1:
                self._run.root_bound = self._incumbent.objective_bound(bound)
            self._incumbent.prove(bound)

    def _hand_out(self, bound: float, chosen: OpenNode, work: float) -> tuple[Node, OpenNode]:
        self._in_hand.append(node := Node(self._incumbent, chosen.depth, bound, self.report, work))
        self.report()
        return node, chosen

    def _give_back(self, node: Node, bound: float) -> None:
        self._closed = min(self._closed, bound)
        self._in_hand.remove(node)
        self._changed.notify_all()
        self.report()

    def _require_memory(self, child: OpenNode) -> None:
        assert child.basis is not None
        size = sum(part.nbytes for part in (*child.parent.domain, *child.basis.routes, *child.basis.fixed))
        size += 0 if child.parent.listed is None else sum(part.nbytes for part in child.parent.listed.routes)
        self._node_bytes += (size + QUEUE.bytes_per_node - self._node_bytes) / (len(self._waiting) + 1)
        if len(self._waiting) * self._node_bytes > self._memory_bytes / 2:
            raise MemoryError("the tree would outgrow the memory limit")
