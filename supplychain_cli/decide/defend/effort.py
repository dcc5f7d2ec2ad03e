"""The time and the threads that a command's questions share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from supplychain_cli.control import Observer, Progress, Stop, unobserved
from supplychain_cli.solvers.workers import Item, Result, Workers


@dataclass(frozen=True)
class Effort:
    """An LP that is cut short gives nothing, so it may run until `stop`. A MILP has a share."""

    stop: Stop = field(default_factory=Stop)
    workers: Workers = field(default_factory=lambda: Workers(1))
    observe: Observer = unobserved
    fair: Stop | None = None

    @property
    def search(self) -> Stop:
        return self.fair or self.stop

    def share(self, fraction: float) -> "Effort":
        return replace(self, fair=self.search.share(fraction))

    def until(self, fraction: float) -> "Effort":
        """For a step that must leave time to the next, even by leaving its own work undone."""
        return replace(self, stop=self.stop.share(fraction), fair=None)

    def at(self, step: str) -> "Effort":
        self.observe(Progress(step))
        return self

    def each(
        self, step: str, work: Callable[[Item, "Effort"], Result], items: Sequence[Item]
    ) -> list[Result | None]:
        """None for an item that there was no time to begin."""
        begun = count()
        done = count(1)

        def one(item: Item) -> Result | None:
            if self.stop.due():
                return None
            # Twice the even share, since most questions need less than theirs.
            fraction = min(2 * self.workers.jobs / (len(items) - next(begun) + 1), 1.0)
            result = work(item, Effort(self.stop, fair=self.stop.share(fraction)))
            self.observe(Progress(step, next(done), len(items)))
            return result

        self.observe(Progress(step, 0, len(items)))
        return self.workers.map(one, items)

    def advised(self, doubts: Sequence[str]) -> list[str]:
        """The doubts, followed by the advice if there are any."""
        return [*doubts, self.advice()] if doubts else []

    def advice(self) -> str:
        """To follow a sentence on what was not finished or not proven."""
        if self.stop.interrupt.is_set():
            return "The command was interrupted."
        return "A longer --time-limit may settle it."
