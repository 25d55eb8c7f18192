"""The arc variables of the tight model: how each class of resources flows through its shifts."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence

from bnp.compact.graphs import Arc, Graph
from bnp.compact.milp import Milp, total
from bnp.compact.problem import Problem
from bnp.compact.timing import Walk


class Layer:
    """One graph with a variable for each arc, and the rows that keep its flow."""

    def __init__(self, milp: Milp, problem: Problem, graph: Graph, arcs: list[Arc], before: "Layer | None") -> None:
        self.graph = graph
        self.before = before
        """The same class in the shift before."""
        self.arcs: dict[int, Arc] = {}
        self.leaving: dict[int, dict[int, int]] = defaultdict(dict)
        """Variables by tail, then head."""
        self.entering: dict[int, dict[int, int]] = defaultdict(dict)
        """Variables by head, then tail."""
        fleet = graph.fleet
        for arc in arcs:
            name = f"x_c{fleet.number}_s{graph.shift + 1}_{problem.label(arc.tail)}_{problem.label(arc.head)}"
            most = 1 if problem.is_order(arc.tail) or problem.is_order(arc.head) else len(fleet.resources)
            variable = milp.variable(name, most, gain=-problem.travel_loss(fleet.kind, arc.tail, arc.head))
            self.arcs[variable] = arc
            self.leaving[arc.tail][arc.head] = self.entering[arc.head][arc.tail] = variable
        self.parked = Counter(() if before else (problem.yard_node[resource.yard] for resource in fleet.resources))
        """How many resources begin the plan in each yard; none after the first shift."""
        for order in graph.windows:
            milp.equal(total(self.entering[order].values()) + total(self.leaving[order].values(), -1))
        for yard in graph.yards:
            arrived = before.entering[yard].values() if before else ()
            milp.equal(total(self.leaving[yard].values()) + total(arrived, -1), self.parked[yard])


def add_layers(milp: Milp, problem: Problem, graphs: list[Graph], arcs: list[list[Arc]]) -> list[Layer]:
    layers: list[Layer] = []
    for graph, its_arcs in zip(graphs, arcs, strict=True):
        layers.append(Layer(milp, problem, graph, its_arcs, layers[-1] if graph.shift else None))
    return layers


def walks_in(problem: Problem, layers: list[Layer], values: Sequence[float]) -> list[Walk]:
    """Take a whole flow apart into the walks of named resources."""
    parked = {resource.id: problem.yard_node[resource.yard] for resource in problem.instance.resources}
    walks = []
    for layer in layers:
        heads: dict[int, list[int]] = defaultdict(list)
        for variable, arc in layer.arcs.items():
            if values[variable] > 0.5:
                heads[arc.tail] += [arc.head] * round(values[variable])
        for resource in layer.graph.fleet.resources:
            nodes = [parked[resource.id], heads[parked[resource.id]].pop()]
            while problem.is_order(nodes[-1]):
                nodes.append(heads[nodes[-1]].pop())
            parked[resource.id] = nodes[-1]
            walks.append(Walk(resource, layer.graph.shift, nodes))
    return walks


def flow_of(layers: list[Layer], walks: list[Walk]) -> dict[int, int]:
    """The value of every arc variable under these walks; nothing if they use an arc that was taken out."""
    nodes = {(walk.resource.id, walk.shift): walk.nodes for walk in walks}
    flow = {variable: 0 for layer in layers for variable in layer.arcs}
    for layer in layers:
        for resource in layer.graph.fleet.resources:
            for tail, head in itertools.pairwise(nodes[resource.id, layer.graph.shift]):
                if head not in layer.leaving[tail]:
                    return {}
                flow[layer.leaving[tail][head]] += 1
    return flow
