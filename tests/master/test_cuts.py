"""No row removes a valid plan, and the master's coefficients are those of the definitions."""

import itertools
from random import Random

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.plugins import Column, relax
from bnp.search import separators
from bnp.search.columns import as_routes
from bnp.search.lns.improver import Improver
from bnp.search.schedule import RouteFinder, from_plan, to_plan
from bnp.testing import instances, random_instance
from master.coefficients import coefficients
from master.cuts import as_terms
from master.link_rows import link_row, needs_rows
from master.reach_cuts import reach_cut
from pricing.arrays import NEVER
from tests.search.kit import coefficient, encoded, random_cut

SEEDS = st.integers(0, 2**32)
MIXED = instances(min_orders=3, max_orders=8)


def valid_plans(instance, encoding, seed, count=6):
    """Good plans under other priorities, so that they differ; each as its columns, staying put included."""
    random = Random(seed)
    for number in range(count):
        orders = [attrs.evolve(order, priority=random.choice((0, 1, 30))) for order in instance.orders]
        other = encoded(attrs.evolve(instance, orders=orders, weights=bnp.Weights(1000, random.random(), 1)))[0]
        improver = Improver(other, np.zeros(1, dtype=np.int64), seed=number)
        improver.load(from_plan(other, ()))
        improver.cool(random.choice((1, 30)), heat=1.0)
        if (schedule := improver.best()) is not None:
            assert bnp.check(instance, bnp.Plan(to_plan(encoding, schedule))) == []
            yield list(columns_of(encoding, schedule))


def columns_of(encoding, schedule):
    shifts = len(encoding.shift_start)
    for resource, shift in itertools.product(range(len(encoding.home)), range(shifts)):
        own = schedule.route == resource * shifts + shift
        visits = tuple(schedule.order[own].tolist()), tuple(schedule.time[own].tolist())
        yield Column(
            int(encoding.class_of[resource]), shift, *schedule.yard[resource, shift : shift + 2].tolist(), *visits
        )


def holds(cut, plan):
    return sum(coefficient(cut, column) for column in plan) <= cut.limit


@given(MIXED, SEEDS)
def test_no_link_row_removes_a_plan(instance, seed):
    encoding, problem = encoded(instance)
    links = problem.links
    for plan in valid_plans(instance, encoding, seed):
        starts = {start + nudge for column in plan for start in column.starts for nudge in (-1, 0, 1)}
        rows = needs_rows(links)
        for link in np.flatnonzero(links.least > -NEVER):
            rows += [link_row(links, link, start - lag) for start in starts for lag in (0, int(links.least[link]))]
        assert all(holds(row, plan) for row in rows)


@given(MIXED, SEEDS)
def test_no_reach_cut_removes_a_plan(instance, seed):
    encoding, problem = encoded(instance)
    random, graphs = Random(seed), problem.graphs
    for plan in valid_plans(instance, encoding, seed):
        for group, order in itertools.product(range(len(encoding.classes)), range(len(instance.orders))):
            later = range((group * graphs.shifts + 1) * graphs.yards, (group + 1) * graphs.shifts * graphs.yards)
            assert holds(reach_cut(problem, order, [node for node in later if random.random() < 0.6]), plan)


@pytest.mark.parametrize("name", ["link_rows", "reach_cuts", "subset_row_cuts", "zero_half_cuts"])
def test_separated_cuts_remove_the_solution_and_no_plan(name):
    found = 0
    for seed in range(60):
        instance = (
            random_instance(seed, min_orders=10, max_orders=14) if seed % 10 else bnp.generate("efvm-03", seed=seed)
        )
        relaxation = relax(instance, cuts=name == "zero_half_cuts" and seed % 2 == 0)
        cuts = getattr(separators, name)(relaxation) if relaxation else []
        plans = list(valid_plans(instance, encoded(instance)[0], seed)) if cuts else []
        for cut in cuts:
            assert sum(column.weight * coefficient(cut, column) for column in relaxation.columns) > cut.limit + 1e-5
            assert all(holds(cut, plan) for plan in plans)
            found += bool(plans)
    assert found >= 5


@settings(max_examples=60)
@given(MIXED, SEEDS)
def test_every_plan_is_in_the_graphs_with_the_right_coefficients(instance, seed):
    encoding, problem = encoded(instance)
    graphs, random = problem.graphs, Random(seed)
    cuts = [random_cut(random, instance, len(encoding.classes)) for _ in range(12)]
    terms = as_terms(cuts, len(instance.orders), len(graphs.first_node) - 1, graphs.shifts, graphs.yards)
    for plan in valid_plans(instance, encoding, seed, 3):
        routes = as_routes(RouteFinder(problem), plan)
        assert len(routes.graph) == len(plan)
        entries, table = coefficients(graphs, terms, routes), np.zeros((len(plan), len(cuts)))
        table[entries.column, entries.row] = entries.value
        assert table.tolist() == [[coefficient(cut, column) for cut in cuts] for column in plan]
