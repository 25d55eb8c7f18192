"""Rounding a bound up to the next step is sound only if the step knows every cost."""

import attrs
import numpy as np
import pytest

import bnp
from bnp.compiled.problem import CompiledProblem
from bnp.run import Run
from bnp.search.cost_step import cost_scale
from bnp.search.incumbent import Incumbent
from master.problem import Problem
from tests.search.kit import built

INSTANCE = bnp.Instance(
    weights=bnp.Weights(30, 1, 0),
    shifts=[bnp.Shift(0, 480)],
    locations=[bnp.Location("yard", 0), bnp.Location("site", 6)],
    yards=["yard"],
    resource_types=[bnp.ResourceType("crew", ["weld"], 60, 1)],
    resources=[bnp.Resource("crew", "crew", "yard")],
    orders=[bnp.Order("joint", "site", "weld", 0, 400, 10, 1)],
)


def incumbent_of(instance):
    incumbent = Incumbent(Run(instance), CompiledProblem(INSTANCE))
    incumbent.learn(built(INSTANCE)[1])
    return incumbent


@pytest.mark.parametrize(("bound", "rounded"), [(0.0, 0), (0.5, 6), (6.0, 6), (6 + 1e-14, 6), (6.01, 12)])
def test_a_bound_rises_to_the_next_step_and_no_further(bound, rounded):
    assert incumbent_of(INSTANCE).objective_bound(bound) == pytest.approx(30 - rounded)


def test_a_node_that_could_hold_a_plan_one_step_better_stays_open():
    incumbent = incumbent_of(INSTANCE)
    incumbent.offer_plan(())
    assert 24 < incumbent.cutoff < 24.01


def test_a_new_table_of_costs_is_refused():
    @attrs.frozen(eq=False, kw_only=True)
    class WithRents(Problem):
        rent: np.ndarray

    problem = WithRents(**attrs.asdict(built(INSTANCE)[1], recurse=False), rent=np.ones(2))
    with pytest.raises(NotImplementedError, match="does not count rent"):
        cost_scale(problem)


def test_a_plan_with_a_cost_that_the_step_does_not_know_is_refused():
    dearer = attrs.evolve(INSTANCE, resource_types=[attrs.evolve(INSTANCE.resource_types[0], cost_per_shift=1)])
    with pytest.raises(RuntimeError, match="some cost is not counted"):
        incumbent_of(dearer).offer_plan(bnp.solve(INSTANCE).routes)
