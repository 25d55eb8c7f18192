"""`bnp generate`."""

from pathlib import Path
from typing import Annotated

import typer

_PRESET_HELP = (
    "efvm-01 to efvm-24 (the study's weeks), months-100-9, months-200-9, months-200-18, months-400-18, "
    "months-1000-24, months-3000-36 (orders and shifts), busy-60, busy-120, busy-250, busy-500 (short jobs), "
    "wide-30-1, wide-40-3, wide-50-3 (a few crews and no deadlines), crew-15 (one crew), "
    "roam (one vehicle that chooses its yards), "
    "district-20, district-60, district-160 (calendars, bases, stretches and zones), "
    "granted-30 or granted-100 (a district with meals, rosters, possessions and teams)."
)


def generate(
    preset: Annotated[str, typer.Argument(help=_PRESET_HELP)] = "efvm-06",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write; by default, JSON on standard output.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Another seed gives another instance of the same shape.")] = 1,
    orders: Annotated[int | None, typer.Option(help="The number of orders.")] = None,
    shifts: Annotated[int | None, typer.Option(help="The number of 8-hour shifts; a district has 3 a day.")] = None,
    fleet: Annotated[int | None, typer.Option(help="The number of resources; the study has 14 and 23.")] = None,
    window_hours: Annotated[float | None, typer.Option(help="How long after its request an order may start.")] = None,
    job_minutes: Annotated[
        tuple[int, int] | None, typer.Option(metavar="SHORTEST LONGEST", help="The range of durations.")
    ] = None,
    productivity: Annotated[float | None, typer.Option(help="Divides durations; 1.1 is work 10% faster.")] = None,
    line_km: Annotated[float | None, typer.Option(help="The length of the line.")] = None,
    yards: Annotated[int | None, typer.Option(help="The number of yards.")] = None,
) -> None:
    """Make a synthetic instance from a preset, changed by any option given."""
    import bnp
    from bnp.files.instance_json import format_instance

    instance = bnp.generate(
        preset,
        seed=seed,
        orders=orders,
        shifts=shifts,
        fleet=fleet,
        window_hours=window_hours,
        job_minutes=job_minutes,
        productivity=productivity,
        line_km=line_km,
        yards=yards,
    )
    if output is None:
        typer.echo(format_instance(instance).encode(), nl=False)
    else:
        instance.write(output)
