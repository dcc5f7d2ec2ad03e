"""Choosing one plan of a front. Objectives are scaled by the whole front, whatever is ruled out."""

from collections.abc import Mapping, Sequence

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.runs.front import scaled, varying

# Scaled sums that agree to so many decimals are a tie.
_DECIMALS = 9


def weight_vector(objectives: Sequence[str], weights: Mapping[str, float] | None) -> Floats:
    """With the greatest as 1. Unnamed objectives weigh 0; with no weights, all weigh the same."""
    vector = np.array([weights.get(name, 0.0) if weights else 1.0 for name in objectives])
    return vector / float(vector.max())


def weighted_row(
    values: Floats,
    signs: Floats,
    weights: Floats | None = None,
    allowed: Bools | None = None,
) -> int:
    """The allowed plan with the least weighted sum. With no weights it is the balanced plan."""
    losses = scaled(values, signs)
    vector = np.ones(len(signs)) if weights is None else weights
    weighted = losses * vector
    # A tie goes to the plan whose worst part is least, then to the best in what has no weight.
    unweighted = losses[:, vector == 0].sum(axis=1)
    order = np.lexsort((unweighted, weighted.max(axis=1), weighted.sum(axis=1).round(_DECIMALS)))
    return int(order[0] if allowed is None else order[allowed[order]][0])


def knee_weights(values: Floats, signs: Floats) -> Floats:
    """The normal of the plane through each objective's best plan.

    Where those plans span no plane that faces the ideal point, all objectives weigh the same.
    """
    losses = scaled(values, signs)
    moving = varying(values)
    if not moving.any():
        return np.ones(len(signs))
    losses = losses[:, moving]
    extremes = losses[np.argmin(losses + 1e-9 * losses.sum(axis=1, keepdims=True), axis=0)]
    plane, _, rank, _ = np.linalg.lstsq(extremes, np.ones(len(extremes)), rcond=1e-9)
    normal = np.zeros(len(signs))
    faces_ideal = rank == len(extremes) and (plane > 1e-9).all()
    normal[moving] = plane if faces_ideal else 1.0
    return normal / float(normal.max())
