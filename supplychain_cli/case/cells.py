"""Where text becomes numbers and flags."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.case.findings import figure
from supplychain_cli.model.arrays import Bools, Floats

LARGEST = 1e15  # beyond this, sums lose whole units and LP solvers refuse the coefficient
UNLIMITED = ("unlimited", ".inf", "+.inf")
FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Range:
    """The numbers that a field accepts."""

    low: float = 0.0
    high: float = LARGEST
    above_low: bool = False
    unlimited: bool = False

    def holds(self, values: Floats) -> Bools:
        low_enough = (values <= self.high) | (self.unlimited & (values == math.inf))
        return low_enough & ((values > self.low) if self.above_low else (values >= self.low))

    def complaint(self, text: str, value: float) -> tuple[str, str]:
        """What is wrong with a value that the range does not hold, and the fix."""
        if self.high < LARGEST:
            wanted = f"a number from {figure(self.low)} to {figure(self.high)}"
        else:
            wanted = "a number above 0" if self.above_low else "a number of 0 or more"
        if math.isnan(value):
            problem = "is not a number"
            wanted += ", in plain digits with a decimal point and no unit or comma"
        elif value == math.inf:
            problem, wanted = "is unlimited, which this field cannot be", f"{wanted} that is finite"
        elif value > LARGEST:
            problem, wanted = "is too large", f"a number up to {LARGEST:g}"
        else:
            problem = "is negative" if value < 0 <= self.low else "is out of range"
        return f"'{text}' {problem}", f"Give {wanted}{', or unlimited' * self.unlimited}."


AMOUNT = Range()
BOUND = Range(unlimited=True)
POSITIVE = Range(above_low=True)
SHARE = Range(high=1.0)


def to_number(text: str) -> float:
    """NaN where the text is not a number."""
    try:
        return float(text)
    except ValueError:
        return math.inf if text.lower() in UNLIMITED else math.nan


def to_numbers(cells: Sequence[str]) -> Floats:
    """NaN where a cell is empty or is not a number."""
    numbers = (to_number(cell) if cell else math.nan for cell in cells)
    return np.fromiter(numbers, np.float64, len(cells)) + 0.0  # which turns -0 into 0


def to_flag(text: str) -> bool | None:
    return FLAGS.get(text.lower())


def to_factor(text: str) -> float | None:
    """The 1.2 of `x1.2`, or None where the text is not a scaling."""
    factor = to_number(text[1:]) if text[:1] in ("x", "X", "×", "*") else math.nan
    return factor if math.isfinite(factor) else None
