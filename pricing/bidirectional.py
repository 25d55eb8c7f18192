"""Exact pricing of hard graphs: label from both ends up to a turning minute, on two threads if it pays, then join.

Source: Sadykov, Uchoa and Pessoa (2021).
"""

from concurrent.futures import Executor

from pricing.arrays import NEVER, Ints
from pricing.labeling import DONE, full_pass, half_pass, joining_pass
from pricing.labels import STEPS
from pricing.paths import IS_HARD, OVERLOADED, Query, aim_run, lay_out_again, price_forward, search
from pricing.subproblem import Shape
from pricing.tuning import TUNING
from pricing.workspace import Workspace


def price_graphs(query: Query, space: Workspace, graphs: Ints, spare: Executor | None) -> int:
    """Compiled code takes the graphs in turn, and hands back the hard ones. Return DONE, or why not."""
    while True:
        outcome, finished = price_forward(query, space, graphs)
        if outcome != IS_HARD:
            return outcome
        graph, graphs = int(graphs[finished]), graphs[finished + 1 :]
        while (outcome := _price_both_ways(query, space, graph, spare)) == OVERLOADED:
            query.history.load_binds[graph] = True
        if outcome != DONE or not len(graphs):
            return outcome


def _price_both_ways(query: Query, space: Workspace, graph: int, spare: Executor | None) -> int:
    duties, history, most_steps = query.given.graphs.duties, query.history, query.effort.most_steps
    runs, turn, words = lay_out_again(query, space, graph)
    first, end = duties.first_node[graph : graph + 2].tolist()
    shape, most = Shape(graph, first, end - first, duties.yards, words), 0
    ahead, behind = space.forward.labels.counts, space.backward.labels.counts
    for run in range(runs):
        is_alive, has_thresholds = aim_run(query, space, shape, run)
        if not is_alive:
            continue
        rules, outcome, behind[STEPS] = full_pass(NEVER, most_steps), DONE, 0
        if has_thresholds:
            backward = query, space, shape, half_pass(-turn - 1, most_steps), False
            is_long = history.half_steps[graph] > TUNING.steps_to_share_halves
            other = spare.submit(search, *backward) if spare and is_long else None
            outcome = search(query, space, shape, half_pass(turn, most_steps), True)
            outcome = max(outcome, other.result()) if other else outcome or search(*backward)
            balance = (behind[STEPS] - ahead[STEPS]) / (behind[STEPS] + ahead[STEPS] + 1)
            share = history.turn[graph] + TUNING.turn_speed * balance
            history.turn[graph] = min(1 - TUNING.turn_margin, max(TUNING.turn_margin, share))
            history.half_steps[graph] = min(ahead[STEPS], behind[STEPS])
            rules = joining_pass(turn, True, False, most_steps)
        outcome = outcome or search(query, space, shape, rules, True)
        history.steps[graph] += ahead[STEPS] + behind[STEPS]
        most = max(most, ahead[STEPS] + behind[STEPS])
        if outcome != DONE:
            return outcome
    easy_steps = query.effort.easy_steps * space.sub.forward.first_arc[shape.size]
    if query.effort.arcs_per_stop == NEVER and TUNING.easy_again * most < easy_steps:
        history.is_hard[graph] = False
    return DONE
