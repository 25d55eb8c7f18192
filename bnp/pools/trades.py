"""The trades of one solve as tasks of a pool. The search goes on meanwhile."""

import contextlib
import logging
import math
import queue
import threading
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from attrs import evolve

from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.pools.cluster import ClusterPool
from bnp.pools.local import LocalPool
from bnp.pools.task import Options, Task
from bnp.run import Run
from bnp.search.settings import Settings
from bnp.search.trade_solver import Answer


class ElsewhereParameters(NamedTuple):
    # No trade gets more of the time left. Mostly the search must still make use of the answer. If the trades are all,
    # they get the second share; less where they take turns, though most end early.
    of_time_left: tuple[float, float] = 0.3, 0.9
    seconds_per_work: float = 3.0  # For those. Each further round begins afresh.
    charge: float = 0.25  # The work that a second on another core counts for.
    look_seconds: float = 0.05


ELSEWHERE = ElsewhereParameters()


class Elsewhere:
    """Once a process or the pool has failed, no more is started, and the search goes on alone."""

    def __init__(self, run: Run, settings: Settings, scheduler: str | None) -> None:
        self._run = run
        self._pool = LocalPool(run.threads) if scheduler is None else ClusterPool(scheduler)
        self._settings = evolve(
            settings, trades=False, memory_limit_gb=max(1e-3, settings.memory_limit_gb / (run.threads + 1))
        )
        self._answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self._is_working = self._is_gone = False

    @property
    def is_busy(self) -> bool:
        return self._is_working or self._is_gone

    @property
    def has_answers(self) -> bool:
        return not self._answers.empty()

    def start(self, instances: Mapping[Any, Instance], limit: float, *, is_all: bool) -> None:
        turns = math.ceil(len(instances) / self._run.threads)
        share = ELSEWHERE.of_time_left[1] / math.sqrt(turns) if is_all else ELSEWHERE.of_time_left[0]
        seconds = min(limit * (ELSEWHERE.seconds_per_work if is_all else 1), share * self._run.seconds_left)
        options, self._is_working = Options(time_limit=seconds, settings=self._settings), True
        largest_first = reversed(list(instances.items()))
        tasks = {key: Task(instance, options) for key, instance in largest_first}
        threading.Thread(target=self._collect, args=(tasks,), name="bnp-trades", daemon=True).start()

    def answers(self, *, waits: bool) -> Iterator[Answer]:
        while self.has_answers or (waits and self._is_working and not self._run.stop_requested):
            with contextlib.suppress(queue.Empty):
                yield self._answers.get(timeout=ELSEWHERE.look_seconds)

    def close(self) -> None:
        self._pool.close()

    def _give_up(self, reason: str | None) -> None:
        if not (self._is_gone or self._run.stop_requested):
            logging.getLogger("bnp").warning("The search goes on without solving trades by themselves: %s", reason)
        self._is_gone = True

    def _collect(self, tasks: Mapping[Any, Task]) -> None:
        key_of = {id(task): key for key, task in tasks.items()}
        try:
            with self._run.lending_a_core(isinstance(self._pool, LocalPool)):
                for task, outcome in self._pool.run(list(tasks.values())):
                    if (result := outcome.result(task.instance)) is not None:
                        self._answers.put(
                            Answer(key_of[id(task)], result, ELSEWHERE.charge * result.statistics.seconds)
                        )
                    else:
                        self._give_up(outcome.error)
        except Exception as error:
            self._give_up(str(error) if isinstance(error, InputError) else repr(error))
        finally:
            self._is_working = False
