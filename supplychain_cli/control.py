"""How a running solve is watched and stopped."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event


@dataclass(frozen=True)
class Stop:
    """A deadline on `time.monotonic`, and a flag that a signal handler can raise."""

    deadline: float = math.inf
    interrupt: Event = field(default_factory=Event)
    needless: Event = field(default_factory=Event)  # raised when another thread has the answer

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def due(self) -> bool:
        return self.interrupt.is_set() or self.needless.is_set() or self.remaining() <= 0

    def share(self, fraction: float) -> "Stop":
        """A stop for a step that may use only part of the time left."""
        return replace(self, deadline=time.monotonic() + fraction * self.remaining())

    def after(self, seconds: float) -> "Stop":
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def sooner(self, seconds: float) -> "Stop":
        return replace(self, deadline=self.deadline - seconds)


@dataclass(frozen=True)
class Progress:
    """What a solve is doing, as `on_progress` is told it."""

    step: str  # "compiling", "searching", "polishing", …
    done: int = 0
    total: int | None = None  # None where only the deadline ends the step
    front_size: int = 0
    best: float | None = None  # with one objective: the best plan's value, and what none can beat
    bound: float | None = None
    problem: str = ""  # "today's network" or "the design", where a solve has both
    finding: str = ""  # an answer, to be told at once. The other fields then say nothing new


Observer = Callable[[Progress], None]


def working_on(problem: str, observer: Observer) -> Observer:
    """An observer that names the problem. It says so at once: a first step may be long silent."""
    observer(Progress("solving", problem=problem))
    return lambda progress: observer(replace(progress, problem=problem))


def unobserved(progress: Progress) -> None:
    """The observer that shows nothing."""
