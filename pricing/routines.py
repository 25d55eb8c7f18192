"""Routines, compiled once and only as far as a kernel needs them.

numba's `register_jitable` compiles a function anew for each kind of caller, and optimises it and makes machine code of
it, with all that it calls, at every level of calls. Only the kernel's copy ever runs.
"""

# numba's extension interface has no type information.
# mypy: disable-error-code="misc, untyped-decorator"

import functools
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Flags, compile_extra
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _ForLinking(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """The kernel optimises all of its routines together."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


def register(function: Callable[..., Any], options: dict[str, object]) -> None:
    """Let compiled code call this function, with arguments by position."""

    @functools.cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        typing, target = cpu_target.typing_context, cpu_target.target_context
        flags = cpu_target.options.parse_as_flags(Flags(), {"nopython": True, "no_cpython_wrapper": True, **options})
        flags.no_compile, library = True, _ForLinking(target.codegen(), function.__name__)
        return compile_extra(typing, target, function, arguments, None, flags, {}, library)

    class Typing(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: tuple[Any, ...], keywords: object) -> Any:
            return None if keywords else compiled(arguments).signature

    infer_global(function, types.Function(Typing))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        context.add_linking_libs([compiled(signature.args).library])
        return context.call_internal(builder, compiled(signature.args).fndesc, signature, arguments)
