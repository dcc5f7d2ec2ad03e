"""The products, periods, scenarios and places that may head a file's columns."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from supplychain_cli.case.aliases import PRODUCT_GROUPS
from supplychain_cli.case.calendar.days_of_months import month_and_day
from supplychain_cli.case.calendar.fiscal import read_fiscal
from supplychain_cli.case.calendar.spans import IN_A_YEAR, read_span
from supplychain_cli.case.changes import is_from_tables
from supplychain_cli.case.resolve.spellings import plain_spaces
from supplychain_cli.case.schema import read_document
from supplychain_cli.tables.context import PLACE, Axes, Axis, KnownNames
from supplychain_cli.tables.findings import Findings
from supplychain_cli.tables.read import read_table
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.yaml_tree import Block

ANY_YEAR = 1000  # for Jan and Q1, which name none


def column_axes(tree: Block, specs: Mapping[str, TableSpec], folder: Path) -> Axes:
    """Only those that the case lists. Its faults are reported once the tables are read."""
    document = read_document(tree, Findings())
    given = document.given
    names = {
        "period": [row.name for row in given.periods],
        "product": given.products,
        "scenario": [row.name for row in given.scenarios],
    }
    axes = {}
    for axis, listed in names.items():
        if (key := f"{axis}s") in tree:
            is_open = key in document.broken or is_from_tables(tree[key])
            means_period = partial(_means_period, None if is_open else listed, "fiscal" in tree)
            axes[axis] = Axis(
                () if is_open else listed,
                means_period if axis == "period" else None,
                PRODUCT_GROUPS if axis == "product" else (),
                partial(_nested, listed) if axis == "period" else None,
            )

    @cache
    def places() -> set[str]:  # read ahead of their turn, so only if a matrix's shape is in doubt
        keys = (key for key in ("sites", "customers") if key in tree)
        known = KnownNames(axes=axes)
        tables = [read_table(specs[key], tree[key], folder, Findings(), known) for key in keys]
        return {plain_spaces(name) for table in tables for name in table.names()}

    return axes | {PLACE: Axis(means_one=lambda label: plain_spaces(label) in places())}


def _nested(periods: Collection[str], headers: Collection[str]) -> tuple[str, str] | None:
    """A header such as Q1 beside one of its months, unless the case has both as periods."""
    spans = {}
    for header in headers:
        if (span := read_span(header)) and span.unit != "day":
            spans[span if span.year else replace(span, year=ANY_YEAR)] = header
        elif span and span == read_span(header, False):
            spans[span] = header
    for span, part in spans.items():
        for unit in IN_A_YEAR:
            whole = spans.get(span.within(unit) or span, part)
            if whole != part and not (whole in periods and part in periods):
                return whole, part
    return None


def _means_period(listed: Collection[str] | None, has_fiscal: bool, header: str) -> bool:
    """A column such as FY27 is as often the total of those beside it."""
    fiscal = read_fiscal(header)
    if fiscal and fiscal.year:
        is_listed = fiscal in map(read_fiscal, listed or ())
        return is_listed or (fiscal.unit != "year" and (listed is None or has_fiscal))
    if listed is not None and not (has_fiscal or any(map(_is_date, listed))):
        return False
    return _is_date(header) or month_and_day(header) is not None


def _is_date(header: str) -> bool:
    return bool(read_span(header) or read_span(header, False))
