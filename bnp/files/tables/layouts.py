"""The sheets of a workbook and their columns, as the model's fields declare them."""

import functools
from collections.abc import Iterator
from typing import Any, Literal

import attrs
from attrs import evolve, frozen

from bnp.errors import refusal
from bnp.files.tables import breaks
from bnp.files.tables.words import Words
from bnp.messages import Phrase, joined, phrase
from bnp.model.fields import Field, fields_of, noun_of
from bnp.model.instance import Instance
from bnp.model.limits import LARGEST_WHOLE
from bnp.model.records import GroupRule, Zone
from bnp.model.versions import LATEST

WORKBOOK_FORMATS = {version: f"bnp-workbook/{version}" for version in range(1, LATEST + 1)}
"""Each holds what the instance file of that version does."""

OPTIONS = {
    "all_or_none": Words("all_or_none"),
    "at_most_one": Words("at_most_one"),
    "same_resource": Words("same_resource"),
}

Kind = Literal[
    "text",
    "texts",
    "prose",
    "id",
    "label",
    "labels",
    "option",
    "one",
    "many",
    "service",
    "time",
    "hours",
    "span",
    "whole",
    "shift",
    "shifts",
    "days",
    "real",
    "flag",
]
NUMBER_KINDS = ("time", "span", "whole", "real")

_KINDS: dict[str, Kind] = {
    "text": "text",
    "prose": "prose",
    "flag": "flag",
    "real": "real",
    "whole": "whole",
    "span": "span",
    "moment": "time",
    "date": "time",
}
_LIST_KINDS: dict[Kind, Kind] = {"text": "texts", "one": "many", "whole": "shifts"}
_COMMAS = phrase("Separate them with commas.")
_HOW_TO_TYPE = {
    "time": phrase("A date and time, or minutes from the origin."),
    "span": phrase("Minutes, or h:mm."),
    "flag": phrase("Type yes or no."),
    "shifts": phrase(
        "Or, safer, their dates, a range of dates, weekdays or a calendar, as in 2026-03-17; late 2026-03-18."
    ),
    "texts": _COMMAS,
    "many": _COMMAS,
    "labels": _COMMAS,
}


def needs(version: int) -> Phrase:
    return phrase("needs the format {format}: state that in the sheet 'instance'", format=WORKBOOK_FORMATS[version])


def which_needs(version: int) -> Phrase:
    return phrase(", which {needs}", needs=needs(version))


@frozen
class Named:
    """`key` is the English name, and `aliases` are any others, parted by commas. The catalogues hold the rest."""

    key: str
    aliases: str
    about: str
    since: int = attrs.field(default=1, kw_only=True)

    @functools.cached_property
    def words(self) -> Words:
        english = f"{self.key}, {self.aliases}" if self.aliases else self.key
        return Words(english, "column" if isinstance(self, Column) else "sheet")


@frozen
class Column(Named):
    """An "id" column defines the ids `of` some kind of record; "one" and "many" refer to them."""

    kind: Kind
    required: bool = True
    of: str = ""
    least: float | None = None
    default: object = None

    @property
    def measures(self) -> str:
        """What its numbers measure, if a unit may stand with them."""
        return self.kind if self.kind in ("span", "time") else self.key if self.key in ("km", "speed") else ""

    @property
    def note(self) -> Phrase:
        """What it means, how to type it, and what an empty cell stands for."""
        phrases = [phrase(self.about)]
        if self.kind in _HOW_TO_TYPE and self.key != "origin":
            phrases.append(_HOW_TO_TYPE[self.kind])
        if isinstance(self.default, bool):
            phrases.append(phrase("Empty: yes.") if self.default else phrase("Empty: no."))
        elif isinstance(self.default, int | float):
            phrases.append(phrase("Empty: {default}.", default=self.default))
        return joined(" ", phrases)


@frozen(cache_hash=True)
class Layout(Named):
    """A sheet, with a row for each `record`, if it lists records."""

    columns: tuple[Column, ...]
    record: Any = None

    def columns_in(self, version: int) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.since <= version)


def _fields(kind: Any) -> list[Field]:
    """The fields that fit in a row. The instance's lists have sheets, and no cell holds a list of records."""
    return [field for field in fields_of(kind).values() if not (field.type.item if kind is Instance else field.listed)]


def _heading(field: Field) -> str:
    return field.columns or field.key + "_{}"


def _columns(kind: Any, sheet: str, heading: str = "{}") -> Iterator[Column]:
    """A record inside a record is spread over columns of its own, which come last."""
    for field in sorted(_fields(kind), key=lambda field: bool(field.type.record)):
        if field.type.record:
            for column in _columns(field.type.record, sheet, _heading(field)):
                yield evolve(column, required=column.required and field.required, since=max(column.since, field.since))
            continue
        holds, least = field.type.item or field.type, field.type.least
        cell: Kind = "one" if holds.refers_to else "option" if holds.options else _KINDS[holds.kind]
        of = noun_of(holds.refers_to)
        column = Column(
            heading.format(field.key),
            field.aliases,
            field.about,
            cell,
            field.required,
            of,
            default=field.default,
            since=field.since,
        )
        if column.key == "calendars":
            column = evolve(column, kind="many", of="calendar")
        elif field.type.item:
            column = evolve(column, kind=_LIST_KINDS[column.kind], required=field.required and bool(least))
        elif column.key == "id":
            column = evolve(column, kind="id", of=noun_of(sheet))
        elif column.key == "planned_shift":
            column = evolve(column, kind="shift")
        elif column.key == "service":
            column = evolve(column, kind="service")
        elif least is not None and least > -LARGEST_WHOLE:
            column = evolve(column, least=least)
        yield column


def row_of(record: object, heading: str = "{}", *, defaults: bool = False) -> dict[str, Any]:
    """A record's values by column; those at their default only with `defaults`."""
    row: dict[str, Any] = {}
    for field in _fields(type(record)):
        value = getattr(record, field.name)
        if value is not None and (defaults or value != field.default):
            is_record = field.type.record
            row |= (
                row_of(value, _heading(field), defaults=defaults) if is_record else {heading.format(field.key): value}
            )
    return row


def arguments_of(kind: Any, row: dict[str, Any], heading: str = "{}") -> dict[str, Any]:
    """The reverse: what to make a record of. An empty cell stands for the default, or for a list of nothing."""
    given = {}
    for field in _fields(kind):
        if field.type.record:
            if inner := arguments_of(field.type.record, row, _heading(field)):
                for key, part in fields_of(field.type.record).items():
                    if part.required and part.name not in inner:
                        raise refusal("{key} is empty", key=_heading(field).format(key))
                given[field.name] = field.type.record(**inner)
        elif (key := heading.format(field.key)) in row:
            given[field.name] = row[key]
        elif field.required and field.type.item:
            given[field.name] = ()
    return given


def _sheet(key: str, *more: Column) -> Layout:
    field = fields_of(Instance)[key]
    columns = _columns(field.listed, key) if field.listed else ()
    return Layout(key, field.aliases, field.about, (*columns, *more), field.listed, since=field.since)


_FORMAT = Column("format", "", "The layout's version. Leave it as it is.", "text")
_YARD = Column("location", "yard, id", "One of the locations.", "one", of="location")
_MATRIX = "Locations down this column and along this row; a cell is the km from its row to its column."

GUIDE = Layout("guide", "", "", ())
INSTANCE = Layout("instance", "", "Settings, in one row.", (_FORMAT, *_columns(Instance, "")))
_REPEAT = Column(
    "repeat",
    "repeats, weekdays, days",
    "daily, or weekdays such as Mon-Fri or Sat, Sun. It keeps its time of day when the clocks change.",
    "days",
    required=False,
)
_UNTIL = Column(
    "until",
    "repeat until, last day",
    "The last day on which it starts again. For a block or possession, empty: as long as there are shifts.",
    "time",
    required=False,
)
_TO = Column(
    "to_location", "end location", "On a line: all from the locations to here.", "one", required=False, of="location"
)
SHORTHANDS = (_REPEAT, _UNTIL, _TO)
"""Columns that are read, but that no instance needs to be written."""
_EARLIEST, _LATEST, _DURATION = breaks.KEYS
BREAK_COLUMNS = (
    Column(
        _EARLIEST,
        "break start, break earliest start",
        "The earliest start of its break: a time of day, such as 11:00. Separate several breaks with semicolons.",
        "hours",
        required=False,
        since=3,
    ),
    Column(
        _LATEST,
        "break latest start",
        "The break's latest start, not its latest end. Empty: its earliest start.",
        "hours",
        required=False,
        since=3,
    ),
    Column(_DURATION, "break length", "How long the break takes.", "span", required=False, since=3),
)
SHIFTS, BLOCKS = _sheet("shifts", *BREAK_COLUMNS, _REPEAT, _UNTIL), _sheet("blocks", _REPEAT, _UNTIL, _TO)
POSSESSIONS, QUOTAS = _sheet("possessions", _REPEAT, _UNTIL, _TO), _sheet("quotas")
LOCATIONS, TRACKS = map(_sheet, ("locations", "tracks"))
RESOURCE_TYPES, RESOURCES, SYNCS, PRECEDENCES = map(_sheet, ("resource_types", "resources", "syncs", "precedences"))
ZONES, GROUPS = _sheet("zones", _TO), _sheet("groups")
_THEIRS = Column("theirs", "priority", "A heading, or a priority such as High.", "text")
_OURS = Column("ours", "value", "Our column's name, or ignore; or a number.", "text")
LEGEND = Layout("legend", "", "Another system's words, also for --orders.", (_THEIRS, _OURS))
_TAKEN = fields_of(Zone)["taken"]
_ZONE = Column("zone", "", "One of the zones.", "one", of="zone")
TAKEN = Layout(
    "taken", _TAKEN.aliases, _TAKEN.about, (_ZONE, *_columns(_TAKEN.listed, "")), _TAKEN.listed, since=ZONES.since
)
YARDS = _sheet("yards", _YARD)
DISTANCES = _sheet("distances", Column("from/to", "", _MATRIX, "one", of="location"))

PARTS = Column(
    "parts",
    "number of parts",
    "For a long job: it becomes so many orders in sequence, served all or none.",
    "whole",
    required=False,
    least=1,
    default=1,
    since=2,
)
SAME_RESOURCE = Column(
    "same_resource", "", "Whether one resource serves all its parts.", "flag", required=False, default=False, since=3
)

# An order table may state syncs, precedences and groups in columns of its own, in place of their sheets.
LINK_SHEETS = (SYNCS, PRECEDENCES, GROUPS)
GROUP_COLUMNS: dict[GroupRule, Column] = {
    "all_or_none": Column(
        "all_or_none_group", "", "Orders that share a label are served all or none.", "labels", required=False, since=2
    ),
    "at_most_one": Column(
        "at_most_one_group",
        "",
        "Of orders that share a label, at most one is served.",
        "labels",
        required=False,
        since=2,
    ),
    "same_resource": Column(
        "same_resource_group",
        "",
        "Orders that share a label are served by one resource.",
        "labels",
        required=False,
        since=3,
    ),
}
SYNC_OPTIONS = tuple(column for column in SYNCS.columns if not column.required)
LINK_COLUMNS = (
    Column("sync", "sync group", "Orders with the same label start together.", "label", required=False),
    *SYNC_OPTIONS,
    Column(
        "after",
        "predecessor, predecessors",
        "The orders that come before this one.",
        "many",
        required=False,
        of="order",
    ),
    *(column for column in PRECEDENCES.columns if not column.required),
    *GROUP_COLUMNS.values(),
)
ORDERS = _sheet("orders", PARTS, SAME_RESOURCE, *LINK_COLUMNS)

# What changes every week comes first.
_WEEKLY = (ORDERS, *LINK_SHEETS, SHIFTS, POSSESSIONS, QUOTAS, BLOCKS, ZONES, TAKEN)
_PLACED = (*_WEEKLY, RESOURCES, RESOURCE_TYPES, LOCATIONS, YARDS, TRACKS, DISTANCES)
OTHERS = tuple(
    _sheet(key)
    for key, field in fields_of(Instance).items()
    if field.listed and all(key != sheet.key for sheet in _PLACED)
)
WORKBOOK = (INSTANCE, *_PLACED, *OTHERS)
SHEET_OF_IDS = {column.of: layout for layout in WORKBOOK for column in layout.columns if column.kind == "id"}
