"""Load the compiled code; the first time, compile it, with a second process taking about half."""

import logging
import os
import subprocess
import sys
import threading
from pathlib import Path

from bnp.search.lns.annealing import anneal
from pricing.compiling import KERNELS, cache_root

# It ends when its standard input closes, so it cannot outlive this process.
_HELPER = """
import os, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
sys.path.insert(0, sys.argv[1])
from bnp.search.lns.annealing import anneal
anneal.load()
"""
_lock = threading.Lock()


def load_kernels() -> None:
    """Load every kernel that has been imported."""
    with _lock:
        missing = [kernel for kernel in KERNELS if not kernel.is_ready]
        if missing:
            logging.getLogger("bnp").info("Compiling the solver. This takes up to a minute, the first time only.")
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
                helper.communicate()


def _start_helper() -> "subprocess.Popen[bytes] | None":
    """If it fails, in whatever way, this process compiles that kernel too."""
    command = [sys.executable, "-P", "-c", _HELPER, str(Path(__file__).resolve().parents[2])]
    try:
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except OSError:
        return None
