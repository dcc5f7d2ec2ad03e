"""A solve's progress: a bar on a terminal, and a plain line now and then off one."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from supplychain_cli.control import Observer, Progress, unobserved
from supplychain_cli.printable import one_line
from supplychain_cli.runs.formats import counted, duration

COMPILING = "Compiling the kernels. They are cached, so later runs start sooner."
# Steps that are told once, as a sentence.
NOTICES = {
    "compiling": COMPILING,
    "resuming": "Resuming from the checkpoint.",
    "already finished": "This run is already finished, and is left as it is.",
}
SECONDS_BETWEEN_LINES = 10.0


def _title(progress: Progress) -> str:
    return f"{progress.step} ({progress.problem})" if progress.problem else progress.step


@dataclass
class Tracker:
    """The latest progress, and what follows from it about the time left."""

    deadline: float
    clock: Callable[[], float] = time.monotonic
    latest: Progress = field(default_factory=lambda: Progress("starting"))
    step_began: float = 0.0
    done_at_first: int = 0

    def update(self, progress: Progress) -> None:
        if _title(progress) != _title(self.latest) or progress.done < self.latest.done:
            self.step_began = self.clock()
            self.done_at_first = progress.done
        self.latest = progress

    def seconds_left(self) -> float:
        """Of this step, at its pace so far. Infinite where nothing is known."""
        now = self.clock()
        progress = self.latest
        left = max(self.deadline - now, 0.0)
        if progress.total and (done := progress.done - self.done_at_first) > 0:
            pace = (now - self.step_began) / done
            left = min(left, pace * max(progress.total - progress.done, 0))
        return left

    def share_done(self) -> float | None:
        left = self.seconds_left()
        spent = self.clock() - self.step_began
        if math.isinf(left) or not self.step_began:
            return None
        return spent / (spent + left) if left else 1.0

    def details(self) -> str:
        progress = self.latest
        left = self.seconds_left()
        parts = [
            f"{progress.done:,}/{progress.total:,}" if progress.total else "",
            f"front of {counted(progress.front_size, 'plan')}" if progress.front_size else "",
            "" if progress.best is None else f"best {progress.best:,.8g}",
            "" if progress.bound is None else f"bound {progress.bound:,.8g}",
            f"{duration(left)} left" if math.isfinite(left) else "",
        ]
        return ", ".join(filter(None, parts))

    def __rich__(self) -> RenderableType:
        share = self.share_done()
        bar = ProgressBar(total=None if share is None else 1.0, completed=share or 0.0, width=20)
        row = Table.grid(padding=(0, 1))
        row.add_row(_title(self.latest), bar, self.details())
        return row


@contextmanager
def showing_progress(
    console: Console, deadline: float, quiet: bool, clock: Callable[[], float] = time.monotonic
) -> Iterator[Observer]:
    if quiet:
        yield unobserved
        return
    tracker = Tracker(deadline, clock)
    last_line = clock()
    untold = dict(NOTICES)
    # FORCE_COLOR makes rich take a CI log for a terminal.
    animated = console.is_interactive and console.file.isatty()

    def observe(progress: Progress) -> None:
        nonlocal last_line
        if progress.finding:
            console.print(one_line(progress.finding), markup=False)
            return
        tracker.update(progress)
        if progress.step in NOTICES:
            if notice := untold.pop(progress.step, ""):
                console.print(notice)
        elif not animated and clock() - last_line >= SECONDS_BETWEEN_LINES:
            console.print(": ".join(filter(None, (_title(progress), tracker.details()))))
            last_line = clock()

    if animated:
        with Live(tracker, console=console, transient=True, redirect_stdout=False):
            yield observe
    else:
        yield observe
