"""The whole MILP without a row for each lane, and without columns that follow from others."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array, vstack

from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.milp.program import Program
from supplychain_cli.model.arrays import Bools, Floats, Ints

TOLERANCE = 1e-7  # by which a row may be broken


def sparse(matrix: Matrix, width: int) -> csr_array:
    places = matrix.column.astype(np.int32), matrix.start.astype(np.int32)
    return csr_array((matrix.value, *places), (len(matrix.lower), width))


def as_matrix(cells: csr_array | csc_array, lower: Floats, upper: Floats) -> Matrix:
    return Matrix(cells.indptr, cells.indices, cells.data, lower, upper)


def links(rows: Ints, columns: Ints, values: Floats | float, shape: tuple[int, int]) -> csr_array:
    places = rows.astype(np.int32), columns.astype(np.int32)
    return csr_array((np.broadcast_to(values, len(rows)), places), shape)


def reach(cells: csr_array, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each row can add up to, between these bounds."""
    rising = csr_array((np.maximum(cells.data, 0.0), cells.indices, cells.indptr), cells.shape)
    swing = rising @ (upper - lower)
    return cells @ upper - swing, cells @ lower + swing


@dataclass(frozen=True, eq=False)
class Compact:
    """Some of a `fixed` program's columns. The others are constant, or follow from these."""

    program: Program
    column: Ints  # in the program
    upper: Floats
    cells: csr_array
    row: Ints  # a number for each, which stays when others go
    row_lower: Floats
    row_upper: Floats
    demand: Bools  # the rows in which deliveries meet a demand
    shipping: Ints  # the state in which a row limits what a site ships, or -1
    choosing: Bools  # the rows that a relaxation may leave to the master
    ties: csr_array  # by column, the switches that must be 1 for it to be used
    followers: csr_array  # by column of the program, its multiples of these
    constant: Floats  # by column of the program

    def __len__(self) -> int:
        return len(self.column)

    @cached_property
    def lower(self) -> Floats:
        return self.program.lower[self.column]

    @cached_property
    def whole(self) -> Bools:
        return np.isin(self.column, self.program.columns.whole, kind="table")

    @cached_property
    def by_column(self) -> csc_array:
        return self.cells.tocsc()

    @cached_property
    def delivers(self) -> Bools:
        return np.bincount(self.cells[self.demand].indices, minlength=len(self)) > 0

    @cached_property
    def goods(self) -> Floats:
        """What one unit of each column moves, such as a choice of a source. At least 1."""
        moved = self.followers.T @ self.program.columns.goods.astype(float)
        return np.maximum(moved, 1.0)

    def costs(self, of_program: Floats) -> Floats:
        return of_program[self.column] + self.followers.T @ of_program

    def expanded(self, values: Floats) -> Floats:
        """The values of the program's columns."""
        expanded = self.constant + self.followers @ values
        expanded[self.column] = values
        return expanded

    def broken(self, values: Floats) -> Bools:
        totals = self.cells @ values
        return (totals < self.row_lower - TOLERANCE) | (totals > self.row_upper + TOLERANCE)

    def holds(self, values: Floats) -> bool:
        """Whole numbers are taken on trust."""
        within = (values >= self.lower - TOLERANCE) & (values <= self.upper + TOLERANCE)
        barred = self.ties @ (values < 0.5) > 0
        leaks = (values[barred] > TOLERANCE).any()
        return bool(within.all() and not leaks and not self.broken(values).any())

    def without(self, gone: Bools, rows: Bools, following: csr_array) -> "Compact":
        """Without some columns and rows. `following` gives those columns from the others."""
        kept = np.flatnonzero(~gone)
        following = following[:, kept]
        cells = self.cells[~rows]
        own = links(self.column, np.arange(len(self)), 1.0, self.followers.shape)
        return replace(
            self,
            column=self.column[kept],
            upper=self.upper[kept],
            cells=cells[:, kept] + cells @ following,
            row=self.row[~rows],
            row_lower=self.row_lower[~rows],
            row_upper=self.row_upper[~rows],
            demand=self.demand[~rows],
            shipping=self.shipping[~rows],
            choosing=self.choosing[~rows],
            ties=self.ties[kept][:, kept],
            followers=self.followers[:, kept] + (self.followers + own) @ following,
        )


def compact_of(program: Program, extra: Matrix) -> Compact:
    """The program is `fixed`, and gets its design's own rows and the `extra` ones."""
    columns = program.columns
    width = len(program.scale)
    design = columns.rows(columns.design_families(tying=False))[0]
    design = design._replace(value=design.value * program.scale[design.column])
    parts = (program.matrix, extra, design)
    cells = vstack([sparse(part, width) for part in parts], format="csr")
    # A choice that a question fixes stays, so that the flows keep their ties to it.
    varies = program.lower < program.upper
    varies[columns.whole] = True
    constant = np.where(varies, 0.0, program.lower)
    used = cells @ constant

    kept = np.flatnonzero(varies)
    position = np.append(np.where(varies, np.cumsum(varies) - 1, -1), -1)
    tied, switch = columns.ties
    upper = program.upper.copy()
    upper[tied[np.append(program.upper, 0.0)[switch] == 0]] = 0.0
    live = (position[tied] >= 0) & (position[switch] >= 0)
    return Compact(
        program=program,
        column=kept,
        upper=upper[kept],
        cells=cells[:, kept],
        row=np.arange(len(used)),
        row_lower=np.concatenate([part.lower for part in parts]) - used,
        row_upper=np.concatenate([part.upper for part in parts]) - used,
        demand=_states_of(program, "demand", len(used)) >= 0,
        shipping=_states_of(program, "shipping_capacity", len(used)),
        choosing=np.arange(len(used)) >= len(used) - len(design.lower),
        ties=links(position[tied[live]], position[switch[live]], 1.0, (len(kept), len(kept))),
        followers=csr_array((width, len(kept))),
        constant=constant,
    )


def _states_of(program: Program, name: str, count: int) -> Ints:
    """By row, its state if it is of this family, and otherwise -1."""
    states = np.full(count, -1)
    first = 0
    for family, kept in program.families:
        if family.name == name:
            states[first : first + kept.sum()] = family.at["state"][kept]
        first += kept.sum()
    return states
