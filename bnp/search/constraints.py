"""Links, zones and alternatives, as constraints like any that a user could add."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import from_plan
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.search.crew_constraints import PossessionConstraint, RosterConstraint, TeamConstraint
from bnp.search.protocols import Constraint
from bnp.search.relaxation import Relaxation
from master.cuts import Cut, VisitTerm
from master.cycle_cuts import separate_cycle_cuts
from master.link_rows import separate_link_rows
from master.problem import Problem
from master.support import Visits
from master.tolerances import ROW_VIOLATION
from master.zone_rows import ZoneRows
from pricing.arrays import group_by, ints


class RowParameters(NamedTuple):
    """The least violation that is worth a row. An integral solution breaks a row by 1 or not at all."""

    first: float = 0.03
    rise: float = 0.1  # For each row for each order so far. Dense rows slow the LP, so more is then left to branching.
    most: float = 0.25


ROWS = RowParameters()


def _worth_a_row(rows_so_far: int, orders: int) -> float:
    return min(ROWS.most, ROWS.first + ROWS.rise * rows_so_far / orders)


def built_in_constraints(compiled: CompiledProblem, problem: Problem) -> list[Constraint]:
    """Those that the instance needs."""
    kinds: dict[Callable[[CompiledProblem, Problem], Constraint], object] = {
        LinkConstraint: compiled.links,
        ZoneConstraint: compiled.zones,
        Alternatives: compiled.rivals,
        PossessionConstraint: compiled.possessions.chosen,
        RosterConstraint: any(each.roster for each in compiled.classes),
        TeamConstraint: compiled.teams or compiled.same_ways,
    }
    return [kind(compiled, problem) for kind, records in kinds.items() if records]


def _visits_of(compiled: CompiledProblem, plan: Plan) -> Visits:
    schedule = from_plan(compiled, plan.routes)
    first, by_order = group_by(compiled.modes.order[schedule.mode], len(compiled.prize))
    mode, start = schedule.mode[by_order], schedule.time[by_order]
    end = start + compiled.modes.minutes[mode]
    return Visits(first, compiled.modes.order[mode], start, end, schedule.route[by_order], np.ones(len(mode)))


class LinkConstraint:
    name = "links"

    def __init__(self, compiled: CompiledProblem, problem: Problem) -> None:
        self._compiled, self._problem = compiled, problem
        self._shift_start = ints([shift.start for shift in compiled.instance.shifts])
        self._given = 0

    def rows(self, relaxation: Relaxation) -> list[Cut]:
        moves, visits = relaxation.moves, relaxation.visits
        least = _worth_a_row(self._given, len(visits.first))
        rows = separate_link_rows(self._problem.links, visits, self._shift_start[moves.shift[visits.column]], least)
        self._given += len(rows)
        # A rough solution can be integral and still serve an order twice.
        if rows and relaxation.is_integral and np.diff(visits.first).max() == 1:
            rows += separate_cycle_cuts(self._problem, moves, relaxation.legs, visits)
        return rows

    def allows(self, instance: Instance, plan: Plan) -> bool:
        links, visits = self._problem.links, _visits_of(self._compiled, plan)
        is_served = np.diff(visits.first) > 0
        lacks_need = links.target_needs_source & is_served[links.target] & ~is_served[links.source]
        return not lacks_need.any() and not separate_link_rows(links, visits, visits.start, ROW_VIOLATION)


class ZoneConstraint:
    name = "zones"

    def __init__(self, compiled: CompiledProblem, problem: Problem) -> None:
        self._compiled = compiled
        self._rows = ZoneRows(problem, compiled.zones, compiled.job)
        self._given = 0

    def rows(self, relaxation: Relaxation) -> list[Cut]:
        rows = self._rows.separate(relaxation.visits, _worth_a_row(self._given, len(relaxation.visits.first)))
        self._given += len(rows)
        if rows:
            rows += self._rows.separate_loads(relaxation.visits, ROWS.first)
        return rows

    def allows(self, instance: Instance, plan: Plan) -> bool:
        return not self._rows.separate(_visits_of(self._compiled, plan), ROW_VIOLATION)


class Alternatives:
    """All rivals. Link rows and zone rows would exclude jobs that must overlap too, but only a minute at a time."""

    name = "alternatives"

    def __init__(self, compiled: CompiledProblem, problem: Problem) -> None:
        self._compiled = compiled

    def rows(self, relaxation: Relaxation) -> list[Cut]:
        return [Cut(1, tuple(map(VisitTerm, orders))) for orders in self._broken_by(relaxation.visits)]

    def allows(self, instance: Instance, plan: Plan) -> bool:
        return not self._broken_by(_visits_of(self._compiled, plan))

    def _broken_by(self, visits: Visits) -> list[tuple[int, ...]]:
        served = np.bincount(visits.order, visits.weight, len(self._compiled.prize)).tolist()
        sets = self._compiled.rivals
        return [orders for orders in sets if sum(served[order] for order in orders) > 1 + ROW_VIOLATION]
