"""Periods that the calendar has no name for: years from April, four weeks, or 4-4-5."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from supplychain_cli.case.calendar.spans import IN_A_YEAR, CalendarSpan

DAY = timedelta(1)
MONTHS_IN = {1: "month", 3: "quarter", 6: "half", 12: "year"}
EVEN_WEEKS = (1, 2, 4, 13, 52)


@dataclass(frozen=True, order=True)
class Stretch:
    """A run of days that need not line up with the calendar, such as four weeks."""

    first: date
    end: date  # the day after its last
    in_a_year: float
    noun: str

    def holds(self, other: "Stretch") -> bool:
        return self.first <= other.first and other.end <= self.end


def months_on(day: date, count: int) -> date:
    """The day that is `count` months later."""
    year, month = divmod(day.year * 12 + day.month - 1 + count, 12)
    return date(year, month + 1, 1) + timedelta(day.day - 1)


def of_months(first: date, count: int) -> Stretch:
    return Stretch(first, months_on(first, count), 12 / count, MONTHS_IN[count])


def of_weeks(first: date, count: int) -> Stretch:
    noun = "week" if count == 1 else f"{count}-week period"
    return Stretch(first, first + timedelta(weeks=count), IN_A_YEAR["week"] / count, noun)


def stretch_of(span: CalendarSpan) -> Stretch:
    if span.unit == "day":
        return Stretch(span.first_day, span.first_day + DAY, IN_A_YEAR["day"], "day")
    if span.unit == "week":
        return of_weeks(span.first_day, 1)
    return of_months(span.first_day, 12 // IN_A_YEAR[span.unit])


def series(days: Collection[date]) -> dict[date, Stretch]:
    """The period that each day begins, if they keep a step. The last day of a month ends one."""
    ordered = sorted(set(days))
    if len(ordered) < 2:
        return {}
    are_ends = all((day + DAY).day == 1 for day in ordered)
    edges = [day + DAY for day in ordered] if are_ends else ordered
    steps = {(b.year - a.year) * 12 + b.month - a.month for a, b in pairwise(edges)}
    if len({edge.day for edge in edges}) == len(steps) == 1 and steps <= MONTHS_IN.keys():
        (step,) = steps
        firsts = [months_on(edge, -step) for edge in edges] if are_ends else edges
        return {day: of_months(first, step) for day, first in zip(ordered, firsts, strict=True)}
    weeks = _weeks([(b - a).days for a, b in pairwise(ordered)])
    return {day: of_weeks(day, count) for day, count in zip(ordered, weeks, strict=False)}


def _weeks(gaps: list[int]) -> list[int]:
    """The length of each period, with the last one's worked out from the others."""
    if any(gap % 7 for gap in gaps):
        return []
    weeks = [gap // 7 for gap in gaps]
    if len(set(weeks)) == 1 and weeks[0] in EVEN_WEEKS:
        return [*weeks, weeks[0]]
    if set(weeks) == {52, 53}:
        return [*weeks, 52]
    if set(weeks) != {4, 5}:
        return []
    # Three periods in a row make a quarter, unless the one long period has a year's 53rd week.
    in_quarters = all(5 in weeks[at : at + 3] for at in range(len(weeks) - 2))
    return [*weeks, 5 if in_quarters and weeks[-2:] == [4, 4] else 4]
