"""Fiscal years and their parts, such as FY27 Q3, and the days that each covers."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache

from supplychain_cli.case.calendar.spans import IN_A_YEAR, MARKS, CalendarSpan, full_year, read_span
from supplychain_cli.case.calendar.stretches import Stretch, months_on, of_months, of_weeks

WEEKS = {
    "4": (4,) * 13,
    **{f"{a}-{b}-{c}": (a, b, c) * 4 for a, b, c in ((4, 4, 5), (4, 5, 4), (5, 4, 4))},
}
PARTS = MARKS | dict.fromkeys(("p", "per", "period", "periode", "m"), "period")
MOST = {"half": 2, "quarter": 4, "period": 13, "week": 53}
_NUMBER = r"(\d{4}|\d\d)(?!\d)"
YEAR = re.compile(rf"(?:fye?|fiscal year|fiscal|gj)[ '’_-]?{_NUMBER}|(?<!\d)(\d{{4}})(?!\d)")
NEXT_YEAR = re.compile(rf"[/–-]{_NUMBER}")
PART = re.compile(r"([^\W\d_]+)[ .]?(\d\d?)|(\d\d?) ?([^\W\d_]+)")
EXAMPLE = "fiscal: {starts: {FY27: 2026-04-01}}"


@lru_cache(maxsize=4096)
def read_fiscal(text: str) -> CalendarSpan | None:
    """FY26/27 is FY27. With no year, as in P3, the year is 0. A name of the calendar gives None."""
    plain = unicodedata.normalize("NFKC", text[:60]).lower()
    year = 0
    if found := YEAR.search(plain):
        try:
            year = full_year(found[1] or found[2])
        except ValueError:
            return None
        rest = plain[found.end() :]
        following = NEXT_YEAR.match(rest)
        is_split = following is not None and int(following[1]) in (year + 1, (year + 1) % 100)
        if following and is_split:
            year += 1
            rest = rest[following.end() :]
        if not found[1] and read_span(text) and not (is_split and PART.search(plain)):
            return None
        plain = (plain[: found.start()] + rest).strip(" -_/.,")
        if not plain:
            return CalendarSpan("year", year, 1)
    part = PART.fullmatch(plain)
    unit = PARTS.get(part[1] or part[4], "") if part else ""
    number = int(part[2] or part[3]) if part else 0
    return CalendarSpan(unit, year, number) if 1 <= number <= MOST.get(unit, 0) else None


@dataclass(frozen=True)
class Fiscal:
    """With no `starts`, the years have an order and a length, but no dates."""

    starts: Mapping[int, date] = field(default_factory=dict)
    weeks: tuple[int, ...] = ()  # of each period; none where they are months

    def read(self, text: str) -> CalendarSpan | None:
        """Once a case has fiscal years, Q1 and P1 are parts of the first."""
        span = read_fiscal(text)
        if span and not span.year:
            return CalendarSpan(span.unit, min(self.starts), span.number) if self.starts else None
        return span

    def read_all(self, texts: Iterable[str]) -> dict[str, CalendarSpan]:
        return {text: span for text in texts if (span := self.read(text))}

    def start(self, year: int) -> date:
        if not self.starts:
            return date(year, 1, 1)
        known = max((y for y in self.starts if y <= year), default=min(self.starts))
        if self.weeks:
            return self.starts[known] + timedelta(weeks=52 * (year - known))
        return months_on(self.starts[known], 12 * (year - known))

    def parts(self, unit: str, year: int) -> list[Stretch]:
        """A 53rd week lengthens the last of them."""
        first = self.start(year)
        if unit == "week":
            return [of_weeks(first + timedelta(weeks=n), 1) for n in range(MOST[unit])]
        count = IN_A_YEAR.get(unit, 12)
        if not self.weeks or not (self.starts or unit == "period"):
            return [of_months(months_on(first, n * 12 // count), 12 // count) for n in range(count)]
        weeks = list(self.weeks) if unit == "period" else [52 // count] * count
        weeks[-1] += (self.start(year + 1) - first).days // 7 - 52
        firsts = (first + timedelta(weeks=sum(weeks[:n])) for n in range(len(weeks)))
        return list(map(of_weeks, firsts, weeks))

    def stretch(self, span: CalendarSpan) -> Stretch | None:
        parts = self.parts(span.unit, span.year)
        return parts[span.number - 1] if span.number <= len(parts) else None


def fiscal_name(span: CalendarSpan) -> str:
    width = 2 if span.unit in ("period", "week") else 1
    part = "" if span.unit == "year" else f" {span.unit[0].upper()}{span.number:0{width}}"
    return f"FY{span.year % 100:02}{part}"
