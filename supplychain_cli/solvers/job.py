"""What every solver is given, and what it gives back."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from supplychain_cli.control import Observer, Progress, Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.network import Network
from supplychain_cli.settings import Settings
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.history import Snapshot
from supplychain_cli.solvers.journal import Journal
from supplychain_cli.solvers.outcome import Status
from supplychain_cli.solvers.workers import Item, Result, Workers


@dataclass(frozen=True, eq=False)
class Job:
    network: Network
    stop: Stop
    workers: Workers
    observe: Observer
    journal: Journal = field(default_factory=Journal)
    seed: int = 0
    plans: int | None = None  # as asked for
    most_plans: int = Settings().most_plans  # the same, or else the default
    timings: dict[str, float] = field(default_factory=dict)

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        began = time.monotonic()
        yield
        self.timings[step] = self.timings.get(step, 0.0) + time.monotonic() - began

    def until(self, stop: Stop) -> "Job":
        return replace(self, stop=stop)

    def each(
        self, step: str, work: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        """Share the items among the workers, and report progress as they are done."""
        done = count(1)

        def reporting(item: Item) -> Result:
            result = work(item)
            self.observe(Progress(step, next(done), len(items)))
            return result

        self.observe(Progress(step, 0, len(items)))
        return self.workers.map(reporting, items)


class WeightedBound(NamedTuple):
    """No feasible plan's scores have a lower weighted sum."""

    weights: Floats
    least: float


@dataclass(frozen=True, eq=False)
class Found:
    front: Front
    status: Status
    evaluations: int = 0
    details: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    history: tuple[Snapshot, ...] = ()
    algorithm: str = "auto"  # the one that found it; auto for a sweep
    floors: tuple[WeightedBound, ...] = ()


def status_after(stop: Stop, otherwise: Status = "finished") -> Status:
    if stop.interrupt.is_set():
        return "interrupted"
    return "time_limit" if stop.due() else otherwise


def finishing_seconds(front: Front, plans: int) -> float:
    """About how long it takes to thin, verify and write this front."""
    entries = len(front.plans[0].index) * min(plans, len(front)) if len(front) else 0
    return 1e-6 * entries + (6e-5 * len(front) if len(front) > plans else 0.0)
