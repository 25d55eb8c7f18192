"""Tasks on the workers of a Dask scheduler. A task carries its instance, and its outcome comes back whole."""

import contextlib
import functools
import logging
import os
import queue
import socket
import time
import uuid
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from bnp.errors import InputError
from bnp.pools.machine import build
from bnp.pools.process import Cancelled, Processes
from bnp.pools.task import Options, Outcome, Task
from bnp.quota import available_cores

CONNECT_SECONDS = 10
_LOOK_SECONDS = 3.0
_NEEDS = "the scheduler and every worker need the same version as this machine, and a restart after an upgrade"
_processes = Processes()
"""On a worker: the solver processes that its threads share."""


class ClusterPool:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                'a scheduler needs Dask: run `pip install ".[cluster]"` in the project\'s folder'
            ) from None
        self._address = address
        self._futures: list[Any] = []
        self._staffed = True
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def prepare(self, options: Options) -> list[Outcome]:
        """Compile once on each machine."""
        with self._connected():
            while not self._has_workers():
                time.sleep(_LOOK_SECONDS / 10)
            one_each = {host: worker for worker, host in self._hosts().items()}.values()
            futures = [self._submit(_prepare, options, workers=[one], allow_other_workers=True) for one in one_each]
            return [self._outcome(future) for future in self._completed(futures)]

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        with self._connected():
            futures = {self._submit(_run, task): task for task in tasks}
            for future in self._completed(futures):
                yield futures[future], self._outcome(future)

    def close(self) -> None:
        try:
            if self._client.status == "running":
                with contextlib.suppress(Exception):  # Workers also clean up by themselves, only later.
                    self._client.cancel(self._futures)
                    self._client.run(_close_idle, on_error="ignore", callback_timeout=CONNECT_SECONDS)
        finally:
            self._client.close()

    def _submit(self, function: Callable[[Any], Outcome], argument: object, **placement: object) -> Any:
        # A new key each time: Dask must not answer a measurement from its own memory.
        self._futures.append(self._client.submit(function, argument, key=f"bnp-{uuid.uuid4().hex}", **placement))
        return self._futures[-1]

    def _hosts(self) -> dict[str, str]:
        """The machine of each worker. One that cannot import bnp would die of its first task, so it is named now."""
        try:
            self._client.run_on_scheduler(_identity)
        except ImportError:
            raise InputError(f"the scheduler at {self._address} cannot import bnp; {_NEEDS}") from None
        hosts = {}
        for worker, answer in self._client.run(_identity, on_error="return").items():
            if isinstance(answer, OSError):  # It has just left.
                continue
            if isinstance(answer, Exception) or answer[1] != build():
                raise InputError(f"the worker at {worker} has no bnp, or another; {_NEEDS}")
            hosts[worker] = answer[0]
        return hosts

    def _has_workers(self) -> bool:
        had, self._staffed = self._staffed, bool(self._client.nthreads())
        if had and not self._staffed:
            logging.getLogger("bnp").warning("Waiting for a worker: start one with `dask worker %s`", self._address)
        return self._staffed

    def _completed(self, futures: Collection[Any]) -> Iterator[Any]:
        """As `distributed.as_completed`, but it tells when nobody is left to do the work."""
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(done.put)
        left = len(futures)
        while left:
            try:
                future = done.get(timeout=_LOOK_SECONDS)
            except queue.Empty:
                self._has_workers()
            else:
                left -= 1
                yield future

    def _outcome(self, future: Any) -> Outcome:
        """Dask itself repeats the task of a worker that died; it raises once several have died of one task."""
        try:
            outcome: Outcome = future.result()
        except Exception as error:
            if future.cancelled():
                raise ConnectionError from error
            return Outcome.failure(f"{type(error).__name__}: {error}")
        return outcome

    @contextlib.contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise InputError(f"the scheduler at {self._address} is gone; saved runs are not lost") from None
            raise


def _identity() -> tuple[str, str]:
    return socket.gethostname(), build()


def _prepare(options: Options) -> Outcome:
    return _on_free_cores(options.threads, functools.partial(_processes.prepare, options))


def _run(task: Task) -> Outcome:
    return _on_free_cores(task.options.threads, functools.partial(_processes.run, task))


def _close_idle() -> None:
    _processes.close()


def _on_free_cores(threads: int, work: Callable[[Cancelled], Outcome]) -> Outcome:
    """Workers on one machine may together offer more threads than it has cores; a task waits for its own."""
    from dask.system import CPU_COUNT
    from distributed import get_worker

    worker = get_worker()
    key = worker.get_current_task()

    def cancelled() -> bool:
        # Dask cannot stop a running task. It marks it, also when the client has died.
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")

    cores = min(CPU_COUNT, available_cores())
    if threads > cores:
        return Outcome(status="refused", error=f"threads is {threads}, but {socket.gethostname()} has {cores} cores")
    places = _places(worker, cores // threads)
    while not places.acquire(timeout=0.5):
        if cancelled():
            return Outcome.failure("cancelled")
    try:
        return work(cancelled)
    finally:
        places.release()


@functools.cache
def _places(worker: Any, count: int) -> Any:
    """One semaphore for all the workers that share these cores. A dead worker's lease runs out by itself."""
    from distributed import Semaphore

    pinned = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    name = f"bnp {count} places on {socket.gethostname()} {pinned}"
    return Semaphore(count, name=name, scheduler_rpc=worker.scheduler, loop=worker.loop)
