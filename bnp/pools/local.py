"""Tasks on this machine's cores."""

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from bnp.pools.process import Processes
from bnp.pools.task import Options, Outcome, Task


class LocalPool:
    """Each of `workers` threads waits on one solver process."""

    def __init__(self, workers: int) -> None:
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="bnp-batch")
        self._processes = Processes()
        self._closing = threading.Event()

    def prepare(self, options: Options) -> list[Outcome]:
        return [self._threads.submit(self._processes.prepare, options, self._closing.is_set).result()]

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        futures = {self._threads.submit(self._processes.run, task, self._closing.is_set): task for task in tasks}
        for future in as_completed(futures):
            yield futures[future], future.result()

    def close(self) -> None:
        self._closing.set()
        self._threads.shutdown(cancel_futures=True)
        self._processes.close()
