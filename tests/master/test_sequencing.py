"""Dynamic programming over whole plans gives a bound at any width, and the optimum where it knows every rule."""

import math

import attrs
import numpy as np
import pytest

import bnp
from bnp.compiled.schedule import to_plan
from bnp.model.score import score
from bnp.testing import random_instance
from master.sequencing import Sequencer
from master.support import support_of
from scripts.shapes import draw
from tests.exhaustive import best_objective
from tests.search.kit import context_of


def sequenced(context, width, cutoff=math.inf):
    compiled = context.compiled
    sequencer = Sequencer(context.problem, compiled.zones, compiled.job, compiled.rivals)
    return sequencer.solve(cutoff, width, context.meter, context.run.stop_flag)


def test_no_plan_beats_the_bound_at_any_width():
    cut_short = 0
    for seed in range(200):
        instance = random_instance(seed, min_orders=2, max_orders=6, format=2)
        if (best := best_objective(instance)) is not None:
            with context_of(instance) as context:
                loss = context.compiled.total_prize - best
                for width, cutoff in ((1, math.inf), (3, loss + 1), (10**6, loss + 1)):
                    found = sequenced(context, width, cutoff)
                    assert found.bound <= loss + 1e-6
                    cut_short += found.bound < found.best
    assert cut_short >= 20


def with_rules_that_it_knows(seed):
    if seed % 2:
        return draw(("tool", "chain", "section")[seed % 3], seed, 6, 8 if seed % 3 == 0 else 6)
    instance = random_instance(seed, min_orders=3, max_orders=6, format=2)
    links = [attrs.evolve(link, min_gap=max(0, instance.min_gap(link)), max_gap=None) for link in instance.precedences]
    zones = [attrs.evolve(zone, taken=()) for zone in instance.zones]
    return attrs.evolve(instance, syncs=(), precedences=links, zones=zones)


def test_its_plan_is_the_optimum_without_syncs_greatest_gaps_and_taken_spans():
    for instance in map(with_rules_that_it_knows, range(160)):
        best = best_objective(instance)
        with context_of(instance) as context:
            found = sequenced(context, 10**6, math.inf if best is None else context.compiled.total_prize - best + 1)
            assert found.bound == found.best
            assert (found.routes is None) == (best is None)
            if best is not None:
                support = support_of(context.problem, found.routes, np.ones(len(found.routes.graph)))
                routes = to_plan(context.compiled, context.translator.schedule(support))
                assert bnp.check(instance, bnp.Plan(routes)) == []
                assert score(instance, routes).objective == pytest.approx(best, abs=0.01)
                assert context.compiled.total_prize - found.bound == pytest.approx(best, abs=0.01)
