"""xlsx, xlsb and ods.

calamine reads the values. It gives an error cell and a formula without a value as empty, and takes
whatever memory a sheet asks for, so each sheet's XML is surveyed first.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from supplychain_cli.tables.findings import Place, refusal
from supplychain_cli.tables.formats import xlsb
from supplychain_cli.tables.formats.layout import ERRORS, UNCALCULATED
from supplychain_cli.tables.formats.sheet import Book, RawSheet, require_extent
from supplychain_cli.tables.input_limits import CELLS, MB, UNPACKED

Attributes = dict[str, str]
NEEDS_SURVEY = (b"<f>", b"<f ", b"<f/", b":c ", b't="e"', b"t='", b"r='", b"hidden", b"<c>")


def open_zipped(data: bytes, place: Place) -> Book:
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    UNPACKED.require(unpacked / MB, "the workbook unpacks to", place)
    for member in archive.infolist():  # reading it through checks its size and checksum
        with archive.open(member) as stream:
            while stream.read(MB):
                pass
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(name: str) -> bytes:
        return archive.read(members[name.lower()])

    if "content.xml" in members:
        if b"encryption-data" in part("META-INF/manifest.xml"):
            raise ValueError("it has a password")
        survey = _OdsSurvey(part("content.xml"), place).sheets.__getitem__
        from_1904 = b'null-date table:date-value="1904-01-01' in part("content.xml")
    elif "xl/workbook.xml" in members:
        survey = _xlsx_surveyor(part, place)
        settings = _elements(part("xl/workbook.xml"), "workbookPr")
        from_1904 = any(own.get("date1904") in ("1", "true") for own in settings)
    elif "xl/workbook.bin" in members:
        survey = _xlsb_surveyor(part, place)
        from_1904 = xlsb.counts_from_1904(part("xl/workbook.bin"))
    else:
        fix = "Unpack it, or save the table as .xlsx, .ods or CSV."
        raise refusal(place, "the file is a zip archive, but not an xlsx or ods workbook", fix)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(name: str) -> RawSheet:
        sheet = survey(name)
        sheet.rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return sheet

    sheets = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    return Book({s.name: s.visible == SheetVisibleEnum.Visible for s in sheets}, read, from_1904)


def _walk(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_entity(*_: object) -> None:
        raise ValueError("it defines XML entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)


def _elements(xml: bytes, wanted: str) -> list[Attributes]:
    found: list[Attributes] = []

    def start(tag: str, attributes: Attributes) -> None:
        if tag.rpartition(":")[2] == wanted:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    _walk(xml, start)
    return found


def _targets(links: bytes) -> dict[str, str]:
    return {
        link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
        for link in _elements(links, "Relationship")
    }


def _xlsb_surveyor(part: Callable[[str], bytes], place: Place) -> Callable[[str], RawSheet]:
    targets = _targets(part("xl/_rels/workbook.bin.rels"))
    links = xlsb.sheet_links(part("xl/workbook.bin"))
    return lambda name: xlsb.survey(name, part(targets[links[name]]), place)


def _xlsx_surveyor(part: Callable[[str], bytes], place: Place) -> Callable[[str], RawSheet]:
    index = part("xl/workbook.xml")
    targets = _targets(part("xl/_rels/workbook.xml.rels"))
    paths = {s["name"]: targets.get(s["id"], "") for s in _elements(index, "sheet")}
    # Libraries that cannot calculate save 0 for each formula, and ask for a calculation.
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in _elements(index, "calcPr"))

    def survey(name: str) -> RawSheet:
        xml = part(paths[name])
        if _is_plain(xml):
            return RawSheet()
        found = _XlsxSurvey(xml, stale)
        require_extent(name, found.height, found.width, found.filled, place)
        return found.sheet

    return survey


def _is_plain(xml: bytes) -> bool:
    """A quick proof that a sheet is dense and holds only values, which saves the slow survey."""
    if any(mark in xml for mark in (*NEEDS_SURVEY, b"mergeCell")):
        return False
    count = xml.count(b'<c r="')
    if count != xml.count(b"<c ") or not count or re.search(rb'<c r="[A-Z]{2}', xml):
        return False
    height = max(map(int, re.findall(rb'<c r="[A-Z](\d+)', xml)))
    return height * 26 <= min(CELLS.most, count * 26)


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    if not (letters.isalpha() and len(letters) <= 3):
        raise ValueError(f"it has a cell '{reference[:20]}'")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - 64
    return int(reference[len(letters) :]) - 1, column - 1


class _XlsxSurvey:
    def __init__(self, xml: bytes, stale: bool) -> None:
        self.sheet = RawSheet()
        self.stale = stale
        self.row = self.column = -1
        self.height = self.width = self.filled = 0
        self.kind = self.value = self.inside = ""
        self.children: list[str] = []
        _walk(xml, self.start, self.end, self.text)

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = self.inside = tag.rpartition(":")[2]
        if tag == "c":
            at = attributes.get("r")
            self.row, self.column = _position(at) if at else (self.row, self.column + 1)
            self.kind = attributes.get("t", "")
            self.value = ""
            self.children = []
        elif tag == "row":
            self.row = int(attributes.get("r", self.row + 2)) - 1
            self.column = -1
            if attributes.get("hidden") in ("1", "true"):
                self.sheet.hidden_rows.append(range(self.row, self.row + 1))
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.sheet.merged.append((*_position(first), *_position(last or first)))
        else:
            self.children.append(tag)

    def text(self, text: str) -> None:
        if self.inside == "v":
            self.value += text.strip()

    def end(self, tag: str) -> None:
        if not (self.children and (tag == "c" or tag.endswith(":c"))):
            return
        self.height = max(self.height, self.row + 1)
        self.width = max(self.width, self.column + 1)
        self.filled += 1
        if self.kind == "e":
            error = self.value if self.value in ERRORS else "#ERROR!"
            self.sheet.errors[self.row, self.column] = error
        elif "f" in self.children and "is" not in self.children:
            is_empty_text = self.kind == "str" and "v" in self.children
            if not (self.value or is_empty_text) or (self.stale and self.value == "0"):
                self.sheet.errors[self.row, self.column] = UNCALCULATED


class _OdsSurvey:
    """All sheets at once, as calamine reads them. One element may stand for many rows or cells."""

    def __init__(self, xml: bytes, place: Place) -> None:
        self.sheets: dict[str, RawSheet] = {}
        self.place = place
        self.area = 0
        self.characters = 0
        self.begin("")
        _walk(xml, self.start, self.end, self.text)

    def begin(self, name: str) -> None:
        self.name = name
        self.sheet = RawSheet()
        self.row = self.column = self.height = self.width = self.filled = 0
        self.rows = self.columns = 1
        self.cell: Attributes = {}
        self.shown = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self.begin(attributes.get("table:name", ""))
            self.sheets[self.name] = self.sheet
        elif tag == "table:table-row":
            self.column = 0
            self.rows = _count(attributes, "table:number-rows-repeated")
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheet.hidden_rows.append(range(self.row, self.row + self.rows))
        elif tag.endswith("table-cell"):
            self.cell = attributes
            self.shown = ""
            self.columns = _count(attributes, "table:number-columns-repeated")
        elif tag == "text:s":
            self.take(_count(attributes, "text:c"))

    def text(self, text: str) -> None:
        self.shown = (self.shown + text)[:40]
        self.take(len(text))

    def take(self, characters: int) -> None:
        self.characters += characters * (self.rows * self.columns if self.cell else 1)
        UNPACKED.require(self.characters / MB, "the workbook unpacks to", self.place)

    def end(self, tag: str) -> None:
        if tag == "table:table":
            self.area += self.height * self.width
            CELLS.require(self.area, "the workbook spans", self.place)
        elif tag == "table:table-row":
            self.row += self.rows
        elif tag.endswith("table-cell"):
            if "office:value-type" in self.cell or "table:formula" in self.cell or self.shown:
                self.note_cell()
            self.column += self.columns
            self.cell = {}

    def note_cell(self) -> None:
        cell = self.cell
        row = self.row
        column = self.column
        self.height = row + self.rows
        self.width = max(self.width, column + self.columns)
        self.filled += self.columns if self.rows == 1 else 1
        require_extent(self.name, self.height, self.width, self.filled, self.place)
        error = None
        if cell.get("calcext:value-type") == "error" or self.shown in ERRORS:
            error = self.shown if self.shown in ERRORS else "#ERROR!"
        elif "table:formula" in cell and "office:value-type" not in cell and not self.shown:
            error = UNCALCULATED
        for down in range(self.rows if error else 0):
            for across in range(self.columns):
                self.sheet.errors[row + down, column + across] = str(error)
        bottom = row + _count(cell, "table:number-rows-spanned") - 1
        right = column + _count(cell, "table:number-columns-spanned") - 1
        if (bottom, right) != (row, column):
            self.sheet.merged.append((row, column, bottom, right))


def _count(attributes: Attributes, name: str) -> int:
    if (count := int(attributes.get(name, 1))) < 1:
        raise ValueError(f"it repeats something {count} times")
    return count
