"""A real Dask scheduler and workers, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import bnp
from bnp.pools import cluster
from bnp.quota import available_cores
from tests.batch.support import TINY, TINY_FILE, renaming_file, renamings
from tests.running import ROOT, start, wait_for
from tests.search.test_trades import BY_TRADE, unlinked

distributed = pytest.importorskip("distributed")

_ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def start_cluster(tmp_path):
    """Workers run in a folder of their own, as they share no disk with the client."""
    started = []

    def dask(*arguments, **variables):
        folder = tmp_path / f"machine-{len(started)}"
        folder.mkdir()
        environment = {"PYTHONPATH": str(ROOT), **os.environ, "DASK_TEMPORARY_DIRECTORY": str(folder), **variables}
        environment["DASK_DISTRIBUTED__SCHEDULER__LOCKS__LEASE_TIMEOUT"] = "5s"
        environment["DASK_DISTRIBUTED__SCHEDULER__LOCKS__LEASE_VALIDATION_INTERVAL"] = "500ms"
        command = [sys.executable, "-m", "dask", *map(str, arguments), *_ON_LOOPBACK]
        started.append(subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL))

    def start_with(workers, threads=1, **variables):
        contact = tmp_path / "scheduler.json"
        dask("scheduler", "--port", 0, "--scheduler-file", contact)
        address = json.loads(wait_for(lambda: contact.exists() and contact.read_text()))["address"]
        for _ in range(workers):
            dask("worker", address, "--nthreads", threads, "--no-nanny", **variables)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        return address, started

    yield start_with
    for process in started:
        process.kill()
        process.wait()


def test_a_cluster_finds_what_local_processes_find(start_cluster):
    address, _ = start_cluster(workers=1)
    there, here = (bnp.study(TINY, window_hours=[2, 30], scheduler=where) for where in (address, None))
    assert [row["objective"] for row in there.rows] == pytest.approx([row["objective"] for row in here.rows], abs=0.01)
    assert all(result.routes and not bnp.check(result.instance, result.plan) for result in there.results)


def test_a_killed_worker_loses_nothing_and_a_crash_only_its_row(stand_in, start_cluster):
    address, processes = start_cluster(workers=2)
    crashed = bnp.study(TINY, scenarios=renamings("crash", "good"), scheduler=address)
    assert [row["status"] for row in crashed.rows] == ["optimal", "failed", "optimal"]

    with ThreadPoolExecutor() as threads:
        study = threads.submit(bnp.study, TINY, scenarios=renamings("a", "hang", "b", "c"), scheduler=address)
        first_try = wait_for(lambda: stand_in.starts("hang"))[0]
        next(worker for worker in processes if worker.pid == first_try["parent"]).kill()
        wait_for(lambda: len(stand_in.starts("hang")) == 2)
        stand_in.mend()
        assert [row["status"] for row in study.result().rows] == ["optimal"] * 5
    assert stand_in.starts("hang")[1]["parent"] != first_try["parent"]
    wait_for(lambda: not stand_in.any_running())


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_workers_share_their_machines_cores_and_stop_with_the_client(stand_in, start_cluster, tmp_path):
    from dask.system import CPU_COUNT

    address, processes = start_cluster(workers=2, threads=2)
    every_core = min(CPU_COUNT, available_cores())
    bnp.study(TINY, scenarios=renamings("slow a", "slow b", "slow c"), threads=every_core, scheduler=address)
    assert stand_in.most_at_once() == 1
    with pytest.raises(bnp.InputError, match=f"has {every_core} cores"):
        bnp.study(TINY, window_hours=[1], threads=every_core + 1, scheduler=address)

    def hanging_study():
        stand_in.forget()
        scenarios = renaming_file(tmp_path, "hang")
        study = start(
            "study", TINY_FILE, "--scenarios", scenarios, "--scheduler", address, "--store", tmp_path / "runs"
        )
        wait_for(lambda: stand_in.starts("hang"))
        return study

    for stop, code in ((signal.SIGTERM, 130), (signal.SIGKILL, -signal.SIGKILL)):
        study = hanging_study()
        study.send_signal(stop)
        study.communicate(timeout=60)
        assert study.returncode == code
        wait_for(lambda: not stand_in.any_running())

    study = hanging_study()
    processes[0].kill()
    _, errors = study.communicate(timeout=120)
    assert study.returncode == 2 and "is gone" in errors
    wait_for(lambda: not stand_in.any_running())


def test_a_worker_that_cannot_import_bnp_is_named(start_cluster, tmp_path):
    (tmp_path / "bnp.py").touch()
    address, _ = start_cluster(workers=1, PYTHONPATH=str(tmp_path))
    with pytest.raises(bnp.InputError, match=r"the worker at tcp://127\.0\.0\.1:\d+ has no bnp"):
        bnp.study(TINY, window_hours=[1], scheduler=address)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent, pytest.raises(bnp.InputError, match=r"no Dask scheduler answers at 127\.0\.0\.1"):
        silent.bind(("127.0.0.1", 0))
        bnp.study(TINY, window_hours=[1], scheduler=f"127.0.0.1:{silent.getsockname()[1]}")


def test_without_dask_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(bnp.InputError, match=r'pip install ".\[cluster\]"'):
        bnp.study(TINY, window_hours=[1], scheduler="never-contacted")


def test_trades_are_solved_on_a_cluster(start_cluster):
    address, _ = start_cluster(workers=1)
    instance = unlinked(2, 24)
    result = bnp.solve(instance, settings=BY_TRADE, threads=1, scheduler=address)
    assert (result.status, result.statistics.columns) == ("optimal", 0)
    assert result.objective == pytest.approx(bnp.solve(instance).objective, abs=0.01)
