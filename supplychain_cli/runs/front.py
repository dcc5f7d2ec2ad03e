"""The front as a table: one row per plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import layout_of
from supplychain_cli.runs.tables import dense_block, open_sites_label
from supplychain_cli.solvers.outcome import Outcome


def front_schema(objectives: Sequence[str]) -> pa.Schema:
    numbers = [(name, pa.float64()) for name in (*objectives, "added_recovery")]
    rest = [("open_sites", pa.string()), ("gap", pa.float64())]
    return pa.schema([("plan", pa.int64()), *numbers, *rest])


def front_table(case: Case, outcome: Outcome) -> pa.Table:
    layout = layout_of(case)
    columns = [
        np.arange(1, len(outcome.plans) + 1),
        *(outcome.values.T + 0.0),  # a maximised 0 comes back from the solver as -0.0
        dense_block(outcome.plans, layout.added_recovery)[:, 0],
        [open_sites_label(case, row > 0.5) for row in dense_block(outcome.plans, layout.open)],
        pa.array(outcome.gaps + 0.0, mask=np.isnan(outcome.gaps)),
    ]
    return pa.table(columns, schema=front_schema(case.objectives))


def front_values(front: pa.Table, objectives: Sequence[str]) -> Floats:
    """(plans, objectives), in their natural signs."""
    return np.column_stack([front[name].to_numpy() for name in objectives])


def sign_of(case: Case, objective: str) -> float:
    """1 where less of one of the case's objectives is better, and -1 where more is."""
    return float(case.signs[case.objectives.index(objective)])


def best_and_worst(values: Sequence[float] | Floats, sign: float) -> tuple[float, float]:
    least = float(np.min(values))
    most = float(np.max(values))
    return (least, most) if sign > 0 else (most, least)


def varying(values: Floats) -> Bools:
    """By objective, whether the plans differ by more than rounding."""
    return np.ptp(values, axis=0) > 1e-9 * np.abs(values).max(axis=0)


def scales_of(values: Floats) -> Floats:
    """Each objective's range, or its size (at least 1) where it does not vary."""
    size = np.maximum(np.abs(values).max(axis=0), 1.0)
    return np.where(varying(values), np.ptp(values, axis=0), size)


def scaled(values: Floats, signs: Floats) -> Floats:
    """From 0 at an objective's best on the front to 1 at its worst."""
    losses = values * signs
    return (losses - losses.min(axis=0)) / np.where(varying(values), scales_of(values), np.inf)


def balanced_row(values: Floats, signs: Floats) -> int:
    """The best plan with equal weights on objectives that are scaled to their ranges."""
    losses = scaled(values, signs)
    # On a straight front every sum is the same, and the middle is the balanced choice.
    return int(np.lexsort((losses.max(axis=1), losses.sum(axis=1).round(9)))[0])


@dataclass(frozen=True)
class Statistics:
    """A row of summary.csv."""

    objective: str
    minimum: float
    mean: float
    median: float
    maximum: float
    standard_deviation: float
    best_plan: int


def front_statistics(values: Floats, case: Case) -> list[Statistics]:
    return [
        Statistics(
            objective=name,
            minimum=float(column.min()),
            mean=float(column.mean()),
            median=float(np.median(column)),
            maximum=float(column.max()),
            standard_deviation=float(column.std(ddof=1)) if len(column) > 1 else 0.0,
            best_plan=int(np.argmin(sign * column)) + 1,
        )
        for name, sign, column in zip(case.objectives, case.signs, values.T, strict=True)
    ]
