"""pyaugmecon's augmented ε-constraint method on HiGHS, given our MILP as a Pyomo model."""

import multiprocessing
import tempfile
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyaugmecon import PyAugmecon, PyAugmeconConfig

from supplychain_cli.milp.columns import columns_of
from supplychain_cli.milp.program import Program, program_of
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.network import network_of

WORKERS = 2


def program_for(case: Case) -> Program:
    return program_of(columns_of(network_of(case)), "plain", scaled=False)


def pyomo_model(program: Program) -> Any:
    """Every objective is minimised, as a score."""
    model = pyo.ConcreteModel()
    matrix = program.matrix
    every = np.arange(len(program.lower))
    model.x = pyo.Var(every.tolist())
    for column, variable in model.x.items():
        variable.bounds = (float(program.lower[column]), float(program.upper[column]))
    for column in program.integers.tolist():
        model.x[column].domain = pyo.Binary

    def total(columns: Ints, values: Floats) -> Any:
        terms = zip(columns.tolist(), values.tolist(), strict=True)
        return pyo.quicksum(value * model.x[column] for column, value in terms if value)

    model.rows = pyo.ConstraintList()
    for row in np.flatnonzero(np.diff(matrix.start)):
        span = slice(matrix.start[row], matrix.start[row + 1])
        body = total(matrix.column[span], matrix.value[span])
        model.rows.add((float(matrix.lower[row]), body, float(matrix.upper[row])))
    model.obj_list = pyo.ObjectiveList()
    for form, constant in zip(program.forms, program.columns.network.constants, strict=True):
        model.obj_list.add(expr=total(every, form) + float(constant), sense=pyo.minimize)
    return model


def on_grid(case: Case, points: int, seed: int) -> Floats:
    # pyaugmecon spawns its workers, but makes its locks for the default start method.
    multiprocessing.set_start_method("spawn", force=True)
    with tempfile.TemporaryDirectory() as logs:
        config = PyAugmeconConfig(
            mode="sampled",
            sample_points=[points],
            workers=WORKERS,
            solver_name="highs",
            solver_options={"random_seed": seed},
            artifact_folder=logs,
            write_csv=False,
            progress_bar=False,
            log_to_console=False,
        )
        return np.array(PyAugmecon(pyomo_model(program_for(case)), config).solve().points)
