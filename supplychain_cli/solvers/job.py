"""What every solver is given, and what it gives back."""

from dataclasses import dataclass, field, replace
from typing import Any

from supplychain_cli.model.network import Network
from supplychain_cli.solvers.control import Observer, Stop
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.outcome import Status
from supplychain_cli.solvers.settings import Settings
from supplychain_cli.solvers.workers import Workers


@dataclass(frozen=True, eq=False)
class Job:
    network: Network
    settings: Settings
    stop: Stop
    workers: Workers
    observe: Observer

    def until(self, stop: Stop) -> "Job":
        return replace(self, stop=stop)


@dataclass(frozen=True, eq=False)
class Found:
    front: Front
    status: Status
    evaluations: int = 0
    details: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def status_after(stop: Stop, otherwise: Status = "finished") -> Status:
    if stop.interrupt.is_set():
        return "interrupted"
    return "time_limit" if stop.due() else otherwise


def finishing_seconds(front: Front, plans: int) -> float:
    """About how long it takes to thin, verify and write this front."""
    entries = len(front.plans[0].index) * min(plans, len(front))
    return 1e-6 * entries + (3e-5 * len(front) if len(front) > plans else 0.0)
