"""Reads a cell's text as a number, a flag or a factor, and checks a number's range."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.tables.findings import figure

LARGEST = 1e15  # beyond this, sums lose whole units and LP solvers refuse the coefficient
UNLIMITED = (
    *("unlimited", ".inf", "+.inf", "∞", "+∞", "infinite", "no limit", "uncapacitated"),
    *("unbegrenzt", "illimité", "ilimitado", "illimitato", "onbeperkt"),
)
_YES = "true yes y t on 1 1.0 x ✓ ✔ ja j wahr waar oui vrai sí si sì sim verdadero verdadeiro vero"
_NO = "false no n f off 0 0.0 nein nee nej falsch onwaar non faux não falso"
FLAGS = {
    **dict.fromkeys(f"{_YES} tak prawda да истина 是 はい نعم".split(), True),
    **dict.fromkeys(f"{_NO} nie fałsz нет ложь 否 いいえ لا".split(), False),
}


@dataclass(frozen=True)
class Range:
    """The numbers that a field accepts."""

    low: float = 0.0
    high: float = LARGEST
    above_low: bool = False
    unlimited: bool = False

    def holds(self, values: NDArray[np.float64]) -> NDArray[np.bool_]:
        low_enough = (values <= self.high) | (self.unlimited & (values == math.inf))
        return low_enough & ((values > self.low) if self.above_low else (values >= self.low))

    def read(self, text: str) -> float:
        """A plain number, or a percentage where this is a share; NaN for anything else."""
        if self.high == 1 and text.endswith("%"):
            return hundredth(to_number(text[:-1]))
        return to_number(text)

    def complaint(self, text: str, value: float) -> tuple[str, str]:
        """What is wrong with a value that the range does not hold, and the fix."""
        if self.high < LARGEST:
            wanted = f"a number from {figure(self.low)} to {figure(self.high)}"
        elif self.low < 0:
            wanted = "a number"
        else:
            wanted = "a number above 0" if self.above_low else f"a number of {self.low:g} or more"
        if math.isnan(value):
            problem = "is not a number"
            wanted += ", in digits with a decimal point and no unit"
            if "%" in text and self.high != 1:
                problem = "is a percentage, but this field is not a share"
        elif value == math.inf:
            problem = "is unlimited, which this field cannot be"
            wanted = f"{wanted} that is finite"
        elif value > LARGEST:
            problem = "is too large"
            wanted = f"a number up to {LARGEST:g}"
        else:
            problem = "is negative" if value < 0 <= self.low else "is out of range"
        return f"'{text}' {problem}", f"Give {wanted}{', or unlimited' if self.unlimited else ''}."


AMOUNT = Range()
BOUND = Range(unlimited=True)
POSITIVE = Range(above_low=True)
SHARE = Range(high=1.0)
SIGNED = Range(low=-LARGEST)


def to_number(text: str) -> float:
    """NaN where the text is not a number."""
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        return math.inf if text.lower() in UNLIMITED else math.nan


def to_numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    """NaN where a cell is empty or is not a number."""
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        numbers = (to_number(cell) if cell else math.nan for cell in cells)
        values = np.fromiter(numbers, np.float64, len(cells))
    return values + 0.0  # which turns -0 into 0


def hundredth(value: float) -> float:
    """Moves the decimal point, since 99.9 / 100 is not the float 0.999."""
    return float(Decimal(repr(value)).scaleb(-2))


def to_flag(text: str) -> bool | None:
    return FLAGS.get(text.lower())


def not_a_flag(text: object) -> tuple[str, str]:
    return f"'{text}' is neither true nor false", "Write true or false."


def to_factor(text: str) -> float | None:
    """The 1.2 of `x1.2`, or None where the text is not a scaling."""
    factor = to_number(text[1:]) if text[:1] in ("x", "X", "×", "*") else math.nan
    return factor if math.isfinite(factor) else None
