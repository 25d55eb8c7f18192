"""SCIP, through PySCIPOpt. Its search uses one thread."""

import math
from typing import Any

import pyscipopt
from pyscipopt.scip import Term

from bnp.compact.engines import Progress
from bnp.compact.milp import Milp


def solve(milp: Milp, hint: dict[int, int], threads: int, progress: Progress) -> None:
    model, variables = _load(milp)
    # No limits/absgap: with one, SCIP can end with a bound that is below the optimum by up to that gap.
    # Conflict analysis has cut off the optimum of a model of six orders, in SCIP 10.0.2.
    model.setParam("conflict/enable", False)
    if milp.reduced:
        model.setParam("propagating/probing/maxprerounds", 0)
    if hint:
        partial = model.createPartialSol()
        for variable, value in hint.items():
            model.setSolVal(partial, variables[variable], value)
        model.addSol(partial)

    def report_plan(*_: object) -> None:
        best = model.getBestSol()
        progress.found([model.getSolVal(best, variable) for variable in variables])

    def report_bound(*_: object) -> None:
        bound = model.getDualbound()
        if not model.isInfinity(abs(bound)):
            progress.proved(bound, model.getNTotalNodes())

    events = pyscipopt.SCIP_EVENTTYPE
    model.attachEventHandlerCallback(report_plan, [events.BESTSOLFOUND], name="plans")
    model.attachEventHandlerCallback(report_bound, [events.DUALBOUNDIMPROVED, events.NODESOLVED], name="bounds")
    model.optimizeNogil()
    if model.getStatus() in ("infeasible", "inforunbd"):  # Every variable is bounded.
        progress.proved_infeasible()
    elif model.getStatus() == "optimal":
        report_plan()
        report_bound()
    model.free()


def relaxation(milp: Milp) -> float | None:
    """The optimum without integrality, or None if there is none."""
    model, _ = _load(milp, relaxed=True)
    model.optimizeNogil()
    value = float(model.getObjVal()) if model.getStatus() == "optimal" else None
    model.free()
    return value


def write(milp: Milp, path: str) -> None:
    model, _ = _load(milp)
    model.writeProblem(path, verbose=False)
    model.free()


def _load(milp: Milp, *, relaxed: bool = False) -> tuple[Any, list[Any]]:
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    model.setMaximize()
    variables = [
        model.addVar(name, "C" if relaxed or not integer else "B" if upper == 1 else "I", lower, upper, gain)
        for name, lower, upper, gain, integer in zip(
            milp.names, milp.lower, milp.upper, milp.gain, milp.integer, strict=True
        )
    ]
    terms = [Term(variable) for variable in variables]
    for members, coefficients, low, high in milp.rows():
        row = pyscipopt.Expr(
            {terms[member]: float(factor) for member, factor in zip(members, coefficients, strict=True)}
        )
        model.addCons(pyscipopt.ExprCons(row, None if math.isinf(low) else low, None if math.isinf(high) else high))
    return model, variables
