"""Sparse rows with their bounds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints, sum_by


class Matrix(NamedTuple):
    """Compressed rows: row i has the terms from `start[i]` up to `start[i + 1]`."""

    start: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    @property
    def row(self) -> Ints:
        return np.repeat(np.arange(len(self.lower)), np.diff(self.start))

    def stacked(self, below: "Matrix") -> "Matrix":
        return stacked([self, below])

    def excess(self, values: Floats) -> float:
        """The most by which these values of the columns break a row."""
        sums = np.bincount(self.row, self.value * values[self.column], len(self.lower))
        return float(np.maximum(sums - self.upper, self.lower - sums).max(initial=0.0))

    def allows(self, lower: Floats, upper: Floats) -> bool:
        """False if some row cannot hold, with the columns anywhere between these bounds."""
        ends = (self.value * x[self.column] for x in (lower, upper))
        row = self.row
        least, most = (np.bincount(row, x, len(self.lower)) for x in np.sort([*ends], axis=0))
        slack = 1e-9 * (1 + np.maximum(np.abs(least), np.abs(most)))
        return bool((least <= self.upper + slack).all() and (most >= self.lower - slack).all())


def matrix_of(row: Ints, column: Ints, value: Floats, lower: Floats, upper: Floats) -> Matrix:
    """From terms in any order. Those in one cell are added up."""
    width = int(column.max(initial=0)) + 1
    cells = row.astype(np.int64) * width + column
    if not (cells[1:] > cells[:-1]).all():
        order = np.argsort(cells, kind="stable")
        cells = cells[order]
        column = column[order]
        value = value[order]
        if not (first := np.diff(cells, prepend=-1) > 0).all():
            value = sum_by(np.cumsum(first) - 1, value, 0)
            cells = cells[first]
            column = column[first]
    if not (kept := value != 0).all():
        cells = cells[kept]
        column = column[kept]
        value = value[kept]
    start = cells.searchsorted(np.arange(len(lower) + 1) * width)
    return Matrix(start, column, value.astype(float, copy=False), lower, upper)


def stacked(parts: Sequence[Matrix]) -> Matrix:
    starts = [np.zeros(1, int)]
    first = 0
    for part in parts:
        starts.append(part.start[1:] + first)
        first += len(part.value)
    return Matrix(
        np.concatenate(starts),
        np.concatenate([np.zeros(0, int), *(part.column for part in parts)]),
        np.concatenate([np.zeros(0), *(part.value for part in parts)]),
        np.concatenate([np.zeros(0), *(part.lower for part in parts)]),
        np.concatenate([np.zeros(0), *(part.upper for part in parts)]),
    )


def dense_rows(coefficients: Floats) -> Matrix:
    """Unbounded rows with these coefficients."""
    (rows, columns) = np.nonzero(coefficients)
    free = np.full(len(coefficients), np.inf)
    start = np.searchsorted(rows, np.arange(len(coefficients) + 1))
    return Matrix(start, columns, coefficients[rows, columns], -free, free)
