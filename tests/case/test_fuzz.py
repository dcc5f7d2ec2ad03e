"""Damaged files end in a valid case or in exit 2, and never in a traceback.

FUZZ_ROUNDS=5000 runs each kind for longer. A failure names its seed and leaves its files.
"""

import csv
import io
import os
import random
import re
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from odf import opendocument, table, text

from supplychain_cli.case.advice.feasibility import plain_conflicts
from supplychain_cli.case.load import load_case
from supplychain_cli.case.output.overview import overview
from supplychain_cli.errors import InputError
from supplychain_cli.tables.source_settings import SETTINGS

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
CASE = """\
name: fuzz
objectives: [cost, service]
products: [A, B]
periods: [{name: 2027-01-01, duration: 2}, {name: late}]
scenarios:
  - {name: calm, probability: 0.5}
  - {name: wild, probability: 0.5, parent: calm, branches_at: late}
sites:
  - &mill {name: Mill, kind: plant, lat: 47, lon: 8, capacity: 1e3}
  - {<<: *mill, name: Köln, status: optional, fixed_cost: 1_000}
customers:
  file: customers.SUFFIX
  columns: {Wanted: demand}
  ignore: [Note]
  values: {penalty: 90}
lanes:
  - {file: rates.SUFFIX, matrix: cost}
  - {from: plant, to: customer, cost_per_km: 0.01}
disruptions: [{name: flood, site: Mill, impact: 0.5, probability: 0.1}]
limits: [{kind: plant, max_open: 2}]
solver: {seed: 1}
what_ifs: {boom: {customers.demand: x1.2}}
"""
TABLES = {
    "customers": [
        ["Customer", "Latitude", "Longitude", "Wanted", "min service", "single_source", "Note"],
        ["Zürich", 47.4, 8.5, 120.5, 0.9, "yes", "new"],
        ["007", 46.9, 7.4, 80, 1, "no", ""],
        ["NO", 46.2, 6.1, 45, 0.5, "", "a, b"],
    ],
    "rates": [["", "Zürich", "007", "NO"], ["Mill", 1.5, 2, 3], ["Köln", 4, "", 6.25]],
}
CELLS = [
    *(
        "",
        " ",
        "-",
        "1,250",
        "1.250",
        "1.250,5",
        "1 250",
        "1'2",
        "€5",
        "$5",
        "(5)",
        "5-",
        "95%",
        "%",
    ),
    *("nan", "inf", "-inf", "1e999", "1e-999", "9" * 400, "²", "٣", "½", "0x10", "1_0", ".", ","),
    *(
        "Total",
        "Mill",
        "plant",
        "customer",
        "name",
        "Wanted",
        "#N/A",
        "=A1",
        "x",
        "TRUE",
        "unlimited",
    ),
    *("2027-01-01", "a\nb", '"', "\u200b", "\ufeff", "لاہور", "sep=;", "demand (000)", "{}", "{0}"),
    *(0, -1, 1e15, 1e300, 5e-324, True),
]
TOKENS = [
    *map(str, CELLS),
    *(
        "[]",
        "[[]]",
        "{a: b}",
        "[a, a]",
        "~",
        "null",
        "*mill",
        "*none",
        "&mill",
        "<<",
        "!!binary",
        "!x",
    ),
    *(
        "\t",
        ":",
        "- ",
        "? ",
        "|",
        "---",
        "'",
        '"\\0"',
        '"\\ud800"',
        "1000000000",
        "/",
        "..",
        "#",
        "a#b",
    ),
    *(
        "file",
        "sheet",
        "encoding",
        "delimiter",
        "decimal",
        "header_row",
        "matrix",
        "values",
        "columns",
    ),
    *("utf-16", "idna", "hex", "rot13", "distance", "period", "product", "x" * 300),
]


def as_text(delimiter, encoding):
    def write(rows, file):
        content = io.StringIO()
        csv.writer(content, delimiter=delimiter).writerows(rows)
        file.write(content.getvalue().encode(encoding, "replace"))

    return write


def as_xlsx(rows, file):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file)


def as_xls(rows, file):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    book.save(file)


def as_ods(rows, file):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            typed = {"valuetype": "float", "value": cell}
            element = table.TableCell(**{"valuetype": "string"} if isinstance(cell, str) else typed)
            element.addElement(text.P(text=str(cell)))
            line.addElement(element)
    book.spreadsheet.addElement(sheet)
    book.write(file)


def as_parquet(rows, file):
    header, *body = rows
    columns = [[row[n] if n < len(row) else "" for row in body] for n in range(len(header))]
    arrays = [
        pa.array(cells if {*map(type, cells)} <= {int, float} else list(map(str, cells)))
        for cells in columns
    ]
    pq.write_table(pa.table(arrays, names=list(map(str, header))), file)


WRITERS = {
    "csv": as_text(",", "utf-8"),
    "tsv": as_text("\t", "cp1252"),
    "txt": as_text("\t", "utf-16"),
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "parquet": as_parquet,
}


def saved(rows, suffix):
    WRITERS[suffix](rows, file := io.BytesIO())
    return file.getvalue()


def damaged_bytes(content, draw):
    content = bytearray(content)
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(content) + 1)
        piece = content[draw.randrange(len(content) + 1) :][:20]
        length, new = draw.choice(
            [(1, draw.randbytes(1))] * 4
            + [(4, b"\xff\xff\xff\x7f"), (0, piece), (9, b""), (len(content), b"")]
            + [(0, draw.choice([b'"', b"\r", b"\n", b"\0", b";", b",", b"\t", b"9999"]))] * 2
        )
        content[at : at + length] = new
    return bytes(content)


def damaged_member(content, draw):
    """Damage inside an archive, where the checksums do not give it away."""
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        parts = [n for n in old.namelist() if re.search("sheet|content|workbook|Strings", n)]
        victim = draw.choice(parts)
        for name in old.namelist():
            # Without its timestamps, so that a seed always does the same damage.
            member = re.sub(rb"\d{4}-\d\d-\d\dT[\d:]+", b"2000-01-01T00:00:00", old.read(name))
            new.writestr(name, damaged_bytes(member, draw) if name == victim else member)
    return file.getvalue()


def damaged_rows(rows, draw):
    rows = [list(row) for row in rows]
    for _ in range(draw.randint(1, 3)):
        row = draw.choice(rows)
        at = draw.randrange(len(row) + 1)
        match draw.randrange(8):
            case 0:
                rows.insert(draw.randrange(len(rows) + 1), list(row))
            case 1:
                rows.insert(draw.randrange(len(rows) + 1), draw.choices(CELLS, k=at + 1))
            case 2:
                del rows[draw.randint(1, len(rows)) :]
            case 3:
                row.insert(at, draw.choice(CELLS))
            case _:
                row[at : at + 1] = [draw.choice(CELLS)]
    return rows


def damaged_yaml(case, draw):
    if draw.random() < 0.2:
        return damaged_bytes(case.encode(), draw)
    if draw.random() < 0.3:
        setting = f"{draw.choice(SETTINGS)}: {draw.choice(TOKENS)}"
        old, new = draw.choice([("matrix: cost", "{}, {}"), ("ignore: [Note]", "{}\n  {}")])
        return case.replace(old, new.format(old, setting)).encode()
    for _ in range(draw.randint(1, 2)):
        word = draw.choice(list(re.finditer(draw.choice([r"[\w.]+", r"(?<=: ).+"]), case)))
        case = case[: word.start()] + draw.choice(TOKENS) + case[word.end() :]
    return case.encode()


def is_valid(folder):
    """As `check` finds it. Any exception but a refusal escapes."""
    try:
        loaded = load_case(folder)
    except InputError as error:
        assert error.faults
        assert all(fault.message and fault.fix for fault in error.faults)
        return False
    assert any(line.startswith("Objective") for line in overview(loaded, []))
    plain_conflicts(loaded.case)
    return True


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        *((suffix, damage) for suffix in WRITERS for damage in ("bytes", "cells")),
        *(("xlsx", "member"), ("ods", "member"), ("csv", "yaml"), ("xlsx", "yaml")),
    ],
)
def test_damage_ends_in_a_case_or_a_refusal(tmp_path, suffix, damage):
    case = CASE.replace("SUFFIX", suffix)
    sound = {f"{name}.{suffix}": saved(rows, suffix) for name, rows in TABLES.items()}
    sound["case.yaml"] = case.encode()
    for name, content in sound.items():
        (tmp_path / name).write_bytes(content)
    load_case(tmp_path)
    refused = 0
    for seed in range(ROUNDS):
        draw = random.Random(f"{suffix} {damage} {seed}")
        victim = draw.choice(list(TABLES))
        name = "case.yaml" if damage == "yaml" else f"{victim}.{suffix}"
        if damage == "yaml":
            content = damaged_yaml(case, draw)
        elif damage == "cells":
            content = saved(damaged_rows(TABLES[victim], draw), suffix)
        else:
            content = (damaged_bytes if damage == "bytes" else damaged_member)(sound[name], draw)
        (tmp_path / name).write_bytes(content)
        try:
            refused += not is_valid(tmp_path)
        except BaseException as error:
            error.add_note(f"seed {seed}, in {tmp_path / name}")
            raise
        (tmp_path / name).write_bytes(sound[name])
    assert refused
