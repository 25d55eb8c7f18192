"""Enumeration keeps a best plan, whatever its cap; and stays away where one route cannot stand in for another."""

import itertools
import math
from collections import Counter

import attrs
import numpy as np
import pytest

import bnp
from bnp.plugins import Cut, LegTerm, Plugins, VisitTerm
from bnp.search import parameters
from bnp.search.columns import ColumnBatch
from bnp.search.cutting import CUTTING
from bnp.testing import random_instance
from master.leg_bound import leg_bounds
from pricing.pricer import EXACT
from scripts.shapes import draw
from tests.exhaustive import best_objective
from tests.search.kit import ALL_ON, IN_THE_TREE, coefficient, context_of, converge
from tests.search.test_optimum import assert_proves

ENUMERATING = ALL_ON.without("sequencing", "first_order", "local_search", "diving", "trades")


def unlinked(seed):
    if seed % 3 == 0:
        return draw(("crew", "tour", "fleet", "sweep")[seed % 4], seed, 4, 6)
    instance = random_instance(seed, min_orders=3, max_orders=6, format=2)
    return attrs.evolve(instance, syncs=(), precedences=(), zones=())


def listed_columns(context, cutoff):
    certificate = context.oracle.price(EXACT).certificate
    routes = context.oracle.enumerate(certificate, cutoff, (10**6, math.inf), math.inf).routes
    return routes, list(ColumnBatch(context.problem, routes, np.zeros(len(routes.graph))))


@pytest.mark.parametrize("most", [4, 10**6])
def test_the_optimum_is_that_of_exhaustive_search(monkeypatch, most):
    monkeypatch.setattr(parameters, "PARAMETERS", parameters.Parameters(most_listed=most))
    seen = Counter()
    for instance in map(unlinked, range(120)):
        result = bnp.solve(instance, settings=ENUMERATING, threads=1)
        assert_proves(result, best_objective(instance))
        names = {phase.name for phase in result.statistics.phases}
        seen["enumeration" in names, "inspection" in names] += 1
    assert seen[True, most > 4] >= 10


def test_a_list_that_only_just_allows_the_optimum_holds_a_plan_as_good():
    """The plan is sought among the listed routes alone, so no heuristic can hide a loss."""
    shrunk = 0
    for instance in map(unlinked, range(150)):
        if (best := best_objective(instance)) is None:
            continue
        with context_of(instance) as context:
            loss, master = context.compiled.total_prize - best, context.master
            *_, context.oracle.leg_certificate = leg_bounds(
                context.problem, context.clusters, master.penalty, context.meter, context.run.stop_flag
            )
            converge(context)
            routes, columns = listed_columns(context, loss + 1e-3)
            assert all(len(set(column.orders)) == len(column.orders) for column in columns)
            assert least_loss(context, routes, columns) == pytest.approx(loss, abs=0.01)
            shrunk += len(columns) < len(listed_columns(context, loss + 1e9)[1])
    assert shrunk >= 50


def least_loss(context, routes, columns):
    """Of the plans that these routes make up, by dynamic programming over the orders served."""
    compiled, costs, by_served = context.compiled, context.problem.costs(routes).tolist(), {frozenset(): 0.0}
    for owner, home in zip(compiled.class_of.tolist(), compiled.home.tolist(), strict=True):
        states = {(served, home): cost for served, cost in by_served.items()}
        for shift in range(compiled.shifts):
            following = {}
            for ((served, yard), cost), (column, own) in itertools.product(
                states.items(), zip(columns, costs, strict=True)
            ):
                if column[:3] == (owner, shift, yard) and served.isdisjoint(column.orders):
                    key = served.union(column.orders), column.destination
                    following[key] = min(following.get(key, math.inf), cost + own)
            states = following
        by_served = {served: cost for (served, _), cost in sorted(states.items(), key=lambda item: -item[1])}
    prizes = np.where(compiled.required, math.inf, compiled.prize)
    return min(
        (
            cost + np.delete(prizes, list(served)).sum()
            for served, cost in by_served.items()
            if all(len(served.intersection(each)) <= 1 for each in compiled.rivals)
            and all(len(served & {link.source, link.target}) != 1 for link in compiled.links)
        ),
        default=math.inf,
    )


@pytest.mark.parametrize("places", ["Yabcd", "Ybacd"])
def test_an_earlier_path_is_kept_beside_a_cheaper_one(places):
    """Only a, b, c reaches d in time. The way by b, a, c is shorter, but waits for b."""
    legs = {"Ya": 10, "ab": 10, "bc": 10, "Yb": 1, "ba": 1, "ac": 15, "cd": 1, "dY": 1}
    windows = {"a": (0, 200), "b": (60, 200), "c": (0, 200), "d": (0, 91)}
    instance = bnp.Instance(
        weights=bnp.Weights(1000, 1, 0),
        shifts=[bnp.Shift(0, 200)],
        locations=[bnp.Location(name) for name in places],
        distances=[[legs.get(one + other, 500) * (one != other) for other in places] for one in places],
        yards=["Y"],
        resource_types=[bnp.ResourceType("crew", ["work"], 60, 1)],
        resources=[bnp.Resource("crew", "crew", "Y")],
        orders=[bnp.Order(name, name, "work", *windows[name], 10, 1) for name in places[1:]],
    )
    # A later deadline for c, by a way home, keeps the cheaper path from being closed beforehand.
    distances = [list(row) for row in instance.distances]
    distances[3][0] = 1
    with context_of(attrs.evolve(instance, distances=distances)) as context:
        converge(context)
        assert max(len(column.orders) for column in listed_columns(context, 1e6)[1]) == 4


def test_routes_that_differ_in_a_branching_row_are_both_listed():
    with context_of(draw("crew", 1, 5, 5)) as context:
        pair = frozenset([0, 1])
        row = Cut(1, (LegTerm(pair, pair),))
        context.master.enter(context.master.restrictions._replace(rows=(row,)))
        converge(context)
        whole = [column for column in listed_columns(context, 1e9)[1] if len(column.orders) == 5]
        assert sorted(coefficient(row, column, context.compiled) for column in whole) == [0, 1]


@attrs.frozen
class NeverFirstThenSecond:
    name = "never"
    first: int
    second: int

    def rows(self, relaxation):
        return [Cut(0, (VisitTerm(self.second, previous=self.first),))]

    def allows(self, instance, plan):
        leg = instance.orders[self.first].id, instance.orders[self.second].id
        return all(leg not in itertools.pairwise(visit.order for visit in route.visits) for route in plan.routes)


def test_links_zones_and_constraints_stay_exact():
    for seed in range(24):
        instance = draw(("chain", "pairs", "tool", "section")[seed % 4], seed, 5, 6)
        result = bnp.solve(instance, settings=ENUMERATING, threads=1)
        assert_proves(result, best_objective(instance))
    for seed in range(8):
        instance = draw("crew", seed, 5, 6)
        leg = (int(visit.order[1:]) for visit in bnp.solve(instance, threads=1).routes[0].visits[:2])
        plugins = Plugins(constraints=[NeverFirstThenSecond(*leg)])
        plain = bnp.solve(instance, without=["enumeration"], plugins=plugins, threads=1)
        assert_proves(bnp.solve(instance, settings=ENUMERATING, plugins=plugins, threads=1), plain.objective)


def test_cuts_that_make_pricing_too_dear_are_taken_back(monkeypatch, capsys):
    instances = [draw("fleet", seed, 12, 14) for seed in range(6)]
    expected = [bnp.solve(instance, threads=1).objective for instance in instances]
    monkeypatch.setattr("bnp.search.cutting.CUTTING", CUTTING._replace(retreat_work=(0.0, 1e-6)))
    for instance, best in zip(instances, expected, strict=True):
        assert_proves(bnp.solve(instance, settings=IN_THE_TREE, threads=1, verbose=True), best)
    assert capsys.readouterr().err.count("taken back") >= 3
