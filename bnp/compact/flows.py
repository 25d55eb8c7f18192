"""The arc variables of the tight model: how each resource class flows through its duties."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence

from bnp.compact.graphs import Arc, Graph, Node
from bnp.compact.milp import Milp, total
from bnp.compact.timing import Walk
from bnp.compiled.possessions import NO_POSSESSION
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Mode


class Layer:
    """One graph with a variable for each arc, and the rows that keep its flow."""

    def __init__(
        self, milp: Milp, problem: CompiledProblem, graph: Graph, arcs: list[Arc], before: "Layer | None"
    ) -> None:
        self.graph, self.duty = graph, graph.duty
        self.before = before
        """The class's layer before this one."""
        self.arcs: dict[int, Arc] = {}
        self.leaving: dict[Node, dict[Node, int]] = defaultdict(dict)
        """Variables by tail, then head."""
        self.entering: dict[Node, dict[Node, int]] = defaultdict(dict)
        """Variables by head, then tail."""
        self.modes: dict[int, list[Mode]] = {}
        """By order."""
        members, km = self.duty.resource_class.members, problem.travel.km
        prefix = f"x_c{problem.class_of[members[0]] + 1}_s{self.duty.shift + 1}"
        for arc in arcs:
            (tail, origin, _), (head, _, destination) = _name_and_places(arc.tail), _name_and_places(arc.head)
            most = 1 if isinstance(arc.tail, Mode) or isinstance(arc.head, Mode) else len(members)
            cost = self.duty.cost_per_km * float(km[origin, destination])
            cost += arc.head.cost if isinstance(arc.head, Mode) else 0.0
            cost += 0.0 if isinstance(arc.tail, Mode) or arc.tail == arc.head else self.duty.cost_per_route
            variable = milp.variable(f"{prefix}_{tail}_{head}", most, gain=-cost)
            self.arcs[variable] = arc
            self.leaving[arc.tail][arc.head] = self.entering[arc.head][arc.tail] = variable
        self.parked = Counter(() if before else self.duty.resource_class.homes)
        """How many resources begin the plan in each yard; none after the first duty."""
        for mode in graph.starts:
            self.modes.setdefault(mode.order, []).append(mode)
            milp.equal(total(self.entering[mode].values()) + total(self.leaving[mode].values(), -1))
        for yard in graph.yards:
            arrived = before.entering[yard].values() if before else ()
            milp.equal(total(self.leaving[yard].values()) + total(arrived, -1), self.parked[yard])


def _name_and_places(node: Node) -> tuple[str, int, int]:
    """Its part of a variable's name, its exit and its entry."""
    if isinstance(node, Mode):
        name = f"o{node.order + 1}" + "r" * node.is_reversed
        if node.rested or node.paused:
            name += f"b{node.rested}p{node.paused}"
        return name if node.possession == NO_POSSESSION else f"{name}in{node.possession + 1}", node.exit, node.entry
    return f"y{node + 1}", node, node


def add_layers(milp: Milp, problem: CompiledProblem, graphs: list[Graph], arcs: list[list[Arc]]) -> list[Layer]:
    layers: list[Layer] = []
    for graph, its_arcs in zip(graphs, arcs, strict=True):
        goes_on = layers and layers[-1].duty.resource_class is graph.duty.resource_class
        layers.append(Layer(milp, problem, graph, its_arcs, layers[-1] if goes_on else None))
    return layers


def walks_in(layers: list[Layer], values: Sequence[float]) -> list[Walk]:
    """Take an integral flow apart into the walks of single resources."""
    parked: dict[int, int] = {}
    walks = []
    for layer in layers:
        heads: dict[Node, list[Node]] = defaultdict(list)
        for variable, arc in layer.arcs.items():
            if values[variable] > 0.5:
                heads[arc.tail] += [arc.head] * round(values[variable])
        for resource, home in zip(layer.duty.resource_class.members, layer.duty.resource_class.homes, strict=True):
            yard, modes = parked.get(resource, home), []
            node = heads[yard].pop()
            while isinstance(node, Mode):
                modes.append(node)
                node = heads[node].pop()
            parked[resource] = node
            walks.append(Walk(resource, layer.duty, yard, modes, node))
    return walks


def flow_of(layers: list[Layer], walks: list[Walk]) -> dict[int, int]:
    """The value of every arc variable under these walks; nothing if they use an arc that was taken out."""
    layer_of = {layer.duty: layer for layer in layers}
    flow = {variable: 0 for layer in layers for variable in layer.arcs}
    for walk in (walk for walk in walks if walk.duty in layer_of):
        nodes: list[Node] = [walk.from_yard, *walk.modes, walk.to_yard]
        for tail, head in itertools.pairwise(nodes):
            if (variable := layer_of[walk.duty].leaving[tail].get(head)) is None:
                return {}
            flow[variable] += 1
    return flow
