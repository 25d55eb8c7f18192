"""Seeded instances: in the shape of the study of the Vitória a Minas railway (EFVM), and of a district."""

import attrs

from bnp.errors import InputError, did_you_mean
from bnp.generator.district import district
from bnp.generator.grants import granted
from bnp.generator.railway import railway
from bnp.generator.roaming import roaming
from bnp.generator.shape import PRESETS
from bnp.model.fields import text, whole
from bnp.model.instance import Instance


def generate(
    preset: str = "efvm-06",
    *,
    seed: int = 1,
    orders: int | None = None,
    shifts: int | None = None,
    fleet: int | None = None,
    window_hours: float | None = None,
    job_minutes: tuple[int, int] | None = None,
    productivity: float | None = None,
    line_km: float | None = None,
    yards: int | None = None,
) -> Instance:
    """A synthetic instance in a preset's shape. The same arguments give the same one on every machine and Python.

    Args:
        preset: "efvm-01" to "efvm-24", or another that `bnp generate --help` lists. The default is a usual week.
            It decides whatever is left at None.
        seed: Another seed gives another instance of the same shape.
        orders: The number of orders.
        shifts: The number of shifts, each of 8 hours: with 11 of rest, or in a district three a day.
        fleet: The number of resources.
        window_hours: How long after its request an order may start.
        job_minutes: The shortest and the longest duration.
        productivity: Divides durations; 1.1 is work 10% faster.
        line_km: The length of the line.
        yards: The number of yards.
    """
    if text(preset, "preset") not in PRESETS:
        others = ", ".join(name for name in PRESETS if not name.startswith("efvm"))
        known = f"the presets are efvm-01 to efvm-24, {others}"
        raise InputError(f"unknown preset {preset!r}{did_you_mean(preset, PRESETS)}; {known}")
    seed = whole(0)(seed, "seed")
    options = {
        "orders": orders,
        "shifts": shifts,
        "fleet": fleet,
        "window_hours": window_hours,
        "job_minutes": job_minutes,
        "productivity": productivity,
        "line_km": line_km,
        "yards": yards,
    }
    changes = {option: value for option, value in options.items() if value is not None}
    shape = attrs.evolve(PRESETS[preset], **changes)  # type: ignore[arg-type]
    name = preset + ("" if shape == PRESETS[preset] else "-changed") + ("" if seed == 1 else f"-seed-{seed}")
    roll = granted if shape.granted else district if shape.district else roaming if shape.roams else railway
    return roll(shape, seed, name)
