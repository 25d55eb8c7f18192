"""A tour's sketch is a plan that costs what the annealing says, and tours find what ruin and recreate does not."""

import attrs
import numpy as np
import pytest

import bnp
from bnp.compiled.schedule import to_plan
from bnp.search.lns.touring import TourCooling, stands_alone
from bnp.search.lns.tours import BEST_COST
from bnp.testing import random_instance
from tests.search.kit import greedy_start


def test_the_best_tour_loads_whole_at_its_own_cost():
    improved = 0
    for seed in range(150):
        instance = random_instance(seed, min_orders=8, max_orders=16, max_yards=4, max_shifts=4, format=2)
        instance = attrs.evolve(instance, syncs=(), precedences=(), zones=(), groups=())
        compiled, improver = greedy_start(instance, seed)
        plan, before = improver.best(), improver.best_cost
        if plan is None or not len(plan.mode):
            continue
        cooling = TourCooling(compiled, improver._world, plan, int(plan.route[0]) // compiled.shifts)
        cooling.cool(improver.scratch, 0, 0.0, 0.0)
        at_first = cooling._tour.values[BEST_COST]
        cooling.cool(improver.scratch, 8000, 0.0, 1.0)
        gain = at_first - cooling._tour.values[BEST_COST]
        assert improver.load(cooling.sketch()), seed
        assert improver.best_cost <= before - gain + 1e-6 * (1 + before), seed
        assert bnp.check(instance, bnp.Plan(to_plan(compiled, improver.best()))) == []
        improved += improver.best_cost < before - 1e-3
    assert improved >= 20


def test_an_order_that_is_tied_to_others_keeps_its_start():
    instance = bnp.generate("wide-50-3", seed=1)
    compiled, improver = greedy_start(instance, 0)
    plan = improver.best()
    cooling = TourCooling(compiled, improver._world, plan, 0)
    cooling.cool(improver.scratch, 50_000, 0.0, 1.0)

    def tied(schedule):
        is_tied = ~stands_alone(improver._world)[compiled.modes.order[schedule.mode]] & (
            schedule.route < compiled.shifts
        )
        return set(zip(schedule.mode[is_tied].tolist(), schedule.time[is_tied].tolist(), strict=True))

    assert set() < tied(cooling.sketch()) <= tied(plan)
    assert not np.array_equal(cooling.sketch().mode, plan.mode)


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_tour_is_all_but_found(seed):
    instance = bnp.generate("roam", seed=seed, orders=50, shifts=3, yards=8)
    compiled, improver = greedy_start(instance, seed)
    plan, losses = improver.best(), []
    assert improver.best_cost > 0.05 * compiled.total_prize
    for _ in range(4):
        cooling = TourCooling(compiled, improver._world, plan, 0)
        cooling.cool(improver.scratch, 300_000, 0.0, 1.0)
        losses.append(compiled.total_prize + cooling._tour.values[BEST_COST])
    assert min(losses) < 0.02 * compiled.total_prize


def test_the_planted_plan_serves_every_order():
    for seed in range(5):
        instance = bnp.generate("roam", seed=seed, orders=12, shifts=3, yards=5)
        result = bnp.solve(instance, threads=1)
        assert (result.status, result.objective) == ("optimal", sum(order.priority for order in instance.orders))
