"""The waits here are long only so that a fault fails rather than hangs; nothing depends on speed."""

import math
import threading
import time

import pytest

import bnp
from bnp.solving.request import Request
from tests.running import wait_for
from tests.solving.cases import DONE, WORTH_OF_DONE, days, order

INSTANCE = days(order("done"), order("new"))


def patient(run):
    run.offer(DONE.routes)
    wait_for(lambda: run.stop_requested)


def test_a_method_that_ignores_the_time_limit_is_left_behind(use_method):
    released = threading.Event()
    use_method(lambda run: (run.offer(DONE.routes), released.wait(60), run.prove_bound(WORTH_OF_DONE)))
    result = bnp.solve(INSTANCE, time_limit=0.3)
    released.set()
    assert (result.status, result.stopped, result.bound) == ("feasible", "time limit", 2000)


def test_the_search_stops_on_time_while_a_listener_is_busy(use_method):
    runs = []
    use_method(lambda run: (runs.append(run), patient(run)))
    result = bnp.solve(INSTANCE, time_limit=0.5, listener=lambda _: wait_for(lambda: runs and runs[0].stop_requested))
    assert result.stopped == "time limit"


def test_loading_is_off_the_clock(monkeypatch):
    monkeypatch.setattr(Request, "_load", lambda *_: (time.sleep(0.6), patient)[1])
    assert bnp.solve(INSTANCE, time_limit=0.5).objective == WORTH_OF_DONE


@pytest.mark.parametrize("time_limit", [None, 1000, math.inf, 1e300])
def test_a_method_that_gives_up_early_has_met_the_limits_of_precision(use_method, time_limit):
    use_method(lambda run: run.offer(DONE.routes))
    assert bnp.solve(INSTANCE, time_limit=time_limit).stopped == "precision"


def test_a_method_that_keeps_its_own_clock_has_met_the_time_limit(use_method):
    use_method(lambda run: time.sleep(0.97 * run.seconds_left))
    assert bnp.solve(INSTANCE, time_limit=0.5).stopped == "time limit"


def test_no_time_gives_no_plan_and_a_valid_bound():
    result = bnp.solve(INSTANCE, time_limit=0)
    assert (result.status, result.stopped, result.bound) == ("unknown", "time limit", 2000)


def test_running_out_of_memory_keeps_the_plan_and_proves_nothing(use_method):
    def greedy(run):
        run.offer(DONE.routes)
        raise MemoryError

    use_method(greedy)
    result = bnp.solve(INSTANCE)
    assert (result.status, result.stopped) == ("feasible", "memory limit")


def test_an_exception_in_the_method_reaches_the_caller(use_method):
    use_method(lambda run: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bnp.solve(INSTANCE)


def test_an_exception_in_a_listener_reaches_the_caller_and_stops_the_search(use_method):
    runs = []
    use_method(lambda run: (runs.append(run), patient(run)))
    with pytest.raises(ZeroDivisionError):
        bnp.solve(INSTANCE, listener=lambda result: result.objective and 1 / 0)
    assert runs[0].stop_flag[0] == 1


def press_ctrl_c(result):
    if result.objective is not None:
        raise KeyboardInterrupt


def test_ctrl_c_gives_the_result_so_far_and_writes_it_even_if_pressed_again(use_method, tmp_path):
    use_method(patient)
    with pytest.raises(bnp.Interrupted) as caught:
        bnp.solve(INSTANCE, listener=press_ctrl_c, output=tmp_path / "plan.json")
    result = caught.value.result
    assert (result.stopped, result.objective, result.bound) == ("interrupted", WORTH_OF_DONE, 2000)
    assert bnp.read_plan(tmp_path / "plan.json") == result.plan


def test_a_listener_hears_one_end_on_the_callers_thread(use_method):
    heard = []
    use_method(lambda run: (wait_for(lambda: len(heard) > 1), run.offer(DONE.routes), run.prove_bound(WORTH_OF_DONE)))
    bnp.solve(INSTANCE, listener=lambda result: heard.append((result.stopped, threading.current_thread())))
    assert [stopped for stopped, _ in heard] == ["running"] * (len(heard) - 1) + ["proved"]
    assert {thread for _, thread in heard} == {threading.current_thread()}
