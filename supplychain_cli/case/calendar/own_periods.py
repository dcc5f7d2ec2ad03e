"""`periods: from tables`, where the tables do not count in the calendar's own units."""

from collections.abc import Sequence
from itertools import pairwise

from supplychain_cli.case.calendar.date_columns import DateColumn, Dates
from supplychain_cli.case.calendar.days_of_months import days_of_months
from supplychain_cli.case.calendar.fiscal import EXAMPLE, MOST, Fiscal, fiscal_name
from supplychain_cli.case.calendar.spans import CalendarSpan, common_unit, span_of
from supplychain_cli.case.calendar.stretches import DAY, Stretch, series, stretch_of
from supplychain_cli.tables.findings import listing

Dated = Sequence[tuple[DateColumn, Dates]]
Stretches = dict[str, Stretch | None]  # by name, in order; None where the length is not known


def own_periods(dated: Dated, fiscal: Fiscal, time: str | None) -> Stretches:
    """Empty where the calendar's units, or plain names, will do."""
    columns = [column for column, _ in dated]
    texts = list(dict.fromkeys(text for column in columns for text in column.texts.values()))
    dates = {text: span for _, own in dated for text, span in own.items()}
    if named := fiscal.read_all(texts):
        are_dates = all(text in named or text in dates for text in texts)
        return _named_fiscal(named, columns, fiscal) if are_dates else {}
    if days := days_of_months(texts):
        steps = series(days.values())
        if time in ("day", "week") and {b - a for a, b in pairwise(days.values())} == {DAY}:
            steps = {day: stretch_of(span_of(day, "day")) for day in days.values()}
        return {text: steps.get(day) for text, day in days.items()}
    if len(dates) < len(texts):
        return {}
    return _fiscal_of_days(dated, fiscal, time) or _in_steps(dated)


def _warn(columns: Sequence[DateColumn], message: str, fix: str) -> None:
    columns[0].warn(next(iter(columns[0].texts)), message, fix)


def _named_fiscal(
    named: dict[str, CalendarSpan], columns: Sequence[DateColumn], fiscal: Fiscal
) -> Stretches:
    """They are of the longest unit that is named."""
    unit = min((span.unit for span in named.values()), key=lambda unit: MOST.get(unit, 1))
    names: dict[CalendarSpan, str] = {}
    for text, span in named.items():
        if span.unit == unit:
            names.setdefault(span, str(text))
    spans = sorted(names)
    if unit == "period" and not (fiscal.starts or fiscal.weeks):
        message = f"'{names[spans[0]]}' may be a month, four weeks or five, so each period lasts 1"
        _warn(columns, message, f"Say which, as in {EXAMPLE}, with 'weeks: 4' or 'weeks: 4-4-5'.")
        return {names[span]: None for span in spans}
    count = len(fiscal.parts(unit, spans[0].year)) - (unit == "week")
    years = range(spans[0].year, spans[-1].year + 1)
    every = (CalendarSpan(unit, year, number + 1) for year in years for number in range(count))
    if gaps := [span for span in every if spans[0] < span < spans[-1] and span not in names]:
        message = f"no row falls in {listing([*map(fiscal_name, gaps)])}, so that time is left out"
        _warn(columns, message, "Check the first and last. If they are right, list the periods.")
    return {names[span]: fiscal.stretch(span) for span in spans}


def _fiscal_of_days(dated: Dated, fiscal: Fiscal, time: str | None) -> Stretches:
    """Order lines fall in the fiscal periods, quarters or years. So do their first days."""
    spans = {span for _, dates in dated for span in dates.values()}
    if not fiscal.starts or any(span.unit != "day" for span in spans):
        return {}
    days = {span.first_day for span in spans}
    years = range(min(days).year - 1, max(days).year + 3)
    are_lines = all(column.is_summed for column, _ in dated)
    for_lines = time if time in ("quarter", "half", "year") else "period"
    for unit in [for_lines] if are_lines else ["year", "half", "quarter", "period"]:
        parts = {
            fiscal_name(CalendarSpan(unit, year, number)): part
            for year in years
            for number, part in enumerate(fiscal.parts(unit, year), 1)
            if part.first <= max(days) and min(days) < part.end
        }
        edges = ({p.first for p in parts.values()}, {p.end - DAY for p in parts.values()})
        if are_lines or days in edges:
            return {**parts}
    return {}


def _in_steps(dated: Dated) -> Stretches:
    """The dates of the source that has the longest step. Each names its period."""
    found = []
    for column, dates in dated:
        spans = dates.values()
        days = [span.first_day for span in spans if span.unit == "day"]
        steps = series(days) if len(days) == len(spans) else {}
        if steps and _is_own_step(column, dates, next(iter(steps.values()))):
            found.append((column, steps))
    if not found:
        return {}
    column, steps = min(found, key=lambda own: max(s.in_a_year for s in own[1].values()))
    lengths = [(stretch.end - stretch.first).days // 7 for stretch in steps.values()]
    last = steps[max(steps)]
    if "week" in last.noun and (len(set(lengths)) > 1 or len(lengths) < 4):
        weeks = listing([*map(str, lengths)], 13)
        message = f"each date is read as the first day of a period, of {weeks} weeks"
        _warn(
            [column],
            message,
            "If that is wrong, list the periods, or describe them under 'fiscal'.",
        )
    return {day.isoformat(): stretch for day, stretch in steps.items()}


def _is_own_step(column: DateColumn, dates: Dates, first: Stretch) -> bool:
    if column.is_summed:  # a few order lines may keep a step by chance
        is_long = first.in_a_year <= 13 and first.noun != "month"
        return is_long and (len(set(dates.values())) > 2 or first.in_a_year == 1)
    return first.noun != common_unit(dates.values())
