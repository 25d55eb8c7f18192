"""Neither a split nor fixing loses a plan that it should keep."""

from collections import Counter
from random import Random

import numpy as np

import bnp
from bnp.compiled.schedule import from_plan
from bnp.plugins import ClassSplit, CountSplit, FlowSplit, LegSplit, ServedSplit, TimeSplit, VisitTerm
from bnp.search.splits import branch
from bnp.testing import random_instance
from pricing.pricer import EXACT
from tests.search.kit import context_of, converge


def optima(count):
    """A search that has not begun, the routes of an optimal plan, and its loss."""
    for seed in range(count):
        instance = random_instance(seed, min_orders=4, max_orders=8, format=1 + seed % 2)
        best = bnp.solve(instance, threads=1)
        if best.routes:
            with context_of(instance) as context:
                routes = context.translator.routes(from_plan(context.compiled, best.routes))
                yield context, routes, context.compiled.total_prize - best.objective


def holds(context, routes, restrictions):
    served = np.isin(np.arange(len(restrictions.must_serve)), context.problem.arc_ends[1][routes.arc])
    excess = context.master.rows.excess(list(restrictions.rows), routes, np.ones(len(routes.graph)))
    is_inside = context.master.admits(routes, restrictions.domain)
    return is_inside and served[restrictions.must_serve].all() and (excess <= 0).all()


def splits_at_the_plan(context, routes, random):
    tails, heads = (ends[routes.arc].tolist() for ends in context.problem.arc_ends)
    (classes, shifts), orders = context.problem.graph_at.shape, range(len(context.problem.prize))
    yards = range(context.compiled.yards)
    for tail, head, start in zip(tails, heads, routes.time.tolist(), strict=True):
        if max(tail, head) >= 0:
            yield LegSplit(tail, head)
        if head >= 0:
            yield from (TimeSplit(head, start), TimeSplit(head, start + 1), LegSplit(random.choice(orders), head))
    for order in orders:
        yield from (ServedSplit(order), ClassSplit(order, random.randrange(classes)))
        yield CountSplit([VisitTerm(each) for each in orders], order)
        yield FlowSplit(random.randrange(classes), random.randrange(shifts), [random.choice(yards)], yards, order % 2)


def test_a_plan_is_in_just_one_branch_of_each_split():
    seen = Counter()
    for context, routes, _ in optima(40):
        for split in splits_at_the_plan(context, routes, Random(0)):
            branches = (branch(context.problem, context.master.restrictions, split, side) for side in (False, True))
            sides = [holds(context, routes, each) for each in branches]
            assert sum(sides) == 1, split
            seen[type(split), sides[1]] += 1
    assert len(seen) == 12


def test_a_split_that_is_true_of_a_plan_holds_it_in_its_yes_branch():
    for context, routes, _ in optima(20):
        problem, graphs = context.problem, context.problem.graphs
        for arc, start in zip(routes.arc.tolist(), routes.time.tolist(), strict=True):
            tail, order = (int(ends[arc]) for ends in problem.arc_ends)
            if order >= 0:
                own = int(graphs.duties.resource_class[graphs.nodes.graph[graphs.arcs.head[arc]]])
                true = ServedSplit(order), TimeSplit(order, start + 1), ClassSplit(order, own), LegSplit(tail, order)
                for split in true:
                    assert holds(context, routes, branch(problem, context.master.restrictions, split, True)), split


def test_fixing_keeps_a_plan_that_only_just_beats_the_cutoff():
    with_a_gap = closed = 0
    for context, routes, loss in optima(120):
        converge(context)
        certificate = context.oracle.price(EXACT).certificate
        domain = context.oracle.fix(certificate, loss + 1e-3, float("inf")).domain
        assert context.master.admits(routes, domain)
        with_a_gap += loss > certificate.bound + 1
        closed += domain.open.sum() < context.problem.domain.open.sum()
    assert with_a_gap >= 10
    assert closed >= 50
