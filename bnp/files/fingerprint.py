"""A digest of an instance, by which a saved plan says what its proof is about."""

import hashlib
from array import array
from collections.abc import Iterator

import attrs

from bnp.model.fields import fields_of
from bnp.model.instance import Instance


def fingerprint(instance: Instance) -> str:
    """Covers all that bears on a plan's value or validity: not names for people, dates or the order of a list."""
    digest = hashlib.sha256()
    digest.update("".join(f"{part};" for part in _parts(instance, but="distances")).encode())
    # Shifts go by number, and their starts do not settle the numbers of those that start together.
    if list(instance.shifts) != sorted(
        instance.shifts, key=lambda shift: (shift.start, shift.end, shift.calendar or "", _text(shift.breaks))
    ):
        digest.update("".join(map(_text, instance.shifts)).encode())
    # A matrix means nothing without the order of its locations.
    for location, row in zip(instance.locations, instance.distances or (), strict=False):
        digest.update(_text(location.id).encode() + array("d", row).tobytes())
    return digest.hexdigest()[:32]


def _parts(record: object, but: str = "") -> Iterator[str]:
    """A later field counts only away from its default, so that saved proofs outlive it, and then by its key."""
    for key, field in fields_of(type(record)).items():
        value = getattr(record, field.name)
        if field.cosmetic or key == but:
            continue
        if field.since == 1:
            yield _text(value)
        elif value != field.default:
            yield f"{key}={_text(value)}"


def _text(value: object) -> str:
    if isinstance(value, int | float):
        return repr(float(value))
    if isinstance(value, tuple):
        return f"[{','.join(sorted(map(_text, value)))}]"
    if attrs.has(type(value)):
        return f"({','.join(_parts(value))})"
    return ascii(value)
