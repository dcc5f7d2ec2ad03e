"""Sparse linear expressions over named axes, such as state, product and lane."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from supplychain_cli.model.arrays import Bools, Floats, Ints, sum_by

# In place of an entry. A vector of entries ends in 1 and 0, so that both can be looked up in it.
ONE = -2
ZERO = -1
Places = Mapping[str, Ints]


@dataclass(frozen=True, eq=False)
class Sum:
    """Terms of factor × entry. `at` has each term's place on each axis."""

    entry: Ints
    factor: Floats
    at: Places

    @staticmethod
    def of(entry: ArrayLike, factor: ArrayLike, at: Places) -> "Sum":
        entries, factors, *_ = np.broadcast_arrays(entry, factor, *at.values())
        return Sum(entries, factors.astype(float), at).where((entries != ZERO) & (factors != 0))

    @staticmethod
    def joined(sums: Sequence["Sum"]) -> "Sum":
        """The terms of all, on the axes that they share."""
        axes = [axis for axis in sums[0].at if all(axis in other.at for other in sums)]
        at = {axis: np.concatenate([terms.at[axis] for terms in sums]) for axis in axes}
        return Sum(
            np.concatenate([s.entry for s in sums]), np.concatenate([s.factor for s in sums]), at
        )

    def where(self, mask: Bools) -> "Sum":
        if mask.all():
            return self
        return Sum(self.entry[mask], self.factor[mask], {a: p[mask] for a, p in self.at.items()})

    def by(self, **axes: Ints) -> "Sum":
        """The same terms, with a place on further axes."""
        return Sum(self.entry, self.factor, {**self.at, **axes})

    def __mul__(self, factor: ArrayLike) -> "Sum":
        return Sum(self.entry, self.factor * np.asarray(factor), self.at)

    def __add__(self, other: "Sum") -> "Sum":
        return Sum.joined([self, other])


@dataclass(frozen=True, eq=False)
class Index:
    """Some of the cells of an array with named axes."""

    axes: tuple[str, ...]
    shape: tuple[int, ...]
    cells: Ints  # flat positions, in order

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def at(self) -> Places:
        if not self.axes or not len(self):
            return dict.fromkeys(self.axes, self.cells)
        return dict(zip(self.axes, np.unravel_index(self.cells, self.shape), strict=True))

    def flat(self, at: Places) -> Ints:
        cells = np.zeros(np.broadcast_shapes(*map(np.shape, at.values())), np.int64)
        for axis, length in zip(self.axes, self.shape, strict=True):
            cells = cells * length + at[axis]
        return cells

    def find(self, at: Places, first: int = 0) -> Ints:
        """The number of each place's cell, counting from `first`; -1 where it has none."""
        cells = self.flat(at)
        if not len(self):
            return np.full(cells.shape, -1)
        position = np.minimum(self.cells.searchsorted(cells), len(self) - 1)
        return np.where(self.cells[position] == cells, first + position, -1)

    def pick(self, dense: ArrayLike) -> Floats:
        """The values of an array that broadcasts to the whole shape."""
        if not self.axes:
            return np.full(len(self), dense, float)
        return np.broadcast_to(dense, self.shape)[tuple(self.at.values())].astype(float)

    def totals(self, terms: Sum) -> Callable[[Floats], Floats]:
        """A function from a vector of entries to the terms' total in each cell."""
        bins = cache(lambda: self.find(terms.at) + 1)
        return lambda x: sum_by(bins(), terms.factor * x[terms.entry], len(self) + 1)[1:]
