"""The largest input that is accepted. Each limit is well above real use; past one, the input is refused by name."""

from bnp.errors import InputError

FILE_BYTES = 128 * 2**20
JSON_DEPTH = 32
JSON_VALUES = 12_000_000
JSON_CONTAINERS = 1_000_000

TEXT_LENGTH = 1_000
LARGEST_WHOLE = 10**10
LARGEST_REAL = 1e12
LEAST_SPEED = 1e-6
LEAST_PRODUCTIVITY = 1e-6
MOST_PARTS = 1_000

COUNTS = {
    "shifts": 5_000,
    "locations": 100_000,
    "yards": 1_000,
    "tracks": 200_000,
    "distances": 3_000,
    "resource_types": 2_000,
    "resources": 10_000,
    "orders": 50_000,
    "syncs": 25_000,
    "precedences": 200_000,
    "blocks": 100_000,
    "zones": 100_000,
    "groups": 50_000,
    "possessions": 100_000,
    "quotas": 100_000,
}

PLACES_TO_SOLVE = 10_000
"""Distinct locations of orders and yards. A solver keeps the km between each two: 0.8 GB at the limit.

An instance with more can still be read, converted and checked.
"""


def require_at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"has {count:,} {what}; the limit is {limit:,}")


def require_count(key: str, count: int) -> None:
    """Hold a list of an instance, by its key, to its limit."""
    if key in COUNTS:
        require_at_most(count, COUNTS[key], "rows of distances" if key == "distances" else key.replace("_", " "))
