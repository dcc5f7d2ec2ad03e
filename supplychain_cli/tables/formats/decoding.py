"""Decodes a file's bytes to text, working out the encoding if none is stated."""

import codecs
import re
import unicodedata

from supplychain_cli.tables.findings import Findings, Place, refusal

MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16's, which it begins with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
SPELLINGS = {"ansi": "cp1252", "windows-874": "cp874", "windows-31j": "cp932", "mac": "mac-roman"}
# Every space that `str.strip` knows, and the marks of no width that pasting leaves behind.
BLANKS = (
    " \t\n\r\v\f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000\u2060\ufeff\u061c"
    + "".join(map(chr, range(0x2000, 0x2010)))
    + "\u202a\u202b\u202c\u202d\u202e"
)


def tidy(text: str) -> str:
    """Trims a cell or a name and puts it in Unicode normal form C, so that equal names match."""
    return unicodedata.normalize("NFC", text.strip(BLANKS))


def decode(
    data: bytes, file: str, encoding: str | None, fix: str, findings: Findings
) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    stated = SPELLINGS.get(encoding.lower(), encoding) if encoding else None
    name = marked or stated or _wide_encoding(data) or "utf-8"
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        place = Place(file, _last_line(data[: error.start].decode(name, "ignore")))
        if marked or stated or name != "utf-8":
            raise refusal(place, f"the file is not {name.upper()} text", fix) from None
        _require_text(data.decode("latin-1"), file, fix)
        name = _code_page(data, place, fix, findings)
        text = data.decode(name)
    except (LookupError, ValueError):
        fix = "Name one such as utf-8, utf-16, cp1252, cp1251 or shift_jis."
        raise refusal(Place(file), f"there is no encoding '{encoding}'", fix) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\r\n") + ("\n" if text.endswith("\n") else "")
    _require_text(text, file, fix)
    return text, name


def _last_line(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n") + 1


def _require_text(text: str, file: str, fix: str) -> None:
    if control := re.search("[\x00-\x08\x0e-\x1f\ud800-\udfff]", text.rstrip("\x1a\r\n")):
        place = Place(file, _last_line(text[: control.start()]))
        raise refusal(place, "the file holds a control character, so is not text", fix)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, by where the zero bytes fall."""
    head = data[:4096]
    if len(data) % 2:
        return None
    zeros = [head[start::4].count(0) / max(len(head[start::4]), 1) for start in range(4)]
    if min(zeros[2:]) > 0.9:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9:
        return "utf-32-be"
    even = zeros[0] + zeros[2]
    odd = zeros[1] + zeros[3]
    if max(even, odd) > max(0.3, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes, place: Place, fix: str, findings: Findings) -> str:
    from supplychain_cli.tables.formats.code_pages import is_partly_utf8, likely_pages, sample

    if is_partly_utf8(data):
        fix = "Type this line's accented letters again, and save the file as UTF-8."
        raise refusal(place, "the file is UTF-8 text, except here", fix)
    pages = likely_pages(data)
    if len(pages) != 1:
        readings = " or ".join(f"'{sample(data, page)}' ({page})" for page in pages[:4])
        doubt = f"it could read {readings}" if pages else "its encoding is not clear"
        raise refusal(place, f"the file is not UTF-8 text, and {doubt}", fix)
    message = f"the file is not UTF-8, so was read as {pages[0]}, with '{sample(data, pages[0])}'"
    findings.warn(place, "", message, f"Check that this is spelt right. {fix}")
    return pages[0]
