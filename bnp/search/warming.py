"""Load the compiled code; the first time, compile it, with a second process taking about half."""

import logging
import os
import subprocess
import sys
import threading
from pathlib import Path

from bnp.search.lns.annealing import anneal
from pricing.compiling import KERNELS, cache_root

_lock = threading.Lock()


def load_kernels() -> None:
    """Load every kernel that has been imported."""
    with _lock:
        missing = [kernel for kernel in KERNELS if not kernel.is_ready]
        if missing:
            logging.getLogger("bnp").info("Compiling the solver. This takes about half a minute, the first time only.")
        shared = anneal in missing and len(missing) > 1 and cache_root() is not None and (os.cpu_count() or 1) > 1
        helper = _start_helper() if shared else None
        try:
            for kernel in sorted(KERNELS, key=lambda kernel: kernel is anneal):
                if kernel is anneal and helper is not None:
                    helper.wait()
                kernel.load()
        finally:
            if helper is not None:
                helper.kill()
                helper.wait()


def _start_helper() -> "subprocess.Popen[bytes] | None":
    """If it fails, in whatever way, this process compiles that kernel too."""
    root = str(Path(__file__).resolve().parents[2])
    code = f"import sys; sys.path.insert(0, {root!r}); from bnp.search.lns.annealing import anneal; anneal.load()"
    try:
        return subprocess.Popen([sys.executable, "-P", "-c", code], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except OSError:
        return None
