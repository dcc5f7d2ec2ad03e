"""A case's MILP as a file for other solvers."""

import os
from math import inf
from pathlib import Path
from typing import TypeVar

import numpy as np

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.milp.columns import columns_of
from supplychain_cli.milp.model_files import Column, Model, Row, lp_lines, mps_lines
from supplychain_cli.milp.names import program_names
from supplychain_cli.milp.program import program_of
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import network_of

LONGEST_NAME = 98  # CBC takes 100 characters, and an LP file's row may gain `lo` or `up`
Named = TypeVar("Named", Column, Row)


def write_model(case: Case, path: Path, *, objsense: bool = False) -> tuple[int, int, int]:
    """Write the MILP of the case's first objective, as the path's suffix says.

    Returns the numbers of columns, of integer columns and of rows.
    """
    name = case.objectives[0]
    (columns, rows) = _columns_and_rows(case)
    negated = is_negated(case, path, objsense)
    maximise = sense_of(case) == "max" and not negated
    if maximise:
        columns = [column._replace(cost=-column.cost) for column in columns]
    remark = negation_remark(name) if negated else f"The optimum is {name}, {sense_of(case)}imised."
    model = Model(*portable(columns, rows), maximise, remark)
    write_file(model, path)
    return len(model.columns), sum(column.integer for column in model.columns), len(model.rows)


def sense_of(case: Case) -> str:
    return "min" if case.signs[0] > 0 else "max"


def is_negated(case: Case, path: Path, objsense: bool) -> bool:
    """MPS has no way to say `maximise` that every reader follows."""
    return sense_of(case) == "max" and path.suffix.lower() == ".mps" and not objsense


def negation_remark(objective: str) -> str:
    return f"This file minimises minus {objective}: change the sign of its optimum."


def write_file(model: Model, path: Path) -> None:
    lines = mps_lines(model) if path.suffix.lower() == ".mps" else lp_lines(model)
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)
        file.flush()
        os.fsync(file.fileno())


def portable(columns: list[Column], rows: list[Row]) -> tuple[list[Column], list[Row]]:
    """The same program, without what a reader would refuse or misread.

    The last column must be fixed at 1. It stands in where a row needs a term.
    """
    one = len(columns) - 1
    kept = []
    columns = list(columns)
    for row in rows:
        if not row.columns:
            if row.lower <= 0 <= row.upper:
                continue
            row = Row(row.name, [one], [1.0], row.lower + 1, row.upper + 1)
        if row.lower > row.upper:  # as a range in MPS, this would turn feasible
            kept.append(row._replace(name=f"{row.name}lo", upper=inf))
            kept.append(row._replace(name=f"{row.name}up", lower=-inf))
        elif row.lower > -inf or row.upper < inf:
            kept.append(row)
    for index, column in enumerate(columns):
        if column.lower > column.upper:
            kept.append(Row(f"{column.name}up", [index], [1.0], -inf, column.upper))
            columns[index] = column._replace(upper=column.lower)
    kept = kept or [Row("one", [one], [1.0], 1.0, 1.0)]
    return _shortly_named(columns), _shortly_named(kept)


def _shortly_named(items: list[Named]) -> list[Named]:
    def cut(name: str, number: int) -> str:
        return f"{name[: LONGEST_NAME - len(str(number)) - 1]}~{number}"

    return [
        item if len(item.name) <= LONGEST_NAME else item._replace(name=cut(item.name, number))
        for number, item in enumerate(items, 1)
    ]


def _columns_and_rows(case: Case) -> tuple[list[Column], list[Row]]:
    """In the case's own units, with the costs to be minimised."""
    network = network_of(case)
    if network.model.has_cuts:
        message = "some of this model's rows are found only while solving, so no file holds it all"
        raise InputError([Fault(message, "Solve the case, and export a plan.")])
    program = program_of(columns_of(network), "tight", scaled=False)
    (column_names, row_names) = program_names(program)
    matrix = program.matrix
    integer = np.isin(np.arange(len(column_names)), program.integers)
    facts = (each.tolist() for each in (program.forms[0], program.lower, program.upper, integer))
    columns = list(map(Column, column_names, *facts))
    # Readers disagree on an objective's constant term, so a column fixed at 1 carries it.
    columns.append(Column("constant", float(network.constants[0]), 1.0, 1.0))
    start, places, values = (each.tolist() for each in (matrix.start, matrix.column, matrix.value))
    spans = map(slice, start, start[1:])
    bounds = zip(row_names, spans, matrix.lower.tolist(), matrix.upper.tolist(), strict=True)
    return columns, [Row(name, places[at], values[at], low, high) for name, at, low, high in bounds]
