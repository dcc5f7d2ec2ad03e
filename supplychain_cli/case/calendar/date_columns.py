"""The dates in a column, source by source, since each has its own order of day and month."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from supplychain_cli.case.calendar.spans import CalendarSpan, read_span, without_time
from supplychain_cli.tables.findings import Place
from supplychain_cli.tables.headers.units import read_wording
from supplychain_cli.tables.source import SourceReport
from supplychain_cli.tables.table import Table

Dates = dict[str, CalendarSpan]
ORDER_FIX = "Write year-month-day, or set 'day_first: true' or false beside this table's 'file'."


@dataclass(frozen=True)
class DateColumn:
    """One source's rows of a column that may hold dates."""

    table: Table
    name: str
    rows: slice
    report: SourceReport | None  # None for inline rows
    texts: dict[str, str]  # each distinct cell, without its time of day

    @property
    def is_summed(self) -> bool:
        return bool(self.report and self.report.tally.summed)

    def is_rate(self, field: str) -> bool:
        """Whether the field's header says what time it is per."""
        headings = self.report.headings if self.report else ()
        return any(read_wording(h.text).per("time") for h in headings if h.name == field)

    def place_of(self, text: str) -> Place:
        cells = self.table.columns[self.name][self.rows]
        row = next(n for n, cell in enumerate(cells) if text in (cell, self.texts.get(cell)))
        return self.table.place_of(self.rows.start + row, self.name)

    def error(self, text: str, message: str, fix: str) -> None:
        self.table.error(self.place_of(text), self.name, message, fix)

    def warn(self, text: str, message: str, fix: str) -> None:
        path = f"{self.table.spec.name}.{self.name}"
        self.table.findings.warn(self.place_of(text), path, message, fix)

    def respell(self, cells: Mapping[str, str]) -> None:
        if cells:
            self.table.respell(self.name, lambda cell: cells.get(cell, cell), self.rows)

    def readings(self, texts: Iterable[str]) -> list[Dates]:
        """The texts that are dates, in each order of day and month that reads them all."""
        stated = self.report.day_first if self.report else None
        texts = list(dict.fromkeys(texts))
        readings = [
            {text: span for text in texts if (span := read_span(text, day_first))}
            for day_first in ((True, False) if stated is None else (stated,))
        ]
        by_day = readings[0]
        by_month = readings[-1]
        day_only = [text for text in by_day if text not in by_month]
        month_only = [text for text in by_month if text not in by_day]
        if day_only and month_only:
            message = f"'{month_only[0]}' has its month first, but '{day_only[0]}' its day"
            self.error(month_only[0], message, "Write all the dates as year-month-day.")
            raise self.table.findings.failure()
        if day_only or by_day == by_month:
            return [by_day]
        return [by_month] if month_only else readings

    def refuse_either(self, text: str, readings: list[Dates]) -> None:
        first, second = (reading[text].name for reading in readings)
        self.error(text, f"'{text}' could be {first} or {second}", ORDER_FIX)


def date_columns(table: Table, name: str) -> Iterator[DateColumn]:
    if name not in table.columns:
        return
    reports = {report.start: report for report in table.reports if report.rows}
    edges = sorted({0, len(table), *reports, *(r.start + r.rows for r in reports.values())})
    for rows in map(slice, edges, edges[1:]):
        cells = dict.fromkeys(table.columns[name][rows])
        if texts := {cell: without_time(cell) for cell in cells if cell}:
            yield DateColumn(table, name, rows, reports.get(rows.start), texts)
