"""What a file's bytes are: a workbook, or text in some encoding."""

import codecs
import re

from bnp.errors import refusal
from bnp.messages import phrase

# What Excel offers for CSV in Western Europe and the Americas: Windows, MS-DOS and Macintosh.
WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
ENCODING_ADVICE = phrase("name the file's encoding with --encoding (cp1252, cp1251, gbk, ...), or save it as CSV UTF-8")

OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", OLD_OFFICE_MARK))


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if 2 * odd.count(0) > len(odd) and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if 2 * even.count(0) > len(even) and not odd.count(0) else None


def unicode_encoding(content: bytes) -> str | None:
    """Which form of Unicode the content is in, if any."""
    if marked := marked_encoding(content):
        return marked
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise refusal(
            "line {line}: is not valid {encoding}; {advice}", line=line, encoding=encoding, advice=ENCODING_ADVICE
        ) from None
    except (LookupError, ValueError):
        raise refusal(
            "--encoding: {encoding!r} is not a known text encoding, such as cp1252 or utf-8", encoding=encoding
        ) from None


def is_partly_utf8(content: bytes) -> bool:
    """Whether some small letter has the bytes that UTF-8 gives an accented one, as when two files were joined."""
    return re.search(rb"[a-z]\xc3[\xa0-\xbf]|\xc3[\x80-\xbf][a-z]", content) is not None


def looks_western(text: str) -> bool:
    """Whether all that is not ASCII is an accent or two in a Latin word. Other scripts come out as runs of symbols."""
    return all(
        len(run[0]) <= 2
        and re.fullmatch("[À-ÖØ-öø-ÿºª°]+", run[0])
        and re.search("[A-Za-z0-9]", text[max(run.start() - 1, 0) : run.end() + 1])
        for run in re.finditer(r"[^\x00-\x7f]+", text)
    )
