"""Two objectives: walk a finite front point by point, or spread plans along a continuous one."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.exact.inquiry import Inquiry, Point
from supplychain_cli.solvers.exact.search import ROUND, Search

# A walk also cuts boxes above this share of the range, so that it can be stopped at any time.
_LARGE = 1 / 8
_FEW = 200  # values that an objective can take in a box


@dataclass(frozen=True, eq=False)
class Box:
    """What is unexplored between two neighbouring points."""

    ends: tuple[int, int]  # their rows in the front
    low: Floats
    high: Floats
    sides: Floats  # as shares of the spread

    @property
    def length(self) -> float:
        """Rounded, so that noise does not decide between the equal boxes of a straight piece."""
        return round(float(self.sides.sum()), 7)


def trace(search: Search) -> bool:
    """Find the front, and say whether it has a continuous piece."""
    ends = search.end_points()
    continuous = _walk(search)
    if continuous or len(search.front) > (search.job.plans or np.inf):
        search.restart_from(ends)
        _spread_evenly(search)
    return continuous


def _open_boxes(search: Search) -> list[Box]:
    """Largest first."""
    scores = search.front.scores
    boxes = []
    certificates = search.certificates
    margin = 2 * search.resolution
    for ends in pairwise(np.argsort(scores[:, 0]).tolist()):
        left, right = scores[list(ends)]
        high = np.maximum(left, right)
        spans = certificates + margin >= high
        cleared = np.where(spans[:, ::-1], certificates, -np.inf).max(axis=0, initial=-np.inf)
        if not spans.all(axis=1).any():
            low = np.minimum(np.maximum(cleared, np.minimum(left, right)), high)
            boxes.append(Box(ends, low, high, (high - low) / search.spread))
    return sorted(boxes, key=lambda box: -box.length)


def _walk(search: Search) -> bool:
    """Step into each box once. Ends early, with True, on meeting a continuous piece."""
    stepped: set[bytes] = set()
    # A step comes first where it might show that the front is continuous.
    halved = {box.high.tobytes() for box in _open_boxes(search) if not search.grains.any()}

    while not search.must_end() and len(search.front) <= (search.job.plans or np.inf):
        boxes = [box for box in _open_boxes(search) if box.high.tobytes() not in stepped][:ROUND]
        tasks: list[tuple[Box, bool]] = []
        for box in boxes:
            key = box.high.tobytes()
            halve = key not in halved and box.sides.min() > _LARGE
            (halved if halve else stepped).add(key)
            tasks.append((box, halve))
        if len(tasks) == 1 and not tasks[0][1] and 4 <= _levels(search, boxes[0]).min() <= _FEW:
            tasks.append((boxes[0], True))  # a second thread has nothing else to do
        if not tasks:
            return False
        results = search.round(partial(_explore, search), tasks)
        search.keep([point for point, slides in results if not slides])
        if any(slides for _, slides in results):
            return True

    # Closing the boxes beside a point is also what shows that nothing ties with it and beats it.
    front = search.front
    boxes = _open_boxes(search)
    rows = sorted({row for box in boxes if box.high.tobytes() not in stepped for row in box.ends})
    if rows and search.out_of_work() and not search.stop.due():
        unsure = [Point(front.plans[row], front.scores[row]) for row in rows]
        search.keep(search.round(Inquiry.efficient, unsure))
    return False


def _levels(search: Search, box: Box) -> Floats:
    """By objective, how many values it can take within the box."""
    stepwise = search.grains > 0
    return np.where(stepwise, (box.high - box.low) / np.where(stepwise, search.grains, 1), np.inf)


def _explore(search: Search, inquiry: Inquiry, task: tuple[Box, bool]) -> tuple[Point | None, bool]:
    """A ceiling goes on the objective with the fewest values, since it cuts cleanly there."""
    (box, halve) = task
    ceiling = np.full(2, np.inf)
    if search.grains.any():
        levels = _levels(search, box)
        capped = int(levels.argmin())
        grain = search.grains[capped]
        noise = search.resolution[capped]
        steps = max(np.ceil(levels[capped] / 2), 1) if halve else 1
        ceiling[capped] = box.high[capped] - steps * grain + noise / 4
        return inquiry.lowest(1 - capped, ceiling, grain - noise), False
    if halve:
        ceiling[1] = (box.low[1] + box.high[1]) / 2
        return inquiry.lowest(0, ceiling), False
    return _next_below(inquiry, box.high[1], search.resolution[1])


def _next_below(inquiry: Inquiry, level: float, step: float) -> tuple[Point | None, bool]:
    """The next point below a level of the second score, and whether the front slides to it."""
    for _ in range(3):
        undecided = inquiry.tally.undecided
        point = inquiry.lowest(0, np.array([np.inf, level - step]))
        if inquiry.tally.undecided == undecided or inquiry.stop.due():
            break
        # HiGHS's tolerance may have let the last point pass for a lower one.
        step *= 20
    if point is None or point.score[1] < level - 1.25 * step:
        return point, False
    point = inquiry.efficient(point)
    if point.score[1] < level - 1.25 * step:
        return point, False
    # An isolated point can sit on one ceiling by chance, but not on two.
    further = inquiry.lowest(0, np.array([np.inf, level - 1.5 * step]))
    return point, bool(further and inquiry.efficient(further).score[1] > level - 1.75 * step)


def _spread_evenly(search: Search) -> None:
    """Halve the longest boxes for a sketch that shows the gaps, then share out the other plans."""
    asked: set[bytes] = set()

    while len(search.front) < search.most and not search.must_end():
        boxes = [box for box in _open_boxes(search) if _key(box) not in asked]
        if not boxes:
            return
        count = search.most - len(search.front)
        if 4 * len(search.front) < search.most:
            longest = boxes[0].length
            cuts = [int(box.length > longest / 2 + 1e-6) for box in boxes[: min(count, ROUND)]]
        else:
            cuts = _share_out(count, np.array([box.length for box in boxes]))
        origins = []
        for box, number in zip(boxes, cuts, strict=False):
            if number:
                asked.add(_key(box))
            for cut in range(1, number + 1):
                share = np.array([cut, number + 1 - cut]) / (number + 1)
                origins.append((cut, box.low + share * (box.high - box.low)))
        origins.sort(key=lambda origin: origin[0])
        for first in range(0, len(origins), ROUND):
            if not search.must_end():
                search.keep(search.look_from([at for _, at in origins[first : first + ROUND]]))


def _key(box: Box) -> bytes:
    return box.low.tobytes() + box.high.tobytes()


def _share_out(count: int, lengths: Floats) -> list[int]:
    """How many cuts each length gets, so that the longest piece is shortest."""
    cuts = [0] * len(lengths)
    pieces = lengths.copy()
    for _ in range(count):
        longest = int((pieces > pieces.max() - 1e-6).argmax())
        cuts[longest] += 1
        pieces[longest] = lengths[longest] / (cuts[longest] + 1)
    return cuts
