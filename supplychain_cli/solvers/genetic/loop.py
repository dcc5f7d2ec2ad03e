"""The loop over generations, with its deadline, checkpoints and history."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from supplychain_cli.control import Progress
from supplychain_cli.model.arrays import Floats
from supplychain_cli.settings import Evolution
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.history import Course, Snapshot, is_milestone
from supplychain_cli.solvers.job import Found, Job, finishing_seconds, status_after
from supplychain_cli.solvers.journal import Entry, nested, part_of


@dataclass
class EvaluationCount:
    evaluations: int = 0


class SearchState(Protocol):
    """A search between two generations."""

    @property
    def front(self) -> Front: ...

    def archived(self) -> Self:
        """With every offspring so far counted in the front."""

    def pack(self) -> Entry: ...


State = TypeVar("State", bound=SearchState)


@dataclass(frozen=True)
class Lifecycle(Generic[State]):
    """How one algorithm begins, breeds and resumes."""

    unpack: Callable[[Entry], State]  # from a checkpoint
    start: Callable[[], State]
    breed: Callable[[State, np.random.Generator], State]
    members: Callable[[State], Floats | None] = lambda _: None  # for the history, if it keeps them


def evolve(
    job: Job, tally: EvaluationCount, lifecycle: Lifecycle[State], plan: Evolution
) -> tuple[Found, State]:
    """Breeds until the last generation or the deadline, resuming from the journal if it can."""
    if entry := job.journal.recall("evolution"):
        course = Course.unpack(part_of(entry, "course"))
        current = lifecycle.unpack(part_of(entry, "state"))
        tally.evaluations = course.evaluations
    else:
        course = Course()
        current = lifecycle.start()
    done = course.done
    history = list(course.history)
    while True:
        if not job.stop.due():
            course = Course(done, tally.evaluations, tuple(history))
            job.journal.note("evolution", partial(_pack, course, current))
        stop = job.stop.sooner(finishing_seconds(current.front, plan.plans))
        last = done == plan.generations or stop.due()
        # With flows as genes, the front appears late and then moves steadily.
        steady = plan.genes == "flows" and done % 10 == 0 and done < 200
        if last or steady or is_milestone(done):
            current = current.archived()
            history.append(
                Snapshot(done, tally.evaluations, current.front.scores, lifecycle.members(current))
            )
        job.observe(Progress("searching", done, plan.generations, len(current.front)))
        if last:
            break
        done += 1
        current = lifecycle.breed(current, generator(job, done))
    status = status_after(job.stop if done == plan.generations else stop)
    front = current.front
    details = {"generations": done}
    return Found(front, status, tally.evaluations, details, history=tuple(history)), current


def _pack(course: Course, current: SearchState) -> Entry:
    return nested({"course": course.pack(), "state": current.pack()})


def generator(job: Job, generation: int) -> np.random.Generator:
    """Each generation has its own stream, so it depends on nothing but the seed and its parents."""
    return np.random.default_rng([job.seed, generation])
