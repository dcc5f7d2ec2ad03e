"""A case's MILP as a file for other solvers."""

import errno
import os
import re
from pathlib import Path

import numpy as np

from supplychain_cli.milp.columns import columns_of
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.names import program_names
from supplychain_cli.milp.program import program_of
from supplychain_cli.milp.rows import Matrix
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import network_of


def write_model(case: Case, path: Path) -> tuple[int, int, int]:
    """Write the MILP of the case's first objective, as the path's suffix says.

    Returns the numbers of columns, of integer columns and of rows.
    """
    network = network_of(case)
    program = program_of(columns_of(network), "tight", scaled=False)
    columns, rows = program_names(program)
    # Readers disagree on an objective's constant term, so a column fixed at 1 carries it.
    matrix, kept = _without_empty_rows(program.matrix, constant=len(columns))
    lower, upper = np.append(program.lower, 1.0), np.append(program.upper, 1.0)
    highs = Highs(matrix, lower, upper, program.integers)
    sign = network.signs[0]
    highs.set_costs(sign * np.append(program.forms[0], network.constants[0]) + 0.0)
    highs.write(path, [*columns, "constant"], [rows[row] for row in kept], maximise=sign < 0)
    _finish(path)
    return len(lower), len(program.integers), len(kept)


def _without_empty_rows(matrix: Matrix, constant: int) -> tuple[Matrix, list[int]]:
    """The LP format has no empty row. One that cannot hold is restated on the constant column."""
    lengths = np.diff(matrix.start)
    broken = (lengths == 0) & ((matrix.lower > 0) | (matrix.upper < 0))
    kept, at = np.flatnonzero((lengths > 0) | broken), matrix.start[:-1][broken]
    return Matrix(
        start=np.append(0, np.cumsum((lengths + broken)[kept])),
        column=np.insert(matrix.column, at, constant),
        value=np.insert(matrix.value, at, 1.0),
        lower=(matrix.lower + broken)[kept],
        upper=(matrix.upper + broken)[kept],
    ), kept.tolist()


def _finish(path: Path) -> None:
    """HiGHS does not notice a full disk, and ends an LP file in empty sections of its own."""
    with path.open("r+b") as file:
        start = file.seek(max(path.stat().st_size - 64, 0))
        tail = file.read()
        if tail.lower().split()[-1:] not in ([b"end"], [b"endata"]):
            raise OSError(errno.EIO, "the file was cut short; the disk may be full")
        file.seek(start)
        file.write(re.sub(rb"(?<=\n)((bin|gen|semi)\r?\n)+(?=end\s*$)", b"", tail))
        file.truncate()
        file.flush()
        os.fsync(file.fileno())
