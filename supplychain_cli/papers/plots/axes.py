"""An axis: how far it reaches, and its ticks."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from supplychain_cli.model.arrays import Floats

MARGIN = 0.05  # of the data's range, at each end
STEPS = (1, 2, 5, 10)


class AxisRange(NamedTuple):
    low: float
    high: float

    def onto(self, page: "AxisRange", values: ArrayLike) -> Floats:
        """An infinite value lands on the edge."""
        return np.asarray(np.interp(np.asarray(values, float), self, page))

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


def span_of(columns: Iterable[ArrayLike], margin: float | None = None) -> AxisRange:
    values = np.concatenate([[], *(np.ravel(np.asarray(column, float)) for column in columns)])
    values = values[np.isfinite(values)]
    if not len(values):
        return AxisRange(0.0, 1.0)
    low = float(values.min())
    high = float(values.max())
    if margin is None:
        is_flat = math.isclose(low, high, abs_tol=1e-9)
        margin = MARGIN * (max(abs(high), 1.0) if is_flat else high - low)
    return AxisRange(low - margin, high + margin)


def ticks_of(span: AxisRange, most: int, whole: bool = False) -> dict[float, str]:
    """Round numbers within the span, and their labels."""
    least = max(span.length / most, 1 if whole else 0)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * times for times in STEPS if power * times >= least)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    counts = range(math.ceil(span.low / step), math.floor(span.high / step) + 1)
    return {count * step: f"{count * step:z,.{decimals}f}" for count in counts}
