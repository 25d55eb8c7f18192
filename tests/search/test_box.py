"""The dual box changes how soon column generation ends, and not where."""

import pytest

from bnp.testing import random_instance
from tests.search.kit import context_of, converge


@pytest.mark.parametrize("centre", [-1e4, 0.0])
def test_generation_ends_at_the_value_of_the_free_lp_wherever_the_box_begins(centre):
    held = 0
    for seed in range(25):
        instance = random_instance(seed, min_orders=5, max_orders=9, format=1 + seed % 2)
        with context_of(instance) as free, context_of(instance) as boxed:
            assert converge(free)
            boxed.box.hold_around(0 * boxed.problem.prize + centre)
            boxed.master.solve()
            held += boxed.box.binds
            assert converge(boxed)
            assert boxed.master.value == pytest.approx(free.master.value, abs=0.01)
            assert not boxed.box.holds
    assert held >= 10
