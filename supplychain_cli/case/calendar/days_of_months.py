"""Days without a year, such as Jan 11, which could also be January 2011."""

import re
from collections.abc import Collection
from datetime import date
from itertools import pairwise

from supplychain_cli.case.calendar.month_names import month_number
from supplychain_cli.case.calendar.spans import FILLERS, read_span
from supplychain_cli.case.calendar.stretches import series

PLAIN_YEAR = 2001
LEAP_YEAR = 2004
Pairs = dict[str, tuple[int, int]]  # by text, the month and the day


def month_and_day(text: str) -> tuple[int, int] | None:
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text.lower()) if word not in FILLERS]
    if len(numbers) != 1 or len(words) != 1 or len(numbers[0]) > 2 or re.search("['’]", text):
        return None
    month = month_number(words[0])
    return (
        (month, int(numbers[0])) if month and in_year(month, int(numbers[0]), LEAP_YEAR) else None
    )


def in_year(month: int, day: int, year: int) -> date | None:
    """None if that year has no such day."""
    try:
        return date(year, month, day)
    except ValueError:
        return None


def days_of_months(texts: Collection[str]) -> dict[str, date]:
    """The texts in order, in made-up years, if all are days and do not rather run as months."""
    pairs = {}
    for text in texts:
        if (pair := month_and_day(text)) is None:
            return {}
        pairs[text] = pair
    if not pairs:
        return {}
    years = (PLAIN_YEAR, LEAP_YEAR, LEAP_YEAR - 1)
    readings = [
        days
        for order in _orders(pairs)
        for year in years
        if (days := _from_year(pairs, order, year))
    ]
    days = next((d for d in readings if series(d.values())), readings[0] if readings else {})
    months = [read_span(text) for text in texts]
    if not all(months) or any(re.search(r"\d(st|nd|rd|th)", text) for text in texts):
        return days
    counts = sorted({span.year * 12 + span.number for span in months if span})
    steps = {b - a for a, b in pairwise(counts)}
    numbers = {day for _, day in pairs.values()}
    if steps == {12} and len(counts) > 10:  # a month's days, more likely than so many years
        return days
    if not steps or max(steps) <= 12:
        return {}
    return days if series(days.values()) or len(numbers) > 2 else {}


def _orders(pairs: Pairs) -> list[list[str]]:
    """As they come, if they run through one year at most; or else from after the longest gap."""
    texts = sorted(pairs, key=pairs.__getitem__)
    days = [date(LEAP_YEAR, *pairs[text]) for text in texts]
    gaps = [(day - days[at - 1]).days % 366 for at, day in enumerate(days)]
    start = gaps.index(max(gaps)) if max(gaps) > gaps[0] + 7 else 0
    given = list(pairs.values())
    turns = sum(b < a for a, b in pairwise([*given, given[0]]))
    after_gap = texts[start:] + texts[:start]
    return [list(pairs), after_gap] if turns <= 1 else [after_gap]


def _from_year(pairs: Pairs, texts: list[str], year: int) -> dict[str, date]:
    found = {t: in_year(*pairs[t], year + (pairs[t] < pairs[texts[0]])) for t in texts}
    return {text: day for text, day in found.items() if day} if all(found.values()) else {}
