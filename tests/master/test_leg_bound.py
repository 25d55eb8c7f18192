"""The LP over legs gives a bound, and a better one than each order by itself."""

import numpy as np

import bnp
from bnp.testing import random_instance
from master.bounds import first_bound
from master.clusters import Clusters
from master.leg_bound import leg_bounds
from master.work import Meter
from scripts.families import clustered
from tests.search.kit import built


def test_no_plan_beats_it():
    better = 0
    for seed in range(120):
        instance = (
            random_instance(seed, min_orders=2, max_orders=9, format=1 + seed % 2) if seed % 6 else clustered(seed, 8)
        )
        compiled, problem = built(instance)
        best = bnp.solve(instance, threads=1).objective
        if best is not None:
            bound = max(
                each.bound for each in leg_bounds(problem, Clusters(problem), 1e7, Meter(), np.zeros(1, dtype=np.int64))
            )
            assert bound <= compiled.total_prize - best + 1e-4
            better += bound > first_bound(problem) + 1e-3
    assert better >= 40
