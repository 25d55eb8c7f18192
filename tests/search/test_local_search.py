"""Whatever the local search calls a plan is one, and costs what it says."""

import numpy as np
import pytest

import bnp
from bnp.model.score import score
from bnp.search.lns.improver import Improver
from bnp.search.schedule import from_plan, to_plan
from bnp.testing import random_instance
from tests.search.kit import encoded


@pytest.mark.parametrize(("yards", "shifts"), [(2, 2), (14, 8)])
def test_every_plan_on_the_way_is_valid(yards, shifts):
    checked = 0
    for seed in range(40):
        instance = random_instance(seed, min_orders=8, max_orders=20, max_yards=yards, max_shifts=shifts)
        encoding = encoded(instance)[0]
        improver = Improver(encoding, np.zeros(1, dtype=np.int64), seed)
        improver.load(from_plan(encoding, ()))
        for _ in range(8):
            improver.cool(100, heat=10.0)
            if (schedule := improver.best()) is not None:
                routes = to_plan(encoding, schedule)
                assert bnp.check(instance, bnp.Plan(routes)) == []
                assert improver.best_cost == pytest.approx(
                    encoding.total_prize - score(instance, routes).objective, abs=1e-6
                )
                checked += 1
    assert checked > 100
