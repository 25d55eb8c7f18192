"""Every method against the exhaustive search, and so against each other."""

import pytest
from attrs import evolve
from hypothesis import given, settings

import bnp
from bnp.testing import instances, random_instance
from tests.exhaustive import best_objective

SMALL = {"max_orders": 4, "max_resources": 2, "max_shifts": 2, "max_yards": 2}  # The paper's model is slow beyond this.


def assert_never_wrong(result, best):
    if best is None:
        assert result.status == "infeasible"
        return
    assert result.bound >= best - 1e-4
    assert result.statistics.root_bound is None or result.statistics.root_bound >= best - 1e-4
    assert result.status != "optimal" or result.objective >= best - 0.01


@settings(max_examples=20)
@given(instances(**SMALL))
def test_the_optimum_is_proved(solve, instance):
    result = solve(instance)
    assert_never_wrong(result, best_objective(instance))
    assert result.status in ("optimal", "infeasible")


@pytest.mark.parametrize(
    "weights", [(1e9, 1e5, 1e-3), (1e12, 1 / 7, 1 / 3), (1e-3, 1 / 7, 1e9), (1e7, 1e-3, 1e-3), (0, 0, 0)], ids=str
)
def test_a_proof_holds_or_is_withheld_at_extreme_weights(solve, weights):
    for seed in (1, 5):
        instance = evolve(random_instance(seed, **SMALL), weights=bnp.Weights(*weights))
        assert_never_wrong(solve(instance), best_objective(instance))


@settings(max_examples=60)
@given(instances())
def test_branch_and_price_agrees_with_the_tight_model_and_its_root_bound_is_valid(instance):
    compact, priced = bnp.solve(instance, method="compact"), bnp.solve(instance)
    assert priced.status == compact.status
    assert_never_wrong(priced, compact.objective)
    assert_never_wrong(compact, priced.objective)


def test_all_nineteen_rules_are_solved_from_nothing_and_from_a_start(solve_any_rule):
    for seed in range(6):
        instance = random_instance(seed, min_orders=3, max_orders=5, format=3)
        best, result = best_objective(instance), solve_any_rule(instance)
        again = solve_any_rule(instance, start=bnp.Plan(result.routes))
        assert result.status == again.status == ("infeasible" if best is None else "optimal")
        assert [result.objective, again.objective] == pytest.approx([best, best], abs=0.01)
