"""Scoring a population whose genes are the model's own variables."""

from typing import NamedTuple

import numpy as np

from supplychain_cli.kernels.jit import kernel, step
from supplychain_cli.model.arrays import Floats, Ints

# Individuals that are scored side by side, so that each term is one vector instruction.
_ABREAST = 32


class Reading(NamedTuple):
    """How genes give entries their values."""

    fixed: Floats  # by entry: its value if nothing else gives one
    gene: Ints
    entry: Ints
    per: Floats  # the entry is its gene over this
    switches: Ints  # the entries that are 1 if their gene is above a half, and else 0
    tied: Ints  # an entry, which is 0 unless its switch is 1
    switch: Ints


class Sums(NamedTuple):
    """Compressed rows of factor × entry: first the equations, then constraints, then totals."""

    start: Ints
    entry: Ints
    factor: Floats
    solved: Ints  # by equation: the entry that it gives
    lower: Floats  # by equation and constraint, as are the next two
    upper: Floats
    size: Floats  # against which an excess is measured


@kernel
def score_population(
    genomes: Floats, reading: Reading, sums: Sums, shown: Ints
) -> tuple[Floats, Floats, Floats]:
    """By individual: its totals, its summed relative violation, and the `shown` entries."""
    count = len(genomes)
    bounded = len(sums.lower)
    totals = np.empty((count, len(sums.start) - 1 - bounded))
    violation = np.empty(count)
    values = np.empty((count, len(shown)))
    entries = np.empty((len(reading.fixed), _ABREAST))
    total = np.empty(_ABREAST)
    excess = np.empty(_ABREAST)
    for entry in range(len(reading.fixed)):
        for k in range(_ABREAST):
            entries[entry, k] = reading.fixed[entry]
    for first in range(0, count, _ABREAST):
        width = min(_ABREAST, count - first)
        _read(genomes, first, width, reading, entries)
        _constrain(sums, entries, total, excess)
        for column in range(totals.shape[1]):
            _add_up(sums, bounded + column, entries, total)
            for k in range(width):
                totals[first + k, column] = total[k]
        for k in range(width):
            violation[first + k] = excess[k]
            for column in range(len(shown)):
                values[first + k, column] = entries[shown[column], k]
    return totals, violation, values


@step
def _read(genomes: Floats, first: int, width: int, reading: Reading, entries: Floats) -> None:
    for n in range(len(reading.gene)):
        gene = reading.gene[n]
        entry = reading.entry[n]
        per = reading.per[n]
        for k in range(width):
            entries[entry, k] = genomes[first + k, gene]
        if per != 1:
            for k in range(width):
                entries[entry, k] /= per
    for n in range(len(reading.switches)):
        entry = reading.switches[n]
        for k in range(width):
            entries[entry, k] = 1.0 if entries[entry, k] > 0.5 else 0.0
    for n in range(len(reading.tied)):
        entry = reading.tied[n]
        switch = reading.switch[n]
        for k in range(_ABREAST):
            entries[entry, k] *= entries[switch, k]


@step
def _constrain(sums: Sums, entries: Floats, total: Floats, excess: Floats) -> None:
    for k in range(_ABREAST):
        excess[k] = 0.0
    for row in range(len(sums.lower)):
        _add_up(sums, row, entries, total)
        lower = sums.lower[row]
        upper = sums.upper[row]
        share = 1 / sums.size[row]
        rounding = 1e-9 + 1e-13 * sums.size[row]
        for k in range(len(total)):
            beyond = max(lower - total[k], total[k] - upper)
            excess[k] += beyond * share if beyond > rounding else 0.0
        if row < len(sums.solved):
            # Kept within its bounds, a fault in one state is not counted again in the next.
            entry = sums.solved[row]
            for k in range(len(total)):
                entries[entry, k] = min(max(total[k], lower), upper)


@step
def _add_up(sums: Sums, row: int, entries: Floats, total: Floats) -> None:
    for k in range(len(total)):
        total[k] = 0.0
    for term in range(sums.start[row], sums.start[row + 1]):
        entry = sums.entry[term]
        factor = sums.factor[term]
        for k in range(len(total)):
            total[k] += factor * entries[entry, k]
