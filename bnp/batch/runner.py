"""Run a batch of tasks: reuse what is saved, do the rest, and save each outcome as it arrives."""

import contextlib
import logging
from collections.abc import Sequence

import attrs

from bnp.batch.progress import Progress
from bnp.batch.store import Store
from bnp.errors import InputError
from bnp.files.disk import FilePath
from bnp.model.fields import optional, text, whole
from bnp.pools.cluster import ClusterPool
from bnp.pools.local import LocalPool
from bnp.pools.task import Options, Outcome, Task
from bnp.quota import available_bytes, available_cores
from bnp.solving.request import Request

Pool = LocalPool | ClusterPool

_BYTES_PER_WORKER = 5e8  # A solver takes about so much on a large instance.


@attrs.frozen
class Cores:
    """Where tasks run: `workers` at a time on this machine, or at a `scheduler`; each has `threads`."""

    threads: int
    workers: int = 1
    scheduler: str | None = None

    @classmethod
    def share(cls, threads: int | None, workers: int | None, scheduler: str | None, *, one_at_a_time: bool) -> "Cores":
        """Fill in what was not given, and cut down what would exceed the cores."""
        threads, workers = optional(whole(1))(threads, "threads"), optional(whole(1))(workers, "workers")
        if scheduler is not None:
            if workers is not None:
                raise InputError("give workers or a scheduler, not both: a cluster uses all of its workers")
            return cls(threads or 1, scheduler=text(scheduler, "scheduler"))
        cores = available_cores()
        if one_at_a_time:
            workers = workers or 1
            threads = threads or max(1, cores // workers)
        each = min(threads or 1, cores)
        at_once = min(workers or int(max(1, min(cores, available_bytes() / _BYTES_PER_WORKER))), cores // each)
        if each < (threads or 0) or at_once < (workers or 0):
            logging.getLogger("bnp").warning("With %d cores, threads is %d and workers is %d.", cores, each, at_once)
        return cls(each, at_once)

    def open(self) -> Pool:
        return LocalPool(self.workers) if self.scheduler is None else ClusterPool(self.scheduler)


def checked(options: Options) -> Options:
    """What `solve` would refuse in each process is refused here, before any starts."""
    Request(**attrs.asdict(options, recurse=False), without=(), memory_limit=None)
    return options


def run_tasks(
    labelled: Sequence[tuple[str, Task]], cores: Cores, *, store: FilePath | None, fresh: bool, progress: bool
) -> dict[str, Outcome]:
    """The outcome of each task, by its key. Equal tasks are done once."""
    shown, saved = Progress(progress), None if store is None else Store(store)
    labels = {task.key: label for label, task in reversed(labelled)}
    tasks = {task.key: task for _, task in labelled}
    outcomes = {key: found for key, task in tasks.items() if saved and not fresh and (found := saved.load(task))}
    if outcomes:
        shown.tell(f"{len(outcomes)} of {len(tasks)} runs are taken from {store}.")
    waiting = [task for key, task in tasks.items() if key not in outcomes]
    if not waiting:
        return outcomes
    with contextlib.closing(cores.open()) as pool:
        shown.tell("Loading the solver. Its first use on a machine compiles it, for about 20 seconds.")
        _prepare(pool, waiting)
        with shown.counting(len(outcomes), len(tasks)):
            for task, outcome in pool.run(waiting):
                outcomes[task.key] = outcome
                if saved:
                    saved.save(task, outcome)
                shown.finished(labels[task.key], task, outcome)
    return outcomes


def _prepare(pool: Pool, tasks: Sequence[Task]) -> None:
    """Compile before the workers start, and find a missing engine now rather than an hour from now."""
    for options in {(task.options.method, task.options.engine): task.options for task in tasks}.values():
        for outcome in pool.prepare(options):
            if outcome.status == "refused":
                raise InputError(outcome.error)
