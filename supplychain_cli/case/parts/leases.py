"""One-off costs, which may differ by the period in which they are paid."""

from dataclasses import replace

import numpy as np

from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.case.resolve.rows import Rows
from supplychain_cli.model.arrays import Bools, Floats

ONE_OFF = ("investment", "closing_cost")


def read_one_off(values: Resolved, name: str) -> Floats:
    """From the rows. Where they give one value, it holds throughout, whichever periods they name.

    A sheet with a row for each period often has such a cost on one of them only.
    """
    rows = values.rows
    if name not in rows.table.columns:
        return values.from_rows(name)
    cells = values.reading.values(rows.table, name)
    varying = _varying(rows, cells)
    steady = _of_things(rows, ~varying).resolve(name, cells, ())
    if not varying.any():
        return steady
    found = np.where(varying, _of_things(rows, varying).resolve(name, cells, ("period",)), steady)
    periods = np.array([stage.period for stage in values.reading.axes.stages])
    first = np.argmax(periods == periods[:, None], axis=1)
    filled = np.nan_to_num(found)
    values.reject_each(
        np.asarray((filled != filled[first[: len(filled)]]).any(axis=(0, 1))),
        name,
        "it differs by scenario for {}, but sites open and close before the scenario is known",
        "Give one value for each period.",
    )
    return found


def _varying(rows: Rows, cells: Floats) -> Bools:
    """The things whose own rows disagree, and name a period. A size's own outrank its site's."""
    given = ~np.isnan(cells[rows.row])
    rank = np.where(given, rows.named_ends[rows.row], -1)
    top = np.zeros(rows.count, int)
    np.maximum.at(top, rows.thing, rank)
    own = rank == top[rows.thing]
    row = rows.row[own]
    thing = rows.thing[own]
    low = np.full(rows.count, np.inf)
    np.minimum.at(low, thing, cells[row])
    disagree = np.bincount(thing, cells[row] > low[thing], rows.count) > 0
    return disagree & (np.bincount(thing, rows.scope.period[row] >= 0, rows.count) > 0)


def _of_things(rows: Rows, things: Bools) -> Rows:
    kept = things[rows.thing]
    return replace(rows, row=rows.row[kept], thing=rows.thing[kept])


def first_and_later(name: str, by_stage: Floats) -> dict[str, Floats]:
    """The model's two fields for such a cost: the first period's, and all where they differ."""
    first = by_stage[0, 0]
    varies = (by_stage != first).any(axis=(0, 1))
    staged = np.where(varies, by_stage, np.nan)
    return {name: first, f"{name}_by_stage": staged if varies.any() else staged[:1]}
