"""A small district to start from, with every sheet and column explained."""

from datetime import datetime

from attrs import evolve
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation

from bnp.files.tables import layouts
from bnp.files.tables.instance_cells import InstanceCells
from bnp.files.tables.instance_writer import add_sheets, order_rows
from bnp.files.tables.safe import csv_file
from bnp.files.tables.sheet import column_letters
from bnp.files.tables.xlsx_writer import TEXT_FORMAT, Heading, WorkbookWriter
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.instance import Instance
from bnp.model.records import (
    Block,
    Break,
    Location,
    Order,
    Possession,
    Precedence,
    Quota,
    Resource,
    ResourceType,
    Shift,
    Sync,
    Zone,
)
from bnp.model.versions import LATEST

_HOUR, _DAY = 60, 1440
_OPTIONAL = phrase("optional")
_ROWS_WITH_CHOICES = 5000
_SOURCES = {
    **{noun: (layout, "id") for noun, layout in layouts.SHEET_OF_IDS.items()},
    "yard": (layouts.YARDS, "location"),
    "calendar": (layouts.SHIFTS, "calendar"),
}
_ZONES = "America/Sao_Paulo,America/Manaus,America/New_York,America/Chicago,Europe/Lisbon,Europe/London,Europe/Berlin"
_CHOICES = {"flag": phrase("yes,no"), "days": phrase("daily,Mon-Fri,Mon-Sat,Sat-Sun")}


def _example(language: Language) -> InstanceCells:
    """Three days of a district on one line, with an early and a late calendar, and two possessions a day."""
    say = language.say
    tamping, welding = say("tamping"), say("welding")
    support, inspection = say("support"), say("inspection")
    sleepers = say("sleepers")
    tamper, crew = say("tamper"), say("crew")
    early, late = say("early", context="calendar"), say("late", context="calendar")
    posts = {"P1": 0, "T1": 12.5, "T2": 16, "T3": 48.2, "P2": 60, "T4": 77, "T5": 80, "T6": 95.4, "P3": 110}
    weld = Order("OM3", "T4", welding, _HOUR, 9 * _HOUR, duration=120, priority=50, required=True)
    note = say("Speed restriction until done.")
    crew_services, west, east = (welding, support, inspection, sleepers), ("T1", "T2", "T3"), ("T4", "T5", "T6")
    district = Instance(
        name=say("example week"),
        origin=datetime(2026, 3, 16, 7),
        release=30,
        shifts=tuple(
            Shift(start, start + 8 * _HOUR, calendar, (Break(start + 4 * _HOUR, start + 6 * _HOUR, duration=30),))
            for day in range(3)
            for calendar, start in ((early, day * _DAY), (late, day * _DAY + 5 * _HOUR))
        ),
        locations=tuple(Location(name, km) for name, km in posts.items()),
        yards=("P1", "P2", "P3"),
        resource_types=(
            ResourceType(tamper, (tamping,), speed=40, cost_per_km=22, cost_per_shift=600),
            ResourceType(crew, crew_services, speed=50, cost_per_km=3, cost_per_shift=200, by_road=True),
        ),
        resources=(
            Resource("M1", tamper, "P1", calendars=(early,)),
            Resource("E1", crew, "P1", calendars=(early,), end_yard="P1", rest=11 * _HOUR),
            Resource("E2", crew, "P3", calendars=(late,), yards=("P3",), rest=11 * _HOUR),
        ),
        orders=(
            Order("OM1", "T1", tamping, 0, _DAY + 4 * _HOUR, duration=180, priority=40, to="T2"),
            Order("OM2", "T1", support, 0, _DAY + 4 * _HOUR, duration=180, priority=40),
            evolve(weld, due=2 * _HOUR, urgency=500, note=note),
            Order("OM4", "T4", tamping, _DAY, 2 * _DAY + 4 * _HOUR, duration=240, priority=30, to="T5"),
            Order("OM5", "T4", inspection, _DAY, 2 * _DAY + 11 * _HOUR, duration=45, priority=10, off_track=True),
            Order("OM6", "T2", welding, _DAY, 2 * _DAY + 4 * _HOUR, duration=120, priority=25),
            Order("OM7", "T6", tamping, 2 * _DAY, 2 * _DAY + 3 * _HOUR, duration=300, priority=20),
            Order("OM8", "T3", tamping, 2 * _DAY, 2 * _DAY + 3 * _HOUR, duration=270, priority=15),
            Order("OM9", "T5", sleepers, 0, 2 * _DAY + 9 * _HOUR, duration=540, priority=60, may_pause=True),
        ),
        syncs=(Sync(("OM1", "OM2")),),
        precedences=(Precedence("OM3", "OM4"), Precedence("OM4", "OM5")),
        blocks=(Block(_DAY, _DAY + 2 * _HOUR, ("T2", "T3")),),
        zones=(Zone(say("west"), ("T1", "T2")), Zone(say("east"), ("T4", "T5"))),
        possessions=tuple(
            Possession(f"{series}{day + 1}", day * _DAY, day * _DAY + hours * _HOUR, places, cost, handback=15)
            for series, places, hours, cost in (("A", west, 8, 300), ("B", east, 13, 0))
            for day in range(3)
        ),
        quotas=(Quota(("A1", "A2", "A3"), most=2),),
    )
    parts = {"OM9": {"parts": 2, "same_resource": True}}
    return InstanceCells(district, language, LATEST, links_in_orders=True, parts=parts)


def format_workbook_template(language: Language) -> bytes:
    say, workbook, example = language.say, WorkbookWriter(), _example(language)
    rows: list[list[object]] = []
    for layout in (*example.sheets(), layouts.LEGEND):
        rows.append([layout.words.written(language), None, None, say(layout.about)])
        rows += (
            [None, column.words.written(language), None if column.required else say(_OPTIONAL), say(column.note)]
            for column in layout.columns
        )
    titles = say("Sheet"), say("Column"), "", say("Meaning (replace the example in each sheet)")
    headings = [Heading(title) for title in titles]
    guide = workbook.add(layouts.GUIDE.words.written(language), headings, rows)
    for cells in guide.iter_rows(min_row=2):
        if cells[0].value:
            for cell in cells:
                cell.font = Font(name="Calibri", size=11, bold=True)
    for layout, sheet in add_sheets(workbook, example).items():
        for number, column in enumerate(example.columns(layout), 1):
            if choices := _choices(column, example):
                # Only a suggestion: a km post or a list is as good as an entry.
                validation = DataValidation(type="list", formula1=choices, allow_blank=True, showErrorMessage=False)
                validation.add(f"{column_letters(number)}2:{column_letters(number)}{_ROWS_WITH_CHOICES}")
                sheet.add_data_validation(validation)
    headings = [Heading(each.words.written(language), TEXT_FORMAT, say(each.note)) for each in layouts.LEGEND.columns]
    workbook.add(layouts.LEGEND.words.written(language), headings, [])
    return workbook.content()


def _choices(column: layouts.Column, example: InstanceCells) -> str | None:
    """The formula of a drop-down list. A list of ids grows with the sheet that defines them."""
    language = example.language
    if column.kind in ("one", "many") and (source := _SOURCES.get(column.of)):
        name = f"'{source[0].words.written(language)}'"
        letter = column_letters(1 + [each.key for each in example.columns(source[0])].index(source[1]))
        return f"OFFSET({name}!${letter}$2,0,0,MAX(1,COUNTA({name}!${letter}:${letter})-1))"
    if column.key == "time_zone":
        return f'"{_ZONES}"'
    return f'"{language.say(_CHOICES[column.kind])}"' if column.kind in _CHOICES else None


def format_order_template(language: Language) -> str:
    """Its example belongs to the network and fleet of the workbook template."""
    say = language.say
    comments = [say("# Replace the example below. Lines above the header are passed over.")]
    for column in layouts.ORDERS.columns:
        optional = "" if column.required else f" ({say(_OPTIONAL)})"
        comments.append(f"# {column.words.written(language)}{optional}: {say(column.note)}")
    return csv_file([*([line] for line in comments), [], *order_rows(_example(language))], language.code)
