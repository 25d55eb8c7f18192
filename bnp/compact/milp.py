"""A mixed-integer model that belongs to no engine."""

import math
from array import array
from collections.abc import Iterable, Iterator, Sequence

from bnp.errors import InputError
from bnp.quota import available_bytes

Terms = list[tuple[int, int]]
"""A linear expression, as (variable, coefficient) pairs."""

_BYTES_EACH = 5_000  # About what SCIP holds for a variable or a row while it solves.
_LARGEST_OBJECTIVE = 1e19  # SCIP and HiGHS take 1e20 for infinity.


LARGEST_MODEL = int(min(2_000_000, available_bytes() / _BYTES_EACH))
"""Variables plus rows."""


def require_buildable_size(size: int, what: str) -> None:
    if size > LARGEST_MODEL:
        raise InputError(
            f"the model is too large to build: {what}, and the limit here is {LARGEST_MODEL:,} variables and rows "
            "together; the method bnp has no such limit"
        )


def total(variables: Iterable[int], coefficient: int = 1) -> Terms:
    return [(variable, coefficient) for variable in variables]


class Milp:
    """Maximise a real gain over bounded variables that are not negative, under rows of whole numbers.

    A continuous variable loses nothing by being whole, so an engine that knows only integers is exact too.
    """

    def __init__(self, *, reduced: bool = False) -> None:
        self.reduced = reduced
        """Whether its maker has taken out what cannot happen, so that probing would cost more than it finds."""
        self.names: list[str] = []
        self.lower = array("q")
        self.upper = array("q")
        self.gain = array("d")
        self.integer: list[bool] = []
        self.row_lower = array("d")
        self.row_upper = array("d")
        self.row_starts = array("i", [0])
        self.entry_variables = array("i")
        self.entry_coefficients = array("q")

    @property
    def variable_count(self) -> int:
        return len(self.names)

    @property
    def row_count(self) -> int:
        return len(self.row_lower)

    def variable(self, name: str, upper: int = 1, *, lower: int = 0, gain: float = 0.0, integer: bool = True) -> int:
        self.names.append(name)
        self.lower.append(lower)
        self.upper.append(upper)
        self.gain.append(gain)
        self.integer.append(integer)
        return len(self.names) - 1

    def at_least(self, terms: Terms, side: int = 0) -> None:
        self._add_row(terms, side, math.inf)

    def at_most(self, terms: Terms, side: int = 0) -> None:
        self._add_row(terms, -math.inf, side)

    def equal(self, terms: Terms, side: int = 0) -> None:
        self._add_row(terms, side, side)

    def rows(self) -> Iterator[tuple[Sequence[int], Sequence[int], float, float]]:
        """Each row's variables, coefficients, lower side and upper side."""
        for row, (lower, upper) in enumerate(zip(self.row_lower, self.row_upper, strict=True)):
            entries = slice(self.row_starts[row], self.row_starts[row + 1])
            yield self.entry_variables[entries], self.entry_coefficients[entries], lower, upper

    def require_finite_objective(self) -> None:
        reach = sum(abs(gain) * max(upper, 1) for gain, upper in zip(self.gain, self.upper, strict=True))
        if reach > _LARGEST_OBJECTIVE:
            raise InputError(
                f"the gains and costs in the model add up to {reach:.1e}, and the limit is {_LARGEST_OBJECTIVE:.0e}; "
                "divide all three weights by the same number"
            )

    def _add_row(self, terms: Terms, lower: float, upper: float) -> None:
        merged: dict[int, int] = {}
        for variable, coefficient in terms:
            merged[variable] = merged.get(variable, 0) + coefficient
        if 0 in merged.values():
            merged = {variable: coefficient for variable, coefficient in merged.items() if coefficient}
        if not merged and lower <= 0 <= upper:
            return
        self.entry_variables.extend(merged)
        self.entry_coefficients.extend(merged.values())
        self.row_starts.append(len(self.entry_variables))
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        if not self.row_count % 10_000:
            so_far = f"it has {self.variable_count:,} variables and more than {self.row_count:,} rows"
            require_buildable_size(self.variable_count + self.row_count, so_far)
