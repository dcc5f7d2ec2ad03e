"""Columns such as State or X, which a file may well have for another purpose.

Each is read only where that cannot cause an error, and plays no part in finding headers or totals.
"""

import re
from collections.abc import Collection, Mapping

from supplychain_cli.tables.formats.layout import Grid
from supplychain_cli.tables.headers.matching import MatchedColumn, incidental_field
from supplychain_cli.tables.source import Source
from supplychain_cli.tables.steps.replace import meant
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.cells import Range
from supplychain_cli.tables.values.numerals import read_numeral

LENGTH = re.compile(r"k?m|mi|miles|(kilo)?met(er|re)s", re.IGNORECASE)


def incidental_columns(
    grid: Grid,
    columns: Mapping[str, MatchedColumn],
    ignored: Collection[int],
    source: Source,
    table: Table,
) -> dict[str, MatchedColumn]:
    """The first column for each such field. A column of names, as City, may be one too."""
    spec = table.spec
    found = dict[str, MatchedColumn]()
    taken = {column.number for name, column in columns.items() if name not in spec.keys}
    given = {*columns, *source.values}
    for number, header in enumerate(grid.headers):
        name, unit = incidental_field(header, spec)
        if not name or name in (*given, *found) or number in (*taken, *ignored, *grid.unreadable):
            continue
        if unit and name in spec.ranges and not LENGTH.fullmatch(unit):
            message = f"'{header}' is left out, since '{unit}' is no known unit of {name}"
            fix = f"If it is {name}, map it under 'columns'; or else list it under 'ignore'."
            table.findings.suspect(grid.place, f"{spec.name}.{name}", message, fix)
            continue
        cells = meant([*dict.fromkeys(grid.columns[number])], name, source)
        cells = [cell for cell in cells if cell not in ("", header)]
        if name in spec.ranges:
            cells = [cell for cell in cells if cell not in source.empty]
            odd = [cell for cell in cells if not _fits(cell, spec.ranges[name])]
            if 0 < len(odd) < len(cells) / 2:
                message = f"'{header}' is left out, since it holds '{odd[0]}'"
                fix = f"Correct that if the column is {name}; or else list it under 'ignore'."
                table.findings.suspect(grid.place, f"{spec.name}.{name}", message, fix)
            if odd or (spec.ranges[name].low > 0 and cells == ["1"]):  # a flag is no count
                continue
        found[name] = MatchedColumn(number, header, unit)
    return found


def _fits(cell: str, accepts: Range) -> bool:
    if (numeral := read_numeral(cell)) is None or numeral.percent or numeral.currency:
        return False
    readings = (numeral.under(mark) for mark in ".,")
    return any(text and accepts.low <= float(text) <= accepts.high for text in readings)
