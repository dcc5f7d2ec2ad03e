"""Numbers and units as people read them."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from supplychain_cli.model.case import Case

SIGNIFICANT = 4
MOST_DIGITS = 12
LEAST_SHOWN = 1e-7  # less is a solver's rounding


def decimals_for(values: Iterable[float]) -> int:
    """Decimal places that suit all the values, and still tell the least from the greatest."""
    numbers = [float(value) for value in values]
    size = max(map(abs, numbers))
    spread = max(numbers) - min(numbers)
    if size < 1e-9 or all(value.is_integer() for value in numbers):
        return 0
    whole_digits = math.floor(math.log10(size)) + 1
    places = SIGNIFICANT - whole_digits
    if spread > 1e-9 * size:
        places = max(places, 1 - math.floor(math.log10(spread)))
    return max(min(places, MOST_DIGITS - max(whole_digits, 1)), 0)


def number(value: float, decimals: int | None = None) -> str:
    """The value with thousands separators."""
    if abs(value) >= 10**MOST_DIGITS:
        return f"{value:.6e}"
    return f"{value:z,.{decimals_for([value]) if decimals is None else decimals}f}"


def in_column(value: float, decimals: int) -> str:
    """With the column's decimals, or with two digits where those would show something as 0."""
    if abs(value) >= LEAST_SHOWN and not round(value, decimals):
        return number(value, 1 - math.floor(math.log10(abs(value)))).rstrip("0")
    return number(value, decimals)


def column_decimals(values: Sequence[float]) -> int:
    fractional = any(value % 1 > 1e-6 for value in values)
    return decimals_for([max(map(abs, values), default=0.0) + 1e-7 * fractional])


def column(values: Sequence[float | None], blank: str = "-") -> list[str]:
    """Figures with the same decimals."""
    decimals = column_decimals([value for value in values if value is not None])
    return [blank if value is None else in_column(value, decimals) for value in values]


def share(value: float | None) -> str:
    """With the decimals that it takes to tell it from nothing, and from the whole."""
    if value is None:
        return "-"
    margin = min(abs(value), abs(1 - value))
    decimals = -math.floor(math.log10(100 * margin) + 1e-6) if 1e-7 < margin < 0.0005 else 1
    return f"{100 * value:z.{decimals}f}%"


def at_most(share: float) -> str:
    """Rounded up, so that a guarantee stays true."""
    return f"{math.ceil(round(share * 1e5, 4)) / 1e3:,g}%"


def labelled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def in_turn(steps: Sequence[str]) -> str:
    """Such as "opens A, closes B, and uses C"."""
    return ", and ".join(filter(None, [", ".join(steps[:-1]), *steps[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    if seconds < 59.95:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def rate_unit(amount: str, units: Mapping[str, str]) -> str:
    return f"{amount}/{units.get('time', 'unit of time')}" if amount else ""


def unit_of(objective: str, case: Case) -> str:
    """An objective's unit, or nothing where the case does not name what it is made of."""
    own = {measure.name: measure.unit for measure in case.measures}
    return worded(case.objective(objective).unit, case, measure=own.get(objective, ""))


def worded(text: str, case: Case, **more: str) -> str:
    """The first of the wordings, divided by |, for which the case names every `{unit}`."""
    units = {"time": "unit of time", "distance": case.distance_unit, **case.units, **more}
    for wording in text.split("|"):
        if all(map(units.get, re.findall(r"{(\w+)}", wording))):
            return wording.format_map(units)
    return ""
