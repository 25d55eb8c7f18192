"""The LP lives through purges, and a node goes on from its parent's basis."""

import numpy as np
import pytest

import bnp
from bnp.search import separators
from bnp.search.node import Node
from bnp.search.relaxation import Relaxation
from bnp.search.splits import ServedSplit, branch
from tests.search.kit import context_of, converge


@pytest.fixture
def context():
    with context_of(bnp.generate("efvm-11")) as context:
        converge(context)
        assert context.master.add_cuts(separators.reach_cuts(Relaxation(context, Node(context.incumbent, 0, 0.0))))
        converge(context)
        context.master.rows.age(context.master.duals)
        yield context


def pivots_of_a_solve(master):
    before = master._lp.iterations
    master.review_routes()
    master.solve()
    return master._lp.iterations - before


def test_a_purge_keeps_the_lp_and_its_solution(context):
    master = context.master
    lp, value, routes, rows = master._lp, master.value, set(master.routes.fingerprints()), len(master.rows)
    master.purge(0, most_idle=0)
    assert master._lp is lp
    assert len(master.rows) < rows
    assert len(master.pool.routes.graph) > 100
    assert set(master.routes.fingerprints()) ^ set(master.pool.routes.fingerprints()) == routes
    assert pivots_of_a_solve(master) == 0
    assert master.value == pytest.approx(value)
    assert master.reduced_costs(master.routes)[master.weights > 1e-6] == pytest.approx(0, abs=1e-3)


def test_a_saved_basis_brings_back_what_was_purged(context):
    master = context.master
    root, saved, value = master.restrictions, master.save_basis(), master.value
    elsewhere = root
    for order in range(0, master.rows.orders, 2):
        elsewhere = branch(context.problem, elsewhere, ServedSplit(order), False)
    master.enter(elsewhere)
    master.solve()
    master.rows.age(master.duals)
    master.purge(0, most_idle=0)
    assert not set(saved.routes.fingerprints()) <= set(master.routes.fingerprints())
    master.restrict(root)
    master.load_basis(saved)
    assert pivots_of_a_solve(master) == 0
    assert master.value == pytest.approx(value)


def test_the_pool_gives_back_the_routes_that_improve(context):
    master = context.master
    master.purge(0)
    heaviest = int(np.argmax(master.duals[: master.rows.orders] < context.problem.prize))
    master.enter(branch(context.problem, master.restrictions, ServedSplit(heaviest), False))
    master.solve()
    found = context.oracle.search_pool()
    assert len(found.graph) > 0
    assert (master.reduced_costs(found) < 0).all()
    assert master.allows(found).all()
    assert not set(found.fingerprints()) & set(master.pool.routes.fingerprints())
