"""Which weightings a sweep solves next. Scores are scaled to run from 0 to 1 on its front."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.matrix import dense_rows
from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.bounds import corners_of, leads_at
from supplychain_cli.solvers.front import Front, ranges_of, simplex_points
from supplychain_cli.solvers.job import WeightedBound

_ROUND = 2  # weightings side by side. It does not follow --jobs, so that the front does not either
_CORNERS = 40  # that are looked at, the worst first
_NONE = np.zeros(0, int)


class Choice(NamedTuple):
    weights: Floats  # they add up to 1
    room: float  # how much lower than on the front their sum may yet be


def next_weightings(front: Front, tried: Floats, loss: float) -> list[Choice]:
    """Those with more room than `loss`: first for the bound's sake, and then for the front's."""
    spread = ranges_of(front.scores)
    scaled = (front.scores - front.scores.min(axis=0)) / spread
    tried = tried * spread / (tried @ spread)[:, None]
    corners = corners_of(scaled, np.ones(len(spread)))
    choices: list[Choice] = []
    for number in range(_ROUND):
        options = [_for_any_sum(scaled, tried), _for_worst_corner(scaled, tried, corners)]
        options = options[::-1] if number == 0 else sorted(options, key=lambda one: -one.room)
        if not (worthwhile := [choice for choice in options if choice.room > loss]):
            break
        choices.append(worthwhile[0])
        tried = np.r_[tried, worthwhile[0].weights[None]]
    return choices


def _for_any_sum(scaled: Floats, tried: Floats) -> Choice:
    """The weighting whose sum could fall furthest, if those tried are as low as can be."""
    count = scaled.shape[1]
    rows = dense_rows(tried)._replace(lower=(tried @ scaled.T).min(axis=1))
    model = Highs(rows, np.zeros(count), np.full(count, 2.0), _NONE)
    choices = []
    for weights in simplex_points(count, 80 * count):
        model.set_costs(weights)
        room = (scaled @ weights).min() - model.solve(Stop()).objective
        choices.append(Choice(weights, float(room)))
    return max(choices, key=lambda choice: choice.room)


def _for_worst_corner(scaled: Floats, tried: Floats, corners: Floats) -> Choice:
    """The weighting that best rules out the plan that would beat the front by most.

    A corner that the front's own hull leaves open is passed over: no weighting can close it.
    """
    floors = [WeightedBound(weights, float((scaled @ weights).min())) for weights in tried]
    leads = leads_at(corners, floors, np.ones(scaled.shape[1]))
    worst = np.argsort(-leads, kind="stable")[:_CORNERS]
    choices = [_separating(scaled, corners[n] - leads[n]) for n in worst]
    gains = [choice.room * leads[n] for choice, n in zip(choices, worst, strict=True)]
    return choices[int(np.argmax(gains))]


def _separating(scaled: Floats, point: Floats) -> Choice:
    """The weights under which the point lies furthest below all of the front."""
    finite = np.isfinite(point)
    above = np.where(finite, scaled - np.where(finite, point, 0.0), 0.0)
    cells = np.r_[np.c_[above, -np.ones(len(scaled))], np.append(finite, 0.0)[None]]
    lower = np.append(np.zeros(len(scaled)), 1.0)
    upper = np.append(np.full(len(scaled), np.inf), 1.0)
    rows = dense_rows(cells)._replace(lower=lower, upper=upper)
    model = Highs(rows, np.append(0.0 * finite, -2.0), np.append(1.0 * finite, 2.0), _NONE)
    model.set_costs(np.append(0.0 * finite, -1.0))
    if (values := model.solve(Stop()).values) is None:
        return Choice(finite / len(finite), 0.0)
    weights = np.where(values[:-1] > 1e-6, values[:-1], 0.0)
    return Choice(weights / weights.sum(), float(values[-1]))
