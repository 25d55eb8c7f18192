"""Settling a value that can be read in two ways, such as 1.500 or 03/04/2026."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from attrs import frozen

from bnp.errors import InputError, refusal
from bnp.messages import either, phrase

T = TypeVar("T")

CHOICES = {"decimal": ("comma", "point"), "dates": ("day-first", "month-first")}


class Ambiguous(InputError):
    """Only an option can settle the cell. It settles all others like it, so a table reports just the first."""

    def __init__(self, option: str, message: str, /, **gaps: object) -> None:
        super().__init__(phrase(message, "", **gaps))
        self.option = option


@frozen
class Convention:
    """How one table writes numbers or dates: as an option says, or else as its other cells prove."""

    option: str
    given: str | None
    proved: frozenset[str] = frozenset()

    def __attrs_post_init__(self) -> None:
        if self.given is not None and self.given not in CHOICES[self.option]:
            raise InputError(f"--{self.option} must be {' or '.join(CHOICES[self.option])}, not {self.given!r}")

    def with_evidence(self, readings_of_cells: Iterable[Mapping[str, object]]) -> "Convention":
        """A cell that can be read in just one way proves that way."""
        proved = frozenset(way for readings in readings_of_cells if len(readings) == 1 for way in readings)
        return Convention(self.option, self.given, self.proved | proved)

    def choose(self, shown: str, readings: Mapping[str, T], hint: str = "") -> T:
        """`readings` holds the cell's value under each convention that allows it."""
        if self.given is not None:
            if self.given not in readings:
                raise refusal(
                    "{shown} does not agree with --{option} {given}", shown=shown, option=self.option, given=self.given
                )
            return readings[self.given]
        values = list(readings.values())
        if values[0] == values[-1]:
            return values[0]
        if len(self.proved) == 1:
            return readings[next(iter(self.proved))]
        ways = either(f"{value} (--{self.option} {way})" for way, value in readings.items())
        mixed = phrase(", and the table has cells of both kinds") if self.proved else ""
        doubt = phrase("{shown} could be {ways}{mixed}; give the option", shown=shown, ways=ways, mixed=mixed)
        raise Ambiguous(self.option, doubt + hint)
