"""Figures rounded as a person would round them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from supplychain_cli.decide.proposal.cash import years_of
from supplychain_cli.model.case import Case
from supplychain_cli.report.brief.wording import Style
from supplychain_cli.runs.formats import number

_MULTIPLES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def roughly(value: float, digits: int = 3) -> str:
    """Such as 9.44 million, 413,000 or 0.25."""
    if abs(value) < 1e-9:
        return "0"
    value = float(f"{value:.{digits}g}") if abs(value) >= 1e4 else value
    size, word = _multiple(abs(value))
    places = max(digits - 1 - math.floor(math.log10(abs(value) / size)), 0)
    text = f"{value / size:,.{places}f}"
    return f"{text.rstrip('0').rstrip('.') if places else text} {word}".strip()


def about(value: float, unit: str, digits: int = 3) -> str:
    return f"{roughly(value, digits)}{'' if unit == '%' else ' '}{unit}".strip()


def percent(share: float) -> str:
    """Something is never rounded to nothing, nor a shortfall away."""
    if 1e-9 < abs(share) < 0.0005:
        return "under 0.1%"
    if abs(share - 1) < 1e-7 or abs(share) <= 1e-9:
        return f"{100 * share:z.0f}%"
    return f"{min(100 * share, 99.9) if share < 1 else 100 * share:,.1f}%"


def signed_percent(share: float) -> str:
    return f"{100 * share:+.1f}%" if abs(share) >= 0.0005 else "0.0%"


@dataclass(frozen=True)
class Scale:
    """One multiple and number of decimals for all the figures of a table or a column."""

    size: float
    word: str
    decimals: int

    def unit(self, unit: str) -> str:
        return f"{self.word} {unit}".strip()

    def figure(self, value: float) -> str:
        return number(value / self.size, self.decimals)

    def change(self, value: float) -> str:
        return "+" * (round(value / self.size, self.decimals) > 0) + self.figure(value)


def scale_for(values: Iterable[float], digits: int = 3) -> Scale:
    """Millions only from ten million up, since a column's smaller figures need their digits too."""
    values = list(values)
    most = max(map(abs, values), default=0.0)
    if most < 1e-9:
        return Scale(1.0, "", 0)
    size, word = _multiple(most / 10)
    decimals = max(digits - 1 - math.floor(math.log10(most / size)), 2 if word else 0)
    whole = not word and all(abs(value - round(value)) < 1e-9 for value in values)
    return Scale(size, word, 0 if whole else decimals)


def _multiple(value: float) -> tuple[float, str]:
    return next((pair for pair in _MULTIPLES if value >= pair[0]), (1.0, ""))


def lasting(case: Case, time: float) -> str:
    return Style(case.units).lasting(time)


def horizon_of(case: Case) -> str:
    """To follow an amount: "a year", or "over 4 weeks"."""
    if abs((years_of(case) or 0) - 1) < 1e-9:
        return "a year"
    if "time" not in case.units:
        return "over the horizon"
    return f"over {lasting(case, sum(period.duration for period in case.periods))}"
