"""A run's tables as plan vectors again: the inverse of `tables.plan_tables`."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.components import stored_decisions
from supplychain_cli.model.frame import Frame, frame_of
from supplychain_cli.model.plan import Plan, layout_of
from supplychain_cli.runs.read import DamagedRunError, Run
from supplychain_cli.runs.site_choices import decided
from supplychain_cli.runs.tables import AS_TEXT


def plans_of(run: Run, numbers: Sequence[int] | None = None) -> list[Plan]:
    """The plans with these numbers, which count from 1; by default, all."""
    numbers = range(1, run.front.num_rows + 1) if numbers is None else numbers
    try:
        return _plans(run, numbers)
    except (KeyError, IndexError, ValueError):
        message = f"{run.folder}: the plans do not fit the case. `supplychain verify` says where."
        raise DamagedRunError(message) from None


def _plans(run: Run, numbers: Sequence[int]) -> list[Plan]:
    frame = frame_of(run.case)
    layout = layout_of(run.case)
    entries = list[tuple[Ints, Ints, Floats]]()
    for decision in stored_decisions(run.case):
        if decision.name in AS_TEXT:
            continue
        table = run.front if decision.table == "front" else getattr(run.tables, decision.table)
        rows = table.filter(np.isin(table["plan"].to_numpy(), numbers))
        block = layout[decision.name]
        at = [positions(frame, rows, axis) for axis in decision.axes.split()]
        index = block.start + np.ravel_multi_index(at or [np.zeros(len(rows), int)], block.shape)
        value = rows[decision.column or decision.name].to_numpy().astype(float)
        entries.append((rows["plan"].to_numpy(), index, value))
    rows = run.tables.sites.filter(np.isin(run.tables.sites["plan"].to_numpy(), numbers))
    chosen = [*decided(run.case, layout, rows, positions(frame, rows, "site"))]
    row, index = np.array(chosen, int).reshape(-1, 2).T
    entries.append((rows["plan"].to_numpy()[row], index, np.ones(len(row))))
    plan, index, value = map(np.concatenate, zip(*entries, strict=True))
    order = np.argsort(plan * layout.length + index, kind="stable")
    order = order[value[order] != 0]
    plan = plan[order]
    index = index[order]
    value = value[order]
    spans = zip(plan.searchsorted(numbers), plan.searchsorted(numbers, "right"), strict=True)
    return [Plan(index[first:last], value[first:last]) for first, last in spans]


def positions(frame: Frame, rows: pa.Table, axis: str) -> Ints:
    """Each row's position on an axis, or -1 where its names match none."""
    known = np.zeros(frame.size(axis), np.int64)
    given = np.zeros(len(rows), np.int64)
    for column, (names, codes) in frame.columns(axis).items():
        known = known * (len(names) + 1) + codes + 1
        given = given * (len(names) + 1) + _codes(rows[column], names) + 1
    order = np.argsort(known)
    found = order[known[order].searchsorted(given)]
    return np.where(known[found] == given, found, -1)


def _codes(column: pa.ChunkedArray, names: Sequence[str]) -> Ints:
    """Each cell's position among the names, or -1 where it is empty."""
    position = {name: code for code, name in enumerate(names)}
    codes = [np.empty(0, np.int64)]
    for chunk in column.chunks:
        known = np.array([*(position[name] for name in chunk.dictionary.to_pylist()), -1])
        codes.append(known[chunk.indices.fill_null(-1).to_numpy()])
    return np.concatenate(codes)
