"""The largest input that is accepted. Each limit is well above real use; past one, the input is refused by name."""

FILE_BYTES = 128 * 2**20
JSON_DEPTH = 32
JSON_VALUES = 12_000_000

COUNTS = {
    "shifts": 5_000,
    "locations": 100_000,
    "yards": 1_000,
    "tracks": 200_000,
    "resource_types": 2_000,
    "resources": 10_000,
    "orders": 50_000,
    "syncs": 25_000,
    "precedences": 200_000,
    "blocks": 100_000,
}
