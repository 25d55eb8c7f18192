"""An LP in SCIP's simplex solver, with arrays in and out. It minimises, and its columns are non-negative."""

import ctypes
import math
import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_LPPARAM

from master import scip, tolerances
from master.scip import LpFailure
from pricing.arrays import Bools, Floats, Ints, floats, ints
from pricing.pricer import Stopped

AT_LOWER, BASIC, AT_UPPER = range(3)
_MINIMISE, _DEVEX = 1, 6
_INFINITY = 1e100
_UNLIMITED = 2**31 - 1


class SliceParameters(NamedTuple):
    """A solve is cut into slices, between which it looks at the stop flag. They are counted, not timed."""

    size: int = 150_000_000  # Pivots times entries: roughly a quarter of a second.
    fewest_pivots: int = 50
    growth: float = 1.05  # Each slice forgets what steers the pivots, so a stall would repeat in slices of one length.


SLICES = SliceParameters()


class Entries(NamedTuple):
    """A sparse matrix."""

    column: Ints
    row: Ints
    value: Floats


NO_ENTRIES = Entries(ints([]), ints([]), floats([]))


def together(*parts: Entries) -> Entries:
    return Entries(*(np.concatenate(field) for field in zip(*parts, strict=True)))


class Basis(NamedTuple):
    columns: NDArray[Any]
    rows: NDArray[Any]


def _c_ints(values: NDArray[Any]) -> bytes:
    """ctypes passes bytes as a pointer."""
    return values.astype(np.intc).tobytes()


def _c_doubles(values: Floats) -> bytes:
    return values.astype(np.double, copy=False).tobytes()


def _repeated(value: float, count: int) -> bytes:
    return bytes(ctypes.c_double(value)) * count


def _compressed(major: Ints, count: int, minor: Ints, value: Floats) -> tuple[int, bytes, bytes, bytes]:
    """A matrix by columns or by rows, as SCIP takes it."""
    by_major = major.argsort(kind="stable")
    first = major[by_major].searchsorted(np.arange(count))
    return len(value), _c_ints(first), _c_ints(minor[by_major]), _c_doubles(value[by_major])


class LinearProgram:
    """A `lenient` one has wider tolerances and is scaled, for a second try after a failure."""

    def __init__(self, cost_scale: float, stop_flag: Ints, *, lenient: bool = False) -> None:
        self._lp = lp = ctypes.c_void_p()
        scip.create(ctypes.byref(lp), None, b"lp", _MINIMISE)
        weakref.finalize(self, scip.free, ctypes.byref(lp)).atexit = False  # At exit, a thread may still be solving.
        self._scale = cost_scale
        self._stop_flag = stop_flag
        self.iterations = self.entries = self._columns = self._rows = 0
        slack = 10 if lenient else 1
        scip.set_real(lp, SCIP_LPPARAM.FEASTOL, slack * tolerances.LP_FEASIBILITY)
        scip.set_real(lp, SCIP_LPPARAM.DUALFEASTOL, slack**2 * tolerances.LP_OPTIMALITY)
        scip.set_int(lp, SCIP_LPPARAM.PRESOLVING, 0)
        scip.set_int(lp, SCIP_LPPARAM.SCALING, int(lenient))
        scip.set_int(lp, SCIP_LPPARAM.PRICING, _DEVEX)
        scip.set_int(lp, SCIP_LPPARAM.TIMING, 0)

    def add_rows(self, entries: Entries, lower: Floats, upper: Floats) -> None:
        """Rows are numbered from 0 in `entries`."""
        if count := len(lower):
            matrix = _compressed(entries.row, count, entries.column, entries.value)
            scip.add_rows(self._lp, count, _c_doubles(np.maximum(lower, -_INFINITY)), _c_doubles(upper), None, *matrix)
            self._rows, self.entries = self._rows + count, self.entries + len(entries.value)

    def add_columns(self, entries: Entries, cost: Floats) -> None:
        """Columns are numbered from 0 in `entries`."""
        if count := len(cost):
            matrix = _compressed(entries.column, count, entries.row, entries.value)
            bounds = _repeated(0.0, count), _repeated(_INFINITY, count)
            scip.add_columns(self._lp, count, _c_doubles(cost * self._scale), *bounds, None, *matrix)
            self._columns, self.entries = self._columns + count, self.entries + len(entries.value)

    def keep(self, columns: Bools, rows: Bools) -> None:
        """Delete the others. Those that stay keep their sequence, and their place in the basis."""
        basis = self.basis()
        for delete, kept in ((scip.delete_rows, rows), (scip.delete_columns, columns)):
            if not kept.all():
                place = (~kept).astype(np.intc)
                delete(self._lp, place.ctypes.data)
                assert (np.diff(place[kept]) == 1).all()
        self._columns, self._rows, entries = int(columns.sum()), int(rows.sum()), ctypes.c_int()
        scip.count_entries(self._lp, ctypes.byref(entries))
        self.entries = entries.value
        self.set_basis(Basis(basis.columns[columns], basis.rows[rows]))

    def set_upper_bound(self, columns: Ints, bound: float) -> None:
        if count := len(columns):
            bounds = _repeated(0.0, count), _repeated(min(bound, _INFINITY), count)
            scip.change_bounds(self._lp, count, _c_ints(columns), *bounds)

    def set_costs(self, columns: Ints, costs: Floats) -> None:
        if len(columns):
            scip.change_costs(self._lp, len(columns), _c_ints(columns), _c_doubles(costs * self._scale))

    def set_limit(self, row: int, limit: float) -> None:
        """Of an inequality."""
        scip.change_sides(self._lp, 1, _c_ints(ints([row])), _repeated(-_INFINITY, 1), _repeated(limit, 1))

    def solve(self, *, dual: bool, iteration_limit: int | None = None) -> float:
        """The optimal value, or the value reached at the iteration limit."""
        lp, left, done, value = self._lp, iteration_limit or _UNLIMITED, ctypes.c_int(), ctypes.c_double()
        pivots = max(SLICES.fewest_pivots, SLICES.size // (self.entries + 10 * self._rows + 1))
        while not self._stop_flag[0]:
            scip.set_int(lp, SCIP_LPPARAM.LPITLIM, min(left, pivots))
            (scip.solve_dual if dual else scip.solve_primal)(lp)
            scip.get_value(lp, ctypes.byref(value))
            scip.get_iterations(lp, ctypes.byref(done))
            self.iterations, left = self.iterations + done.value, left - done.value
            if scip.is_optimal(lp) or left <= 0:
                return value.value / self._scale
            if done.value < pivots or not math.fabs(value.value) < _INFINITY:
                raise LpFailure
            pivots = math.ceil(pivots * SLICES.growth)
        raise Stopped

    def solution(self) -> tuple[Floats, Floats, Floats]:
        """The columns' values and reduced costs, and the duals."""
        columns, numbers = self._columns, np.zeros(2 * self._columns + self._rows)
        address = numbers.ctypes.data
        values, reduced_costs, duals = (address + numbers.itemsize * at for at in (0, columns, 2 * columns))
        scip.get_solution(self._lp, None, values, duals, None, reduced_costs)
        numbers[columns:] /= self._scale
        return numbers[:columns], numbers[columns : 2 * columns], numbers[2 * columns :]

    def in_use(self) -> tuple[Bools, Bools]:
        """The columns and rows without which the next solve could not go on from this one."""
        columns, rows = self.basis()
        return columns == BASIC, rows != BASIC

    def basis(self) -> Basis:
        basis = Basis(np.zeros(self._columns, dtype=np.intc), np.zeros(self._rows, dtype=np.intc))
        scip.get_basis(self._lp, basis.columns.ctypes.data, basis.rows.ctypes.data)
        return basis

    def set_basis(self, basis: Basis) -> None:
        assert (len(basis.columns), len(basis.rows)) == (self._columns, self._rows)
        scip.set_basis(self._lp, _c_ints(basis.columns), _c_ints(basis.rows))
