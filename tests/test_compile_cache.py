"""A kernel is compiled once, off every run's clock, and again only if its file is damaged or for another processor."""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import pytest
from numba.core.codegen import CPUCodegen

import bnp
from bnp.run import Run
from bnp.search import loading
from bnp.solving.supervisor import supervise
from pricing import cache, compiling


@compiling.routine
def added(one: int, other: int) -> int:
    return one + other


def doubled(value: int) -> int:
    return added(value, value)


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Each call is the kernel as a new process finds it."""
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path)
    monkeypatch.setattr(cache, "_fingerprint", cache._fingerprint.__wrapped__)
    return lambda: compiling.Kernel(doubled)


def was_compiled(kernel):
    return bool(kernel.load().stats.cache_misses)


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-20], lambda data: data[:300] + bytes(1000) + data[1300:]]
)
def test_a_damaged_file_is_rebuilt(kernel, tmp_path, damage):
    assert kernel()(2) == 4
    [file] = tmp_path.glob("*.code")
    file.write_bytes(damage(file.read_bytes()))
    assert not kernel().is_ready
    assert kernel()(3) == 6
    assert not was_compiled(kernel())
    assert kernel()(4) == 8


def test_code_for_another_processor_is_not_ready(kernel, monkeypatch):
    assert was_compiled(kernel())
    assert kernel().is_ready
    monkeypatch.setattr(CPUCodegen, "magic_tuple", lambda _: ("another", "processor", ""))
    assert not kernel().is_ready


def test_overlapping_first_runs_compile_once_and_leave_a_sound_file(kernel, tmp_path):
    pytest.importorskip("fcntl")
    assert was_compiled(kernel())
    entry = cache.Entry(__name__, "doubled")
    code = entry.read()
    next(tmp_path.glob("*.code")).unlink()
    with ThreadPoolExecutor() as pool, entry.turn():
        second = pool.submit(was_compiled, kernel())
        time.sleep(0.3)
        assert not second.done()
        entry.write(code)
    assert not second.result()
    assert entry.read() == code


def test_a_process_that_hangs_is_not_waited_for_for_ever(kernel, monkeypatch):
    monkeypatch.setattr(cache, "_PATIENCE_SECONDS", 0.1)
    with cache.Entry(__name__, "doubled").turn():
        assert kernel()(2) == 4


def test_without_a_folder_every_process_compiles(kernel, monkeypatch):
    monkeypatch.setattr(cache, "cache_root", lambda: None)
    assert [was_compiled(kernel()), was_compiled(kernel())] == [True, True]


def test_a_kernel_is_compiled_where_the_user_has_switched_that_off(kernel, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    assert kernel().load().signatures == [(numba.int64,)]
    assert numba.config.DISABLE_JIT


def test_the_user_is_told_once(kernel, monkeypatch, caplog):
    monkeypatch.setattr(cache, "cache_root", lambda: None)
    loading._announce.cache_clear()
    with caplog.at_level(logging.INFO, "bnp"):
        assert kernel()(1) == kernel()(1)
    assert sum("Compiling" in message for message in caplog.messages) == 1


def test_a_compile_stops_the_clock_and_the_alarm_of_every_run(kernel, monkeypatch):
    instance, real_compile, readings = bnp.generate(orders=5), compiling._compile, []
    run, other = Run(instance, time_limit=1), Run(instance)

    def slow_compile(*arguments):
        readings.append((run.seconds, other.seconds, run.stopped))
        time.sleep(1.2)
        real_compile(*arguments)
        readings.append((run.seconds, other.seconds, run.stopped))

    def method(run):
        thread = threading.Thread(target=kernel().load)
        thread.start()
        thread.join()
        while not run.stop_requested:
            time.sleep(0.01)

    monkeypatch.setattr(compiling, "_compile", slow_compile)
    supervise(run, method, lambda: None)
    before, after = readings
    assert before == after
    assert (after[2], run.stopped, run.seconds_left) == (None, "time limit", 0)
