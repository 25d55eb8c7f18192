"""Whatever cuts the search short, the plan is valid, the bound holds and no proof is claimed."""

import gc
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import attrs
import pytest

import bnp
from bnp.plugins import Plugins, ServedSplit
from bnp.search.incumbent import Incumbent
from bnp.search.relaxation import Relaxation
from master.lp import LinearProgram, SliceParameters
from master.scip import LpFailure
from tests.search.kit import ALL_OFF

WEEK = bnp.generate("efvm-11")


@pytest.fixture(scope="module")
def best():
    result = bnp.solve(WEEK, threads=1)
    assert result.status == "optimal"
    return result.objective


def assert_honest(result, best):
    assert bnp.check(result.instance, result) == []
    assert result.objective <= best + 1e-6
    assert result.bound >= best - 1e-6


@pytest.mark.parametrize("reports", [1, 3, 8, 20, 40])
def test_the_bound_holds_wherever_the_run_stops(monkeypatch, best, reports):
    prove, left = Incumbent.prove, iter(range(reports))

    def prove_then_stop(incumbent, bound):
        prove(incumbent, bound)
        if next(left, None) is None:
            incumbent._run.stop("time limit")

    monkeypatch.setattr(Incumbent, "prove", prove_then_stop)
    result = bnp.solve(WEEK, threads=1, settings=ALL_OFF)
    assert result.stopped == "time limit"
    assert_honest(result, best)


@pytest.mark.parametrize("gigabytes", [0.001, 0.003])
def test_too_little_memory_gives_a_plan_and_no_proof(best, gigabytes):
    result = bnp.solve(WEEK, threads=1, memory_limit=gigabytes)
    assert (result.status, result.stopped) == ("feasible", "memory limit")
    assert_honest(result, best)


def fail_solves(monkeypatch, fails):
    solve, calls = LinearProgram.solve, iter(range(10**9))

    def unreliable(program, **options):
        if fails(next(calls)):
            raise LpFailure
        return solve(program, **options)

    monkeypatch.setattr(LinearProgram, "solve", unreliable)


def test_an_lp_that_fails_is_built_again(monkeypatch, best):
    fail_solves(monkeypatch, lambda call: call % 4 == 3)
    result = bnp.solve(WEEK, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=0.01))


def test_an_lp_that_keeps_failing_withholds_the_proof(monkeypatch, best):
    fail_solves(monkeypatch, lambda call: call >= 3)
    result = bnp.solve(WEEK, threads=1)
    assert (result.status, result.stopped) == ("feasible", "precision")
    assert_honest(result, best)


def test_an_lp_that_fails_in_a_dive_ends_only_the_dive(monkeypatch, best):
    dives = []

    def fails(relaxation):
        dives.append(relaxation.depth)
        raise LpFailure

    monkeypatch.setattr(Relaxation, "_price_quickly", fails)
    plugins = Plugins(heuristics=[lambda relaxation: relaxation.dive([(ServedSplit(0), True)])])
    result = bnp.solve(WEEK, threads=1, without=["zero-half-cuts", "local-search"], plugins=plugins)
    assert dives
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=0.01))


def test_short_slices_are_no_failure(monkeypatch, best):
    monkeypatch.setattr("master.lp.SLICES", SliceParameters(size=0, fewest_pivots=20))
    result = bnp.solve(WEEK, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, abs=0.01))


def test_two_solves_on_two_threads_do_not_disturb_each_other():
    weeks = [bnp.generate("efvm-06", seed=seed) for seed in range(6)]
    alone = [bnp.solve(week, threads=1).routes for week in weeks]
    with ThreadPoolExecutor(2) as pool:
        assert [result.routes for result in pool.map(lambda week: bnp.solve(week, threads=1), weeks)] == alone


def test_solves_leave_nothing_behind():
    # A leak shows in both batches; one of the interpreter's own tables may happen to grow in either.
    assert min(growth_over_solves(), growth_over_solves()) < 300_000


def growth_over_solves():
    """Without the cycle collector, too: an LP in a cycle would hold memory that Python cannot see."""
    week = bnp.generate("efvm-02")
    bnp.solve(week)
    gc.collect()
    gc.disable()
    tracemalloc.start()
    try:
        for _ in range(20):
            bnp.solve(week)
        left = sum(isinstance(item, LinearProgram) for item in gc.get_objects())
        gc.collect()
        grown = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
        gc.enable()
    assert left <= 1
    return grown


def test_travel_tables_count_against_the_memory_limit():
    result = bnp.solve(bnp.generate("months-400-18"), memory_limit=0.001)
    assert (result.status, result.stopped) == ("unknown", "memory limit")


def test_a_huge_sync_counts_against_the_memory_limit():
    many = bnp.generate("busy-60", orders=5000)
    instance = attrs.evolve(many, precedences=(), syncs=[bnp.Sync([order.id for order in many.orders])])
    assert bnp.solve(instance).stopped == "memory limit"


def test_a_bound_comes_before_any_lp(monkeypatch, best):
    fail_solves(monkeypatch, lambda call: True)
    result = bnp.solve(WEEK, threads=1)
    assert_honest(result, best)
    reachable = bnp.solve(attrs.evolve(WEEK, weights=attrs.evolve(WEEK.weights, travel=0, delay=0)), threads=1).bound
    assert result.bound < reachable - 1000
