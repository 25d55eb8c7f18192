"""What a generated instance looks like, and the named shapes."""

from collections.abc import Sequence

from attrs import evolve, frozen

from bnp.errors import InputError
from bnp.generator.dice import Dice
from bnp.model import limits
from bnp.model.fields import field, many, real, whole
from bnp.model.records import Order


@frozen(kw_only=True)
class Shape:
    """The defaults are a usual week of the Vitória a Minas railway."""

    orders: int = field(whole(0, limits.COUNTS["orders"]), 36)
    shifts: int = field(whole(1, limits.COUNTS["shifts"]), 6)
    fleet: int = field(whole(0, limits.COUNTS["resources"]), 14)
    window_hours: float = field(real(0, 100_000), 48)
    job_minutes: tuple[int, ...] = field(many(whole(1, 100_000)), (90, 300))
    productivity: float = field(real(0.01, 100), 1)
    line_km: float = field(real(1, 100_000), 895)
    yards: int = field(whole(1, limits.COUNTS["yards"]), 10)
    binding_links: bool = False
    """Whether a linked order is served only with its partner; in the study a link binds only if both are served."""
    trades: tuple[str, ...] = ()
    """If any, the fleet is crews of these trades, and every order is requested at minute 0."""
    district: bool = False
    """Whether it is a district, with three calendars a day and the other rules of format 2."""
    granted: bool = False
    """Whether that district has the rules of format 3 too."""
    roams: bool = False
    """Whether one vehicle roams a plane, with just enough time for all orders."""

    def __attrs_post_init__(self) -> None:
        if len(self.job_minutes) != 2 or self.job_minutes[0] > self.job_minutes[1]:
            raise InputError(f"job_minutes must be the shortest and then the longest, not {self.job_minutes}")

    @property
    def window_minutes(self) -> int:
        return round(60 * self.window_hours)

    def roll_duration(self, dice: Dice) -> int:
        shortest, longest = self.job_minutes
        return max(1, round(dice.between(shortest, longest, step=5) / self.productivity))

    def roll_order(self, dice: Dice, name: str, place: str, services: Sequence[str], requested: int) -> Order:
        service, latest = dice.pick(services), requested + self.window_minutes
        return Order(name, place, service, requested, latest, self.roll_duration(dice), priority=dice.between(1, 50))


_PART_OF_THE_LINE = Shape(line_km=268.5, yards=3)


def _study() -> list[Shape]:
    """The 24 instances of Eleutério and Rosa (2023), in their order."""
    sizes = [evolve(_PART_OF_THE_LINE, orders=orders) for orders in (10, 14, 24, 36)]
    windows = [Shape(window_hours=hours) for hours in (72, 48, 24, 0)]
    groups = [
        evolve(group, orders=orders, window_hours=hours)
        for group in (Shape(), Shape(fleet=23), Shape(productivity=1.1), Shape(productivity=1.2))
        for orders in (36, 48)
        for hours in (48, 24)
    ]
    return sizes + windows + groups


def _months(orders: int, shifts: int, fleet: int, lines: int = 1) -> Shape:
    return Shape(orders=orders, shifts=shifts, fleet=fleet, line_km=895 * lines, yards=10 * lines, binding_links=True)


def _busy(orders: int, fleet: int) -> Shape:
    short_jobs = evolve(_PART_OF_THE_LINE, shifts=4, window_hours=24, job_minutes=(20, 75), binding_links=True)
    return evolve(short_jobs, orders=orders, fleet=fleet)


def _wide(orders: int, shifts: int, crews: int, trades: int, longest_job: int) -> Shape:
    """Windows of a week outlast the horizon."""
    district = Shape(line_km=80, yards=2, window_hours=168, job_minutes=(10, longest_job), binding_links=True)
    names = ("welding", "inspection", "fastening")[:trades]
    return evolve(district, orders=orders, shifts=shifts, fleet=crews, trades=names)


def _district(orders: int, days: int, fleet: int, yards: int) -> Shape:
    line = Shape(line_km=45 * yards, yards=yards, window_hours=72, job_minutes=(60, 270), district=True)
    return evolve(line, orders=orders, shifts=3 * days, fleet=fleet)


def _granted(orders: int, days: int, fleet: int, yards: int) -> Shape:
    """Jobs are short enough to end before a meal."""
    return evolve(_district(orders, days, fleet, yards), job_minutes=(45, 210), granted=True)


PRESETS = {
    **{f"efvm-{number:02}": shape for number, shape in enumerate(_study(), 1)},
    "months-100-9": _months(100, 9, fleet=23),
    "months-200-9": _months(200, 9, fleet=46),
    "months-200-18": _months(200, 18, fleet=23),
    "months-400-18": _months(400, 18, fleet=46),
    "months-1000-24": _months(1000, 24, fleet=92, lines=2),
    "months-3000-36": _months(3000, 36, fleet=184, lines=4),
    "months-10000-60": _months(10_000, 60, fleet=368, lines=8),
    "busy-60": _busy(60, fleet=14),
    "busy-120": _busy(120, fleet=14),
    "busy-250": _busy(250, fleet=23),
    "busy-500": _busy(500, fleet=46),
    "wide-30-1": _wide(30, 1, crews=4, trades=2, longest_job=40),
    "wide-40-3": _wide(40, 3, crews=3, trades=3, longest_job=60),
    "wide-50-3": _wide(50, 3, crews=4, trades=2, longest_job=120),
    "crew-15": evolve(_wide(15, 1, crews=1, trades=1, longest_job=25), line_km=30, yards=1),
    "roam": Shape(orders=100, fleet=1, job_minutes=(2, 12), line_km=300, yards=12, roams=True),
    "district-20": _district(20, days=3, fleet=6, yards=2),
    "district-60": _district(60, days=5, fleet=10, yards=4),
    "district-160": _district(160, days=10, fleet=16, yards=6),
    "granted-30": _granted(30, days=4, fleet=6, yards=2),
    "granted-100": _granted(100, days=7, fleet=12, yards=4),
}
