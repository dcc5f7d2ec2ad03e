"""Families of the model's rows, as one matrix over its entries."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.model import Model, Rows


@dataclass(frozen=True, eq=False)
class Constraints:
    matrix: sparse.csr_matrix
    lower: Floats
    upper: Floats
    families: Sequence[Rows]

    def place(self, row: int) -> tuple[str, dict[str, int]]:
        """The name of a row's family, and where the row lies on its axes."""
        for family in self.families:
            if row < len(family.index):
                return family.name, {axis: int(at[row]) for axis, at in family.at.items()}
            row -= len(family.index)
        raise IndexError(row)


def constraints_of(model: Model, families: Sequence[Rows]) -> Constraints:
    width = len(model.upper) + 2
    blocks = [sparse.csr_matrix((0, width))]
    for family in families:
        block = sparse.csr_matrix((len(family.index), width))
        for row, entry, factor in family.terms:
            block += sparse.csr_matrix((factor, (row, entry % width)), shape=block.shape)
        blocks.append(block)
    lower = np.concatenate([[], *(family.lower for family in families)])
    upper = np.concatenate([[], *(family.upper for family in families)])
    return Constraints(sparse.vstack(blocks, format="csr"), lower, upper, families)


def definitions_of(model: Model) -> sparse.csr_matrix:
    """Row n has the terms that entry n is the sum of, such as the arrivals of a depot's intake."""
    width = len(model.upper) + 2
    matrix = sparse.csr_matrix((width, width))
    for entry, terms in model.definitions:
        matrix += sparse.csr_matrix((terms.factor, (entry, terms.entry % width)), matrix.shape)
    return matrix
