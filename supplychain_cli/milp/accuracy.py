"""Checking an LP's solution in extended precision, and posing the LP that corrects it.

This is iterative refinement (Gleixner, Steffy and Wolter): the same LP, moved so that the solution
is the origin and magnified so that its error is about 1, is solved from the same basis.
"""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints

# A row may miss its bound by this share of its terms.
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Limits:
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats


@dataclass(frozen=True, eq=False)
class Lp:
    row: Ints
    column: Ints
    value: Floats
    costs: Floats
    limits: Limits

    def correction(self, values: Floats, negligible: float) -> tuple[Limits, float] | None:
        """The limits on a correction, and its magnification. None if the values need none."""
        limits = self.limits
        terms = self.value.astype(np.longdouble) * values[self.column]
        totals = _sums(self.row, terms, len(limits.row_lower))
        allowed = _ROUNDING * np.bincount(self.row, np.abs(terms).astype(float), len(totals))
        below, above = ((bound - totals).astype(float) for bound in self._row_bounds)
        missed = np.maximum(below, -above)
        broken = missed > allowed + negligible
        if not broken.any():
            return None
        factor = 1 / missed[broken].max()
        # Rounding in a large row is not corrected: the data themselves may conflict by that much.
        below = below - allowed / 100
        above = above + allowed / 100
        below = np.where(broken, below, np.minimum(below, 0.0))
        above = np.where(broken, above, np.maximum(above, 0.0))
        moved = (limits.lower - values, limits.upper - values, below, above)
        return Limits(*(bound * factor for bound in moved)), factor

    def priced(self, duals: Floats) -> tuple[float, Floats]:
        """A bound that holds whatever the duals' errors (Neumaier and Shcherbina), and the
        reduced costs by which a solution exceeds it."""
        sides = np.where(duals > 0, *self._row_bounds)
        prices = np.where(np.isfinite(sides), duals, 0.0).astype(np.longdouble)
        paid = _sums(self.column, prices[self.row] * self.value, len(self.costs))
        reduced = self.costs - paid
        ends = np.where(reduced > 0, self.limits.lower, self.limits.upper)
        if (np.isinf(ends) & (np.abs(reduced) > 1e-9 * np.abs(self.costs).max())).any():
            return -np.inf, reduced.astype(float)
        sides, ends = (np.where(np.isfinite(x), x, 0.0) for x in (sides, ends))
        return float(prices @ sides + reduced @ ends), reduced.astype(float)

    @property
    def _row_bounds(self) -> tuple[Floats, Floats]:
        return self.limits.row_lower, self.limits.row_upper


def _sums(groups: Ints, terms: np.ndarray, count: int) -> np.ndarray:
    totals = np.zeros(count, np.longdouble)
    np.add.at(totals, groups, terms)
    return totals
