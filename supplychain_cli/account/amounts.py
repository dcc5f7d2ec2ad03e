"""Figures and lists as a person would write them."""

import math
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from supplychain_cli.model.declared import Objective
from supplychain_cli.runs.formats import counted, in_column, number, share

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
    """Such as "9.44 million USD", or "12%"."""
    return f"{roughly(value, digits)}{'' if unit == '%' else ' '}{unit}".strip()


def percent(part: float) -> str:
    """Without decimals for none and for all. Something is never rounded to nothing."""
    if 1e-9 < part <= 1e-7:
        return "under 0.0001%"
    text = share(part)
    return text.replace(".0", "") if text in ("0.0%", "100.0%") else text


def signed(change: float, decimals: int) -> str:
    text = number(change, decimals)
    return f"+{text}" if round(change, decimals) > 0 else text


def relative(objective: Objective, value: float, before: float) -> str:
    """A percentage, points for a share, and nothing for a change from 0."""
    if objective.is_share:
        return f"{signed(100 * (value - before), 1)} pts"
    return f"{signed(100 * (value - before) / abs(before), 1)}%" if before else ""


@dataclass(frozen=True)
class Scale:
    """One multiple and number of decimals for all the figures of a table or a column."""

    size: float
    word: str
    decimals: int

    def unit(self, unit: str) -> str:
        return f"{self.word} {unit}".strip()

    def figure(self, value: float) -> str:
        return in_column(value / self.size, self.decimals)

    def change(self, value: float) -> str:
        return signed(value / self.size, self.decimals)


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


def joined(items: Iterable[str], last: str = "and") -> str:
    """Such as "A, B and C", with semicolons if an item holds a comma."""
    words = list(items)
    comma = "; " if any("," in word for word in words) else ", "
    return f" {last} ".join(filter(None, [comma.join(words[:-1]), *words[-1:]]))


def few(names: Sequence[str], last: str = "and", noun: str = "sites", most: int = 6) -> str:
    """Within a sentence: "A, B and 7 other sites"."""
    if len(names) > most:
        names = [*names[: most - 2], f"{len(names) - most + 2:,} other {noun}"]
    return joined(names, last)


def left_out(count: int, noun: str) -> str:
    """The line that ends a list which was cut short, or nothing."""
    return f"... and {counted(count, f'more {noun}')}; --all lists them." if count else ""


def sentences(*texts: str) -> str:
    """One paragraph of those that are not empty."""
    return " ".join(filter(None, texts))


def command(*words: object) -> str:
    """A command line that can be pasted into a shell."""
    return shlex.join(["supplychain", *map(str, words)])
