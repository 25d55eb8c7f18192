"""The scenarios of a study: every combination of the levels of its factors."""

import itertools
import math
from collections.abc import Iterable, Mapping
from functools import partial

import attrs

from bnp.batch import factors
from bnp.batch.scenario_file import Change
from bnp.errors import InputError, within
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.fields import many, real, record, text
from bnp.model.instance import Instance

AS_IS = "as is"
MOST_SCENARIOS = 10_000

Level = str | float
Factor = dict[Level, Change]

_NAMES = {
    "case": "{level}",
    "fleet": phrase("fleet {level}"),
    "shift_hours": phrase("shifts {level} h"),
    "productivity": phrase("productivity {level}"),
    "window_hours": phrase("window {level} h"),
}
_ENGLISH = Language("en")


@attrs.frozen
class Scenario:
    levels: Mapping[str, Level]
    instance: Instance

    @property
    def name(self) -> str:
        return name_of(self.levels)


def build_grid(
    instance: Instance,
    *,
    cases: Mapping[str, Change],
    fleet: Iterable[str],
    one_more: bool,
    shift_hours: Iterable[float],
    productivity: Iterable[float],
    window_hours: Iterable[float],
) -> list[Scenario]:
    """The factors are applied in the order of these arguments, and the last varies fastest."""
    fleets = _factor("fleet", many(text)(fleet, "fleet"))
    for kind in instance.type_by_id if one_more else ():
        yard = factors.usual_yard(instance, kind)
        fleets[f"{kind}@{yard}:+1"] = partial(factors.with_more, kind=kind, yard=yard, count=1)
    for name in many(text)(list(cases), "the scenarios' names"):
        if not callable(cases[name]):
            raise InputError(f"scenario {name!r} must be a function from an instance to an instance")
    if AS_IS in cases:
        raise InputError(f"no scenario may be named {AS_IS!r}, which stands for the instance unchanged")
    grid: dict[str, Factor] = {
        name: {AS_IS: lambda same: same, **changes}  # type: ignore[dict-item]
        for name, changes in (("case", cases), ("fleet", fleets))
        if changes
    }
    for name, given in (("shift_hours", shift_hours), ("productivity", productivity), ("window_hours", window_hours)):
        if levels := many(real())(given, name):
            grid[name] = _factor(name, levels)
    if not grid:
        raise InputError("nothing to vary: give windows, productivities, shift lengths, fleets or scenarios")
    if (size := math.prod(map(len, grid.values()))) > MOST_SCENARIOS:
        raise InputError(f"the grid has {size:,} scenarios, and the limit is {MOST_SCENARIOS:,}")
    scenarios = [Scenario({}, instance)]
    for name, factor in grid.items():
        scenarios = [
            _changed(scenario, name, level, change)
            for scenario, (level, change) in itertools.product(scenarios, factor.items())
        ]
    return scenarios


def _factor(name: str, levels: Iterable[Level]) -> Factor:
    def at(level: Level) -> Change:
        return lambda instance: factors.BY_NAME[name](instance, level)

    factor: Factor = {}
    for level in levels:
        if level in factor:
            hint = "" if isinstance(level, str) else " (the decimal mark is a point)"
            raise InputError(f"{name}: {level} is given twice{hint}")
        factor[level] = at(level)
    return factor


def _changed(scenario: Scenario, factor: str, level: Level, change: Change) -> Scenario:
    levels = {**scenario.levels, factor: level}
    with within(f"scenario {name_of(levels)!r}"):
        return Scenario(levels, record(Instance)(change(scenario.instance), "what its function returns"))


def name_of(levels: Mapping[str, Level], language: Language = _ENGLISH) -> str:
    names = (
        language.say(_NAMES[factor], level=level if isinstance(level, str) else language.figure(level, "g"))
        for factor, level in levels.items()
        if level != AS_IS
    )
    return ", ".join(names) or language.say("as is")
