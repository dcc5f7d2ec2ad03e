"""Plans as tables in the case's own names."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.plan import Block, Plan, layout_of
from supplychain_cli.model.states import States, state_tree

STATE_COLUMNS = ("period", "scenario", "disruption")
# For each table, the columns that hold names and those that hold numbers. `plan` comes first.
COLUMNS = {
    "sites": (("site",), ("open", "added_capacity")),
    "flows": ((*STATE_COLUMNS, "from", "to", "product"), ("flow",)),
    "operations": ((*STATE_COLUMNS, "site", "product"), ("intake", "stock")),
    "repairs": ((*STATE_COLUMNS, "site"), ("restored",)),
    "promises": (("customer", "product"), ("level",)),
}


@dataclass(frozen=True, eq=False)
class PlanTables:
    """Every plan of a front. Names are dictionary-encoded, and only `sites` has rows of zeros."""

    sites: pa.Table
    flows: pa.Table
    operations: pa.Table
    repairs: pa.Table
    promises: pa.Table


def plan_tables(case: Case, plans: Sequence[Plan]) -> PlanTables:
    """The plans' tables, with the plans numbered from 1."""
    states = state_tree(case)
    layout = layout_of(case, states)
    sites, products = case.sites.name, case.products

    opened = dense_block(plans, layout.open)
    plan, site = np.indices(opened.shape).reshape(2, -1)
    site_columns = {
        "site": _names(sites, site),
        "open": opened.ravel() > 0.5,
        "added_capacity": dense_block(plans, layout.added).ravel(),
    }
    site_table = _table(plan, site_columns)

    cells, flow = _entries(plans, layout.flow)
    plan, state, product, lane = _coordinates(cells, layout.flow)
    flow_columns = {
        **_state_columns(case, states, state),
        "from": _names(sites, case.lanes.origin[lane]),
        "to": _names(case.node_names, case.lanes.destination[lane]),
        "product": _names(products, product),
        "flow": flow,
    }
    flows = _table(plan, flow_columns)

    intake_cells, intake = _entries(plans, layout.intake)
    stock_cells, stock = _entries(plans, layout.stock)
    cells, row = np.unique(np.concatenate([intake_cells, stock_cells]), return_inverse=True)
    amounts = np.zeros((2, len(cells)))
    amounts[0, row[: len(intake)]] = intake
    amounts[1, row[len(intake) :]] = stock
    plan, state, product, site = _coordinates(cells, layout.intake)
    operation_columns = {
        **_state_columns(case, states, state),
        "site": _names(sites, site),
        "product": _names(products, product),
        "intake": amounts[0],
        "stock": amounts[1],
    }
    operations = _table(plan, operation_columns)

    cells, restored = _entries(plans, layout.restored)
    plan, state, site = _coordinates(cells, layout.restored)
    repairs = _table(
        plan,
        {**_state_columns(case, states, state), "site": _names(sites, site), "restored": restored},
    )

    cells, level = _entries(plans, layout.level)
    plan, product, customer = _coordinates(cells, layout.level)
    promise_columns = {
        "customer": _names(case.customers.name, customer),
        "product": _names(products, product),
        "level": level,
    }
    return PlanTables(site_table, flows, operations, repairs, _table(plan, promise_columns))


def dense_block(plans: Sequence[Plan], block: Block) -> Floats:
    """A small block of every plan, as (plans, entries)."""
    cells, values = _entries(plans, block)
    dense = np.zeros((len(plans), block.stop - block.start))
    dense.ravel()[cells] = values
    return dense


def open_sites_label(case: Case, opened: Bools) -> str:
    """The `open_sites` cell of a plan."""
    return "; ".join(case.sites.name[v] for v in np.flatnonzero(opened & case.sites.optional))


def _entries(plans: Sequence[Plan], block: Block) -> tuple[Ints, Floats]:
    """The block's entries in all plans, with their flat positions in (plans, *block.shape)."""
    size = block.stop - block.start
    cells, values = [np.empty(0, np.int64)], [np.empty(0)]
    for number, plan in enumerate(plans):
        first, last = plan.index.searchsorted((block.start, block.stop))
        cells.append(plan.index[first:last].astype(np.int64) + (number * size - block.start))
        values.append(plan.value[first:last])
    return np.concatenate(cells), np.concatenate(values)


def _coordinates(cells: Ints, block: Block) -> list[Ints]:
    """The plan and the block's axes, in 32 bits: a large front has millions of rows."""
    axes = []
    for length in reversed(block.shape):
        rest = cells // max(length, 1)
        axes.append((cells - rest * length).astype(np.int32))
        cells = rest
    return [cells, *reversed(axes)]


def _names(names: Sequence[str], codes: Ints) -> pa.DictionaryArray:
    """A column of names, null where the code is negative."""
    absent = codes < 0
    indices = pa.array(codes.astype(np.int32, copy=False), mask=absent if absent.any() else None)
    return pa.DictionaryArray.from_arrays(indices, pa.array(names, pa.string()))


def _state_columns(case: Case, states: States, state: Ints) -> dict[str, pa.DictionaryArray]:
    period = np.array([stage.period for stage in case.stages], np.int32)[states.stage]
    scenario = np.array([stage.scenario for stage in case.stages], np.int32)[states.stage]
    return {
        "period": _names([p.name for p in case.periods], period[state]),
        "scenario": _names([s.name for s in case.scenarios], scenario[state]),
        "disruption": _names([d.name for d in case.disruptions], states.disruption[state]),
    }


def _table(plan: Ints, columns: dict[str, pa.Array]) -> pa.Table:
    return pa.table({"plan": plan + 1, **columns})
