"""Possessions, rosters and teams in the tight model. Breaks are in its modes and arcs."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable

from bnp.compact.flows import Layer
from bnp.compact.milp import Milp, total
from bnp.compact.slots import Slots
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Mode


def _arcs_by(slots: Slots, order: int, key: Callable[[Mode], Hashable]) -> dict[Hashable, list[int]]:
    """The variables of the arcs that enter the order, by something that their modes have."""
    arcs = defaultdict(list)
    for slot in slots[order].values():
        for variable, arc in slot.entering.items():
            assert isinstance(arc.head, Mode)
            arcs[key(arc.head)].append(variable)
    return arcs


def add_possession_rows(milp: Milp, problem: CompiledProblem, slots: Slots) -> None:
    possessions = problem.possessions
    used: dict[Hashable, int] = {
        each: milp.variable(f"use_p{each + 1}", gain=-possessions.cost[each]) for each in possessions.chosen
    }
    for order in range(len(slots) if used else 0):
        for possession, arcs in _arcs_by(slots, order, lambda mode: mode.possession).items():
            if possession in used:
                milp.at_most([*total(arcs), (used[possession], -1)])
    for members, room in possessions.quotas:
        milp.at_most(total(used[each] for each in members if each in used), room)


def add_roster_rows(milp: Milp, layers: list[Layer]) -> None:
    for owner, own in itertools.groupby(layers, lambda layer: layer.duty.resource_class):
        setting_out = {
            layer.duty.shift: [
                variable for yard in layer.graph.yards for head, variable in layer.leaving[yard].items() if head != yard
            ]
            for layer in (own if owner.roster else ())
        }
        for shifts, most in owner.roster:
            milp.at_most(total(variable for shift in shifts for variable in setting_out.get(shift, ())), most)


def add_team_rows(milp: Milp, problem: CompiledProblem, slots: Slots) -> None:
    """A team chooses one class, which has one member if it could serve two of its orders."""
    for number, team in enumerate(problem.teams, 1):
        chosen: dict[Hashable, int] = {}
        for order in team:
            for owner, arcs in _arcs_by(slots, order, lambda mode: mode.duty.resource_class).items():
                if owner not in chosen:
                    chosen[owner] = milp.variable(f"team{number}_{len(chosen) + 1}")
                milp.at_most([*total(arcs), (chosen[owner], -1)])
        milp.at_most(total(chosen.values()), 1)
    for one, other, _ in problem.same_ways:
        ones, others = (_arcs_by(slots, order, lambda mode: mode.entry) for order in (one, other))
        for (entry, arcs), (other_entry, other_arcs) in itertools.product(ones.items(), others.items()):
            if entry != other_entry:
                milp.at_most(total(arcs + other_arcs), 1)
