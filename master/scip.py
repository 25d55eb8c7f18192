"""The C functions of SCIP's LP interface (`lpi.h`), from the library that PySCIPOpt has loaded.

PySCIPOpt's own wrapper takes a Python tuple for each entry, cannot delete a set of columns, and holds the GIL while it
solves. These take whole arrays.
"""

import ctypes
import ctypes.util
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyscipopt.scip

_OKAY = 1
_KINDS: dict[str, Any] = {"p": ctypes.c_void_p, "i": ctypes.c_int, "d": ctypes.c_double}


class LpFailure(Exception):
    """The LP, which is feasible and bounded by construction, was not solved for numerical reasons."""


def _library() -> str:
    """A module shows the functions of the libraries that it links to, except on Windows."""
    module = Path(pyscipopt.scip.__file__)
    shipped = module.parent.with_suffix(".libs").glob("*scip*.dll")
    for path in (module, *shipped):
        if hasattr(ctypes.CDLL(str(path)), "SCIPlpiCreate"):
            return str(path)
    return ctypes.util.find_library("libscip") or "libscip"


_PATH = _library()
_HOLDING_THE_GIL, _RELEASING_THE_GIL = ctypes.PyDLL(_PATH), ctypes.CDLL(_PATH)


def _declare(name: str, arguments: str, library: ctypes.CDLL = _HOLDING_THE_GIL) -> Callable[..., None]:
    """`arguments` has a letter for each: p for a pointer, i for an int, and d for a double."""

    def check(status: Any, *_: Any) -> Any:
        if status != _OKAY:
            raise LpFailure(f"SCIPlpi{name} returned {status}")

    function = library[f"SCIPlpi{name}"]
    function.argtypes, function.errcheck = [_KINDS[letter] for letter in arguments], check
    return function


create, free = _declare("Create", "pppi"), _declare("Free", "p")
set_int, set_real = _declare("SetIntpar", "pii"), _declare("SetRealpar", "pid")
add_columns, add_rows = _declare("AddCols", "pippppippp"), _declare("AddRows", "pipppippp")
delete_columns, delete_rows = _declare("DelColset", "pp"), _declare("DelRowset", "pp")
change_bounds, change_sides = _declare("ChgBounds", "pippp"), _declare("ChgSides", "pippp")
change_costs = _declare("ChgObj", "pipp")
solve_primal = _declare("SolvePrimal", "p", _RELEASING_THE_GIL)
solve_dual = _declare("SolveDual", "p", _RELEASING_THE_GIL)
get_solution, get_iterations = _declare("GetSol", "pppppp"), _declare("GetIterations", "pp")
get_value, count_entries = _declare("GetObjval", "pp"), _declare("GetNNonz", "pp")
get_basis, set_basis = _declare("GetBase", "ppp"), _declare("SetBase", "ppp")
is_optimal = _HOLDING_THE_GIL["SCIPlpiIsOptimal"]
is_optimal.argtypes = [ctypes.c_void_p]
