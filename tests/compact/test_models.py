"""What holds of the two models, whatever the engine."""

import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.compact import milp
from bnp.compact.engines.scip import relaxation
from bnp.compact.methods import lp_bound
from bnp.compact.models import build
from bnp.compact.paper import estimated_size
from bnp.compact.tight import TightModel
from bnp.compiled.problem import CompiledProblem
from bnp.testing import instances
from tests.exhaustive import best_objective
from tests.explaining.cases import order, railway


@settings(max_examples=80)
@given(instances())
def test_no_reduction_or_row_of_the_tight_model_removes_the_best_plan(instance):
    best, result = best_objective(instance), bnp.solve(instance, method="compact")
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.objective == pytest.approx(best, abs=0.01)


@settings(max_examples=40)
@given(instances(format=2, min_orders=2), st.integers(1, 3))
def test_a_zone_with_several_lanes_and_taken_spans_holds_what_it_should(instance, most):
    taken = [bnp.Span(each.requested, each.requested + each.duration) for each in instance.orders[1:4]]
    instance = evolve(instance, zones=[bnp.Zone("line", most=most, taken=taken)])
    best, result = best_objective(instance), bnp.solve(instance, method="compact")
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.objective == pytest.approx(best, abs=0.01)


def test_spare_capacity_on_one_route_does_not_let_another_be_overloaded():
    """The long order fills the shift of one resource. The other could do all three short ones, but carries only two."""
    orders = [bnp.Order(name, "yard", "work", 0, 90, 10, 1, load=1) for name in "abc"]
    instance = bnp.Instance(
        shifts=[bnp.Shift(0, 100)],
        locations=[bnp.Location("yard", 0)],
        yards=["yard"],
        resource_types=[bnp.ResourceType("crew", ["work"], 60, 1, capacity=2)],
        resources=[bnp.Resource(name, "crew", "yard") for name in ("one", "two")],
        orders=[*orders, bnp.Order("long", "yard", "work", 0, 0, 100, 5, load=1)],
    )
    result = bnp.solve(instance, method="compact")
    assert (result.status, result.score.priority) == ("optimal", 7)


def test_the_papers_model_names_the_rules_that_it_lacks_even_if_no_search_is_needed():
    instance = railway(order(to="home", due=9), zones=[bnp.Zone("line")])
    for attempt in (lambda: bnp.solve(instance, method="paper", time_limit=0), lambda: build(instance, "paper")):
        with pytest.raises(bnp.InputError, match="paper lacks what this instance uses: stretches, zones, due; use"):
            attempt()


def test_the_relaxations_of_a_week_lie_in_order_above_its_optimum():
    instance = bnp.read("instances/efvm-01.json")
    best = bnp.solve(instance, method="compact").objective
    assert best - 0.01 <= lp_bound(instance, "compact") < lp_bound(instance, "paper")


@pytest.mark.parametrize("method", ["compact", "paper"])
def test_an_infeasible_relaxation_has_no_bound(method):
    instance = bnp.read("instances/tiny.json")
    orders = [evolve(order, required=True, service="none") for order in instance.orders]
    assert lp_bound(evolve(instance, orders=orders), method) is None


def test_no_coefficient_of_the_tight_model_outgrows_two_shifts():
    instance = bnp.read("instances/efvm-05.json")
    longest = max(shift.end - shift.start for shift in instance.shifts)
    assert max(map(abs, build(instance, "compact").milp.entry_coefficients)) <= 2 * longest


@pytest.mark.parametrize(("due", "delay"), [(-20, 80), (10, 50), (80, 0), (500, 0)])
def test_the_tight_model_counts_delay_from_when_a_mode_is_due(due, delay):
    """The crew arrives at minute 60."""
    problem = CompiledProblem(railway(order(latest=100, priority=1), weights=bnp.Weights(1000, 0, 60)))
    problem.modes.due[:] = due
    model = TightModel(problem).milp
    assert relaxation(model) == pytest.approx(1000 - delay)
    model.lower[model.names.index("wait_o1_s1")] = 40
    assert relaxation(model) == pytest.approx(1000 - max(0, 100 - due))


def test_only_the_tight_model_does_without_probing():
    """The paper's model cannot be proved without it."""
    instance = bnp.read("instances/tiny.json")
    assert (build(instance, "compact").milp.reduced, build(instance, "paper").milp.reduced) == (True, False)


def test_the_size_of_the_papers_model_is_known_beforehand():
    instance = bnp.read("instances/efvm-01.json")
    model = build(instance, "paper").milp
    assert estimated_size(CompiledProblem(instance)) == pytest.approx(model.variable_count + model.row_count, rel=0.1)


def test_a_paper_model_that_is_too_large_is_refused_with_its_size():
    with pytest.raises(bnp.InputError, match=r"too large to build: it would have about [\d,]+ variables and rows"):
        bnp.solve(bnp.read("instances/months-1000-24.json"), method="paper")


def test_a_tight_model_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(milp, "LARGEST_MODEL", 1000)
    with pytest.raises(bnp.InputError, match=r"too large to build: it has more than [\d,]+ arcs"):
        build(bnp.read("instances/efvm-06.json"), "compact")


@pytest.mark.parametrize("method", ["compact", "paper"])
def test_a_gain_that_an_engine_would_take_for_infinite_is_refused(method):
    instance = bnp.read("instances/tiny.json")
    orders = [evolve(order, priority=1e8) for order in instance.orders]
    with pytest.raises(bnp.InputError, match=r"add up to \d\.\de\+2\d, and the limit is 1e\+19"):
        bnp.solve(evolve(instance, orders=orders, weights=bnp.Weights(1e12, 10, 1)), method=method)
