"""NSGA-II's variation of a whole population. All random numbers are drawn by the caller."""

import numpy as np

from supplychain_cli.kernels.jit import kernel, step
from supplychain_cli.model.arrays import Floats

CROSSOVER_INDEX = 10.0
MUTATION_INDEX = 5.0


@kernel
def vary(
    parents: Floats, gene_rates: Floats, crossover: float, mutation: float, draws: Floats
) -> Floats:
    """Cross rows 0 and 1, 2 and 3, … by simulated binary crossover, then mutate polynomially.

    `draws` is uniform in 0…1, of shape (3, rows, genes + 1).
    """
    children = parents.copy()
    rows, genes = children.shape
    for row in range(0, rows - 1, 2):
        if draws[0, row, genes] >= crossover:
            continue
        for gene in range(genes):
            coin = draws[0, row, gene]
            if coin < 0.5:
                pair = cross(parents[row, gene], parents[row + 1, gene], draws[0, row + 1, gene])
                children[row, gene] = pair[0] if coin < 0.25 else pair[1]
                children[row + 1, gene] = pair[1] if coin < 0.25 else pair[0]
    for row in range(rows):
        if draws[1, row, genes] >= mutation:
            continue
        for gene in range(genes):
            if draws[1, row, gene] < gene_rates[gene]:
                children[row, gene] = mutate(children[row, gene], draws[2, row, gene])
    return children


@step
def cross(one: float, other: float, draw: float) -> tuple[float, float]:
    """Deb and Agrawal's operator, with each child's distribution cut off at its bound."""
    low = min(one, other)
    high = max(one, other)
    gap = high - low
    middle = (low + high) / 2
    if gap < 1e-14:
        return low, high
    down = _spread(1 + 2 * low / gap, draw) * gap / 2
    up = _spread(1 + 2 * (1 - high) / gap, draw) * gap / 2
    return max(middle - down, 0.0), min(middle + up, 1.0)


@step
def _spread(widest: float, draw: float) -> float:
    mass = draw * (2 - widest ** -(CROSSOVER_INDEX + 1))
    return np.power(mass if mass <= 1 else 1 / (2 - mass), 1 / (CROSSOVER_INDEX + 1))


@step
def mutate(gene: float, draw: float) -> float:
    """Deb and Goyal's operator, in its bounded form."""
    power = MUTATION_INDEX + 1
    chance, behind = (2 * draw, 1 - gene) if draw < 0.5 else (2 * (1 - draw), gene)
    move = 1 - np.power(chance + (1 - chance) * behind**power, 1 / power)
    return min(max(gene - move if draw < 0.5 else gene + move, 0.0), 1.0)
