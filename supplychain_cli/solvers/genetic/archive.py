"""The non-dominated plans of a whole search, with their genes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.front import Front, best_rows, ranges_of, undominated
from supplychain_cli.solvers.journal import Entry, pack_front, unpack_front

_MOST_ENTRIES = 30_000_000  # of all plans together: 360 MB


@dataclass(frozen=True, eq=False)
class Archive:
    """The non-dominated plans so far and their genomes, thinned to a capacity."""

    front: Front
    genomes: Floats
    capacity: int

    def __len__(self) -> int:
        return len(self.front)

    def pack(self) -> Entry:
        own = {"genomes": self.genomes, "capacity": np.array(self.capacity)}
        return {**pack_front(self.front), **own}

    @staticmethod
    def unpack(entry: Entry) -> "Archive":
        return Archive(unpack_front(entry), entry["genomes"], int(entry["capacity"]))

    def offer(self, genomes: Floats, scores: Floats, plan_of: Callable[[int], Plan]) -> "Archive":
        """The archive with these newcomers, of which only the survivors' plans are fetched."""
        known = len(self)
        all_scores = np.concatenate([self.front.scores, scores])
        rows = undominated(all_scores)
        if len(rows) > self.capacity:
            rows = rows[_one_per_cell(all_scores[rows], self.capacity * 3 // 4)]
        old = rows[rows < known]
        new = rows[rows >= known] - known
        plans = (*map(self.front.plans.__getitem__, old.tolist()), *map(plan_of, new.tolist()))
        kept_genomes = np.concatenate([self.genomes[old], genomes[new]])
        return Archive(Front(plans, all_scores[rows]), kept_genomes, self.capacity)


def empty_archive(objectives: int, genes: int, plans: int, sample: Plan) -> Archive:
    """Room for many more plans than will be written, as far as memory allows."""
    affordable = _MOST_ENTRIES // (len(sample.index) + genes)
    capacity = max(min(max(10 * plans, 2_000), affordable), 2 * plans)
    return Archive(Front((), np.zeros((0, objectives))), np.zeros((0, genes)), capacity)


def _one_per_cell(scores: Floats, count: int) -> Ints:
    """ε-dominance: the best row of each cell, on the finest grid that leaves about `count`."""
    scaled = (scores - scores.min(axis=0)) / ranges_of(scores)
    best_first = np.argsort(scaled.sum(axis=1), kind="stable")
    mixers = np.random.default_rng(0).integers(1, 2**62, scores.shape[1])
    coarse = 0.0
    fine = 24.0
    chosen = np.zeros(1, np.int64)
    scaled = scaled[best_first]
    for _ in range(9):
        middle = (coarse + fine) / 2
        cells = (scaled * 2**middle).astype(np.int64) @ mixers
        if np.count_nonzero(np.diff(np.sort(cells))) >= count:
            fine = middle
        else:
            coarse = middle
            chosen = cells
    return np.union1d(best_first[np.unique(chosen, return_index=True)[1]], best_rows(scores))
