"""A whole instance from a workbook with a sheet for each list."""

import contextlib
import itertools
from typing import Any

from attrs import evolve

from bnp.errors import InputError, refusal, within
from bnp.files.tables import layouts
from bnp.files.tables.book import Book
from bnp.files.tables.breaks import breaks_in
from bnp.files.tables.distances import read_distances
from bnp.files.tables.names import Names, loose
from bnp.files.tables.orders import read_orders, with_parts
from bnp.files.tables.places import Stretch
from bnp.files.tables.possessions import read_possessions
from bnp.files.tables.reading import Reading
from bnp.files.tables.repeating import repeated
from bnp.files.tables.sheet import Sheet, shown
from bnp.files.tables.table import Row
from bnp.files.tables.xlsx_reader import read_xlsx
from bnp.messages import phrase
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.parts import Line
from bnp.model.records import Shift, Span
from bnp.model.versions import first_value_beyond
from bnp.model.wall_clock import WallClock, zone_name

_LONGEST_LINE_KM = 10_000
_HOURS_OF_REST = 48  # Up to this, a rest in minutes was more likely meant in hours.


def parse_workbook(content: bytes, default_name: str, reading: Reading) -> Instance:
    book = Book(read_xlsx(content), reading)
    if not book.stated_format():
        raise refusal(
            "is not a whole instance, as it has no sheet 'instance' that states its format (`bnp template` writes "
            "one); if it is a table of orders, name an instance first, and give the table with --orders"
        )
    book.notice_others(layouts.WORKBOOK)
    book.gather_evidence()
    # Each part may refer only to those read before it.
    fields = {"name": default_name, **_settings(book)}
    fields |= _shifts(book) | _network(book)
    fields |= _fleet(book)
    lists, parts = read_orders(book, book.sheet(layouts.ORDERS) or Sheet(), fields.get("release", 0))
    fields |= lists | _areas(book)
    for layout in layouts.OTHERS:
        fields[layout.key] = book.table(layout).records()
    reading.raise_errors()
    if reading.line:
        fields |= reading.line.network_with_cuts(fields["blocks"], fields["zones"], fields["possessions"])
    instance = Instance(**fields)
    if beyond := first_value_beyond(instance, reading.version):
        raise InputError(beyond[0] + phrase("; that {needs}", needs=layouts.needs(beyond[1])))
    return with_parts(instance, parts, reading)


def _settings(book: Book) -> dict[str, Any]:
    table = book.table(layouts.INSTANCE)
    for extra in table.rows[1:]:
        table.error(extra, None, "this sheet takes just one row of values")
    settings = table.build(lambda row: layouts.arguments_of(Instance, row.values))
    clocks = table.build(lambda row: _wall_clock(row.values))
    # The other sheets cannot be understood without the clock and the release.
    book.reading.raise_errors()
    if not settings:
        raise refusal("sheet {name!r}: has no row of values", name=table.sheet.name)
    book.reading.wall_clock = clocks[0]
    return settings[0]


def _wall_clock(settings: dict[str, Any]) -> WallClock | None:
    time_zone = zone_name(settings["time_zone"], "time_zone") if "time_zone" in settings else None
    with within("origin"):
        return WallClock(settings["origin"], time_zone) if "origin" in settings else None


def _shifts(book: Book) -> dict[str, Any]:
    table = book.table(layouts.SHIFTS, required=True)
    table.require_order("start", "end")
    edge = "end" if book.reading.version == 1 else "start"
    some_repeat = any("repeat" in row.cells for row in table.rows)
    for earlier, row in () if some_repeat else itertools.pairwise(table.rows):
        if edge in earlier.values and row.values.get("start", earlier.values[edge]) < earlier.values[edge]:
            if edge == "end":
                table.error(row, "start", "is before the shift in row {row} ends", row=earlier.number)
            else:
                table.error(row, "start", "is before the shift in row {row} starts", row=earlier.number)
    calendars = Names(row.values["calendar"] for row in table.rows if "calendar" in row.values)
    book.reading.known["calendar"] = calendars
    spelling: dict[str, str] = {}
    for name in calendars.ids:
        if (first := spelling.setdefault(loose(name), name)) != name:
            one, other = shown(first), shown(name)
            table.notice("{one} and {other} are two calendars; if they are one, spell them alike", one=one, other=other)

    def with_breaks(row: Row, shift: Shift) -> Shift:
        return evolve(shift, breaks=breaks_in(row.values, shift.start, book.reading.wall_clock))

    shifts = sorted(repeated(table, None, with_breaks), key=lambda shift: shift.start)
    if shifts and all(row.is_sound for row in table.rows):
        book.reading.know_shifts(shifts)
    return {"shifts": shifts}


def _network(book: Book) -> dict[str, Any]:
    locations = book.table(layouts.LOCATIONS, required=True)
    yards, tracks = book.table(layouts.YARDS, required=True), book.table(layouts.TRACKS)
    first_row: dict[str, int] = {}
    for row in yards.rows:
        if row.is_sound and (first := first_row.setdefault(row.values["location"], row.number)) != row.number:
            yards.error(row, "location", "{name} is in row {row} too", name=shown(row.cells["location"]), row=first)
    if first_row:
        book.reading.known["yard"] = Names(first_row)
    matrix = book.sheet(layouts.DISTANCES)
    has_matrix = matrix is not None and len(matrix.rows) > 1
    if not tracks.rows and not has_matrix:
        for row in locations.rows:
            if row.is_sound and "km" not in row.values:
                locations.error(row, "km", "needs a km post, as there are no tracks or distances")
        posts = [row.values["km"] for row in locations.rows if "km" in row.values]
        if posts and (km := max(posts) - min(posts)) > _LONGEST_LINE_KM:
            locations.notice("the line is {km:,.0f} km long; if these are metres, end the heading in (m)", km=km)
        book.reading.line = Line(locations.records())
    return {
        "locations": locations.records(),
        "yards": list(first_row),
        "tracks": tracks.records() or None,
        "distances": read_distances(matrix, book.reading) if matrix and has_matrix else None,
    }


def _fleet(book: Book) -> dict[str, Any]:
    types = book.table(layouts.RESOURCE_TYPES, required=True)
    book.reading.known["service"] = Names(name for row in types.rows for name in row.values.get("services", ()))
    resources = book.table(layouts.RESOURCES, required=True)
    for row in resources.rows:
        if 0 < (rest := row.values.get("rest", 0)) <= _HOURS_OF_REST:
            resources.notice("a rest is only {rest} minutes; if these are hours, end the heading in (h)", rest=rest)
    book.reading.know_types(kinds := types.records())
    return {"resource_types": kinds, "resources": resources.records()}


def _areas(book: Book) -> dict[str, Any]:
    """All are read before their ranges are filled in, since any may add a km post."""
    reading = book.reading
    reading.known["zone"] = Names(())
    zones, taken, blocks = book.table(layouts.ZONES), _taken(book), book.table(layouts.BLOCKS)
    possessions = book.table(layouts.POSSESSIONS)
    for table in (zones, blocks, possessions):
        table.require_order("start", "end")
        table.build(lambda row: _fill_in_ranges(row, reading.line))
    return {
        "zones": [evolve(zone, taken=tuple(taken.get(zone.id, ()))) for zone in zones.records()],
        "blocks": repeated(blocks, reading.horizon[1] if reading.horizon else 0, lambda _, block: block),
        **read_possessions(book, possessions),
    }


def _fill_in_ranges(row: Row, line: Line | None) -> None:
    places = row.values.get("locations", [])
    if "to_location" in row.values:
        if line is None or len(places) != 1:
            raise refusal("to_location needs one location to start from, on a network that is one line")
        places = [Stretch(places[0] if isinstance(places[0], str) else places[0].first, row.values["to_location"])]
    if line and places and isinstance(places[0], Stretch):
        with contextlib.suppress(KeyError):  # A location that could not be read, which is an error already.
            row.values["locations"] = list(dict.fromkeys(name for ends in places for name in line.between(*ends)))


def _taken(book: Book) -> dict[str, list[Span]]:
    table = book.table(layouts.TAKEN)
    table.require_order("start", "end")
    return grouped(table.build(lambda row: (row.values["zone"], Span(**layouts.arguments_of(Span, row.values)))))
