"""Checks on what plug-ins give, so that their mistakes are named and cannot reach compiled code or a proof."""

import math
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from bnp.checker import check
from bnp.errors import InputError
from bnp.model.plan import Plan, Route
from bnp.search.context import Context
from bnp.search.splits import CountSplit, LegSplit, Split, VariableSplit, branch, position_set
from master.cuts import Cut, EndTerm, LegTerm, ModeTerm, MoveTerm, RouteTerm, VariableTerm, VisitTerm
from master.restricted import Restrictions
from master.support import Support
from master.tolerances import ROW_VIOLATION, ZERO
from pricing.arrays import NEVER, NONE


def valid_plan(context: Context, routes: Iterable[Route]) -> tuple[Route, ...]:
    plan = Plan(tuple(routes))
    broken = check(context.compiled.instance, plan)
    if broken:
        raise InputError(f"a heuristic gave an invalid plan: {'; '.join(map(str, broken[:5]))}")
    return plan.routes


def violated_cuts(context: Context, support: Support, cuts: Iterable[Cut]) -> list[Cut]:
    """Those that the solution breaks."""
    given = [_honoured(context, cut) for cut in cuts]
    if not given:
        return []
    if context.incumbent.schedule is not None:
        best = context.translator.routes(context.incumbent.schedule)
        for cut, excess in zip(given, context.master.rows.excess(given, best, np.ones(len(best.graph))), strict=True):
            if excess > ZERO and not cut.variables:
                raise InputError(f"a plug-in gave a cut that a valid plan breaks: {cut!r}")
    excesses = context.master.rows.excess(given, support.routes, support.moves.weight, context.master.chosen)
    return [cut for cut, excess in zip(given, excesses, strict=True) if excess > ROW_VIOLATION]


def require_valid_split(context: Context, split: Split) -> None:
    if not isinstance(split, Split):
        raise InputError(f"a branching rule must give splits, not {split!r}")
    if isinstance(split, VariableSplit):
        _honoured(context, Cut(0, variables=(VariableTerm(split.variable),)))
    _require_in_range(context, split, attrs.asdict(split, recurse=False))
    if isinstance(split, CountSplit):
        row = _honoured(context, Cut(0, split.terms))
        if row.visits != split.terms or any(term.coefficient % 1 for term in row.visits):
            raise InputError(f"the terms of a CountSplit need whole coefficients, and frozen sets of orders: {split!r}")
    if isinstance(split, LegSplit) and max(split.tail, split.head) < 0:
        raise InputError(f"one end of a leg must be an order; count moves between yards with FlowSplit: {split!r}")


def cutting_splits(context: Context, support: Support, splits: Iterable[Split]) -> list[Split]:
    """Those of which neither branch holds the solution."""
    found = []
    for split in splits:
        require_valid_split(context, split)
        branches = (branch(context.problem, context.master.restrictions, split, holds) for holds in (False, True))
        if not any(_holds(context, support, child) for child in branches):
            found.append(split)
    return found


def _holds(context: Context, support: Support, child: Restrictions) -> bool:
    served = np.bincount(support.visits.order, support.visits.weight, len(child.must_serve))
    is_new = child.must_serve & ~context.master.restrictions.must_serve
    return bool(
        context.master.admits(support.routes, child.domain)
        and (served[is_new] > 1 - ZERO).all()
        and (
            context.master.rows.excess(list(child.rows), support.routes, support.moves.weight, context.master.chosen)
            <= ZERO
        ).all()
    )


def _honoured(context: Context, cut: Cut) -> Cut:
    if not isinstance(cut, Cut):
        raise InputError(f"pricing can honour only a Cut of visit and move terms, not {cut!r}")
    kinds = (
        (cut.visits, (VisitTerm, EndTerm, LegTerm, ModeTerm)),
        (cut.moves, (MoveTerm, RouteTerm)),
        (cut.variables, (VariableTerm,)),
    )
    for terms, kind in kinds:
        for term in terms:
            if not isinstance(term, kind):
                raise InputError(f"pricing cannot honour {term!r} in place of a {kind[0].__name__}")
            _require_in_range(context, term, term._asdict())
    cut = cut._replace(
        visits=tuple(map(_frozen, cut.visits)), moves=tuple(map(_frozen, cut.moves)), variables=tuple(cut.variables)
    )
    coefficients = [term.coefficient for terms in (cut.visits, cut.moves, cut.variables) for term in terms]
    is_unhalvable = cut.variables or any(isinstance(term, RouteTerm) for term in cut.moves)
    legs = [term for term in cut.visits if isinstance(term, LegTerm) or getattr(term, "previous", NONE) != NONE]
    timed = [leg for leg in legs if isinstance(leg, VisitTerm) and (leg.earliest, leg.latest) != (-NEVER, NEVER)]
    for is_refused, reason in (
        (not all(map(math.isfinite, [cut.limit, *coefficients])), "a number that is not finite"),
        (timed, "a term with both `previous` and times"),
        (cut.halved and legs, "a halved cut with a `previous` term or a LegTerm"),
        (cut.halved and is_unhalvable, "a halved cut with a RouteTerm or a variable"),
        (
            any(term.variable not in context.problem.variables for term in cut.variables),
            "a variable that no constraint has",
        ),
        (cut.halved and any(value % 1 for value in coefficients), "a halved cut with a fractional coefficient"),
        (cut.forgets and (cut.moves or not cut.halved), "a cut that forgets but is not halved, or has move terms"),
    ):
        if is_refused:
            raise InputError(f"pricing cannot honour {reason}: {cut!r}")
    return cut


def _frozen(term: Any) -> Any:
    sets = [name for name in ("origins", "destinations", "tails", "heads") if name in term._fields]
    return term._replace(**{name: position_set(getattr(term, name)) for name in sets})


def _require_in_range(context: Context, owner: object, fields: dict[str, object]) -> None:
    compiled, orders = context.compiled, len(context.problem.prize)
    yards, points, minutes = range(compiled.yards), range(-compiled.yards, orders), range(-NEVER, NEVER + 1)
    known = {"order": range(NONE if isinstance(owner, MoveTerm) else 0, orders), "previous": range(NONE, orders)}
    known |= {
        "resource_class": range(len(compiled.classes)),
        "shift": range(compiled.shifts),
        "possession": range(NONE, len(compiled.instance.possessions)),
        "tail": points,
        "head": points,
    }
    known |= {"origins": yards, "destinations": yards, "tails": range(orders), "heads": range(orders)}
    known["count"] = range(-(2**31), 2**31) if isinstance(owner, CountSplit) else range(len(compiled.home) + 1)
    known |= dict.fromkeys(("minute", "earliest", "latest"), minutes)
    for name in known.keys() & fields.keys():
        value = fields[name]
        for each in value if isinstance(value, Iterable) else [value]:
            if not isinstance(each, int | np.integer) or int(each) not in known[name]:
                raise InputError(f"{name} cannot be {each!r} in {owner!r}")
