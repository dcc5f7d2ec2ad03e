"""What a search has found, proven and spent so far."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from supplychain_cli.control import Progress
from supplychain_cli.errors import NoPlanError
from supplychain_cli.milp.screening import grains_of
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.exact.inquiry import Inquiry, Point, Tally
from supplychain_cli.solvers.feasible import infeasible
from supplychain_cli.solvers.front import Front, noise_of, ranges_of, undominated
from supplychain_cli.solvers.job import Job, finishing_seconds
from supplychain_cli.solvers.oracle import Oracle
from supplychain_cli.solvers.programs import Programs

Item = TypeVar("Item")
Result = TypeVar("Result")

# MILPs solved side by side. It does not follow --jobs, so that the front does not either.
ROUND = 8
_WORK_PER_NODE = 40
_FINISHING_SECONDS = 5e-7  # for each flow, to make a plan of a result, verify it and write it


class Search:
    """`front` is what will be returned; `spare` plans only fill it up if the search stops short."""

    def __init__(
        self, job: Job, programs: Programs, budget: int | None, known: Front | None
    ) -> None:
        self.job = job
        self.budget = budget
        self.tally = Tally()
        self.objectives = len(job.network.linear)
        self.most = job.most_plans
        self.front = Front((), np.zeros((0, self.objectives)))
        self.spare = known or self.front
        self.oracle = Oracle(programs, _provisional_spread(programs))
        self.resolution = np.zeros(self.objectives)
        self.grains: Floats = np.zeros(self.objectives)  # of scores that move in whole steps
        self.stop = job.stop.sooner(_FINISHING_SECONDS * job.network.flow_count)

    @property
    def spread(self) -> Floats:
        return self.oracle.spread

    @property
    def certificates(self) -> Floats:
        return np.reshape(self.tally.certificates, (-1, self.objectives))

    def out_of_work(self) -> bool:
        return self.budget is not None and self.tally.work >= self.budget

    def must_end(self) -> bool:
        return self.stop.due() or self.out_of_work()

    def round(self, task: Callable[[Inquiry, Item], Result], items: Sequence[Item]) -> list[Result]:
        """Run a task for each item, side by side, and record what they prove."""
        at_hand = self.front + self.spare
        nodes = None
        if self.budget is not None:
            left = (self.budget - self.tally.work) // (_WORK_PER_NODE * max(len(items), 1))
            nodes = min(max(left, 1), 2**31 - 1)
        if len(at_hand):
            writing = finishing_seconds(at_hand, max(self.most, len(self.front)))
            self.stop = self.job.stop.sooner(writing)
        inquiries = [Inquiry(self.oracle, self.stop, at_hand, nodes) for _ in items]
        results = self.job.workers.map(lambda pair: task(*pair), zip(inquiries, items, strict=True))
        for inquiry in inquiries:
            self.tally.add(inquiry.tally)
        if not len(at_hand) and all(inquiry.infeasible for inquiry in inquiries):
            raise infeasible(self.job)
        return results

    def keep(self, points: Sequence[Point | None]) -> None:
        for point in filter(None, points):
            if self.is_new(point):
                self.front += Front((point.plan,), point.score[None])
        self.front = self.front.take(undominated(self.front.scores))
        self.job.observe(Progress("solving", self.tally.solves, None, len(self.front)))

    def is_new(self, point: Point) -> bool:
        margin = self.resolution / 2
        if self.job.network.far_apart:
            margin = np.minimum(margin, 1e-7 * np.abs(point.score) + 1e-9)
        return not (self.front.scores <= point.score + margin).all(axis=1).any()

    def look_from(self, origins: Sequence[Floats]) -> list[Point]:
        """The Pareto optimal plans, not yet on the front, that the diagonals through these meet."""

        def look(inquiry: Inquiry, origin: Floats) -> Point | None:
            point = inquiry.along_diagonal(origin)
            return inquiry.efficient(point) if point and self.is_new(point) else None

        return [point for point in self.round(look, origins) if point]

    def restart_from(self, points: Sequence[Point]) -> None:
        self.spare = self.front + self.spare
        self.front = self.front.take(np.zeros(0, int))
        self.keep(points)

    def optima(self) -> list[Point]:
        """The best plan found for each objective taken alone."""
        self.job.observe(Progress("solving"))
        points = self.round(Inquiry.lowest, range(self.objectives))
        found = [point for point in points if point is not None]
        if not found:
            remedy = "Allow more time" if self.stop.due() else "Try --algorithm nsga2"
            raise NoPlanError(
                f"HiGHS stopped with no plan and no proof that none exists. {remedy}."
            )
        self.keep(found)
        return [min(found, key=lambda point: point.score[k]) for k in range(self.objectives)]

    def end_points(self) -> list[Point]:
        """Each objective's optimum, with ties settled by the others. They set the scale."""
        optima = self.optima()
        scores = np.array([point.score for point in optima])
        # A plan that is best in one objective may be absurd in another, and so may this range.
        size = np.abs(scores.min(axis=0))
        wide = bool(self.job.network.far_apart) & (size > 0)
        size = np.where(wide, size, np.maximum(size, self.spread))
        self._rescale(np.minimum(ranges_of(scores), size), size)
        ends = self.round(lambda inquiry, k: inquiry.efficient(optima[k], k), range(len(optima)))
        scores = np.array([point.score for point in ends])
        self._rescale(ranges_of(scores), np.abs(scores).max(axis=0))
        self.resolution = 5 * noise_of(scores) + 1e-8 * self.spread
        if not self.job.network.far_apart:
            grains = grains_of(self.oracle.programs.whole)
            self.grains = grains * (grains > 10 * self.resolution)
        self.restart_from(ends)
        return ends

    def _rescale(self, ranges: Floats, size: Floats) -> None:
        # A range far below the values themselves would ask for more digits than HiGHS has.
        self.oracle = Oracle(self.oracle.programs, np.maximum(ranges, 1e-4 * size), lean=True)


def _provisional_spread(programs: Programs) -> Floats:
    """A scale that makes each objective's smaller coefficients about 100 for HiGHS."""
    spread = np.ones(len(programs.network.linear))
    for objective, form in enumerate(
        np.abs((programs.fixed if programs.large else programs.whole).forms[: len(spread)])
    ):
        if form.any():
            spread[objective] = 10 * max(np.quantile(form[form > 0], 0.1), 1e-8 * form.max())
    return spread
