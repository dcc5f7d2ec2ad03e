"""Plans as tables in the case's own names."""

from collections.abc import Sequence
from dataclasses import make_dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.components import stored_decisions
from supplychain_cli.model.frame import AXIS_COLUMNS, frame_of
from supplychain_cli.model.model import Decision
from supplychain_cli.model.plan import Block, Plan, layout_of
from supplychain_cli.runs import site_choices

STATE_COLUMNS = AXIS_COLUMNS["state"]
AS_TEXT = ("size", "running")  # see `site_choices`
# Columns and tables that a run of the first release lacks.
LATER = ("mode", "to_kind", *site_choices.COLUMNS, "lanes", "trips", "production")
# The decisions in one table have the same axes.
DECISIONS = {
    table: [
        decision
        for decision in stored_decisions()
        if decision.table == table and decision.name not in AS_TEXT
    ]
    for table in dict.fromkeys(decision.table for decision in stored_decisions())
    if table != "front"
}


def _columns(decisions: Sequence[Decision]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    axes = sorted(decisions[0].axes.split(), key=lambda axis: axis == "product")
    names = [column for axis in axes for column in AXIS_COLUMNS.get(axis, (axis,))]
    names += site_choices.COLUMNS if decisions[0].table == "sites" else ()
    return tuple(names), tuple(decision.column or decision.name for decision in decisions)


# For each table, the columns that hold names and those that hold numbers. `plan` comes first.
COLUMNS = {table: _columns(decisions) for table, decisions in DECISIONS.items()}

if TYPE_CHECKING:

    class PlanTables:
        def __init__(self, **tables: pa.Table) -> None: ...
        def __getattr__(self, name: str) -> pa.Table: ...

else:
    # Every plan of a front. Names are dictionary-encoded, and only `sites` has rows of zeros.
    PlanTables = make_dataclass("PlanTables", COLUMNS, frozen=True, eq=False)
    PlanTables.__module__ = __name__


def in_order(table: str) -> list[str]:
    """A table's columns. Those of the first release keep their places."""
    columns = sum(COLUMNS[table], ("plan",))
    return sorted(columns, key=lambda column: column in LATER and table not in LATER)


def plan_tables(case: Case, plans: Sequence[Plan]) -> PlanTables:
    """The plans' tables, with the plans numbered from 1."""
    frame = frame_of(case)
    layout = layout_of(case)
    tables = {}
    for table, decisions in DECISIONS.items():
        axes = decisions[0].axes.split()
        nowhere = Block(layout.length, tuple(map(frame.size, axes)))
        found = [_entries(plans, layout.get(decision.name, nowhere)) for decision in decisions]
        if table == "sites":
            cells = np.arange(len(plans) * nowhere.shape[0])
        else:
            cells = np.unique(np.concatenate([c for c, _ in found])) if found[1:] else found[0][0]
        plan, *at = _coordinates(cells, nowhere)
        columns: dict[str, pa.Array] = {"plan": plan + 1}
        for axis, position in zip(axes, at, strict=True):
            columns |= {
                c: _names(names, codes[position])
                for c, (names, codes) in frame.columns(axis).items()
            }
        for decision, (own, values) in zip(decisions, found, strict=True):
            amounts = np.zeros(len(cells))
            amounts[cells.searchsorted(own)] = values
            columns[decision.column or decision.name] = (
                amounts > 0.5 if decision.measure == "whole" else amounts
            )
        columns |= site_choices.text_columns(case, layout, plans) if table == "sites" else {}
        tables[table] = pa.table({name: columns[name] for name in in_order(table)})
    return PlanTables(**tables)


def with_kinds(case: Case, table: pa.Table) -> pa.Table:
    """Fills in `to_kind` for a run of the first release, in which no two names were alike."""
    kinds = dict(zip(case.node_names, case.node_kinds, strict=True))
    distinct = {kind: code for code, kind in enumerate(dict.fromkeys(case.node_kinds))}
    to = table["to"].combine_chunks()
    codes = [distinct.get(kinds.get(name, ""), -1) for name in to.dictionary.to_pylist()]
    column = _names(list(distinct), np.array(codes, np.int32)[to.indices.to_numpy()])
    return table.set_column(table.column_names.index("to_kind"), "to_kind", column)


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
    cells: list[Ints] = [np.empty(0, np.int64)]
    values: list[Floats] = [np.empty(0)]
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
