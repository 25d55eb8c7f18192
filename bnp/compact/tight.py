"""The method `compact`: one arc-flow graph for each duty."""

import math
from collections.abc import Sequence

from bnp.compact.crew_rows import add_possession_rows, add_roster_rows, add_team_rows
from bnp.compact.flows import add_layers, flow_of, walks_in
from bnp.compact.graphs import arcs_of, reduced_graphs
from bnp.compact.link_rows import add_link_rows
from bnp.compact.load_rows import add_load_rows
from bnp.compact.milp import Milp, total
from bnp.compact.reach_rows import add_reach_rows
from bnp.compact.slots import add_sequence_rows, add_slots
from bnp.compact.timing import Lag, Walk
from bnp.compact.zone_rows import ZoneRows
from bnp.compiled.modes import change_costs
from bnp.compiled.problem import CompiledProblem


class TightModel:
    def __init__(self, problem: CompiledProblem) -> None:
        self.problem = problem
        self.milp = milp = Milp(reduced=True)
        graphs = reduced_graphs(problem)
        self._layers = add_layers(milp, problem, graphs, arcs_of(problem, graphs))
        slots = add_slots(milp, problem, self._layers)
        served = []
        for order, (prize, required) in enumerate(zip(problem.prize.tolist(), problem.required.tolist(), strict=True)):
            served.append(milp.variable(f"serve_o{order + 1}", lower=int(required), gain=prize))
            milp.equal([(served[order], -1), *total(slot.used for slot in slots[order].values())])
        if changes := math.fsum(change_costs(problem.instance)):  # An order's prize pays its part back.
            milp.variable("changes", lower=1, gain=-changes)
        add_sequence_rows(milp, slots)
        add_link_rows(milp, problem, slots, served)
        add_reach_rows(milp, self._layers)
        add_load_rows(milp, self._layers)
        add_possession_rows(milp, problem, slots)
        add_roster_rows(milp, self._layers)
        add_team_rows(milp, problem, slots)
        self._zones = ZoneRows(milp, problem, slots)

    def walks(self, values: Sequence[float]) -> list[Walk]:
        """The sequences in a solution."""
        return walks_in(self._layers, values)

    def lags(self, values: Sequence[float]) -> list[Lag]:
        """Who waits for whom in its zones."""
        return self._zones.lags(values)

    def hint(self, walks: list[Walk]) -> dict[int, int]:
        """Values for the variables that say where resources go."""
        return flow_of(self._layers, walks)
