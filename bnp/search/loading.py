"""Load the compiled code; the first time, compile it, with a second process taking about half."""

import contextlib
import functools
import importlib
import logging
import threading

from bnp.clock import stopped
from bnp.processes import Child, Receive, Send
from bnp.quota import available_cores
from pricing.cache import cache_root
from pricing.compiling import KERNELS, Kernel

_lock = threading.Lock()


def load_kernels() -> None:
    """Load every kernel that has been imported, so that no run stops for one, nor any of its child processes.

    This process begins with pricing, whose kernels share their routines. The helper begins at the other end of the
    list, and they meet in between. If it fails, in whatever way, this process compiles the rest too.
    """
    with _lock, contextlib.ExitStack() as stack:
        kernels = sorted(KERNELS, key=lambda kernel: kernel.module)
        missing = [(kernel.module, kernel.name) for kernel in kernels if not kernel.is_ready]
        shared = [(module, name) for module, name in missing[:-1] if not module.startswith("pricing.")]
        if shared and cache_root() is not None and available_cores() > 1:
            with contextlib.suppress(OSError):
                helper = Child(_compile)
                stack.callback(helper.kill)
                helper.send(shared)
        for kernel in reversed(kernels):
            kernel.load()


def _compile(receive: Receive, _send: Send) -> None:
    for module, name in receive():
        getattr(importlib.import_module(module), name).load()


@functools.cache
def _announce() -> None:
    logging.getLogger("bnp").info("Compiling the solver. This takes about 20 seconds, the first time only.")


def _while_compiling() -> contextlib.AbstractContextManager[None]:
    _announce()
    return stopped()


Kernel.while_compiling = _while_compiling
