"""Where a plan that the front does not cover could still lie, and how far from the front.

Every such plan is strictly below one of the front's *corners*, its local upper bounds. A corner's
*room* bounds the share of the spread by which a plan can be below it in every objective at once.
"""

import numpy as np

from supplychain_cli.model.arrays import Floats, Ints

# Corners multiply with the objectives. Beyond this many, the tightest are summed up in one number.
_MOST_CORNERS = 200_000
_BATCH = 128


def rooms_of(corners: Floats, certificates: Floats, spread: Floats) -> Floats:
    """A plan is at or above each certificate in some objective, which limits its lead there."""
    leads = np.full((len(corners), len(certificates)), -np.inf)
    for objective, unit in enumerate(spread):
        # Infinity minus infinity limits nothing, and fmax passes over it.
        with np.errstate(invalid="ignore"):
            lead = corners[:, objective, None] / unit - certificates[:, objective] / unit
        np.fmax(leads, lead, out=leads)
    return leads.min(axis=1, initial=np.inf)


class Enclosure:
    """A corner is stored as the point that sets each of its components.

    Rooms only shrink, so old ones stay valid and are worked out again only when they are largest.
    """

    def __init__(self, spread: Floats) -> None:
        self.spread = spread
        self._axes = np.arange(len(spread))
        self._points = np.where(np.eye(len(spread), dtype=bool), np.inf, -np.inf)
        self._setters = self._axes[None].astype(np.int32)
        self._rooms = np.array([np.inf])
        self._tried = np.array([False])
        self._dropped_room = 0.0
        self._measured = 0  # later corners only have their parents' rooms

    def insert(self, score: Floats) -> None:
        """Split the corners above a new point (the update of Klamroth, Lacour and Vanderpooten)."""
        split = np.arange(len(self._rooms))
        for axis in self._axes:
            split = split[(score[axis] < self._points[:, axis])[self._setters[split, axis]]]
        setters = [np.delete(self._setters, split, 0)]
        rooms = [np.delete(self._rooms, split)]
        for axis in self._axes:
            # Among equal values the newer point counts as the larger.
            others = np.delete(self._setters[split], axis, 1)
            parents = split[(self._points[others, axis] <= score[axis]).all(axis=1)]
            setters.append(self._setters[parents])
            setters[-1][:, axis] = len(self._points)
            rooms.append(self._rooms[parents])
        self._points = np.vstack([self._points, score])
        self._setters = np.concatenate(setters)
        self._rooms = np.concatenate(rooms)
        self._measured -= int((split < self._measured).sum())
        tried = np.delete(self._tried, split)
        self._tried = np.pad(tried, (0, len(self._rooms) - len(tried)))

    def take_largest(self, count: int, certificates: Floats) -> tuple[Floats, Floats]:
        """Up to so many untried corners with room, well apart, and their rooms. Now tried."""
        for first in range(self._measured, len(self._rooms), _BATCH):
            self._measure(np.arange(first, min(first + _BATCH, len(self._rooms))), certificates)
        if len(self._rooms) > _MOST_CORNERS:
            self._drop_tightest()
        self._measured = len(self._rooms)
        rows = self._largest(np.flatnonzero(~self._tried), 16 * count, certificates)
        taken: list[int] = []
        while len(rows) and len(taken) < count:
            taken.append(rows[0])
            corners = self._corners(rows)
            room = min(self._rooms[rows[0]], 1.0)
            # The plan that this corner is likely to yield would split these others too.
            likely = np.minimum(corners[0], self._points[len(self._axes) :].max(axis=0))
            apart = ~(likely - room / 2 * self.spread < corners).all(axis=1)
            rows = rows[apart & (self._rooms[rows] >= self._rooms[taken[0]] / 2)]
        self._tried[taken] = True
        return self._corners(np.array(taken, int)), self._rooms[taken]

    def largest_room(self, certificates: Floats) -> float:
        rows = self._largest(np.arange(len(self._rooms)), 1, certificates)
        return float(self._rooms[rows].max(initial=self._dropped_room))

    def corners(self) -> Floats:
        return self._corners(np.arange(len(self._rooms)))

    def remeasure(self, spread: Floats, allowance: Floats) -> None:
        """Change the unit, and take back an allowance that the certificates were given so far."""
        stretch = np.max(self.spread / spread)
        extra = np.max(allowance / spread)
        self._rooms = np.maximum(self._rooms, 0.0) * stretch + extra
        self._dropped_room = self._dropped_room * stretch + extra * (self._dropped_room > 0)
        self.spread = spread

    def _corners(self, rows: Ints) -> Floats:
        return self._points[self._setters[rows], self._axes]

    def _measure(self, rows: Ints, certificates: Floats) -> None:
        self._rooms[rows] = rooms_of(self._corners(rows), certificates, self.spread)

    def _largest(self, rows: Ints, count: int, certificates: Floats) -> Ints:
        rows = rows[np.argsort(-self._rooms[rows], kind="stable")]
        best = rows[:0]
        threshold = 0.0
        for first in range(0, len(rows), _BATCH):
            batch = rows[first : first + _BATCH]
            if self._rooms[batch[0]] <= threshold:
                break
            self._measure(batch, certificates)
            best = np.concatenate([best, batch[self._rooms[batch] > threshold]])
            best = best[np.argsort(-self._rooms[best], kind="stable")[:count]]
            threshold = self._rooms[best[-1]] if len(best) == count else 0.0
        return best

    def _drop_tightest(self) -> None:
        order = np.argsort(-self._rooms, kind="stable")
        kept, dropped = np.split(order, [_MOST_CORNERS // 2])
        self._dropped_room = max(self._dropped_room, float(self._rooms[dropped[0]]))
        self._setters, self._rooms = self._setters[kept], self._rooms[kept]
        self._tried = self._tried[kept]


def enclosure_of(scores: Floats, spread: Floats) -> Enclosure:
    enclosure = Enclosure(spread)
    for score in scores:
        enclosure.insert(score)
    return enclosure
