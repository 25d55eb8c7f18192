"""Possessions, rosters and teams, as constraints like any that a user could add."""

import itertools
from collections.abc import Iterator

import numpy as np

from bnp.checker import check
from bnp.compiled.problem import CompiledProblem
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.search.building import possession_variables
from bnp.search.relaxation import Relaxation
from master.cuts import Cut, ModeTerm, MoveTerm, RouteTerm, VariableTerm
from master.problem import Problem
from master.tolerances import ROW_VIOLATION
from pricing.arrays import Ints, ints


def _keeps(rule: int, instance: Instance, plan: Plan) -> bool:
    return all(violation.rule != rule for violation in check(instance, plan))


class PossessionConstraint:
    """A variable says whether a possession is used. No order is served in it more than that."""

    name = "possessions"

    def __init__(self, compiled: CompiledProblem, problem: Problem) -> None:
        self._variable_of = possession_variables(compiled)
        self.variables = tuple(self._variable_of.values())
        self._quotas = [
            Cut(
                room,
                variables=tuple(VariableTerm(self._variable_of[each]) for each in members if each in self._variable_of),
            )
            for members, room in compiled.possessions.quotas
        ]

    def rows(self, relaxation: Relaxation) -> list[Cut]:
        visits, value, weights = relaxation.visits, relaxation.variables, dict[tuple[int, int], float]()
        for *key, weight in zip(visits.order.tolist(), visits.possession.tolist(), visits.weight.tolist(), strict=True):
            weights[key[0], key[1]] = weights.get((key[0], key[1]), 0.0) + weight
        rows = [
            Cut(0, (ModeTerm(order, possession=possession),), variables=(VariableTerm(variable, -1.0),))
            for (order, possession), weight in weights.items()
            if (variable := self._variable_of.get(possession)) and weight > value[variable] + ROW_VIOLATION
        ]
        return rows + [
            quota
            for quota in self._quotas
            if sum(value[term.variable] for term in quota.variables) > quota.limit + ROW_VIOLATION
        ]

    def allows(self, instance: Instance, plan: Plan) -> bool:
        return _keeps(18, instance, plan)


class RosterConstraint:
    """A resource with a roster has a class of its own."""

    name = "rosters"

    def __init__(self, compiled: CompiledProblem, problem: Problem) -> None:
        self._compiled = compiled

    def rows(self, relaxation: Relaxation) -> list[Cut]:
        compiled, moves = self._compiled, relaxation.moves
        is_route = (np.diff(relaxation.legs.first) > 1) | (moves.origin != moves.destination)
        worked = np.zeros((len(compiled.classes), compiled.shifts))
        np.add.at(worked, (moves.resource_class, moves.shift), moves.weight * is_route)
        return [
            Cut(most, moves=tuple(RouteTerm(owner, shift) for shift in shifts))
            for owner, each in enumerate(compiled.classes)
            for shifts, most in each.roster
            if worked[owner, shifts].sum() > most + ROW_VIOLATION
        ]

    def allows(self, instance: Instance, plan: Plan) -> bool:
        return _keeps(17, instance, plan)


class TeamConstraint:
    """A resource that could serve two orders of a group has a class of its own."""

    name = "teams"

    def __init__(self, compiled: CompiledProblem, problem: Problem) -> None:
        self._compiled, self._problem = compiled, problem

    def rows(self, relaxation: Relaxation) -> list[Cut]:
        return [*self._one_resource(relaxation), *self._one_way(relaxation)]

    def allows(self, instance: Instance, plan: Plan) -> bool:
        return _keeps(19, instance, plan)

    def _one_resource(self, relaxation: Relaxation) -> Iterator[Cut]:
        """However the classes are parted in two, the first part does not serve one order and the second another."""
        compiled, visits = self._compiled, relaxation.visits
        served = np.zeros((len(compiled.prize), len(compiled.classes)))
        np.add.at(served, (visits.order, relaxation.moves.resource_class[visits.column]), visits.weight)
        for one, other in (pair for team in compiled.teams for pair in itertools.combinations(team, 2)):
            if np.maximum(served[one], served[other]).sum() > 1 + ROW_VIOLATION:
                is_first = served[one] > served[other]
                terms = *self._by(one, np.flatnonzero(is_first)), *self._by(other, np.flatnonzero(~is_first))
                yield Cut(1, moves=terms)

    def _by(self, order: int, classes: Ints) -> Iterator[MoveTerm]:
        """The terms that count the visits of these classes to the order."""
        duties, nodes, _ = self._problem.graphs
        anywhere, graphs = frozenset(range(duties.yards)), np.unique(nodes.graph[self._problem.nodes_of(order)])
        for graph in ints(graphs[np.isin(duties.resource_class[graphs], classes)]).tolist():
            yield MoveTerm(int(duties.resource_class[graph]), int(duties.shift[graph]), anywhere, anywhere, 1.0, order)

    def _one_way(self, relaxation: Relaxation) -> Iterator[Cut]:
        visits, served = relaxation.visits, np.zeros((len(self._compiled.prize), 2))
        np.add.at(served, (visits.order, visits.is_reversed.astype(int)), visits.weight)
        for (one, other, are_opposed), is_reversed in itertools.product(self._compiled.same_ways, (False, True)):
            against = is_reversed == are_opposed
            if served[one, int(is_reversed)] + served[other, int(against)] > 1 + ROW_VIOLATION:
                yield Cut(1, (ModeTerm(one, is_reversed=is_reversed), ModeTerm(other, is_reversed=against)))
