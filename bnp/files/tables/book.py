"""The sheets of a file, handed out as tables by name."""

from collections.abc import Sequence

from bnp.errors import InputError, refusal
from bnp.files.tables import layouts
from bnp.files.tables.dates import date_readings
from bnp.files.tables.headers import find_header, is_named
from bnp.files.tables.layouts import NUMBER_KINDS, Layout
from bnp.files.tables.numbers import number_readings
from bnp.files.tables.reading import Reading
from bnp.files.tables.sheet import Sheet, shown
from bnp.files.tables.table import Table
from bnp.files.tables.values import read_table
from bnp.messages import either, phrase


class Book:
    def __init__(self, sheets: list[Sheet], reading: Reading) -> None:
        self.sheets, self.reading = sheets, reading
        reading.know_legend_of(sheets)

    def sheet(self, layout: Layout) -> Sheet | None:
        named = [sheet for sheet in self.sheets if is_named(sheet, layout) and layout.since <= self.reading.version]
        if len(named) > 1:
            first, second = named[0].name, named[1].name
            raise refusal(
                "the sheets {first!r} and {second!r} both hold the {key}; keep one",
                first=first,
                second=second,
                key=layout.key,
            )
        return named[0] if named else None

    def table(self, layout: Layout, *, required: bool = False) -> Table:
        """A sheet that is left out is an empty table."""
        sheet = self.sheet(layout)
        if required and sheet is None:
            hint = self.reading.nearest(layout.key, [other.name or "" for other in self.sheets])
            names = either(map(repr, layout.words.titles))
            self.reading.error(Sheet(), phrase("no sheet is named {names}", names=names) + hint)
        return read_table(sheet or Sheet(layout.key), layout, self.reading)

    def stated_format(self) -> bool:
        """Whether this is a whole instance. If so, it is read by its format, and refused if that is unknown."""
        sheet = self.sheet(layouts.INSTANCE)
        header = find_header(sheet, layouts.INSTANCE) if sheet else None
        if sheet is None or header is None or "format" not in header.columns:
            return False
        found = next(iter(sheet.below(header.row).values()), {}).get(header.columns["format"], "")
        versions = {name: version for version, name in layouts.WORKBOOK_FORMATS.items()}
        if not isinstance(found, str) or found not in versions:
            newer = phrase("; it may need a newer version of bnp") if str(found).startswith("bnp-workbook/") else ""
            cause = phrase("format must be {known}, not {cell}", known=either(map(repr, versions)), cell=shown(found))
            raise InputError(phrase("sheet {name!r}", name=sheet.name) + ": " + cause + newer)
        self.reading.version = versions[found]
        return True

    def gather_evidence(self) -> None:
        """Let a date or number that can be read in just one way settle those of the other sheets too."""
        reading = self.reading
        for layout in layouts.WORKBOOK:
            if (sheet := self.sheet(layout)) and (header := find_header(sheet, layout)):
                numeric = {column.key for column in layout.columns_in(reading.version) if column.kind in NUMBER_KINDS}
                columns = [number for key, number in header.columns.items() if key in numeric]
                cells = (row.get(column) for row in sheet.below(header.row).values() for column in columns)
                texts = {cell for cell in cells if isinstance(cell, str)}
                reading.dates = reading.dates.with_evidence(map(date_readings, texts))
                reading.decimal = reading.decimal.with_evidence(map(number_readings, texts))

    def notice_others(self, used: Sequence[Layout], but: Sheet | None = None) -> None:
        """Say which sheets were not read."""
        later = [layout for layout in used if layout.since > self.reading.version]
        read = [layout for layout in (*used, layouts.GUIDE, layouts.LEGEND) if layout not in later]
        free_names = [name for layout in read if not self.sheet(layout) for name in layout.words.titles]
        for sheet in self.sheets:
            if sheet.rows and sheet is not but and not any(is_named(sheet, layout) for layout in read):
                hint = self.reading.nearest(sheet.name or "", free_names)
                hint = next((layouts.which_needs(each.since) for each in later if is_named(sheet, each)), hint)
                self.reading.notice("ignored the sheet {name!r}{hint}", name=sheet.name, hint=hint)
