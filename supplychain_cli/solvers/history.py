"""How a search's front grew, for run.json."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import factorial
from typing import Any

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.front import REFERENCE, ranges_of, ray_slopes
from supplychain_cli.solvers.journal import Entry
from supplychain_cli.solvers.volume import mean_volume

_RAYS = 1_024


@dataclass(frozen=True, eq=False)
class Snapshot:
    generation: int
    evaluations: int
    scores: Floats  # of its front, which is empty until a plan is feasible
    members: Floats | None = None  # the population's scores and violation, where it may have one


@dataclass(frozen=True, eq=False)
class Course:
    """How far a search has come."""

    done: int = 0  # generations, or walks
    evaluations: int = 0
    history: tuple[Snapshot, ...] = ()

    def pack(self) -> Entry:
        counts = [(s.generation, s.evaluations) for s in self.history]
        scores = {f"scores{n}": snapshot.scores for n, snapshot in enumerate(self.history)}
        members = {
            f"members{n}": s.members for n, s in enumerate(self.history) if s.members is not None
        }
        return {"counts": np.array([*counts, (self.done, self.evaluations)]), **scores, **members}

    @staticmethod
    def unpack(entry: Entry) -> "Course":
        *counts, (done, evaluations) = entry["counts"].tolist()
        history = (
            Snapshot(at, work, entry[f"scores{n}"], entry.get(f"members{n}"))
            for n, (at, work) in enumerate(counts)
        )
        return Course(done, evaluations, tuple(history))


def is_milestone(generation: int) -> bool:
    """0, 1, 2, 3, 5, 7, 10, 15, 20, 30, …: often at first, when the front changes most."""
    return str(generation).rstrip("0") in ("", "1", "15", "2", "3", "5", "7")


def convergence(history: Sequence[Snapshot], final: Floats, signs: Floats) -> list[dict[str, Any]]:
    """For each snapshot, its best values and its hypervolume on the final front's scale."""
    lowest = final.min(axis=0)
    spread = ranges_of(final)
    return [
        {
            "generation": snapshot.generation,
            "evaluations": snapshot.evaluations,
            "plans": len(snapshot.scores),
            "hypervolume": round(estimated_volume((snapshot.scores - lowest) / spread), 5),
            "best": (snapshot.scores.min(axis=0) * signs + 0.0).tolist(),
        }
        for snapshot in history
        if len(snapshot.scores)
    ]


def estimated_volume(scaled: Floats) -> float:
    """The hypervolume up to `REFERENCE`, to about a per cent, in time linear in the points."""
    count = scaled.shape[1]
    reach = np.ascontiguousarray(np.maximum(REFERENCE - scaled, 0.0) ** count, np.float32)
    return mean_volume(reach, ray_slopes(count, _RAYS)) * count**count / factorial(count)
