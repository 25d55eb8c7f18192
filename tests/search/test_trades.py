"""Bounds by trade are proofs for the whole, with shared resources and any distances; and their plans are put to use."""

import itertools
import math
from collections import Counter

import attrs
import numpy as np
import pytest

import bnp
from bnp.search.node import Node
from bnp.search.protocols import Plugins
from bnp.search.relaxation import Relaxation
from bnp.search.rulebook import Rulebook
from bnp.search.trades import Trades
from bnp.testing import random_instance
from tests.exhaustive import best_objective
from tests.search.kit import ALL_OFF, context_of, converge
from tests.search.test_optimum import assert_proves

BY_TRADE = attrs.evolve(ALL_OFF, trades=True)


def gain_of(trades, trade, prices):
    priced = trades.priced(trade, prices)
    best = best_objective(priced.instance)
    status = "infeasible" if best is None else "optimal"
    return priced.gain(bnp.Result(instance=priced.instance, status=status, objective=best, bound=best))


def some_prices(context, random):
    """Those of the LP with its rows and cuts, and some that are far from them."""
    master, rules = context.master, Rulebook(context, Plugins())
    for _ in range(3):
        converge(context)
        relaxation = Relaxation(context, Node(context.incumbent, 0, 0.0))
        cuts = relaxation._ask([*context.constraints, rules.reach_cuts, rules.k_path_cuts, rules.zero_half_cuts])
        master.add_cuts(cuts)
    converge(context)
    yield context.oracle.prove(math.inf)
    master.duals = master.duals * random.uniform(0.5, 1.5, len(master.duals))
    master.duals[master.rows.first_cut :] -= random.uniform(0, 50, len(master.rows.cuts))
    yield context.oracle.prove(math.inf)


def test_any_split_of_the_classes_adds_up_to_a_bound():
    seen = Counter()
    for seed in range(220):
        instance = random_instance(seed, min_orders=3, max_orders=5, format=1 + seed % 3)
        if (best := best_objective(instance)) is None:
            continue
        with context_of(instance) as context:
            classes, least = range(len(context.compiled.classes)), context.compiled.total_prize - best
            if len(classes) < 2:
                continue
            trades, random = Trades(context.compiled, context.problem), np.random.default_rng(seed)
            side = random.permutation(len(classes)) % 2
            parts = [trades._trade_of(tuple(each for each in classes if side[each] == own)) for own in (0, 1)]
            for prices in itertools.chain([trades.no_prices], some_prices(context, random)):
                gain = sum(gain_of(trades, part, prices) for part in parts)
                assert prices.bound + gain <= least + 1e-6, seed
                seen["gains"] += gain > 0.01
                seen["gains with rows"] += gain > 0.01 and bool(prices.rows)
                seen["is tight"] += gain > 0.01 and prices.bound + gain > least - 0.01
            seen["shares orders"] += sum(len(part.orders) for part in parts) < trades._serves.any(axis=1).sum()
            seen["has a matrix"] += instance.distances is not None
    assert min(seen.values()) >= 10, seen


def unlinked(seed, orders):
    return attrs.evolve(bnp.generate("wide-40-3", seed=seed, orders=orders, shifts=1), syncs=(), precedences=())


def test_independent_trades_prove_the_whole():
    for seed in range(6):
        result = bnp.solve(instance := unlinked(seed, 24), settings=BY_TRADE, threads=1)
        assert_proves(result, bnp.solve(instance, without=["trades"], threads=1).objective)
        assert result.statistics.columns == 0


def test_a_trade_without_a_plan_leaves_the_whole_without_one():
    instance = unlinked(1, 60)
    instance = attrs.evolve(instance, orders=[attrs.evolve(order, required=True) for order in instance.orders])
    result = bnp.solve(instance, settings=BY_TRADE, threads=1)
    assert (result.status, result.statistics.columns) == ("infeasible", 0)


def test_the_scarcest_trade_is_planned_first_and_priced(capsys):
    instance = bnp.generate("busy-60", seed=0, orders=60, fleet=8, shifts=2)
    settings = bnp.Settings(trades=True, first_order=True, local_search=False)
    assert_proves(bnp.solve(instance, settings=settings, threads=1, verbose=True), bnp.solve(instance).objective)
    log = capsys.readouterr().err
    assert "for a plan" in log and "to a bound" in log


def test_trades_are_solved_in_other_processes():
    instance = unlinked(2, 24)
    result = bnp.solve(instance, settings=BY_TRADE, threads=2)
    assert_proves(result, bnp.solve(instance, threads=1).objective)
    assert result.statistics.columns == 0


def test_the_search_goes_on_alone_if_no_process_starts(monkeypatch, caplog):
    def refuse():
        raise OSError("too many processes")

    monkeypatch.setattr("bnp.pools.process.SolverProcess", refuse)
    result = bnp.solve(instance := unlinked(2, 12), settings=BY_TRADE, threads=2)
    assert_proves(result, bnp.solve(instance, threads=1).objective)
    assert caplog.text.count("too many processes") == 1


def test_a_scheduler_is_for_branch_and_price_alone():
    with pytest.raises(bnp.InputError, match="scheduler is for the method bnp alone"):
        bnp.solve(unlinked(1, 3), method="compact", scheduler="tcp://127.0.0.1:1")
