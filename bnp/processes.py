"""Child processes: for work that may crash, hang or have to be killed, or that needs another core.

They are plain subprocesses, not multiprocessing's, which would import the caller's script again. Requests go in pickled
on standard input, and (kind, content) messages come back on standard output. A child ends when its input closes, as
it does when the parent ends in any way.
"""

import contextlib
import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

Receive = Callable[[], Any]
Send = Callable[[str, object], None]

_START = "import sys; sys.path[:] = sys.argv[3:]; from bnp.processes import _serve; _serve(*sys.argv[1:3])"
_READER = "bnp-child"
_EXIT_SECONDS = 2.0  # A child whose output has broken off gets this long to end with a status of its own.


class Child:
    """A process that calls `main(receive, send)`, a module's own function. What it prints goes to `log`.

    `main` may be given by the names of its module and itself, so that only the child imports it.
    """

    def __init__(
        self,
        main: Callable[[Receive, Send], None] | tuple[str, str],
        *,
        environment: Mapping[str, str] | None = None,
        log: IO[bytes] | None = None,
    ) -> None:
        search_path = [os.path.abspath(folder) for folder in (*sys.path, str(Path(__file__).parents[1]))]
        names = main if isinstance(main, tuple) else (main.__module__, main.__name__)
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, *names, *search_path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log or subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
            # Ctrl-C is for the parent, which then ends its children. Each system has its own way to say so.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        threading.Thread(target=self._read, name=_READER, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, request: object) -> None:
        """Returns at once, even if the child has hung. Wait for an answer before sending the next."""
        threading.Thread(target=self._write, args=(pickle.dumps(request),), daemon=True).start()

    def receive(self, seconds: float) -> tuple[str, Any]:
        """The next message: "silence" if none came in time, and "ended", with the exit status, if the child is gone."""
        try:
            return self._messages.get(timeout=seconds)
        except queue.Empty:
            return "silence", None

    def kill(self, *, wait: bool = True) -> None:
        """A large process takes a while to go, so a caller that is short of time need not `wait`."""
        self._process.kill()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        if wait:
            self._process.wait()

    def _write(self, request: bytes) -> None:
        with contextlib.suppress(OSError, ValueError):  # The child has ended, which `receive` tells.
            self._process.stdin.write(request)
            self._process.stdin.flush()

    def _read(self) -> None:
        with self._process.stdout as output, contextlib.suppress(Exception):  # A stream cut short raises many kinds.
            while True:
                self._messages.put(pickle.load(output))
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        self.kill()
        self._messages.put(("ended", self._process.returncode))


def wait_for_killed_children(seconds: float) -> None:
    """The system counts a child's time and memory only once it has gone."""
    for thread in threading.enumerate():
        if thread.name == _READER:
            thread.join(seconds)


def _serve(module: str, function: str) -> None:
    """The life of a child."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes get descriptors of their own, so that no library reads from one or prints into the other.
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # On Windows, importing numpy hangs while another thread waits on standard input. So the imports come first.
    importlib.import_module("numpy")
    main = getattr(importlib.import_module(module), function)
    requests: queue.SimpleQueue[object] = queue.SimpleQueue()
    lock = threading.Lock()

    def listen() -> None:
        with contextlib.suppress(EOFError):
            while True:
                requests.put(pickle.load(source))

    def send(kind: str, content: object) -> None:
        with lock:
            pickle.dump((kind, content), sink)
            sink.flush()

    threading.Thread(target=_exit_after, args=(listen,), daemon=True).start()
    _exit_after(lambda: main(requests.get, send))


def _exit_after(work: Callable[[], None]) -> None:
    """An orderly exit would wait for the other thread, or crash around a solver."""
    try:
        work()
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)
