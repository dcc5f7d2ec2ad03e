"""Puts each date in its period, and adds up the order lines that then agree."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from supplychain_cli.case.calendar.date_columns import ORDER_FIX, DateColumn, Dates, date_columns
from supplychain_cli.case.calendar.days_of_months import days_of_months
from supplychain_cli.case.calendar.fiscal import EXAMPLE, Fiscal
from supplychain_cli.case.calendar.named_periods import Calendar
from supplychain_cli.case.calendar.spans import (
    IN_A_YEAR,
    CalendarSpan,
    common_unit,
    read_span,
    span_of,
)
from supplychain_cli.model.case import Period
from supplychain_cli.tables.findings import listing
from supplychain_cli.tables.steps.numbers import add_up, written
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.values.cells import to_numbers


def place_dates(
    tables: Mapping[str, Table], periods: Sequence[Period], fiscal: Fiscal, is_format_1: bool
) -> None:
    """Rewrites each date in the tables as the name of its period."""
    calendar = None
    for table in tables.values():
        columns = [*date_columns(table, "starts"), *date_columns(table, "period")]
        # From the last, since summing a source moves the rows below it.
        for column in reversed(columns):
            calendar = calendar or Calendar(periods, fiscal)
            as_written = table.columns[column.name][column.rows]
            _warn_of_doubts(column, calendar)
            others = _fiscal_periods(column, calendar) | _periods_of_days(column, calendar)
            if not _name_periods(column, others, calendar, is_format_1):
                raise table.findings.failure()
            named = zip(as_written, table.columns[column.name][column.rows], strict=True)
            _sum_by_period(column, Counter(name for _, name in set(named)), calendar)


def _warn_of_doubts(column: DateColumn, calendar: Calendar) -> None:
    texts = list(dict.fromkeys(column.texts.values()))
    spans = {text: span for text in texts if (span := read_span(text))}
    if len(spans) == len(texts) and days_of_months(texts):
        message = f"'{texts[0]}' is read as a day of the month, and not as {spans[texts[0]].name}"
        column.warn(texts[0], message, "Write the year in full to settle it.")
    for text, span in spans.items():
        if span.unit == "week" and span.year and span != span_of(span.first_day, "week"):
            message = f"{span.year} has 52 ISO weeks, so '{text}' is a week of another numbering"
            fix = "It counts as a whole week. If it is not, or to place dates in these weeks, "
            column.warn(text, message, f"{fix}name each by its first day, or set 'fiscal'.")


def _fiscal_periods(column: DateColumn, calendar: Calendar) -> dict[str, str]:
    texts = [text for text in column.texts.values() if text not in calendar.durations]
    names = {}
    for text, span in calendar.fiscal.read_all(texts).items():
        if (name := calendar.period_of_fiscal(span)) is None:
            fix = "Add its period" if calendar.fiscal.starts else f"Add its period, or {EXAMPLE}"
            fix = f"The periods are {listing([*calendar.durations], 13)}. {fix}."
            column.error(text, f"there is no period for '{text}'", fix)
            raise column.table.findings.failure()
        names[text] = name
    return names


def _periods_of_days(column: DateColumn, calendar: Calendar) -> dict[str, str]:
    """For Jan 11 and its like, whose year is the one that has a period for it."""
    names = {}
    for text, day in days_of_months(dict.fromkeys(column.texts.values())).items():
        if text in calendar.durations:
            continue
        days = calendar.days_like(day.month, day.day)
        if len(days) != 1:
            message = f"there is no period for '{text}'"
            if days:
                message = f"'{text}' could be {days[0]} or {days[1]}"
            column.error(
                text, message, "Write the dates, and the periods' names, with their years."
            )
            raise column.table.findings.failure()
        names[text] = calendar.period_of(span_of(days[0], "day")) or text
    return names


def _name_periods(
    column: DateColumn, others: Mapping[str, str], calendar: Calendar, is_format_1: bool
) -> bool:
    """False after an error. A cell that is no date is left to be refused as an unknown period."""
    texts = {cell: text for cell, text in column.texts.items() if cell not in calendar.durations}
    column.respell({cell: others[text] for cell, text in texts.items() if text in others})
    readings = column.readings(text for text in texts.values() if text not in others)
    if not readings[0]:
        return True
    placed = [{text: calendar.period_of(span) for text, span in r.items()} for r in readings]
    misses = [sum(name is None for name in names.values()) for names in placed]
    best = misses.index(min(misses))
    if misses[best]:
        _refuse_outside(column, readings[best], placed[best], calendar)
        return False
    if not any(misses) and placed[0] != placed[-1]:
        unsure = next(text for text in placed[0] if placed[0][text] != placed[1][text])
        likelier = _likelier_order(column, readings, calendar)
        # An order line may be of any day, so that it falls on a first day proves nothing.
        if likelier is None or (column.is_summed and not is_format_1):
            column.refuse_either(unsure, readings)
            return False
        best = likelier
        if column.is_summed:
            taken, other = (readings[order][unsure].name for order in (best, 1 - best))
            column.warn(unsure, f"'{unsure}' is read as {taken}, but could be {other}", ORDER_FIX)
    if not _has_one_year(column, readings[best], placed[best], calendar):
        return False
    _warn_of_first_days(column, placed[best], calendar)
    names = {cell: placed[best].get(text) or cell for cell, text in texts.items()}
    column.respell(names)
    return True


def _likelier_order(
    column: DateColumn, readings: Sequence[Dates], calendar: Calendar
) -> int | None:
    """Which order of day and month is meant, where each puts the dates in other periods."""
    by_name = [all(map(calendar.period_named_for, dates.values())) for dates in readings]
    if sum(by_name) == 1:  # the dates are the periods' own first days
        return by_name.index(True)
    # Unless they are order lines, dates that are all firsts of a month stand for the months.
    firsts = [all(not s.year or s.first_day.day == 1 for s in r.values()) for r in readings]
    by_day = any(span.unit == "day" for span in calendar.names)
    return None if column.is_summed or by_day or sum(firsts) != 1 else firsts.index(True)


def _warn_of_first_days(
    column: DateColumn, placed: Mapping[str, str | None], calendar: Calendar
) -> None:
    """A week is as often named by its last day."""
    if len(placed) <= len(set(placed.values())):
        return
    for text, name in placed.items():
        stretch = calendar.stretches.get(name or "")
        if stretch and "week" in stretch.noun and name not in calendar.fiscal_spans:
            message = f"the period {name} is taken to begin on that day, and not to end on it"
            fix = "If it ends then, name each period by its first day."
            column.warn(text, message, fix)
            return


def _refuse_outside(
    column: DateColumn, dates: Dates, placed: Mapping[str, str | None], calendar: Calendar
) -> None:
    outside = [text for text, name in placed.items() if name is None]
    first = outside[0]
    names = list(calendar.durations)
    message = f"there is no period for '{first}'"
    if dates[first].year and dates[first].name != first:
        message += f" ({dates[first].name})"
    if outside[1:]:
        message += f", nor for {listing(outside[1:], 3)}"
    fix = "Add its period, or write 'periods: from tables'."
    if calendar.fiscal_spans and not calendar.fiscal.starts:
        fix = f"Say when a fiscal year begins, as in {EXAMPLE}."
    elif not (calendar.names or calendar.stretches):
        fix = "Name periods like 2027-01, 2027-Q1 or 2027, or write 'periods: from tables'."
    column.error(first, message, f"The periods are {listing(names, 13)}. {fix}")


def _has_one_year(
    column: DateColumn, dates: Dates, placed: Mapping[str, str | None], calendar: Calendar
) -> bool:
    """A period called Jan must not gather the Januaries of two years."""
    yearless = {name: span.unit for span, name in calendar.names.items() if not span.year}
    first: dict[str | None, tuple[CalendarSpan | None, str]] = {}
    for text, name in placed.items():
        if name in yearless and dates[text].year:
            holder = dates[text].within(yearless[name])
            seen, other = first.setdefault(name, (holder, text))
            if seen != holder:
                message = f"'{other}' and '{text}' are of two years, but both fall in {name}"
                column.error(text, message, "Give the periods their years, as in 2027-01.")
                return False
    return True


def _sum_by_period(column: DateColumn, dates_in: Mapping[str, int], calendar: Calendar) -> None:
    """`dates_in` counts the different cells that fell in each period."""
    table = column.table
    report = column.report
    if column.name != "period" or report is None or (summed := report.tally.summed) is None:
        return
    part = table.part(report)
    again = add_up(part, tuple(summed.totals))
    report.tally.summed = replace(summed, into=again.into)
    periods = part.columns["period"]
    if not calendar.dated.isdisjoint(periods):
        undated = "the row has no date, so would count in every period", "Fill it in."
        has_amount = np.any([part.filled(name) for name in summed.totals], axis=0)
        part.reject(has_amount & ~part.filled("period"), "period", lambda _: undated)
    for name in summed.totals:
        if "time" in table.spec.fields[name].per:
            lengths = _lengths(column, name, dates_in, calendar)
            over = np.array([lengths.get(period, 1.0) for period in periods])
            if (over != 1).any():
                part.columns[name] = written(to_numbers(part.columns[name]) / over)
                report.tally.per_duration += (name,)
    table.replace_part(report, part)


def _lengths(
    column: DateColumn, field: str, dates_in: Mapping[str, int], calendar: Calendar
) -> dict[str, float]:
    """What turns each period's sum into a rate."""
    if column.is_rate(field):  # as under 'Monthly demand', where a quarter's is the mean of three
        dates = column.readings(column.texts.values())[0].values()
        own = IN_A_YEAR[common_unit(dates)] if dates else 1
        counts = {n: max(own / IN_A_YEAR[span.unit], 1) for span, n in calendar.names.items()}
        others = {*calendar.stretches, *calendar.fiscal_spans}
        return counts | {name: dates_in[name] for name in others & dates_in.keys()}
    lengths = {name: length for name, length in calendar.durations.items() if name in dates_in}
    if named := [n for n, length in lengths.items() if length != 1 and n not in calendar.dated]:
        message = f"the sums for {listing(named)} are read as they stand, per unit of time"
        fix = "If they are the amounts of whole periods, name those like 2027-Q1, or use 'scale'."
        path = f"{column.table.spec.name}.{field}"
        column.table.findings.warn(column.place_of(named[0]), path, message, fix)
    return {name: length for name, length in lengths.items() if name in calendar.dated}
