"""Cells that a workbook has made unsure: 2027.1 for 2027.10, and a count of days from 1904."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta

from supplychain_cli.case.calendar.date_columns import DateColumn, date_columns
from supplychain_cli.case.calendar.spans import SERIAL, CalendarSpan, read_span
from supplychain_cli.tables.table import Table

DECIMAL_MONTH = re.compile(r"((?:19|20)\d\d)[.,](\d\d?)")
EPOCH_1904 = date(1904, 1, 1)


def settle_dates(tables: Mapping[str, Table], periods: Collection[str], is_format_1: bool) -> None:
    """`periods` are those that the case lists. Format 1 warns of a doubt that later ones refuse."""
    for table in tables.values():
        for column in (*date_columns(table, "starts"), *date_columns(table, "period")):
            meant = _from_1904(column, periods) | _octobers(column, periods, is_format_1)
            column.respell(meant)


def _from_1904(column: DateColumn, periods: Collection[str]) -> dict[str, str]:
    if not (column.report and column.report.counts_from_1904):
        return {}
    return {
        cell: (EPOCH_1904 + timedelta(int(text))).isoformat()
        for cell, text in column.texts.items()
        if SERIAL.fullmatch(text) and cell not in periods
    }


def _octobers(column: DateColumn, periods: Collection[str], is_format_1: bool) -> dict[str, str]:
    found = {cell: parts for cell in column.texts if (parts := DECIMAL_MONTH.fullmatch(cell))}
    if column.report is None or any(parts[2] == "10" for parts in found.values()):
        return {}  # a source that keeps a last zero has not lost one
    others = [parts for parts in found.values() if parts[2] != "1"]
    return {
        cell: f"{cell}0"
        for cell, parts in found.items()
        if parts[2] == "1" and _is_october(parts, others, column, periods, is_format_1)
    }


def _is_october(
    unsure: re.Match[str],
    others: Sequence[re.Match[str]],
    column: DateColumn,
    periods: Collection[str],
    is_format_1: bool,
) -> bool:
    """The other months tell: beside 2027.09 it is October, and beside only 2027.2 January."""
    cell = unsure[0]
    year = int(unsure[1])
    is_unpadded = any(len(parts[2]) == 1 for parts in others)
    if any(parts[2][0] == "0" for parts in others) and not is_unpadded:
        return True
    listed = set(map(read_span, periods))
    fitting = [month for month in (1, 10) if CalendarSpan("month", year, month) in listed]
    if len(fitting) == 1:
        return fitting == [10]
    months = [(int(parts[1]) - year) * 12 + int(parts[2]) for parts in others]  # from its January
    is_october = _runs_through_october(months) and cell not in periods
    if is_unpadded and max(months) < 10 and not is_october:
        return False
    doubt = f"'{cell}' could be January, or October that has lost its last zero"
    fix = f"Write the months as {year}-01 and {year}-10."
    if not (is_october or cell in periods or is_format_1):
        column.error(cell, doubt, fix)
        raise column.table.findings.failure()
    column.warn(cell, f"{doubt}. It is read as {'October' if is_october else 'January'}", fix)
    return is_october


def _runs_through_october(months: Collection[int]) -> bool:
    """Whether October completes a run of the year's other months, which January does not join."""
    run = {10, *(month for month in months if 0 <= month <= 12)}
    return len(run) > 1 and min(run) > 2 and len(run) == max(run) - min(run) + 1
