"""The fixing driver: mark the arcs and starts that lie on a path whose reduced cost is within an allowance.

The rest can be in no plan that beats the best one. Exact pricing has bounded the cost of getting to each yard. Going
through a class's duties from last to first, a backward pass bounds the cost of going on from there.

Source: the arc elimination of Sadykov, Uchoa and Pessoa (2021), here over a whole horizon.
"""

import math

from pricing.arrays import NEVER, NONE, Floats2, Ints
from pricing.compiling import kernel
from pricing.labeling import DONE, half_pass, joining_pass, run_pass
from pricing.labels import STEPS
from pricing.subproblem import PricingInput, drop_loads, lay_out, list_arcs, mirror_slots, turning_minute
from pricing.workspace import History, Workspace
from pricing.yards import begin_run, list_runs


@kernel
def mark_graphs(
    given: PricingInput,
    start: Floats2,
    allowed: Floats2,
    least: Floats2,
    is_marking: bool,
    most_steps: int,
    history: History,
    space: Workspace,
    graphs: Ints,
    only_run: int,
) -> tuple[int, int, int]:
    """Return DONE or why not; and of the last graph, the number of runs and the words of the shape.

    Each class's graphs must come from last to first. With `only_run`, its backward labels are left in the workspace.
    By graph and yard, `start` is the potential at an origin, and `allowed` what a path may cost on arrival at a
    destination. It is given for each class's last duty, and is minus infinity for the others until they are reached.
    `least` is lowered to a bound on the cost of the paths through each origin, less what they may cost.
    """
    duties, sub, findings = given.graphs.duties, space.sub, space.findings
    runs = words = 0
    for graph in graphs:
        shape = lay_out(given, sub, graph)
        if not history.load_binds[graph] and history.is_hard[graph]:
            drop_loads(sub, shape)
        list_arcs(given, sub, shape, NEVER)
        mirror_slots(sub, shape, -NEVER)
        turn, history.steps[graph] = turning_minute(sub, shape, history.turn[graph]), 0
        runs, words = list_runs(given, sub, space.families, shape), shape.words
        for run in range(runs):
            if (only_run != NONE and run != only_run) or not begin_run(given, sub, space.families, shape, run, start):
                continue
            for yard in range(shape.yards):
                end = shape.size - shape.yards + yard
                findings.threshold[yard], findings.threshold[end] = 0.0, allowed[graph, yard]
                findings.wanted[yard] = 0
                if allowed[graph, yard] == -math.inf:
                    sub.node_cost[end] = math.inf

            rules = half_pass(turn, most_steps)
            outcome = run_pass(given, sub, space.forward, shape, rules, findings)
            history.steps[graph] += space.forward.labels.counts[STEPS]
            if outcome != DONE:
                return outcome, runs, words

            rules = joining_pass(-turn - 1, False, False, most_steps)
            outcome = run_pass(given, sub, space.backward, shape, rules, findings)
            history.steps[graph] += space.backward.labels.counts[STEPS]
            if outcome != DONE:
                return outcome, runs, words
            for yard in range(shape.yards):
                least[graph, yard] = min(least[graph, yard], findings.least[yard])
                if findings.least[yard] < 0 and graph > duties.first[duties.resource_class[graph]]:
                    most = start[graph, yard] - findings.least[yard]
                    allowed[graph - 1, yard] = max(allowed[graph - 1, yard], most)

            if not is_marking:
                continue
            rules = joining_pass(-NEVER, False, True, most_steps)
            outcome = run_pass(given, sub, space.forward, shape, rules, findings)
            history.steps[graph] += space.forward.labels.counts[STEPS]
            if outcome != DONE:
                return outcome, runs, words
    return DONE, runs, words
