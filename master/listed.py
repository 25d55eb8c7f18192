"""The routes that enumeration has listed. Under a node that has them, pricing is a look through the list."""

from functools import cached_property

import numpy as np
from attrs import frozen

from master.cuts import Cut, LegTerm, VisitTerm
from master.problem import Problem
from pricing.arrays import NEVER, NONE, Bools, Ints, ints, positions, zero_ints
from pricing.routes import Routes


@frozen(eq=False)
class Listed:
    routes: Routes

    def __len__(self) -> int:
        return len(self.routes.graph)

    @cached_property
    def _fingerprints(self) -> Ints:
        return np.sort(self.routes.fingerprints())

    def has(self, routes: Routes) -> Bools:
        return np.asarray(positions(self._fingerprints, routes.fingerprints()) != NONE)


def arc_tags(problem: Problem, rows: tuple[Cut, ...]) -> Ints | None:
    """By arc: numbers whose sum tells what a route's legs add to each of these branching rows; empty if none has legs.

    One route may stand in for another only if both keep a plan in the node. None if no such sum can tell that.
    """
    (tail, head), tags, unit = problem.arc_ends, zero_ints(0), problem.graphs.duties.yards
    for row in rows:
        legs = [term for term in row.visits if isinstance(term, LegTerm)]
        plain = [term for term in row.visits if isinstance(term, VisitTerm) and term[2:] == (-NEVER, NEVER, NONE)]
        if len(legs) + len(plain) < len(row.visits):
            return None
        if legs:
            tags = tags if len(tags) else zero_ints(len(tail))
            span = 1 + sum(abs(int(term.coefficient)) * len(term.tails) for term in legs)
            if unit * span >= 2**62:
                return None
            for term in legs:
                tags[np.isin(tail, ints(list(term.tails))) & np.isin(head, ints(list(term.heads)))] += unit * int(
                    term.coefficient
                )
            unit *= span
    return tags
