"""A front at size: one weighting after another, always where the front may be furthest off."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Progress, Stop
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.decomposition.benders import Hint
from supplychain_cli.solvers.decomposition.operation import Aim
from supplychain_cli.solvers.decomposition.repairing import Repairer
from supplychain_cli.solvers.decomposition.search import Search
from supplychain_cli.solvers.decomposition.weightings import Choice, next_weightings
from supplychain_cli.solvers.front import Front, ranges_of, scored, simplex_points, tidy
from supplychain_cli.solvers.job import Found, Job, WeightedBound, finishing_seconds, status_after
from supplychain_cli.solvers.journal import Entry, name_of, pack_front, unpack_front
from supplychain_cli.solvers.programs import Programs

_WORK = 150_000  # simplex iterations for one weighting that has a plan
_FILLS = 5  # LPs around each weighting, for each objective after the first
# As shares of the ranges: a weighting's gap, and the loss at which a sweep with no deadline ends.
_GAP = 3e-4
_LOSS = 1e-3
_FILL_GAP = 1e-5


class Task(NamedTuple):
    weights: Floats  # on the scores as they are
    gap: float
    around: Floats  # further weights, for LPs at the best design
    start: Plan | None = None
    hint: Hint | None = None


class Result(NamedTuple):
    front: Front
    floor: WeightedBound
    hint: Hint | None

    def pack(self) -> Entry:
        hint = self.hint.pack() if self.hint else {}
        return {**pack_front(self.front), **hint, "floor": np.array(self.floor.least)}


def sweep(job: Job, programs: Programs) -> Found:
    """Designs, core points and prices pass from each weighting to the later ones.

    The weights rest on the objectives' ranges. If an objective's end is not found, the sweep stops
    there, with fewer `weightings` than objectives.
    """
    count = len(job.network.linear)
    timed = np.isfinite(job.stop.deadline)
    job.observe(Progress("sweeping"))
    programs.posed  # noqa: B018, or each thread would build it
    results = _ends(job, programs)
    front = sum((result.front for result in results[1:]), results[0].front)
    if (reached := sum(len(result.front) > 0 for result in results)) < count:
        floors = tuple(result.floor for result in results)
        return Found(front, status_after(job.stop), details={"weightings": reached}, floors=floors)
    while True:
        front = tidy(front)
        stop = job.stop.sooner(finishing_seconds(front, job.most_plans))
        loss = _LOSS / 10 if timed or len(front) < min(job.most_plans, 50) else _LOSS
        if stop.due() or len(results) >= (200 if timed else 12 * count):
            break
        tried = np.array([result.floor.weights for result in results])
        if not (choices := next_weightings(front, tried, loss)):
            break
        job.observe(Progress("sweeping", len(results), None, len(front)))
        tasks = [_task(choice, front, results) for choice in choices]
        done = job.workers.map(_Sweeper(programs, stop).solve, tasks)
        results += done
        front = sum((result.front for result in done), front)
    floors = tuple(result.floor for result in results)
    return Found(front, status_after(stop), details={"weightings": len(results)}, floors=floors)


def _ends(job: Job, programs: Programs) -> list[Result]:
    """Each objective alone, in part of the time. One that waits for a thread keeps its share."""
    count = len(job.network.linear)
    turns = np.arange(count) // job.workers.jobs + 1
    ends = [
        (_Sweeper(programs, job.stop, job.stop.share(0.35 * turn / turns[-1])), axis)
        for turn, axis in zip(turns, np.eye(count), strict=True)
    ]
    return job.workers.map(lambda end: end[0].solve(Task(end[1], 0.0, np.zeros((0, count)))), ends)


def _task(choice: Choice, front: Front, results: list[Result]) -> Task:
    spread = ranges_of(front.scores)
    count = len(choice.weights)
    tried = np.array([result.floor.weights * spread for result in results])
    distance = np.abs(tried / tried.sum(axis=1, keepdims=True) - choice.weights).sum(axis=1)
    near = [results[n].hint for n in np.argsort(distance, kind="stable")[:count]]
    hints = [hint for hint in near if hint is not None]
    hint = None
    if hints:
        core = 0.95 * np.mean([hint.core for hint in hints], axis=0)
        hint = hints[0]._replace(core=core + 0.05 * (core.max(initial=0.0) > 0))
    reach = min(distance.min(), 1.0)
    around = (1 - reach) * choice.weights + reach * simplex_points(count, _FILLS * (count - 1))
    return Task(
        weights=choice.weights / spread,
        gap=max(_GAP, 0.08 * choice.room),
        around=around[np.argsort(around[:, 0])] / spread,
        start=front.plans[int((front.scores @ (choice.weights / spread)).argmin())],
        hint=hint,
    )


@dataclass(frozen=True, eq=False)
class _Sweeper:
    programs: Programs
    stop: Stop
    soft: Stop | None = None  # by when a search that has a plan is to end

    def solve(self, task: Task) -> Result:
        """Each weighting has a master of its own, so a resumed solve can skip those done."""
        programs = self.programs
        posed = self.programs.posed
        name = name_of("sweep", *task[:3])
        if entry := programs.journal.recall(name):
            floor = WeightedBound(task.weights, float(entry["floor"]))
            return Result(unpack_front(entry), floor, Hint.unpack(entry))
        plans: list[Plan] = []
        costs = posed.costs(task.weights)
        search = Search(posed, costs, programs.workers, programs.seed)
        search.found = lambda values: plans.extend(filter(None, [posed.plan_of(values)]))
        soft = self.soft or self.stop.share(0.5)  # the LPs around it give most plans

        def enough() -> bool:
            share = 1e-6 if search.work < _WORK // 8 else 1e-4  # the last digits take longest
            gap = max(task.gap, share * abs(costs.value(search.bound)))
            spent = search.work >= _WORK or soft.due() if plans else search.work >= 4 * _WORK
            return spent or search.gap * costs.unit <= gap

        search.begin(self.stop, task.hint, posed.values_of(task.start))
        search.run(enough, soft if plans else self.stop)
        ended = not soft.due()
        self._fill(search, task.around)
        floor = WeightedBound(task.weights, costs.value(search.bound))
        benders = search.benders
        hint = benders.hint() if benders and benders.costing.split is posed.split else None
        result = Result(tidy(scored(programs.network, plans)), floor, hint)
        if ended and not self.stop.due():
            programs.journal.note(name, result.pack)
        return result

    def _fill(self, search: Search, around: Floats) -> None:
        """The best design under each of these weights."""
        posed = search.posed
        benders = search.benders
        if search.values is None or benders is None:
            return
        split = benders.costing.split
        prices = benders.known[0]
        design = posed.design_of(search.values, split)
        for weights in around:
            if self.stop.due():
                return
            near = Search(posed, posed.costs(weights), search.workers, found=search.found)
            costing = near.costing(split)
            estimate = costing.estimate(design, [costing.repriced(prices)])
            costed = costing.solve(design, estimate, Aim(_FILL_GAP), self.stop)
            if costed is None or not costed.feasible:
                continue
            prices = costed.prices
            repairer = Repairer(posed, costing, near.by_column)
            if split.exact:
                near.keep(repairer.values(costed))
            else:
                near.keep(repairer.repaired(costed, 0 * design, self.stop, "full").values)
