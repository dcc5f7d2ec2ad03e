"""`periods: from tables`: the periods that the tables name, in order, with their durations."""

import re
from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import pairwise

from supplychain_cli.case.calendar.date_columns import DateColumn, Dates, date_columns
from supplychain_cli.case.calendar.fiscal import Fiscal
from supplychain_cli.case.calendar.own_periods import Dated, Stretches, own_periods
from supplychain_cli.case.calendar.spans import IN_A_YEAR, CalendarSpan, common_unit, span_of
from supplychain_cli.case.changes import is_from_tables
from supplychain_cli.tables.findings import Findings, Place, listing, refusal
from supplychain_cli.tables.headers.units import TIMES, unit_of
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree

NAMING = ("customers", "sites", "lanes")
LIST_THEM = "Correct it, or list the periods in place of 'from tables'."


def with_used_periods(
    tree: Block, tables: Mapping[str, Table], fiscal: Fiscal, findings: Findings
) -> Block:
    if not is_from_tables(given := tree.get("periods")) or given is None:
        return tree
    if not all(tables[name].whole for name in NAMING):
        raise findings.failure()
    columns = [column for name in NAMING for column in date_columns(tables[name], "period")]
    if not columns:
        fix = "Map a column to period, or give 'across: {period: demand}'; or remove this line."
        findings.error(given.place, "periods", "no table names a period", fix)
        raise findings.failure()
    time = _unit_of_time(tree)
    dated = [(column, _dates(column)) for column in columns]
    if own := own_periods(dated, fiscal, time):
        lengths = _own_lengths(own, time)
        if nouns := {stretch.noun for stretch in own.values() if stretch}:
            _warn_of_durations(columns, min(nouns), time, given.place, findings)
    else:
        lengths = _calendar_lengths(dated, time, given.place)
    rows: list[Tree] = [
        Block(
            {"name": Text.at(name, given.place), "duration": Text.at(repr(length), given.place)},
            given.place,
        )
        for name, length in lengths.items()
    ]
    return Block(tree | {"periods": Items(rows, given.place)}, tree.place)


def _own_lengths(own: Stretches, time: str | None) -> dict[str, float]:
    """Where the case names no unit of time, the shortest period is the unit."""
    shortest = max((stretch.in_a_year for stretch in own.values() if stretch), default=1)
    unit = IN_A_YEAR[time] if time else shortest
    return {name: unit / s.in_a_year if s else 1.0 for name, s in own.items()}


def _calendar_lengths(dated: Dated, time: str | None, place: Place) -> dict[str, float]:
    columns = [column for column, _ in dated]
    findings = columns[0].table.findings
    others = [(c, text) for c, dates in dated for text in c.texts.values() if text not in dates]
    years = {bool(span.year) for _, dates in dated for span in dates.values()}
    if others and True in years:
        column, text = others[0]
        column.error(text, f"'{text}' is not a date, as the other periods are", LIST_THEM)
        raise findings.failure()
    if others:
        return dict.fromkeys(_in_order([cell for c in columns for cell in c.texts]), 1.0)
    names = _with_years(dated, time, place) if True in years else _without_years(dated)
    _warn_of_durations(columns, next(iter(names)).unit, time, place, findings)
    return {
        name: IN_A_YEAR[time or span.unit] / IN_A_YEAR[span.unit] for span, name in names.items()
    }


def _unit_of_time(tree: Block) -> str | None:
    units = tree.get("units")
    label = units.get("time") if isinstance(units, Block) else None
    unit = unit_of(label.lower(), TIMES) if isinstance(label, str) else None
    return unit if unit in IN_A_YEAR else None


def _dates(column: DateColumn) -> Dates:
    readings = column.readings(column.texts.values())
    if readings[1:] and not column.is_summed:
        firsts = [r for r in readings if common_unit(r.values()) not in ("day", "week")]
        readings = firsts if len(firsts) == 1 else readings
    if readings[1:]:
        unsure = next(text for text, span in readings[0].items() if span != readings[1][text])
        column.refuse_either(unsure, readings)
        raise column.table.findings.failure()
    return readings[0]


def _in_order(cells: Sequence[str]) -> list[str]:
    """Names such as P1, P2 and P10 go by their numbers, and any others as they come."""
    names = [str(cell) for cell in dict.fromkeys(cells)]
    patterns = {re.sub(r"\d{1,9}", "#", name, count=1) for name in names}
    if len(patterns) > 1 or len(names) == 1:
        return names
    return sorted(names, key=lambda name: [int(n) for n in re.findall(r"\d{1,9}", name)])


def _with_years(dated: Dated, time: str | None, place: Place) -> dict[CalendarSpan, str]:
    """The periods are of the longest unit that a source counts in. Order lines fit any."""
    units = []
    has_lines = False
    for column, dates in dated:
        spans = [span for span in dates.values() if span.year]
        if column.is_summed and any(span.unit == "day" for span in spans):
            has_lines = True
        elif spans:
            units.append(common_unit(spans))
    if has_lines and set(units) <= {"day"}:
        units.append("week" if time == "week" else "month")
    unit = min(units, key=IN_A_YEAR.__getitem__)
    names: dict[CalendarSpan, str] = {}
    for _, dates in dated:
        for text, span in dates.items():
            if span.year and span.unit == unit != "day":
                names.setdefault(span, str(text))
    for _, dates in dated:
        for span in dates.values():
            if span.year and (holder := span.within(unit)):
                names.setdefault(holder, holder.name)
    first = min(names).first_day
    last = max(names).first_day
    days = (first + timedelta(day) for day in range((last - first).days))
    gaps = [span for span in dict.fromkeys(span_of(d, unit) for d in days) if span not in names]
    if gaps:
        message = f"no row falls in {listing([gap.name for gap in gaps])}, so "
        message += "there is no demand then" if has_lines else "that time is left out"
        fix = "Check the first and last dates. If they are right, list the periods."
        dated[0][0].table.findings.warn(place, "periods", message, fix)
    if has_lines:  # the sites cost money in a month without orders too
        names |= {gap: gap.name for gap in gaps}
    return dict(sorted(names.items()))


def _without_years(dated: Dated) -> dict[CalendarSpan, str]:
    """Oct to Sep keeps its order; names in no order begin after the longest gap, or in January."""
    names: dict[CalendarSpan, str] = {}
    unit = next(iter(dated[0][1].values())).unit
    for column, dates in dated:
        for text, span in dates.items():
            if span.unit != unit:
                message = f"'{text}' is a {span.unit}, but the first period is a {unit}"
                raise refusal(column.place_of(text), message, LIST_THEM, "periods")
            names.setdefault(span, str(text))
    count = max(IN_A_YEAR[unit], max(names).number)
    if all((b.number - a.number) % count == 1 for a, b in pairwise(names)):
        return names
    spans = sorted(names)
    gaps = [(span.number - spans[at - 1].number) % count for at, span in enumerate(spans)]
    start = gaps.index(max(gaps))
    return {span: names[span] for span in spans[start:] + spans[:start]}


def _warn_of_durations(
    columns: Sequence[DateColumn], unit: str, time: str | None, place: Place, findings: Findings
) -> None:
    if time is None and any(column.is_summed for column in columns):
        message = f"each period is a {unit}, so capacities and fixed costs are read as per {unit}"
        findings.warn(place, "periods", message, "Say what they are per, under units.time.")
    for column in columns if time not in (None, unit) else ():
        demands = column.table.column("demand")[column.rows]
        if any(demands) and not (column.is_summed or column.is_rate("demand")):
            message = f"each period is a {unit}, but its demand is read as a rate per {time}"
            fix = f"If it is the {unit}'s amount, set 'sum: demand' beside this table's 'file'."
            where = column.place_of(next(iter(column.texts)))
            findings.warn(where, "customers.demand", message, fix)
