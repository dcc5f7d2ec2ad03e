"""An LP's basis by the names of its columns and rows, to start a changed case's LP from."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from supplychain_cli.milp.highs import AT_LOWER, BASIC, Highs
from supplychain_cli.milp.program import Program
from supplychain_cli.model.arrays import Ints

Keys = dict[tuple[str, int], tuple[Ints, Ints]]  # by decision or family: cells, and their numbers


@dataclass(frozen=True, eq=False)
class Basis:
    keys: tuple[Keys, Keys]  # of the columns and of the rows, as is `status`
    status: tuple[Ints, Ints]

    def start(self, highs: Highs, program: Program) -> None:
        columns = np.full(len(program.scale), AT_LOWER)
        rows = np.full(len(program.matrix.lower), BASIC)
        for side, (status, keys) in enumerate(zip((columns, rows), _keys(program), strict=True)):
            _carry(self.keys[side], self.status[side], keys, status)
        highs.set_basis(columns, rows)


def basis_of(highs: Highs, program: Program) -> Basis:
    return Basis(_keys(program), highs.basis())


def _carry(
    old: Keys, known: Ints, new: Mapping[tuple[str, int], tuple[Ints, Ints]], status: Ints
) -> None:
    for key in old.keys() & new.keys():
        _, was, now = np.intersect1d(old[key][0], new[key][0], True, return_indices=True)
        status[new[key][1][now]] = known[old[key][1][was]]


def _keys(program: Program) -> tuple[Keys, Keys]:
    columns: Keys = {}
    for decision, part in program.columns.network.model.entries.items():
        own = program.columns.of_entry[part.span]
        columns[decision.name, 0] = part.cells.cells[own >= 0], own[own >= 0]
    rows: Keys = {}
    seen = Counter[str]()
    first = 0
    for family, kept in program.families:
        cells = family.index.cells[kept]
        rows[family.name, seen[family.name]] = cells, first + np.arange(len(cells))
        seen[family.name], first = seen[family.name] + 1, first + len(cells)
    return columns, rows
