"""Reads a text as a day, a week, a month, a quarter, a half or a year."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from supplychain_cli.case.calendar.month_names import month_number

IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "half": 2, "year": 1}
TIME_OF_DAY = re.compile(
    r"(,? +|T)\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([AaPp]\.?[Mm]\.?)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)?$"
)
SERIAL = re.compile(r"([3-7]\d{4})([.,]\d+)?")  # a workbook's count of days, from 1982 to 2119
PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)?")
FILLERS = ("de", "del", "of", "st", "nd", "rd", "th", "er", "o", "年", "日", "년", "일", "г")
MARKS = {
    **dict.fromkeys(("q", "qtr", "quarter", "quartal", "t", "trim", "trimestre"), "quarter"),
    **dict.fromkeys(("k", "kwartaal", "kvartal", "кв"), "quarter"),
    **dict.fromkeys(("w", "wk", "week", "cw", "kw", "woche", "semaine", "semana"), "week"),
    **dict.fromkeys(("h", "hj", "halbjahr", "semestre"), "half"),
    **dict.fromkeys(("m", "月", "월"), "month"),
}
UNSURE_MARKS = ("t", "k", "m", "h")  # without a year, t1 and t2 are just numbered periods


@dataclass(frozen=True, order=True)
class CalendarSpan:
    """A day, week, month, quarter, half or year. Its year is 0 where none is named, as in Jan."""

    unit: str
    year: int  # 0 where the name gives none, as in Jan or Q1
    number: int  # within the year, from 1

    @property
    def first_day(self) -> date:
        if self.unit == "day":
            return date(self.year, 1, 1) + timedelta(self.number - 1)
        if self.unit == "week":
            return date.fromisocalendar(self.year, 1, 1) + timedelta(weeks=self.number - 1)
        return date(self.year, (self.number - 1) * 12 // IN_A_YEAR[self.unit] + 1, 1)

    @property
    def name(self) -> str:
        if self.unit == "day":
            return self.first_day.isoformat()
        if self.unit == "year":
            return str(self.year)
        width = 2 if self.unit in ("week", "month") else 1
        mark = "" if self.unit == "month" else self.unit[0].upper()
        return f"{self.year}-{mark}{self.number:0{width}}"

    def within(self, unit: str) -> "CalendarSpan | None":
        """The span of that unit which holds all of this one."""
        if unit == self.unit:
            return self
        if not self.year or self.unit == "week" or IN_A_YEAR[unit] > IN_A_YEAR[self.unit]:
            return None
        return span_of(self.first_day, unit)


def span_of(day: date, unit: str) -> CalendarSpan:
    if unit == "day":
        return CalendarSpan(unit, day.year, day.timetuple().tm_yday)
    if unit == "week":
        return CalendarSpan(unit, *day.isocalendar()[:2])
    return CalendarSpan(unit, day.year, (day.month - 1) * IN_A_YEAR[unit] // 12 + 1)


def common_unit(spans: Collection[CalendarSpan]) -> str:
    """What a series counts in. Days that are all firsts stand for months, or for longer spans."""
    named = {span.unit for span in spans} - {"day"}
    if named:
        return min(named, key=IN_A_YEAR.__getitem__)
    days = sorted({span.first_day for span in spans})
    if all(day.day == 1 for day in days) or all((day + timedelta(1)).day == 1 for day in days):
        for unit, months in (("year", 12), ("quarter", 3)):
            edge = 1 if days[0].day == 1 else 0
            if days[1:] and all((day.month - edge) % months == 0 for day in days):
                return unit
        return "month"
    if days[1:] and len({day.weekday() for day in days}) == 1:
        return "week"
    return "month" if len({(day.year, day.month) for day in days}) == len(days) else "day"


def without_time(text: str) -> str:
    serial = SERIAL.fullmatch(text)
    return serial[1] if serial else TIME_OF_DAY.sub("", text)


@lru_cache(maxsize=1 << 16)
def read_span(text: str, day_first: bool = True) -> CalendarSpan | None:
    """`day_first` settles only dates such as 01/02/2027; with points, the day is always first."""
    if len(text) > 60:
        return None
    text = without_time(unicodedata.normalize("NFKC", text))
    try:
        if SERIAL.fullmatch(text):
            return span_of(date(1899, 12, 30) + timedelta(int(text)), "day")
        if packed := PACKED.fullmatch(text):
            return _from_numbers([part for part in packed.groups() if part], day_first)
        numbers = re.findall(r"\d+", text)
        words = [w for w in re.findall(r"[^\W\d_]+", text.lower()) if w not in FILLERS]
        if not words or (len(numbers) == 3 and MARKS.get(words[0]) == "month"):
            return _from_numbers(numbers, day_first or "." in text)
        if len(words) > 1:
            return None
        if words[0] in MARKS:
            return _from_mark(words[0], numbers, text.lower())
        if len(numbers) == 1 and len(numbers[0]) < 4 and text[0].isdigit():
            return None  # 27-Jan may be a day
        return _from_month(month_number(words[0]), numbers)
    except (ValueError, OverflowError):  # such as 30 February
        return None


def full_year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (1900 if digits >= "69" else 2000)
    if not 1900 <= int(digits) < 2200:
        raise ValueError(digits)
    return int(digits)


def _numbered(unit: str, year: int, number: str) -> CalendarSpan | None:
    fits = 1 <= int(number) <= IN_A_YEAR[unit] + (unit == "week")
    return CalendarSpan(unit, year, int(number)) if fits else None


def _from_numbers(numbers: list[str], day_first: bool) -> CalendarSpan | None:
    match numbers:
        case [year] if len(year) == 4:
            return CalendarSpan("year", full_year(year), 1)
        case [year, month] if len(year) == 4:
            return _numbered("month", full_year(year), month)
        case [month, year] if len(year) == 4:
            return _numbered("month", full_year(year), month)
        case [year, month, day] if len(year) == 4:
            pass
        case [day, month, year] if day_first:
            pass
        case [month, day, year]:
            pass
        case _:
            return None
    return span_of(date(full_year(year), int(month), int(day)), "day")


def _from_mark(mark: str, numbers: list[str], text: str) -> CalendarSpan | None:
    if len(numbers) == 1 and mark not in UNSURE_MARKS:
        return _numbered(MARKS[mark], 0, numbers[0])
    if len(numbers) != 2:
        return None
    number, year = numbers
    if len(number) == 4 or (len(number) == 2 and len(year) < 4 and text[0].isdigit()):
        year, number = numbers  # as in 27Q1
    return _numbered(MARKS[mark], full_year(year), number)


def _from_month(month: int | None, numbers: list[str]) -> CalendarSpan | None:
    if month is None or len(numbers) > 2:
        return None
    if len(numbers) < 2:
        return CalendarSpan("month", full_year(numbers[0]) if numbers else 0, month)
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return span_of(date(full_year(year), month, int(day)), "day")
