"""The rounds of the search over neighbourhoods, shared among threads."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.decomposition.neighbourhoods import Neighbourhoods
from supplychain_cli.solvers.decomposition.parts import Move
from supplychain_cli.solvers.workers import Workers

# Neighbourhoods side by side. It does not follow --jobs, so that the plan does not either.
_ROUND = 6
_AIM = 1_000  # the work of one, in simplex iterations
_LARGEST_AIM = 30 * _AIM


@dataclass(eq=False)
class Improver:
    """A plan that gets better. Its neighbourhoods grow while they are easy and give nothing."""

    values: Floats
    costs: Floats
    seed: int
    _size: float = 2.0
    _aim: float = _AIM
    _done: int = 0
    finished: bool = False

    def __post_init__(self) -> None:
        self._first = self.value

    @property
    def outlook(self) -> float:
        """To compare with one that has not had its rounds yet, half of their gain counts."""
        return (self._first + self.value) / 2

    @property
    def value(self) -> float:
        return self._cost(self.values)

    def round(self, search: Neighbourhoods, workers: Workers, stop: Stop) -> int:
        """Returns its work."""
        before = self.values
        value = self.value

        def move(number: int) -> Move:
            random = np.random.default_rng([self.seed, number])
            return search.move(before, self._size, random, stop)

        moves = workers.map(move, range(self._done, self._done + _ROUND))
        self._done += _ROUND
        for values in sorted((m.values for m in moves if m.values is not None), key=self._cost):
            # Moves in different places can all be made.
            merged = self.values + (values - before)
            if self._cost(merged) < self.value - 1e-9 * abs(value) and search.compact.holds(merged):
                self.values = merged
        work = sum(move.work for move in moves)
        if self.value >= value:
            self._aim *= 1.1
        ease = _ROUND * self._aim / max(work, 1)
        self._size = max(self._size * (1.5 if ease > 5 else 1.15 if ease > 1 else 0.9), 1.0)
        self.finished = self._aim > _LARGEST_AIM or self._size > 2 * len(search.options.open)
        return work

    def _cost(self, values: Floats) -> float:
        return float(np.einsum("i,i", self.costs, values))
