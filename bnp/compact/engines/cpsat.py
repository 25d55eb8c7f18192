"""CP-SAT, through OR-Tools. It computes in whole numbers, so only the gains are rounded."""

import math
from typing import Any

from ortools.sat.python import cp_model

from bnp.compact.engines import ABSOLUTE_GAP, Progress
from bnp.compact.engines.whole_gains import WholeGains
from bnp.compact.milp import Milp


def solve(milp: Milp, hint: dict[int, int], threads: int, progress: Progress) -> None:
    gains = WholeGains.of(milp)
    model = _model(milp, gains)
    model.proto.solution_hint.vars.extend(list(hint))
    model.proto.solution_hint.values.extend(list(hint.values()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = ABSOLUTE_GAP * gains.scale
    # The proof comes from the LP, which the default search on few workers leaves out.
    solver.parameters.linearization_level = 2
    if milp.reduced:
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.max_presolve_iterations = 1
        solver.parameters.symmetry_level = 0
    if 1 < threads < 8:
        solver.parameters.subsolvers.append("max_lp")

    class Plans(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            progress.found(list(self.response_proto.solution))

    solver.best_bound_callback = lambda least_loss: progress.proved(gains.bound(-least_loss), None)
    status = solver.solve(model, Plans())
    if status == cp_model.INFEASIBLE:
        progress.proved_infeasible()
    elif status == cp_model.OPTIMAL:
        progress.found(list(solver.response_proto.solution))
        progress.proved(gains.bound(-solver.best_objective_bound), None)
    elif status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT rejects the model: {solver.response_proto.solution_info}")


def _model(milp: Milp, gains: WholeGains) -> Any:
    model = cp_model.CpModel()
    proto = model.proto
    for bounds in zip(milp.lower, milp.upper, strict=True):
        proto.variables.add().domain.extend(bounds)
    for variables, coefficients, lower, upper in milp.rows():
        row = proto.constraints.add().linear
        row.vars.extend(list(variables))
        row.coeffs.extend(list(coefficients))
        row.domain.append(cp_model.INT_MIN if math.isinf(lower) else int(lower))
        row.domain.append(cp_model.INT_MAX if math.isinf(upper) else int(upper))
    proto.objective.vars.extend(list(range(milp.variable_count)))
    proto.objective.coeffs.extend([-gain for gain in gains.gains])
    return model
