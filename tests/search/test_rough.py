"""The root on a rough LP: its bounds are proofs however rough the duals are, and its dives give good plans."""

import numpy as np
import pytest

import bnp
import bnp.plugins
from bnp.compiled.problem import CompiledProblem
from bnp.search.node import Node
from bnp.search.protocols import Plugins
from bnp.search.relaxation import DIVE
from bnp.search.rough_root import RoughRoot
from bnp.search.rulebook import Rulebook
from bnp.testing import random_instance
from master.generation import RoughGeneration
from master.ladder import Rung
from tests.exhaustive import best_objective
from tests.search.kit import context_of, exact_rung


def test_a_bound_holds_for_any_duals():
    tight = 0
    for seed in range(120):
        instance = random_instance(seed, min_orders=3, max_orders=5, max_resources=4, format=1 + seed % 2)
        if (best := best_objective(instance)) is None:
            continue
        with context_of(instance) as context:
            master, generation, random = context.master, RoughGeneration(context.master), np.random.default_rng(seed)
            master.set_rough(True)
            least = context.compiled.total_prize - best
            for _ in range(10):
                generation.round(exact_rung(context))
                bound = context.oracle.prove(1.0).bound
                assert bound <= least + 1e-6
            tight += bound > 0.99 * least
            master.duals[: master.rows.first_cut] *= random.uniform(0.5, 2, master.rows.first_cut)
            assert context.oracle.prove(1.0).bound <= least + 1e-6
    assert tight >= 40


def test_the_rough_value_is_near_the_exact_one():
    instance = bnp.generate("months-100-9", seed=1)
    exact = bnp.plugins.relax(instance, cuts=False).value
    with context_of(instance) as context:
        context.master.set_rough(True)
        generation = RoughGeneration(context.master)
        for _ in range(40):
            generation.round(exact_rung(context))
        loss = context.compiled.total_prize - exact
        assert context.master.value == pytest.approx(loss, rel=0.002)
        assert 0.99 * loss <= context.oracle.prove(1.0).bound <= loss + 1e-3


@pytest.mark.parametrize("preset", ["months-200-9", "busy-60", "district-60"])
def test_a_dive_finds_a_plan_near_the_bound_and_leaves_the_costs_alone(preset):
    with context_of(bnp.generate(preset, seed=1)) as context:
        costs, rules = context.problem.graphs.arcs.cost.copy(), Rulebook(context, Plugins())
        node, rung = Node(context.incumbent, 0, 0.0), Rung("quick", lambda _: context.oracle.price(DIVE.depth))
        RoughRoot(context, rules, node, lambda _: None).solve([rung, exact_rung(context)])
        assert node.bound <= context.incumbent.cost < 1.1 * node.bound
        assert (context.problem.graphs.arcs.cost == costs).all()
        assert (context.problem.prize == CompiledProblem(context.compiled.instance).prize).all()
