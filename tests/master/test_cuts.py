"""No row removes a valid plan, and the master's coefficients are those of the definitions."""

import functools
import itertools
from collections import Counter
from random import Random

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnp
from bnp.compiled.schedule import to_plan
from bnp.plugins import Column, Cut, LegTerm, relax
from bnp.search import separators
from bnp.search.columns import as_routes
from bnp.search.constraints import LinkConstraint, ZoneConstraint
from bnp.search.translation import Translator
from bnp.testing import instances, random_instance
from master.clusters import Clusters
from master.coefficients import coefficients
from master.cuts import as_terms
from master.link_rows import link_row, needs_rows
from master.reach_cuts import reach_cut
from master.subset_rows import separate_subset_rows
from master.zone_rows import ZoneRows
from pricing.arrays import NEVER
from scripts.families import clustered
from scripts.shapes import draw
from tests.search.kit import built, coefficient, greedy_start, random_cut

SEEDS = st.integers(0, 2**32)
MIXED = instances(min_orders=3, max_orders=8) | instances(min_orders=3, max_orders=8, format=2)


def valid_plans(instance, compiled, seed, count=6):
    """Good plans under other priorities, so that they differ; each as its columns, staying put included."""
    random = Random(seed)
    for number in range(count):
        orders = [attrs.evolve(order, priority=random.choice((0, 1, 30))) for order in instance.orders]
        other = attrs.evolve(
            instance, orders=orders, weights=bnp.Weights(1000, random.random(), 1, instance.weights.change)
        )
        improver = greedy_start(other, number)[1]
        improver.cool(random.choice((1, 30)), heat=1.0)
        if (schedule := improver.best()) is not None:
            assert bnp.check(instance, bnp.Plan(to_plan(compiled, schedule))) == []
            yield list(columns_of(compiled, schedule))


def columns_of(compiled, schedule):
    shifts = compiled.shifts
    for resource, shift in itertools.product(range(len(compiled.home)), range(shifts)):
        own = schedule.route == resource * shifts + shift
        visits = tuple(compiled.modes.order[schedule.mode[own]].tolist()), tuple(schedule.time[own].tolist())
        yield Column(
            int(compiled.class_of[resource]), shift, *schedule.yard[resource, shift : shift + 2].tolist(), *visits
        )


def holds(cut, plan, compiled):
    return sum(coefficient(cut, column, compiled) for column in plan) <= cut.limit


@given(MIXED, SEEDS)
def test_no_link_row_removes_a_plan(instance, seed):
    compiled, problem = built(instance)
    links = problem.links
    for plan in valid_plans(instance, compiled, seed):
        times = [
            start + at_end * compiled.classes[column.resource_class].minutes[order]
            for column in plan
            for order, start in zip(column.orders, column.starts, strict=True)
            for at_end in (0, 1)
        ]
        starts = {int(time) + nudge for time in times for nudge in (-1, 0, 1)}
        rows = needs_rows(links)
        for link in np.flatnonzero(links.least > -NEVER):
            rows += [link_row(links, link, start - lag) for start in starts for lag in (0, int(links.least[link]))]
        assert all(holds(row, plan, compiled) for row in rows)


@given(MIXED, SEEDS)
def test_no_reach_cut_removes_a_plan(instance, seed):
    compiled = built(instance)[0]
    random, shifts, yards = Random(seed), compiled.shifts, compiled.yards
    for plan in valid_plans(instance, compiled, seed):
        for owner, order in itertools.product(range(len(compiled.classes)), range(len(instance.orders))):
            later = range((owner * shifts + 1) * yards, (owner + 1) * shifts * yards)
            assert holds(
                reach_cut(order, [node for node in later if random.random() < 0.6], shifts, yards), plan, compiled
            )


def separator(name, compiled, problem):
    if name == "k_path_cuts":
        return functools.partial(separators.k_path_cuts, Clusters(problem))
    if name == "subset_row_cuts":
        return lambda relaxation: separators.subset_row_cuts(relaxation._master, relaxation)
    if name == "zone_rows":
        return ZoneConstraint(compiled, problem).rows if compiled.zones else lambda relaxation: []
    return LinkConstraint(compiled, problem).rows if name == "link_rows" else getattr(separators, name)


def instance_for(name, seed):
    if name == "k_path_cuts" and seed % 2:
        return clustered(seed, orders=16)
    if seed % 10 == 0:
        return bnp.generate("efvm-03", seed=seed)
    return random_instance(seed, min_orders=10, max_orders=14, format=1 + seed % 2)


@pytest.mark.parametrize(
    "name", ["link_rows", "zone_rows", "reach_cuts", "k_path_cuts", "subset_row_cuts", "zero_half_cuts"]
)
def test_separated_cuts_remove_the_solution_and_no_plan(name):
    found = 0
    for seed in range(60):
        instance = instance_for(name, seed)
        compiled, problem = built(instance)
        relaxation = relax(instance, cuts=name == "zero_half_cuts" and seed % 4 == 0)
        cuts = separator(name, compiled, problem)(relaxation) if relaxation else []
        plans = list(valid_plans(instance, compiled, seed)) if cuts else []
        for cut in cuts:
            total = sum(column.weight * coefficient(cut, column, compiled) for column in relaxation.columns)
            assert total > cut.limit + 1e-5
            assert all(holds(cut, plan, compiled) for plan in plans)
            found += bool(plans)
    assert found >= 5


def test_cuts_on_five_orders_and_load_rows_remove_the_solution_and_no_plan():
    found = Counter()
    for seed in range(24):
        instance = draw("tool" if seed % 2 else "fleet", seed, 12, 14)
        instance = attrs.evolve(instance, resource_types=[attrs.evolve(instance.resource_types[0], productivity=0.9)])
        if instance.zones:
            quick = attrs.evolve(instance.resource_types[0], id="quick", productivity=1.1)
            fleet = [*instance.resources[1:], bnp.Resource("Q", "quick", "Y")]
            instance = attrs.evolve(instance, resource_types=[*instance.resource_types, quick], resources=fleet)
        (compiled, problem), relaxation = built(instance), relax(instance, cuts=False)
        if instance.zones:
            cuts = ZoneRows(problem, compiled.zones, compiled.job).separate_loads(relaxation.visits, 0.03)
        else:
            both = (separate_subset_rows(relaxation.legs, relaxation.visits, 50, known) for known in ([], None))
            cuts = [cut for each in both for cut in each if sum(term.coefficient for term in cut.visits) == 5]
        plans = list(valid_plans(instance, compiled, seed)) if cuts else []
        for cut in cuts:
            total = sum(column.weight * coefficient(cut, column, compiled) for column in relaxation.columns)
            assert total > cut.limit or not cut.halved
            assert all(holds(cut._replace(limit=cut.limit + 1e-9), plan, compiled) for plan in plans)
            found[cut.halved, cut.forgets] += total > cut.limit
    assert len(found) == 3
    assert min(found.values()) >= 3


def test_a_load_row_lets_a_zone_be_full_at_any_pace():
    types = [bnp.ResourceType(name, ["work"], 60, 1, productivity=pace) for name, pace in (("slow", 1), ("quick", 2))]
    instance = bnp.Instance(
        shifts=[bnp.Shift(0, 200)],
        locations=[bnp.Location("Y", 0)],
        yards=["Y"],
        resource_types=types,
        resources=[bnp.Resource(kind.id, kind.id, "Y") for kind in types],
        orders=[bnp.Order(name, "Y", "work", 0, 200, 40, 1) for name in "abcd"],
        zones=[bnp.Zone("all")],
    )
    compiled, problem = built(instance)
    row = ZoneRows(problem, compiled.zones, compiled.job)._load_row(np.arange(4), 0, 60, 1)
    assert coefficient(row, Column(1, 0, 0, 0, (0, 1, 2, 3), (0, 20, 40, 60)), compiled) == pytest.approx(2 / 3)
    assert coefficient(row, Column(0, 0, 0, 0, (0, 1), (0, 40)), compiled) == pytest.approx(1 / 3)


@given(MIXED, SEEDS)
def test_no_plan_enters_a_set_less_often_than_its_k_path_cut_asks(instance, seed):
    compiled, problem = built(instance)
    chains = Clusters(problem)._nearby
    for plan in valid_plans(instance, compiled, seed):
        for cell in zip(*np.nonzero(chains.order >= 0), strict=True):
            orders = chains.members(*cell)
            assert holds(Cut(len(orders) - chains.stays[cell], (LegTerm(orders, orders),)), plan, compiled)


@settings(max_examples=60)
@given(MIXED, SEEDS)
def test_every_plan_is_in_the_graphs_with_the_right_coefficients(instance, seed):
    compiled, problem = built(instance)
    graphs, random = problem.graphs, Random(seed)
    cuts = [random_cut(random, instance, len(compiled.classes)) for _ in range(12)]
    terms = as_terms(cuts, len(instance.orders), problem.graph_at, compiled.yards)
    for plan in valid_plans(instance, compiled, seed, 3):
        routes = as_routes(Translator(compiled, problem), plan)
        assert len(routes.graph) == len(plan)
        entries, table = coefficients(graphs, terms, routes), np.zeros((len(plan), len(cuts)))
        table[entries.column, entries.row] = entries.value
        assert table.tolist() == [[coefficient(cut, column, compiled) for cut in cuts] for column in plan]
