"""One duty or one mode as an object, for code that is not compiled. `Duties` and `Modes` say what the fields mean."""

from attrs import fields, frozen

from bnp.compiled.classes import Duties, ResourceClass
from bnp.compiled.modes import Modes, starts_of
from bnp.compiled.spans import Spans


@frozen(eq=False)
class Duty:
    number: int
    resource_class: ResourceClass
    shift: int
    start: int
    end: int
    is_off: bool
    capacity: int
    cost_per_km: float
    cost_per_route: float
    may_end: list[bool]
    may_stay: list[bool]
    break_minutes: int


@frozen(eq=False)
class Mode:
    duty: Duty
    starts: Spans
    order: int
    is_reversed: bool
    entry: int
    exit: int
    minutes: int
    load: int
    cost: float
    due: int
    delay_rate: float
    rested: int
    paused: int
    possession: int


def duty_rows(duties: Duties, classes: tuple[ResourceClass, ...]) -> list[Duty]:
    rows = zip(*(column.tolist() for column in duties[1:]), strict=True)
    return [Duty(number, classes[owner], *row) for number, (owner, *row) in enumerate(rows)]


def mode_rows(modes: Modes, duties: list[Duty]) -> list[Mode]:
    columns = [getattr(modes, field.name) for field in fields(Mode)[2:]]
    rows = zip(modes.duty.tolist(), *(column.tolist() for column in columns), strict=True)
    return [Mode(duties[duty], starts_of(modes, number), *row) for number, (duty, *row) in enumerate(rows)]
