"""Machine code on disk: one file for each kernel, which cannot go stale and is never half written."""

import contextlib
import functools
import hashlib
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numba
import platformdirs
from numba.core.registry import cpu_target

_ROOT = Path(__file__).resolve().parent.parent
_OWN_IMPORT = re.compile(r"^from ((?:bnp|master|pricing)\.[\w.]+) import", re.MULTILINE)
_PATIENCE_SECONDS = 120.0  # A process that compiles one kernel for longer has hung, or is suspended.


class Entry:
    """The file of one function. Without a folder for the cache, nothing is kept."""

    def __init__(self, module: str, function: str) -> None:
        root = cache_root()
        self._file = root and root / f"{function}-{_fingerprint(module)}.code"

    def read(self) -> bytes | None:
        """Damaged machine code may crash instead of raising, so the file begins with a checksum."""
        with contextlib.suppress(OSError):
            data = self._file.read_bytes() if self._file else b""
            if data[:32] == hashlib.sha256(data[32:]).digest():
                return data[32:]
        return None

    def write(self, code: bytes) -> None:
        if self._file:
            with contextlib.suppress(OSError):
                draft = self._file.with_suffix(f".{os.urandom(8).hex()}")
                draft.write_bytes(hashlib.sha256(code).digest() + code)
                draft.replace(self._file)

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        """Wait while another process compiles this. Where files cannot be locked, both do, which only takes time."""
        with contextlib.ExitStack() as stack:
            with contextlib.suppress(ImportError, OSError):
                import fcntl

                lock = self._file and stack.enter_context(self._file.with_suffix(".lock").open("a"))
                deadline = time.monotonic() + _PATIENCE_SECONDS
                while lock and time.monotonic() < deadline:
                    with contextlib.suppress(BlockingIOError):
                        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(0.05)
            yield


@functools.cache
def cache_root() -> Path | None:
    """The first folder that this user owns and can write; without one, every process compiles."""
    user = os.getuid() if hasattr(os, "getuid") else None
    chosen = os.environ.get("BNP_CACHE_DIR")
    for folder in (chosen, platformdirs.user_cache_dir("rail-bnp"), f"{tempfile.gettempdir()}/rail-bnp-{user}"):
        try:
            if folder:
                Path(folder).mkdir(mode=0o700, parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                if folder == chosen or user in (None, Path(folder).stat().st_uid):
                    return Path(folder)
        except OSError:
            continue
    return None


@functools.cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split("."))
    return (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_text(encoding="utf-8")


@functools.cache
def _fingerprint(module: str) -> str:
    """All that a kernel's code depends on, with its file and each of ours that it imports names from."""
    modules = [module]
    for name in modules:
        modules += sorted(set(_OWN_IMPORT.findall(_source(name))).difference(modules))
    processor = cpu_target.target_context.codegen().magic_tuple()
    setting = (str(_ROOT), sys.version, numba.__version__, numba.config.BOUNDSCHECK, processor)
    return hashlib.sha256(repr((setting, [_source(name) for name in modules])).encode()).hexdigest()[:16]
