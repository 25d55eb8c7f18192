"""What the solver's tests share. The coefficients here are worked out from the definitions, in plain Python."""

import math
from contextlib import closing, contextmanager

import numpy as np

import bnp
import bnp.plugins
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import from_plan
from bnp.model.result import RuleCount
from bnp.run import Run
from bnp.search.building import build_problem, link_table
from bnp.search.context import Context
from bnp.search.incumbent import Incumbent
from bnp.search.lns.improver import Improver
from bnp.search.lns.world import world_of
from bnp.search.loading import load_kernels
from bnp.search.local_search import LocalSearch
from master.cuts import Cut, EndTerm, LegTerm, MoveTerm, VisitTerm
from master.generation import Generation, Goal
from master.ladder import Ladder, Rung
from pricing.pricer import EXACT

ALL_ON = bnp.Settings(**dict.fromkeys(bnp.Settings.techniques(), True))
IN_THE_TREE = ALL_ON.without("sequencing", "enumeration", "first_order", "local_search", "diving", "trades")
ALL_OFF = bnp.Settings(**dict.fromkeys(bnp.Settings.techniques(), False))


def built(instance):
    load_kernels()
    compiled = CompiledProblem(instance)
    return compiled, build_problem(compiled, link_table(compiled))


def greedy_start(instance, seed):
    """The compiled problem, and a local search that holds its first plan."""
    load_kernels()
    compiled = CompiledProblem(instance)
    improver = Improver(world_of(compiled, link_table(compiled)), np.zeros(1, dtype=np.int64), seed)
    improver.load(from_plan(compiled, ()))
    return compiled, improver


def count_of(result, name):
    return next((rule for rule in result.statistics.rules if rule.name == name), RuleCount("", name, 0, 0))


def coefficient(cut, column, compiled):
    def on_the_way(term):
        here = (term.resource_class, term.shift) == (column.resource_class, column.shift)
        return here and column.origin in term.origins and column.destination in term.destinations

    total = sum(
        term.coefficient * (1 if term.order < 0 else column.orders.count(term.order))
        for term in cut.moves
        if on_the_way(term)
    )
    legs = [term for term in cut.visits if isinstance(term, LegTerm)]
    for previous, order, start in zip((None, *column.orders), column.orders, column.starts, strict=False):
        total += sum(term.coefficient for term in legs if previous in term.tails and order in term.heads)
        terms = [term for term in cut.visits if term not in legs and term.order == order]
        if cut.forgets and not terms:
            total -= total % 2
        end = start + compiled.classes[column.resource_class].minutes[order]
        for term in terms:
            if isinstance(term, EndTerm):
                total += term.coefficient * (term.earliest <= end <= term.latest)
            elif term.previous in (-1, previous):
                total += term.coefficient * (term.earliest <= start <= term.latest)
    return math.floor(total / 2) if cut.halved else total


def random_cut(random, instance, classes):
    """A row of any kind that pricing honours. It need not be valid."""
    orders, yards = range(len(instance.orders)), range(len(instance.yards))
    halved = random.random() < 0.5
    forgets = halved and random.random() < 0.4

    def visit():
        order, factor = random.choice(orders), random.choice((0, 1, 1, 1) if forgets else (-2, -1, 1, 1, 3))
        if not halved and random.random() < 0.2:
            ends = (frozenset(random.sample(orders, random.randint(1, len(orders)))) for _ in range(2))
            return LegTerm(*ends, float(factor))
        moment = random.randint(instance.orders[order].requested, instance.orders[order].latest)
        extra = random.choice([{}, {"earliest": moment}, {"latest": moment}, {"previous": random.choice(orders)}])
        if "previous" not in extra and random.random() < 0.3:
            return EndTerm(order, float(factor), **extra)
        return VisitTerm(order, float(factor), **({} if halved and "previous" in extra else extra))

    def move():
        ends = (frozenset(random.sample(yards, random.randint(1, len(yards)))) for _ in range(2))
        where = random.randrange(classes), random.randrange(len(instance.shifts))
        return MoveTerm(*where, *ends, float(random.choice((-1, 1, 1, 2))), random.choice((-1, *orders)))

    moves = tuple(move() for _ in range(0 if forgets else random.randint(0, 3)))
    return Cut(1, tuple(visit() for _ in range(random.randint(1, 4))), moves, halved, forgets)


def exact_rung(context):
    return Rung("exact", lambda most_work: context.oracle.price(EXACT, most_work))


def converge(context):
    generation = Generation(context.master, Ladder([], exact_rung(context), context.meter), context.box, math.inf)
    while not generation.is_over:
        generation.round(Goal(math.inf))
    return generation.has_converged


@contextmanager
def context_of(instance):
    run, compiled = Run(instance), CompiledProblem(instance)
    incumbent = Incumbent(run, compiled)
    search = LocalSearch(run, compiled, incumbent, improves=False)
    with closing(Context(run, bnp.Settings(), compiled, incumbent, search)) as context:
        yield context
