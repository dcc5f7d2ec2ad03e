"""`scale` and `sum`, on a file's table once its numbers are plain."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from supplychain_cli.tables.findings import figure, listing
from supplychain_cli.tables.source import Source, SourceReport
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.table import Table
from supplychain_cli.tables.tally import Factor, SourceTally, Summed
from supplychain_cli.tables.values.cells import to_flag, to_numbers

STAND_IN = 1e-9  # for a refused value, so that it is reported only once
DATED = "period"
STAMPED = re.compile(r"(\d+[-/.]\d+[-/.]\d+),?[ T]\d\d?:\d\d")
Floats = NDArray[np.float64]


def scale_fields(part: Table, source: Source, tally: SourceTally) -> None:
    for name, factor in source.scale.items():
        cells = part.columns[name]
        with np.errstate(over="ignore"):
            values = _read(part, name) * factor.times / factor.over
        if name not in source.sum:  # whose lines may be negative, so long as their sum is not
            _require_in_range(part, name, values, f"'{{}}' scaled by {factor}", cells.__getitem__)
        part.columns[name] = written(values)
        tally.factors[name] = factor


def scale_read(table: Table, report: SourceReport, name: str, factor: Factor) -> None:
    """For a file that is in its table already. A cell that will be refused stays as written."""
    rows = slice(report.start, report.start + report.rows)
    tally = report.tally
    cells = table.columns[name][rows]
    values = to_numbers(cells)
    is_sum = tally.summed is not None and name in tally.summed.totals
    fit = np.isfinite(values) & (is_sum | table.spec.ranges[name].holds(values))
    with np.errstate(over="ignore"):
        texts = written(np.where(fit, values * factor.times / factor.over, np.nan))
    table.columns[name][rows] = [text or cell for text, cell in zip(texts, cells, strict=True)]
    tally.factors[name] = factor
    if tally.summed and is_sum:
        tally.summed.totals[name] *= factor.times / factor.over


def sum_rows(part: Table, source: Source, tally: SourceTally) -> None:
    if source.sum:
        if ":" in "".join(cells := part.columns.get(DATED, [])):  # or no two rows would agree
            days = zip(map(STAMPED.match, cells), cells, strict=True)
            part.columns[DATED] = [day[1] if day else cell for day, cell in days]
        if not tally.spread:  # whose empty cells give no rows
            _warn_of_empty_lines(part, source.sum)
        # A return may bear another date than its order, so dated sums are checked by period.
        tally.summed = add_up(part, source.sum, checked=DATED not in part.columns)


def _warn_of_empty_lines(part: Table, names: Sequence[str]) -> None:
    """Once it is summed, nothing else would show that a line had no amount."""
    empty = np.flatnonzero(~np.logical_or.reduce([part.filled(name) for name in names]))
    if 0 < len(empty) < len(part):
        lines = listing([str(part.lines[row]) for row in empty.tolist()])
        message = f"it is empty on {'rows' if empty[1:].size else 'row'} {lines}, so adds nothing"
        path = f"{part.spec.name}.{names[0]}"
        fix = "Fill it in; write 0 if that is meant."
        part.findings.warn(part.place_of(int(empty[0]), names[0]), path, message, fix)


def add_up(part: Table, names: Sequence[str], checked: bool = True) -> Summed:
    """Leaves one row, at the line of the first, for those that agree in every other column."""
    amounts = {name: _read(part, name) for name in names}
    others = {name: cells for name, cells in part.columns.items() if name not in amounts}
    first, group = _groups(others, part)
    rows = first.tolist()
    part.columns = {name: [cells[row] for row in rows] for name, cells in others.items()}
    part.lines = [part.lines[row] for row in rows]
    sizes = np.bincount(group, minlength=len(rows))
    for name, values in amounts.items():
        filled = ~np.isnan(values)
        sums = np.bincount(group[filled], values[filled], len(rows)).astype(np.float64)
        gross = np.bincount(group[filled], np.abs(values[filled]), len(rows))
        sums[np.abs(sums) < 1e-13 * gross] = 0  # what rounding leaves of a full return
        sums[np.bincount(group[filled], minlength=len(rows)) == 0] = np.nan
        if checked:
            what = "the sum of the {} row(s) like this one"
            _require_in_range(part, name, sums, what, lambda row: f"{sizes[row]:,}")
        part.columns[name] = written(sums)
    totals = {name: float(np.nansum(values)) for name, values in amounts.items()}
    negatives = sum(int((values < 0).sum()) for values in amounts.values())
    return Summed(len(group), len(rows), totals, negatives)


def checked_numbers(part: Table, name: str) -> list[str]:
    return written(part.numbers(name))


def _groups(
    columns: dict[str, list[str]], part: Table
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each group's first row, in order, and each row's group."""
    key = np.zeros(len(part), np.int64)
    for name, cells in columns.items():
        texts = list(dict.fromkeys(cells))
        alike = _meanings(texts, name, part.spec)
        codes: dict[object, int] = {}  # 5 and 5.0 agree; NaN stands for a text that is no number
        code_of = {
            text: codes.setdefault(value if value == value else text, len(codes))
            for text, value in zip(texts, alike, strict=True)
        }
        if (int(key.max(initial=0)) + 1) * len(codes) >= 2**62:
            key = np.unique(key, return_inverse=True)[1]
        key = key * len(codes) + np.fromiter(map(code_of.__getitem__, cells), np.int64, len(cells))
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[group]


def _meanings(texts: list[str], name: str, spec: TableSpec) -> Sequence[object]:
    """Equal for the spellings that will be read alike."""
    accepts = spec.fields[name].accepts if name in spec.fields else None
    if name in spec.ranges:
        return list(to_numbers(texts))
    if accepts == "flag":
        return [text if (flag := to_flag(text)) is None else flag for text in texts]
    if isinstance(accepts, tuple) or name in spec.caseless:
        return [text.casefold() for text in texts]
    return texts if name in spec.keys else [re.sub(r"\s", " ", text) for text in texts]


def _read(part: Table, name: str) -> Floats:
    """NaN where a cell is empty. One that is no number is refused while its row is still known."""
    cells = part.columns[name]
    values = to_numbers(cells)
    bad = np.isnan(values) & part.filled(name)
    if bad.any():
        only_bad = [cell if is_bad else "" for cell, is_bad in zip(cells, bad, strict=True)]
        alone = Table(
            part.spec, part.place, part.findings, {name: only_bad}, part.lines, part.files
        )
        values[bad] = alone.numbers(name)[bad]
    return values


def _require_in_range(
    part: Table, name: str, values: Floats, what: str, detail: Callable[[int], str]
) -> None:
    accepts = part.spec.ranges[name]

    def why(row: int) -> tuple[str, str]:
        message, fix = accepts.complaint(figure(values[row]), values[row])
        return f"{message}: it is {what.format(detail(row))}", fix

    bad = ~np.isnan(values) & ~accepts.holds(values)
    part.reject(bad, name, why)
    values[bad] = STAND_IN


def written(values: Floats) -> list[str]:
    """Numbers as cells that read back exactly. NaN is an empty cell."""
    distinct, position = np.unique(values, return_inverse=True)
    texts = [
        "" if math.isnan(value) else repr(value).removesuffix(".0") for value in distinct.tolist()
    ]
    return [texts[at] for at in position.tolist()]
