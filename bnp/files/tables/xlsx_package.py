"""The parts of an .xlsx archive, unpacked and parsed within limits."""

import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Callable
from xml.parsers import expat

from bnp.errors import InputError, refusal
from bnp.files.tables.decoding import OLD_OFFICE_MARK
from bnp.files.tables.sheet import MOST_CELLS, MOST_UNPACKED_BYTES
from bnp.messages import phrase

Attributes = dict[str, str]

MOST_TAGS = 8 * MOST_CELLS
MOST_DEPTH = 100

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_SAVE_AGAIN = phrase("open it in a spreadsheet and save it as .xlsx")


def damaged(cause: object) -> InputError:
    return refusal("is a damaged workbook ({cause}); open it in a spreadsheet and save it as .xlsx again", cause=cause)


def require_unpacked_size(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise refusal("unpacks to more than {most} MiB, which is the limit", most=MOST_UNPACKED_BYTES >> 20)


class Package:
    def __init__(self, content: bytes) -> None:
        if content.startswith(OLD_OFFICE_MARK):
            raise refusal("is an old .xls workbook, or has a password; {advice}, with no password", advice=_SAVE_AGAIN)
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(content))
        except _ZIP_ERRORS as error:
            raise damaged(error) from None
        self._members = {info.filename.replace("\\", "/").lower(): info for info in self._archive.infolist()}
        self._bytes = self._tags = 0
        if "content.xml" in self._members:
            raise refusal("is an OpenDocument file (.ods); {advice}", advice=_SAVE_AGAIN)
        if "xl/workbook.bin" in self._members:
            raise refusal("is a binary workbook (.xlsb); {advice}", advice=_SAVE_AGAIN)
        if "_rels/.rels" not in self._members:
            raise refusal("is a zip archive, but not a workbook")

    def read(self, part: str) -> bytes:
        member = self._members.get(part.lower())
        if member is None:
            raise damaged(phrase("{part} is missing", part=part))
        self._bytes += member.file_size
        require_unpacked_size(self._bytes)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(phrase("{part} is packed in an unknown way", part=part))
        try:
            with self._archive.open(member) as file:
                xml = file.read(member.file_size + 1)
        except _ZIP_ERRORS as error:
            raise damaged(error) from None
        self._tags += xml.count(b"<")
        if self._tags > MOST_TAGS:
            raise refusal("has more than {most:,} XML tags, which is the limit", most=MOST_TAGS)
        return xml

    def elements(self, part: str, *paths: str) -> dict[str, list[Attributes]]:
        """The attributes of the elements at each path, which is written "parent/child"."""
        found: dict[str, list[Attributes]] = {path: [] for path in paths}
        open_tags = [""]

        def start(tag: str, attributes: Attributes) -> None:
            if (path := f"{open_tags[-1]}/{tag}") in found:
                found[path].append({name.rpartition(":")[2]: value for name, value in attributes.items()})
            open_tags.append(tag)

        walk(self.read(part), start, lambda tag, text: open_tags.pop())
        return found

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of the parts that one refers to, by id."""
        folder, name = posixpath.split(part)
        path = "Relationships/Relationship"
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), path)[path]
        }


def walk(xml: bytes, start: Callable[[str, Attributes], object], end: Callable[[str, str], object]) -> None:
    """Call `start` with each element's attributes, and `end` with its text. No tree is built."""
    pieces: list[str] = []
    depth = 0

    def on_start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > MOST_DEPTH:
            raise refusal("nests XML more than {most} deep, which is the limit", most=MOST_DEPTH)
        pieces.clear()
        start(tag.rpartition(":")[2], attributes)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2], "".join(pieces))
        pieces.clear()

    def on_doctype(*_: object) -> None:
        raise damaged(phrase("it declares a document type"))

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, on_doctype
    try:
        parser.Parse(xml, True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise damaged(error) from None
