"""A front at size: one weighting after another, always where the front may be furthest off."""

from functools import partial
from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Progress, Stop
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.matrix import dense_rows
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.decomposition.benders import Standing, benders
from supplychain_cli.solvers.decomposition.costing import Costing
from supplychain_cli.solvers.decomposition.optimum import costs_of
from supplychain_cli.solvers.decomposition.split import Split, split_of
from supplychain_cli.solvers.front import Front, ranges_of, scored, simplex_points, tidy
from supplychain_cli.solvers.job import Found, Job, WeightedBound, finishing_seconds, status_after
from supplychain_cli.solvers.journal import name_of, pack_front, unpack_front
from supplychain_cli.solvers.programs import Programs

_ROUND = 2  # weightings side by side. It does not follow --jobs, so that the front does not either
_WORK = 150_000  # simplex iterations for one weighting that has a plan
_FILLS = 6  # LPs around each weighting, for each objective after the first
# As shares of the ranges: a weighting's gap, and the loss at which a sweep with no deadline ends.
_GAP, _LOSS = 3e-4, 1e-3


class Task(NamedTuple):
    weights: Floats  # on the scores as they are
    gap: float
    around: Floats  # further weights, for LPs at the best design
    starts: Floats  # designs
    core: Floats | None = None


class Result(NamedTuple):
    front: Front
    floor: WeightedBound
    core: Floats


def sweep(job: Job, programs: Programs) -> Found:
    """Designs and core points pass from each weighting to the later ones.

    The weights rest on the objectives' ranges. If an objective's end is not found, the sweep stops
    there, with fewer `weightings` than objectives.
    """
    split, count = split_of(programs.fixed), len(job.network.linear)
    timed = np.isfinite(job.stop.deadline)
    job.observe(Progress("sweeping"))
    results = _ends(job, programs, split)
    front = sum((result.front for result in results[1:]), results[0].front)
    if (reached := sum(len(result.front) > 0 for result in results)) < count:
        floors = tuple(result.floor for result in results)
        return Found(front, status_after(job.stop), details={"weightings": reached}, floors=floors)
    while True:
        front = tidy(front)
        stop = job.stop.sooner(finishing_seconds(front, job.most_plans))
        loss = _LOSS / 10 if timed or len(front) < min(job.most_plans, 50) else _LOSS
        spent = stop.due() or len(results) >= (200 if timed else 12 * count)
        if spent or not (tasks := _next_tasks(split, front, results, loss)):
            break
        job.observe(Progress("sweeping", len(results), None, len(front)))
        done = job.workers.map(partial(_solve, programs, split, stop), tasks)
        results += done
        front = sum((result.front for result in done), front)
    floors = tuple(result.floor for result in results)
    return Found(front, status_after(stop), details={"weightings": len(results)}, floors=floors)


def _ends(job: Job, programs: Programs, split: Split) -> list[Result]:
    """Each objective alone, in half of the time. One that waits for a thread keeps its share."""
    count = len(job.network.linear)
    turns, none = np.arange(count) // job.workers.jobs + 1, np.zeros((0, count))
    ends = [
        (job.stop.share(0.5 * turn / turns[-1]), Task(axis, 0.0, none, none))
        for turn, axis in zip(turns, np.eye(count), strict=True)
    ]
    return job.workers.map(lambda end: _solve(programs, split, *end), ends)


def _solve(programs: Programs, split: Split, stop: Stop, task: Task) -> Result:
    """Each weighting has LPs of its own, so that a resumed solve can skip those that are done."""
    name, program = name_of("sweep", *task), split.program
    if entry := programs.journal.recall(name):
        return Result(
            unpack_front(entry), WeightedBound(task.weights, float(entry["floor"])), entry["core"]
        )
    costs, costing = costs_of(program, task.weights), Costing(split, programs.workers, 1)
    plans: list[Plan] = []

    def enough(standing: Standing) -> bool:
        gap = max(task.gap, 1e-6 * abs(costs.value(standing.bound)))
        budget = _WORK if plans else 4 * _WORK
        return standing.gap * costs.unit <= gap or standing.work >= budget

    def keep(values: Floats) -> None:
        plans.append(program.plan(values))

    early = stop.share(0.7) if len(task.around) else stop  # the LPs around it give most plans
    standing = benders(costing, costs.scaled, early, enough, list(task.starts), task.core, keep)
    ended = not early.due()
    for weights in task.around:
        if standing.values is not None:
            design = standing.values[split.design]
            costing.set_costs(costs_of(program, weights).scaled, costing.severity)
            if (
                values := costing.values(design, costing.solve([[design]], stop)[0][0])
            ) is not None:
                keep(values)
    front, floor = tidy(scored(programs.network, plans)), costs.value(standing.bound)
    core = standing.core
    if ended and not stop.due():
        programs.journal.note(
            name, lambda: {**pack_front(front), "floor": np.array(floor), "core": core}
        )
    return Result(front, WeightedBound(task.weights, floor), core)


def _next_tasks(split: Split, front: Front, results: list[Result], loss: float) -> list[Task]:
    spread, count, tasks = ranges_of(front.scores), front.scores.shape[1], []
    scaled, options = (
        (front.scores - front.scores.min(axis=0)) / spread,
        simplex_points(count, 80 * count),
    )
    tried = np.array([result.floor.weights * spread for result in results])
    tried /= tried.sum(axis=1, keepdims=True)
    cores = np.array([result.core for result in results])
    for _ in range(_ROUND):
        room = (options @ scaled.T).min(axis=1) - _least(
            tried, (tried @ scaled.T).min(axis=1), options
        )
        if room.max() <= loss:
            break
        weights = options[room.argmax()]
        distance = np.abs(tried - weights).sum(axis=1)
        nearest = np.argsort(distance[: len(cores)], kind="stable")[:count]
        reach = min(distance.min(), 1.0)
        around = (1 - reach) * weights + reach * simplex_points(count, _FILLS * (count - 1))
        best = front.plans[int((scaled @ weights).argmin())]
        start = split.program.values(best)[split.design]
        core = 0.95 * cores[nearest].mean(axis=0) + 0.05 * split.program.upper[split.design]
        around = around[np.argsort(around[:, 0])] / spread
        tasks.append(
            Task(weights / spread, max(_GAP, 0.03 * room.max()), around, start[None], core)
        )
        tried = np.r_[tried, weights[None]]
    return tasks


def _least(tried: Floats, values: Floats, options: Floats) -> Floats:
    """The least that each option's weighted sum could be, if those tried are as low as can be."""
    count, least = tried.shape[1], []
    model = Highs(
        dense_rows(tried)._replace(lower=values),
        np.zeros(count),
        np.full(count, 2.0),
        np.zeros(0, int),
    )
    for weights in options:
        model.set_costs(weights)
        least.append(model.solve(Stop()).objective)
    return np.array(least)
