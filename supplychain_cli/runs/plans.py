"""A run's tables as plan vectors again: the inverse of `tables.plan_tables`."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.objectives import Frame, frame_of
from supplychain_cli.model.plan import Block, Plan
from supplychain_cli.runs.read import DamagedRunError, Run


def plans_of(run: Run, numbers: Sequence[int] | None = None) -> list[Plan]:
    """The plans with these numbers, which count from 1; by default, all."""
    numbers = range(1, run.front.num_rows + 1) if numbers is None else numbers
    try:
        return _plans(run, numbers)
    except (KeyError, IndexError, ValueError):
        message = f"{run.folder}: the plans do not fit the case. `supplychain verify` says where."
        raise DamagedRunError(message) from None


def _plans(run: Run, numbers: Sequence[int]) -> list[Plan]:
    case, frame = run.case, frame_of(run.case)
    layout, entries = frame.layout, list[tuple[Ints, Ints, Floats]]()

    def wanted(table: pa.Table) -> pa.Table:
        return table.filter(np.isin(table["plan"].to_numpy(), numbers))

    def add(table: pa.Table, column: str, block: Block, *axes: Ints) -> None:
        index = block.start + np.ravel_multi_index(axes, block.shape)
        entries.append((table["plan"].to_numpy(), index, table[column].to_numpy().astype(float)))

    rows = wanted(run.tables.sites)
    add(rows, "open", layout.open, _codes(rows["site"], case.sites.name))
    add(rows, "added_capacity", layout.added, _codes(rows["site"], case.sites.name))
    rows = wanted(run.front)
    add(rows, "added_recovery", layout.added_recovery, np.zeros(len(rows), int))
    rows = wanted(run.tables.promises)
    customer = _codes(rows["customer"], case.customers.name)
    add(rows, "level", layout.level, _codes(rows["product"], case.products), customer)
    rows = wanted(run.tables.flows)
    where = states_of(frame, rows), _codes(rows["product"], case.products)
    add(rows, "flow", layout.flow, *where, _lanes(case, rows))
    rows = wanted(run.tables.operations)
    where = states_of(frame, rows), _codes(rows["product"], case.products)
    add(rows, "intake", layout.intake, *where, _codes(rows["site"], case.sites.name))
    add(rows, "stock", layout.stock, *where, _codes(rows["site"], case.sites.name))
    rows = wanted(run.tables.repairs)
    site = _codes(rows["site"], case.sites.name)
    add(rows, "restored", layout.restored, states_of(frame, rows), site)

    plan, index, value = map(np.concatenate, zip(*entries, strict=True))
    order = np.argsort(plan * layout.size + index, kind="stable")
    order = order[value[order] != 0]
    plan, index, value = plan[order], index[order], value[order]
    spans = zip(plan.searchsorted(numbers), plan.searchsorted(numbers, "right"), strict=True)
    return [Plan(index[first:last], value[first:last]) for first, last in spans]


def _codes(column: pa.ChunkedArray, names: Sequence[str]) -> Ints:
    """Each cell's position among the names, or -1 where it is empty."""
    position = {name: code for code, name in enumerate(names)}
    codes = [np.empty(0, np.int64)]
    for chunk in column.chunks:
        known = np.array([*(position[name] for name in chunk.dictionary.to_pylist()), -1])
        codes.append(known[chunk.indices.fill_null(-1).to_numpy()])
    return np.concatenate(codes)


def states_of(frame: Frame, rows: pa.Table) -> Ints:
    """The state that each row of a table is in."""
    case, states = frame.case, frame.states
    period, scenario = np.array([(s.period, s.scenario) for s in case.stages])[states.stage].T
    state = np.full((len(case.periods), len(case.scenarios), len(case.disruptions) + 1), -1)
    state[period, scenario, states.disruption] = np.arange(len(states))
    return state[
        _codes(rows["period"], [period.name for period in case.periods]),
        _codes(rows["scenario"], [scenario.name for scenario in case.scenarios]),
        _codes(rows["disruption"], [disruption.name for disruption in case.disruptions]),
    ]


def _lanes(case: Case, rows: pa.Table) -> Ints:
    nodes = case.node_names
    ends = case.lanes.origin.astype(np.int64) * len(nodes) + case.lanes.destination
    given = _codes(rows["from"], nodes) * len(nodes) + _codes(rows["to"], nodes)
    lanes = ends.searchsorted(given)
    return np.where(ends[lanes] == given, lanes, -1)
