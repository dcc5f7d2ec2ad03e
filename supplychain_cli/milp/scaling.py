"""Units in which HiGHS can be trusted with a MILP.

Its tolerances are absolute. A row that mixes a billion with a thousandth, or asks for 1e-8 on a
billion, makes it cut off feasible plans and report the rest as proven.
"""

import numpy as np

from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.model.arrays import Floats, Ints

# A column's upper bound and a row's largest term are brought between 1 and this.
LARGEST = 2.0**14
# A term below this share of its row's largest is left out.
_NEGLIGIBLE = 1e-8


def unit_for(size: Floats, largest: float = LARGEST) -> Floats:
    """The power of two, nearest to 1, in which a size is about 1 to `largest`. It loses no bit."""
    size = np.where(np.isfinite(size) & (size > 0), size, 1.0)
    return np.asarray(2.0 ** np.round(np.log2(size / np.clip(size, 1.0, largest))))


def conditioned(matrix: Matrix, upper: Floats, integers: Ints) -> tuple[Matrix, Floats]:
    """A well-scaled relaxation, and the unit of each of its columns.

    Columns run from 0 to `upper`. Every solution of `matrix` solves the result, so its bounds and
    its infeasibility hold for the original, but its solutions need checking.
    """
    count = len(matrix.lower)
    row = matrix.row
    column = matrix.column
    whole = np.isin(np.arange(len(upper)), integers)
    value = _least_switches(matrix, upper, whole & (upper == 1))
    term = value * upper[column]
    size = np.zeros(count)
    np.maximum.at(size, row, np.where(np.isfinite(term), np.abs(term), 0.0))
    kept = np.abs(term) > _NEGLIGIBLE * size[row]
    # A bound gives way by all that the terms left out could add to its row, or take from it.
    most, least = (np.bincount(row[~kept], f(term[~kept], 0), count) for f in _SIDES)
    scale = np.where(whole, 1.0, unit_for(upper))
    unit = unit_for(size)
    return Matrix(
        start=np.searchsorted(row[kept], np.arange(count + 1)),
        column=column[kept],
        value=(value * scale[column] / unit[row])[kept],
        lower=np.minimum((matrix.lower - most) / unit, 1e15),
        upper=np.maximum((matrix.upper - least) / unit, -1e15),
    ), scale


_SIDES = np.maximum, np.minimum


def _least_switches(matrix: Matrix, upper: Floats, binary: np.ndarray) -> Floats:
    """In `terms ≤ M × binary`, M need be no more than the terms can reach."""
    row = matrix.row
    term = matrix.value * upper[matrix.column]
    excess = np.bincount(row, np.maximum(term, 0.0), len(matrix.upper))
    one_sided = np.isinf(matrix.lower) & np.isfinite(matrix.upper)
    excess = np.maximum(excess - np.where(one_sided, matrix.upper, 0.0), 0.0)
    switch = binary[matrix.column] & one_sided[row]
    return np.where(switch, np.maximum(matrix.value, -excess[row]), matrix.value)
