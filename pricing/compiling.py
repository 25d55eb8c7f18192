"""How functions become machine code: one signature each, and no allocation.

A `kernel` is called from Python, and a `routine` from kernels. Neither may allocate, which spares them numba's
reference counting and much compile time: the caller owns every array.
"""

import contextlib
import gc
import pickle
import typing
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar, cast

import numba
from numba.core import compiler, compiler_lock, serialize

from pricing.cache import Entry
from pricing.references import by_reference
from pricing.routines import register

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}


def routine(function: F) -> F:
    register(function, {"forceinline": False, **_OPTIONS})
    return function


def inlined(function: F) -> F:
    """A routine for inner loops, where a call would cost more than its body."""
    register(function, {"forceinline": True, **_OPTIONS})
    return function


class Kernel:
    """A function that is compiled, or loaded from the cache, on first use. It runs without the GIL."""

    while_compiling: ClassVar[Callable[[], contextlib.AbstractContextManager[None]]] = contextlib.nullcontext
    """Entered for as long as any kernel is compiled, or waited for. The owner of the clocks puts its own here."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._compiled: Any = None
        self.module, self.name = function.__module__, function.__name__

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self.load())(*arguments)

    @property
    def is_ready(self) -> bool:
        """Whether `load` will be quick."""
        return self._compiled is not None or Entry(self.module, self.name).read() is not None

    def load(self) -> Any:
        with compiler_lock.global_compiler_lock, contextlib.ExitStack() as stack:
            if self._compiled is None:
                # Kernels use intrinsics, and cannot run as Python. The user's own functions are not affected.
                stack.callback(setattr, numba.config, "DISABLE_JIT", numba.config.DISABLE_JIT)
                numba.config.DISABLE_JIT = False
                dispatcher, entry = numba.njit(nogil=True, **_OPTIONS)(self._function), Entry(self.module, self.name)
                if not _restore(dispatcher, entry):
                    with Kernel.while_compiling(), entry.turn():
                        if not _restore(dispatcher, entry):
                            _compile(dispatcher, entry)
                dispatcher.disable_compile()
                self._compiled = dispatcher
        return self._compiled


KERNELS: list[Kernel] = []


def kernel(function: F) -> F:
    KERNELS.append(Kernel(function))
    return cast(F, KERNELS[-1])


def _numba_type(hint: Any) -> Any:
    if typing.get_origin(hint) is typing.Annotated:
        element, dimensions = hint.__metadata__
        return numba.types.Array(getattr(numba, element), dimensions, "C")
    if hint in _SCALARS:
        return _SCALARS[hint]
    members = [_numba_type(member) for member in typing.get_type_hints(hint, include_extras=True).values()]
    return numba.types.BaseTuple.from_types(members, hint)


def _restore(dispatcher: Any, entry: Entry) -> bool:
    if code := entry.read():
        dispatcher.targetctx.refresh()
        dispatcher.add_overload(compiler.CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(code)))
    return bool(code)


def _compile(dispatcher: Any, entry: Entry) -> None:
    hints = typing.get_type_hints(dispatcher.py_func, include_extras=True)
    signature = tuple(by_reference(_numba_type(hint)) for name, hint in hints.items() if name != "return")
    was_collecting = gc.isenabled()
    gc.disable()  # The compiler makes millions of objects, and looking through them takes a tenth of its time.
    try:
        dispatcher.compile(signature)
    finally:
        if was_collecting:
            gc.enable()
    result = dispatcher.overloads[signature]
    if not result.library.has_dynamic_globals:  # Such code holds addresses of this process.
        entry.write(serialize.dumps(result._reduce()))
