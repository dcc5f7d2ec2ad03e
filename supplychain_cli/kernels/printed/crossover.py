"""Simulated binary crossover of long genomes, without a branch or a power in its inner loop."""

import numpy as np

from supplychain_cli.kernels.jit import kernel, step
from supplychain_cli.model.arrays import Bools, Floats, Ints

INDEX = 15  # The powers below are 16th ones, made of four squares or four square roots.


@kernel
def cross_pairs(
    parents: Floats, mates: Ints, crossed: Bools, lower: Floats, upper: Floats, draws: Floats
) -> Floats:
    """The children of mates 0 and 1, 2 and 3, … Only the genes that have bounds are crossed.

    `draws` is uniform in 0…1, by pair and gene. Its quarter says whether the gene is crossed and
    which child gets the lower value, and its place in that quarter how far the two move.
    """
    children = np.empty((len(mates), parents.shape[1]))
    first = np.empty(len(lower))
    second = np.empty(len(lower))
    chosen = np.empty(len(lower) + 1, np.int64)
    gathered = np.empty((5, len(lower)))
    for row in range(len(mates)):
        mate = mates[row]
        for gene in range(parents.shape[1]):
            children[row, gene] = parents[mate, gene]
    for pair in range(len(mates) // 2):
        count = 0
        for gene in range(len(lower) * crossed[pair]):
            chosen[count] = gene
            count += draws[pair, gene] < 0.5
        for n in range(count):
            gene = chosen[n]
            gathered[0, n], gathered[1, n] = children[2 * pair, gene], children[2 * pair + 1, gene]
            gathered[2, n], gathered[3, n] = lower[gene], upper[gene]
            gathered[4, n] = 4 * draws[pair, gene]
        _cross(gathered, count, first, second)
        for n in range(count):
            children[2 * pair, chosen[n]], children[2 * pair + 1, chosen[n]] = first[n], second[n]
    return children


@step
def _cross(gathered: Floats, count: int, first: Floats, second: Floats) -> None:
    for n in range(count):
        low = min(gathered[0, n], gathered[1, n])
        high = max(gathered[0, n], gathered[1, n])
        lower = gathered[2, n]
        upper = gathered[3, n]
        swapped = gathered[4, n] >= 1
        draw = gathered[4, n] - (1.0 if swapped else 0.0)
        half = (high - low) / 2
        middle = (low + high) / 2
        down = max(middle - half * _spread(half / max(middle - lower, 1e-300), draw), lower)
        up = min(middle + half * _spread(half / max(upper - middle, 1e-300), draw), upper)
        first[n], second[n] = (up if swapped else down), (down if swapped else up)


@step
def _spread(narrowness: float, draw: float) -> float:
    """Deb and Agrawal's factor, from a distribution that is cut off at 1 / `narrowness`."""
    power = min(narrowness, 1.0)
    power *= power
    power *= power
    power *= power
    mass = draw * (2 - power * power)
    return np.sqrt(np.sqrt(np.sqrt(np.sqrt(mass if mass <= 1 else 1 / (2 - mass)))))
