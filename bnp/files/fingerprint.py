"""A digest of an instance, by which a saved plan says what its proof is about."""

import hashlib
from array import array

import attrs

from bnp.model.instance import Instance


def fingerprint(instance: Instance) -> str:
    """Covers all that bears on a plan's value or validity: not the name, the origin or the order of a list."""
    digest = hashlib.sha256()
    for key, value in attrs.asdict(instance, recurse=False).items():
        if key not in ("name", "origin", "distances"):
            digest.update(_text(value).encode() + b";")
    # A matrix means nothing without the order of its locations.
    for location, row in zip(instance.locations, instance.distances or (), strict=False):
        digest.update(_text(location.id).encode() + array("d", row).tobytes())
    return digest.hexdigest()[:32]


def _text(value: object) -> str:
    if isinstance(value, int | float):
        return repr(float(value))
    if isinstance(value, tuple):
        return f"[{','.join(sorted(map(_text, value)))}]"
    if attrs.has(kind := type(value)):
        return f"({','.join(_text(getattr(value, field.name)) for field in attrs.fields(kind))})"
    return ascii(value)
