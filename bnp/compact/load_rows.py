"""Capacity in the tight model."""

from collections import defaultdict

from bnp.compact.flows import Layer
from bnp.compact.milp import Milp, Terms, total
from bnp.compact.problem import Problem


def add_load_rows(milp: Milp, problem: Problem, layers: list[Layer]) -> None:
    """Count the load on board before each order, in the graphs whose orders could overfill a resource."""
    loads = [order.load for order in problem.orders]
    room_on: dict[int, Terms] = defaultdict(list)
    between: dict[tuple[int, int], list[int]] = defaultdict(list)
    for layer in layers:
        capacity, orders = layer.graph.fleet.kind.capacity, layer.graph.windows
        if capacity is None or sum(loads[order] for order in orders) <= capacity:
            continue
        carried: Terms = []
        for order in orders:
            for tail, variable in layer.entering[order].items():
                room_on[order].append((variable, capacity - loads[order]))
                carried.append((variable, loads[order] - (0 if problem.is_order(tail) else capacity)))
                if problem.is_order(tail):
                    between[tail, order].append(variable)
        milp.at_most(carried)
    most = {order: max(room for _, room in rooms) for order, rooms in room_on.items()}
    before = {order: milp.variable(f"load_{problem.label(order)}", most[order], integer=False) for order in most}
    for order, rooms in room_on.items():
        milp.at_most([(before[order], 1), *((variable, most[order] - room) for variable, room in rooms)], most[order])
    for (tail, head), variables in between.items():
        if tail in before:  # Otherwise no arc enters the tail.
            switched = total(variables, most[tail] + loads[tail])
            milp.at_most([(before[tail], 1), (before[head], -1), *switched], most[tail])
