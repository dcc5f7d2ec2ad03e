"""The days that a case's periods cover, going by their names."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from supplychain_cli.case.calendar.days_of_months import LEAP_YEAR, days_of_months, in_year
from supplychain_cli.case.calendar.fiscal import Fiscal
from supplychain_cli.case.calendar.spans import IN_A_YEAR, CalendarSpan, read_span, span_of
from supplychain_cli.case.calendar.stretches import Stretch, series, stretch_of
from supplychain_cli.model.case import Period


class Calendar:
    """The periods whose names are parts of the calendar or of a fiscal year, or first days."""

    def __init__(self, periods: Sequence[Period], fiscal: Fiscal) -> None:
        self.durations = {period.name: period.duration for period in periods}
        self.fiscal = fiscal
        self.fiscal_spans = fiscal.read_all(self.durations)
        others = {*self.fiscal_spans, *days_of_months(self.durations)}
        spans = {name: read_span(name) for name in self.durations if name not in others}
        sure = {n: span for n, span in spans.items() if span and span == read_span(n, False)}
        counts = Counter(sure.values())
        self.names = {span: name for name, span in sure.items() if counts[span] == 1}
        self.dated = others | {name for name, span in spans.items() if span}
        days = {span.first_day: name for span, name in self.names.items() if span.unit == "day"}
        self.stretches = {days[day]: stretch for day, stretch in series(days).items()}
        if fiscal.starts:
            self.stretches |= self._fiscal_stretches()

    def period_of(self, span: CalendarSpan) -> str | None:
        named = self.period_named_for(span)
        return named if named or not span.year else _holder(stretch_of(span), self.stretches)

    def period_named_for(self, span: CalendarSpan) -> str | None:
        """The period whose name is the span, or a part of the calendar that holds it."""
        if not span.year:  # Jan, where just one period is a January
            alike = [name for own, name in self.names.items() if replace(own, year=0) == span]
            return alike[0] if len(alike) == 1 else None
        holders = [holder for unit in IN_A_YEAR if (holder := span.within(unit))]
        if span.unit == "month":  # a spreadsheet shows the first of a month as Feb-27
            holders.insert(1, span_of(span.first_day, "day"))
        holders += [replace(holder, year=0) for holder in holders]
        return next((self.names[holder] for holder in holders if holder in self.names), None)

    def period_of_fiscal(self, span: CalendarSpan) -> str | None:
        if alike := [name for name, own in self.fiscal_spans.items() if own == span]:
            return alike[0] if len(alike) == 1 else None
        stretch = self.fiscal.stretch(span)
        if stretch and self.fiscal.starts:
            named = {name: stretch_of(own) for own, name in self.names.items() if own.year}
            return _holder(stretch, named | self.stretches)
        if span.unit in ("period", "week"):  # whose place among the quarters is not known
            return self.period_of_fiscal(CalendarSpan("year", span.year, 1))
        return _holder(stretch, self._fiscal_stretches()) if stretch else None

    def days_like(self, month: int, day: int) -> list[date]:
        """That day in each year that has a period for it."""
        firsts = {span.year for span in self.names if span.year}
        firsts |= {stretch.first.year for stretch in self.stretches.values()}
        years = range(min(firsts) - 1, max(firsts) + 2) if firsts else [LEAP_YEAR]
        days = filter(None, (in_year(month, day, year) for year in years))
        return [day for day in days if self.period_of(span_of(day, "day"))]

    def _fiscal_stretches(self) -> dict[str, Stretch]:
        stretches = {name: self.fiscal.stretch(span) for name, span in self.fiscal_spans.items()}
        return {name: stretch for name, stretch in stretches.items() if stretch}


def _holder(part: Stretch, stretches: dict[str, Stretch]) -> str | None:
    """The shortest that holds all of it."""
    holders = [name for name, stretch in stretches.items() if stretch.holds(part)]
    return max(holders, key=lambda name: stretches[name].in_a_year, default=None)
