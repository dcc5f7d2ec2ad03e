"""One-off costs of which a case charges only a part to its horizon."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from supplychain_cli.case.parts.leases import ONE_OFF, read_one_off
from supplychain_cli.case.parts.sizes import Sized
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.errors import InputError
from supplychain_cli.model.arrays import Floats
from supplychain_cli.tables.source import SourceReport
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import Factor
from supplychain_cli.tables.values.cells import to_factor, to_numbers

FIELDS = ("investment", "closing_cost", "expansion_cost")
RUNNING = ("fixed_cost", "unit_cost", "holding_cost", "cost")


def spreading(
    names: Sequence[str], sized: Sized, reports: Sequence[SourceReport]
) -> dict[str, Any]:
    """What a run's `origin` says of the number of horizons that share each one-off cost."""
    sizes = zip(sized.site.tolist(), sized.name, strict=True)
    things = [(name, None) for name in names] + [(names[site], size) for site, size in sizes]
    spread = []
    counts = set()
    for field in FIELDS:
        horizons = _by_thing(sized.values, field, reports)
        counts.update(horizons[~np.isnan(horizons)].tolist())
        for thing in np.flatnonzero(horizons > 1):
            site, size = things[thing]
            count = float(horizons[thing])
            spread.append({"site": site, "size": size, "field": field, "horizons": count})
    if not spread:
        return {}
    if len(counts) == 1 and (count := counts.pop()).is_integer():
        return {"one_off_spread_over": int(count), "one_off_spread": spread}
    return {"one_off_spread": spread}


def _by_thing(values: Resolved, field: str, reports: Sequence[SourceReport]) -> Floats:
    """By site and size: the horizons of the row that gives its cost, or NaN where it has none."""
    rows = values.rows
    table = values.rows.table
    by_row = np.ones(len(table))
    for report in table.reports:
        if factor := _written(report).get(field):
            own = slice(report.start, report.start + report.rows)
            by_row[own] = _horizons(factor, _running(table, report, reports))
    horizons = np.full(rows.count, np.nan)
    cells = to_numbers(table.column(field))
    read = read_one_off(values, field) if field in ONE_OFF else values.from_rows(field)
    given = read[:, 0, rows.thing]
    wins = np.flatnonzero(((cells[rows.row] == given) & (given != 0)).any(axis=0))
    wins = wins[np.argsort(rows.named_ends[rows.row[wins]], kind="stable")]
    horizons[rows.thing[wins]] = by_row[rows.row[wins]]
    for change in values.changes_to(field):
        # A value that is set was never scaled; one that is multiplied stays spread.
        if not isinstance(change.value, str) or to_factor(change.value) is None:
            with suppress(InputError):
                horizons[values.select(change)] = 1.0
    return horizons


def _written(report: SourceReport) -> dict[str, Factor]:
    """The factors under `scale`, without those that convert a header's unit."""
    factors = report.tally.factors
    converted = report.tally.converted
    return {name: own for name, own in factors.items() if name not in converted and own.times}


def _running(table: Table, report: SourceReport, reports: Iterable[SourceReport]) -> list[Factor]:
    """The factors on this file's running costs or, if it has none, on those of any file."""
    part = table.part(report)
    files = [report] if any(part.filled(name).any() for name in RUNNING) else reports
    return [own for file in files for name, own in _written(file).items() if name in RUNNING]


def _horizons(factor: Factor, running: Sequence[Factor]) -> float:
    """How many horizons share a cost that is read under this factor; 1 for a change of unit."""
    part = factor.times / factor.over
    others = [other.times / other.over for other in running]
    if any(math.isclose(part, other) for other in others):
        return 1.0
    # The factor may hold a change of money as well, as 1000/5 and 1.1/5 do.
    units = [other for other in others if _is_multiple(other) or not _is_whole(1 / part)]
    is_shared = factor.times != 1 and factor.times in (other.times for other in running)
    if is_shared or _is_multiple(factor.times):
        units.insert(0, factor.times)
    unit = next((unit for unit in units if unit > part and _is_whole(unit / part)), 1.0)
    count = float(round(unit / part)) if _is_whole(unit / part) else unit / part
    is_fraction = factor.over != 1 and _is_whole(factor.times) and _is_whole(factor.over)
    # A decimal near 1 is a rate of exchange.
    spreads = count >= 2 or (is_fraction and count > 1)
    return count if spreads and not _is_multiple(count) else 1.0


def _is_whole(value: float) -> bool:
    return math.isclose(value, round(value), rel_tol=1e-9)


def _is_multiple(value: float) -> bool:
    """As between cents, units, thousands and millions."""
    power = math.log10(value)
    return abs(power) > 1.5 and _is_whole(power)
