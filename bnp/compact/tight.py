"""The method `compact`: one arc-flow graph for each class of resources and shift."""

from collections.abc import Sequence

from bnp.compact.flows import add_layers, flow_of, walks_in
from bnp.compact.graphs import arcs_of, reduced_graphs
from bnp.compact.link_rows import add_link_rows
from bnp.compact.load_rows import add_load_rows
from bnp.compact.milp import Milp, total
from bnp.compact.problem import Problem
from bnp.compact.reach_rows import add_reach_rows
from bnp.compact.slots import add_sequence_rows, add_slots
from bnp.compact.timing import Walk


class TightModel:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.milp = milp = Milp(reduced=True)
        graphs, starts = reduced_graphs(problem)
        self._layers = add_layers(milp, problem, graphs, arcs_of(problem, graphs))
        slots = add_slots(milp, problem, self._layers, starts)
        served = []
        for node, order in enumerate(problem.orders):
            prize = problem.instance.weights.priority * order.priority
            served.append(milp.variable(f"serve_{problem.label(node)}", lower=int(order.required), gain=prize))
            milp.equal([(served[node], -1), *total(slot.used for slot in slots[node].values())])
        add_sequence_rows(milp, problem, slots)
        add_link_rows(milp, problem, slots, served)
        add_reach_rows(milp, problem, self._layers)
        add_load_rows(milp, problem, self._layers)

    def walks(self, values: Sequence[float]) -> list[Walk]:
        return walks_in(self.problem, self._layers, values)

    def hint(self, walks: list[Walk]) -> dict[int, int]:
        return flow_of(self._layers, walks)
