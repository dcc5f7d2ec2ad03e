"""A plan is one sparse vector. This is where each decision lies in it."""

from dataclasses import dataclass
from math import prod

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import stored_decisions
from supplychain_cli.model.frame import frame_of


@dataclass(frozen=True)
class Block:
    """One decision's positions: those of a C-ordered array, which is never made as a whole."""

    start: int
    shape: tuple[int, ...]

    @property
    def stop(self) -> int:
        return self.start + prod(self.shape)

    def of(self, vector: Floats) -> Floats:
        """This block of a dense vector, as a writable view."""
        return vector[self.start : self.stop].reshape(self.shape)


class Layout(dict[str, Block]):
    """The blocks by their decisions' names, which are attributes too."""

    def __getattr__(self, name: str) -> Block:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    @property
    def length(self) -> int:
        return max(block.stop for block in self.values())


def layout_of(case: Case) -> Layout:
    frame = frame_of(case)
    layout = Layout()
    start = 0
    for decision in stored_decisions(case):
        layout[decision.name] = Block(start, tuple(map(frame.size, decision.axes.split())) or (1,))
        start = layout[decision.name].stop
    return layout


@dataclass(frozen=True, eq=False)
class Plan:
    """The vector's non-zero entries, in order: most lanes of a large network carry nothing."""

    index: Ints
    value: Floats

    @staticmethod
    def from_dense(vector: Floats) -> "Plan":
        index = np.flatnonzero(vector)
        return Plan(index, vector[index])

    def dense(self, size: int) -> Floats:
        vector = np.zeros(size)
        vector[self.index] = self.value
        return vector

    def block(self, block: Block) -> Floats:
        """One block, dense and in its shape."""
        first, last = np.searchsorted(self.index, [block.start, block.stop])
        values = np.zeros(block.stop - block.start)
        values[self.index[first:last] - block.start] = self.value[first:last]
        return values.reshape(block.shape)

    def entries(self, block: Block) -> tuple[tuple[Ints, ...], Floats]:
        """One block's non-zero entries: their coordinates by axis, and their values."""
        first, last = np.searchsorted(self.index, [block.start, block.stop])
        cells = self.index[first:last] - block.start
        return np.unravel_index(cells, block.shape), self.value[first:last]
