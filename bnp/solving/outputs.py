"""The files that a solve writes: checked before it, kept up to date during it, and written whole after it."""

import contextlib
import itertools
import logging
import os
import time
from collections.abc import Iterable, Iterator

from bnp.errors import InputError
from bnp.files.disk import FilePath, InUse, is_stream, require_writable
from bnp.files.fingerprint import fingerprint
from bnp.files.formats import suffix_of
from bnp.language import languages
from bnp.model.result import Result
from bnp.report.writing import require_result_format, write_result
from bnp.solving.request import Listener, require_one_of

_LEAST_SECONDS_BETWEEN_SAVES = 1.0
_MOST_TIME_SAVING = 0.05

_log = logging.getLogger("bnp")


class Outputs:
    """`inputs` are never overwritten. The `start` file may be, but only by a plan."""

    def __init__(
        self, paths: FilePath | Iterable[FilePath] | None, *, inputs: Iterable[object], start: object, language: str
    ) -> None:
        require_one_of(languages(), language, "language")
        listed = list(paths) if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
        wanted = dict.fromkeys(_path(path) for path in listed if path is not None)
        sources = [source for source in inputs if isinstance(source, str | os.PathLike)]
        for path in wanted:
            require_result_format(path)
            require_writable(path, sources)
        self.plans = [path for path in wanted if suffix_of(path) == ".json"]
        """Quick to write, and all that is needed to make the others."""
        self.others = [path for path in wanted if path not in self.plans]
        self.written: list[str] = []
        self.failures: list[str] = []
        self._start = [path for path in self.plans if _is_same_file(path, start)]
        self.language = language
        self._digest: str | None = None  # Every result of a solve has the same instance.
        self._unsaved: Result | None = None
        self._saved_objective: float | None = None
        self._next_save = 0.0
        self._warned: set[str] = set()

    @contextlib.contextmanager
    def saving_progress(self) -> Iterator[Listener]:
        """Give a listener that saves each better plan, so that neither an exception nor a kill loses much."""
        try:
            yield self._hear
        except Exception:
            self._save()
            raise

    def write(self, result: Result, paths: Iterable[str]) -> None:
        """Write each file, whatever becomes of the others."""
        for path in paths:
            if result.objective is None and path in self._start:
                _log.warning("%s is left as it was, since there is no plan to put in its place.", path)
            elif failure := self._attempt(result, path):
                self.failures.append(str(failure))
                if isinstance(failure, InUse) and not self._attempt(result, spare := _free_name_beside(path)):
                    self.failures[-1] += f". It was written as {spare} instead"
                    self.written.append(spare)
            else:
                self.written.append(path)

    def _hear(self, result: Result) -> None:
        if result.objective != self._saved_objective:
            self._unsaved = result
            if result.stopped == "running" and time.monotonic() >= self._next_save:
                self._save()

    def _save(self) -> None:
        if self._unsaved is None:
            return
        # Waiting for the GIL takes nothing from the search, so only this thread's own time counts.
        result, began = self._unsaved, time.thread_time()
        attempts = (self._attempt(result, path) for path in self.plans if not is_stream(path))
        failures = {str(failure) for failure in attempts if failure}
        for failure in sorted(failures - self._warned):
            _log.warning("%s. The search goes on, and will try again.", failure)
        self._warned |= failures
        if not failures:
            self._saved_objective, self._unsaved = result.objective, None
        pause = max(_LEAST_SECONDS_BETWEEN_SAVES, (time.thread_time() - began) / _MOST_TIME_SAVING)
        self._next_save = time.monotonic() + pause

    def _attempt(self, result: Result, path: str) -> InputError | None:
        """Write one file, and return what went wrong, if anything."""
        try:
            if self._digest is None and suffix_of(path) == ".json":
                self._digest = fingerprint(result.instance)
            write_result(result, path, language=self.language, digest=self._digest)
        except InputError as error:
            return error
        except Exception as error:
            return InputError(f"{path}: cannot be written: {error!r}")
        return None


def _free_name_beside(path: str) -> str:
    stem, suffix = os.path.splitext(path)
    return next(name for number in itertools.count(2) if not os.path.lexists(name := f"{stem}-{number}{suffix}"))


def _path(value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"output must be a path or a list of paths, not {type(value).__name__}")
    return os.fsdecode(value)


def _is_same_file(path: str, other: object) -> bool:
    try:
        return isinstance(other, str | os.PathLike) and os.path.samefile(path, other)
    except (OSError, ValueError):
        return False
