"""Dates in each kind of workbook, whether it counts its days from 1900 or from 1904."""

import datetime
import zipfile
from struct import pack

import pytest
import xlsxwriter
import xlwt
from workbooks import write_ods

from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InputError

CASE = """objectives: [cost]
units: {time: month}
periods: from tables
sites: [{name: Ash}]
lanes: [{from: site, to: customer, cost: 1}]
"""


def read(customers):
    path = customers.with_name("case.yaml")
    path.write_text(f"{CASE}customers: {customers.name}")
    case = load_case(path).case
    rates = case.customers.demand[:, 0, 0].tolist()
    return [(p.name, p.duration, rate) for p, rate in zip(case.periods, rates, strict=True)]


def write_xlsx(path, cells, from_1904, style):
    with xlsxwriter.Workbook(path, {"date_1904": from_1904}) as book:
        sheet, look = book.add_worksheet(), book.add_format({"num_format": style})
        for (row, column), value in cells.items():
            sheet.write(row, column, value, look if isinstance(value, datetime.date) else None)


def write_xls(path, cells, from_1904, style):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet, look = book.add_sheet("a"), xlwt.easyxf(num_format_str=style)
    for (row, column), value in cells.items():
        sheet.write(row, column, value, *[look] * isinstance(value, datetime.date))
    sheet.write(1, 9, 1e9, look)  # a stray number in a date's format
    sheet.write(0, 9, "Note")
    book.save(path)


@pytest.mark.parametrize("style", ["mmm-yy", "General"])
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize(("name", "writer"), [("d.xlsx", write_xlsx), ("d.xls", write_xls)])
def test_dates_in_workbooks(tmp_path, name, writer, from_1904, style):
    april, may = datetime.date(2027, 4, 1), datetime.date(2027, 5, 1)
    long = [["name", "period", "demand"], ["Kiln", april, 1], ["Kiln", may, 2]]
    for table in (long, [["name", april, may], ["Kiln", 1, 2]]):
        cells = {(r, c): value for r, row in enumerate(table) for c, value in enumerate(row)}
        writer(tmp_path / name, cells, from_1904, style)
        found = read(tmp_path / name)
        assert found == [("2027-04", 1, 1), ("2027-05", 1, 2)]


def record(kind, body=b""):
    code = bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])
    return code + bytes([len(body)]) + body


def wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def write_xlsb(path, table, from_1904):
    """A date has the built-in format 14, and None stands for #N/A."""
    epoch = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    sheet = record(129) + record(148, pack("<4I", 0, len(table) - 1, 0, 2)) + record(145)
    for number, row in enumerate(table):
        sheet += record(0, pack("<I13x", number))
        for column, value in enumerate(row):
            if isinstance(value, datetime.date):
                sheet += record(5, pack("<IId", column, 1, (value - epoch).days))
            elif isinstance(value, str):
                sheet += record(6, pack("<II", column, 0) + wide(value))
            elif value is None:
                sheet += record(3, pack("<IIB", column, 0, 42))
            else:
                sheet += record(5, pack("<IId", column, 0, value))
    book = record(153, pack("<III", from_1904, 0, 0))
    book += record(156, pack("<II", 0, 1) + wide("rId1") + wide("a")) + record(144) + record(132)
    styles = b"".join(record(47, pack("<HH12x", 0, style)) for style in (0, 14))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def link(name, target):
        one = f'<Relationship Id="rId1" Type="{kind}/{name}" Target="{target}"/>'
        return f"<Relationships>{one}</Relationships>"

    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", link("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", link("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/styles.bin", record(617, pack("<I", 2)) + styles)
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146))


@pytest.mark.parametrize(("from_1904", "may"), [(False, 46508), (True, 45046)])
def test_a_binary_workbook(tmp_path, from_1904, may):
    table = [["name", "period", "demand"], ["Kiln", datetime.date(2027, 4, 1), 1], ["Kiln", may, 2]]
    write_xlsb(tmp_path / "d.xlsb", table, from_1904)
    assert read(tmp_path / "d.xlsb") == [("2027-04", 1, 1), ("2027-05", 1, 2)]
    write_xlsb(tmp_path / "d.xlsb", [*table, ["Mews", may, None]], from_1904)
    with pytest.raises(InputError, match=r"4: customers\.demand: the cell holds the error #N/A"):
        read(tmp_path / "d.xlsb")


def test_dates_in_an_open_document(tmp_path):
    days = [datetime.date(2027, 4, 1), datetime.date(2028, 4, 1)]
    write_ods(tmp_path / "d.ods", {"a": [["name", *days], ["Kiln", 1, 2]]})
    found = read(tmp_path / "d.ods")
    assert found == [("2027-04-01", 12, 1), ("2028-04-01", 12, 2)]
