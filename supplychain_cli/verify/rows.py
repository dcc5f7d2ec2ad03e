"""The tables' rows, with their names looked up in the case."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.verify.tree import Tree
from supplychain_cli.verify.violations import Violation, examples

UNKNOWN = -2
NULL = -1
# A table's axes, in the order state, product, site, customer, lane, recipe; and its numbers.
Columns = tuple[str, tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Rows:
    """A table as the filled cells of an array of (plans, *shape), in order."""

    shape: tuple[int, ...]
    cell: Ints
    numbers: dict[str, Floats]

    def of_plans(self, first: int, stop: int) -> "Rows":
        """The rows of some plans, which are then counted from 0."""
        size = int(np.prod(self.shape))
        part = slice(*self.cell.searchsorted((first * size, stop * size)))
        numbers = {name: column[part] for name, column in self.numbers.items()}
        return Rows(self.shape, self.cell[part] - first * size, numbers)

    def dense(self, column: str, plans: int) -> Floats:
        numbers = self.numbers[column]
        array = np.zeros((plans * int(np.prod(self.shape)), *numbers.shape[1:]))
        array[self.cell] = numbers
        return array.reshape(plans, *self.shape, *numbers.shape[1:])

    def positions(self) -> tuple[Ints, ...]:
        """Each row's plan, and its place on every axis."""
        rest = self.cell
        axes = []
        for length in reversed(self.shape):
            rest, position = np.divmod(rest, max(length, 1))
            axes.append(position)
        return rest, *reversed(axes)

    def at(self, column: str, *position: Ints | int) -> Floats:
        """The numbers at (plan, *axes), with 0 where there is no row."""
        wanted = np.asarray(position[0], np.int64)
        for index, length in zip(position[1:], self.shape, strict=True):
            wanted = wanted * length + index
        row = self.cell.searchsorted(wanted)
        found = self.cell.searchsorted(wanted, "right") > row
        numbers = np.zeros(len(row))
        numbers[found] = self.numbers[column][row[found]]
        return numbers


def read_rows(
    case: Case,
    tree: Tree,
    tables: Mapping[str, pa.Table],
    columns: Mapping[str, Columns],
    plans: int,
) -> tuple[dict[str, Rows], list[Violation]]:
    """Each table's rows. They mean nothing unless the list of violations is empty."""
    rows: dict[str, Rows] = {}
    violations: list[Violation] = []
    for name, read in columns.items():
        table = tables.get(name)
        if table is None or not table.num_rows:  # A run may lack the tables that it has no use for.
            table = _empty(read[1])
        rows[name] = _rows(case, tree, name, table, read, plans, violations)
    if not violations:
        listed = np.zeros((plans, len(case.sites.name)), bool)
        listed.ravel()[rows["sites"].cell] = True
        for plan, site in examples(~listed):
            message = f"plans/sites.parquet has no row for {case.sites.name[site]}"
            violations.append(Violation("missing row", message, plan + 1))
    return rows, violations


def _empty(numbers: Sequence[str]) -> pa.Table:
    names = ("period", "scenario", "disruption", "product", "site", "customer", "from", "to")
    columns = dict.fromkeys(names, pa.string()) | dict.fromkeys(("plan", *numbers), pa.int64())
    return pa.schema(columns).empty_table()


def _rows(
    case: Case,
    tree: Tree,
    name: str,
    table: pa.Table,
    columns: Columns,
    plans: int,
    violations: list[Violation],
) -> Rows:
    file = "front.parquet" if name == "front" else f"plans/{name}.parquet"

    def report(rule: str, broken: Bools, problem: str) -> None:
        for (row,) in examples(broken):
            cells = table.slice(row, 1).to_pylist()[0]
            shown = ", ".join(f"{key} {cell}" for key, cell in cells.items() if cell is not None)
            message = f"{file}, row {row + 1} ({shown}): {problem}"
            violations.append(Violation(rule, message))

    plan = table["plan"].to_numpy()
    known = (plan >= 1) & (plan <= plans)
    report("unknown row", ~known, "the front has no such plan")
    cell = np.where(known, plan, 1).astype(np.int64) - 1
    shape = []
    for what, codes, length in _axes(case, tree, table, columns[0].split()):
        report("unknown row", codes < 0, f"the case has no such {what}")
        known &= codes >= 0
        cell *= length
        cell += codes
        shape.append(length)

    numbers = {c: np.asarray(table[c].to_numpy(), float) for c in columns[1]}
    for column, values in numbers.items():
        report("not a number", ~np.isfinite(values), f"{column} is not a finite number")
    if name == "sites":
        numbers["size"] = size = _sizes(case, table).astype(float)
        report("unknown row", size == UNKNOWN, "the site has no such size")
        if "open_periods" in table.column_names:
            numbers["open_periods"] = periods = _open_periods(case, table["open_periods"])
            report("unknown row", np.isnan(periods[:, 0]), "those are not periods of the case")

    if known.all() and (cell[1:] <= cell[:-1]).any():
        order = np.argsort(cell, kind="stable")
        cell = cell[order]
        numbers = {c: values[order] for c, values in numbers.items()}
        repeated = np.zeros(len(cell), bool)
        repeated[order[1:]] = cell[1:] == cell[:-1]
        report("repeated row", repeated, "an earlier row gives the same decision")
    return Rows(tuple(shape), cell, numbers)


def _axes(
    case: Case, tree: Tree, table: pa.Table, axes: Sequence[str]
) -> Iterator[tuple[str, Ints, int]]:
    """For each axis of a table: what it counts, each row's place on it, and its length."""
    if "state" in axes:
        period = _codes(table["period"], [p.name for p in case.periods])
        scenario = _codes(table["scenario"], [s.name for s in case.scenarios])
        event = _codes(table["disruption"], [d.name for d in case.disruptions]) - NULL
        named = (period >= 0) & (scenario >= 0) & (event >= 0)
        state = tree.number[period * named, scenario * named, event * named]
        yield "state", np.where(named, state, UNKNOWN), len(tree.stage)
    named_axes = (
        ("product", case.products),
        ("site", case.sites.name),
        ("customer", case.customers.name),
    )
    for column, names in named_axes:
        if column in axes:
            yield column, _codes(table[column], names), len(names)
    if "lane" in axes:
        yield "lane", _lanes(case, table), len(case.lanes.origin)
    if "recipe" in axes:
        yield "recipe", _recipes(case, table), len(case.recipes.site) if case.recipes else 0


def _lanes(case: Case, table: pa.Table) -> Ints:
    lanes = case.lanes
    names = case.node_names
    kinds = case.node_kinds
    ends = [(_codes(table["to"], names), _last_alike(names)[lanes.destination])]
    if "to_kind" in table.column_names:  # which tells a site from a customer of its name
        ends.append((_codes(table["to_kind"], kinds), _last_alike(kinds)[lanes.destination]))
    return _find(
        (_codes(table["from"], case.sites.name), lanes.origin),
        *ends,
        (_labels(table, "mode", case.modes) - NULL, lanes.mode - NULL),
    )


def _last_alike(names: Sequence[str]) -> Ints:
    """Each name's code, as `_codes` gives it."""
    position = {name: n for n, name in enumerate(names)}
    return np.array([position[name] for name in names])


def _recipes(case: Case, table: pa.Table) -> Ints:
    if (recipes := case.recipes) is None:
        return np.full(table.num_rows, UNKNOWN)
    names = sorted({"", *recipes.name})
    return _find(
        (_codes(table["site"], case.sites.name), recipes.site),
        (_codes(table["product"], case.products), recipes.product),
        (_labels(table, "recipe", names[1:]) - NULL, np.array([*map(names.index, recipes.name)])),
    )


def _sizes(case: Case, table: pa.Table) -> Ints:
    """Each row's position in `Case.sizes`, or NULL."""
    names = sorted(set(case.sizes.name)) if case.sizes else []
    codes = _labels(table, "size", names)
    if case.sizes is None:
        return codes
    size = _find(
        (_codes(table["site"], case.sites.name), case.sizes.site),
        (codes, np.array([*map(names.index, case.sizes.name)])),
    )
    return np.where(codes == NULL, NULL, size)


def _open_periods(case: Case, column: pa.ChunkedArray) -> Floats:
    """By (row, period): 1 if it is listed. NaN for a text that is no list of periods in order."""

    def listed(text: str | None) -> list[float]:
        rest = f"{text}; " if text else ""
        marks = []
        for period in case.periods:
            marks.append(float(rest.startswith(f"{period.name}; ")))
            rest = rest.removeprefix(f"{period.name}; ")
        return [np.nan] * len(marks) if rest else marks

    texts = column.to_pylist()
    marks = {text: listed(text) for text in set(texts)}
    return np.array([marks[text] for text in texts])


def _find(*keys: tuple[Ints, Ints]) -> Ints:
    """The case's entry that each row names. A key has the rows' codes and the entries' codes."""
    wanted, entries = (np.zeros(len(codes), np.int64) for codes in keys[0])
    named = np.ones(len(wanted), bool)
    for given, known in keys:
        base = int(known.max(initial=0)) + 1
        named &= (given >= 0) & (given < base)
        if base > 1:
            wanted = wanted * base + given
            entries = entries * base + known
    if not len(entries):
        return np.full(len(wanted), UNKNOWN)
    order = np.argsort(entries, kind="stable")
    found = order.take(entries[order].searchsorted(wanted), mode="clip")
    return np.where(named & (entries[found] == wanted), found, UNKNOWN)


def _labels(table: pa.Table, column: str, names: Sequence[str]) -> Ints:
    """The codes of a column that a run may lack."""
    if column not in table.column_names or table[column].null_count == table.num_rows:
        return np.full(table.num_rows, NULL, np.int32)
    return _codes(table[column], names)


def _codes(column: pa.ChunkedArray, names: Sequence[str]) -> Ints:
    """Each cell's position among the names."""
    position = {name: n for n, name in enumerate(names)}
    parts = [np.empty(0, np.int32)]
    for chunk in column.chunks:
        coded = chunk if pa.types.is_dictionary(chunk.type) else chunk.dictionary_encode()
        lookup = [position.get(name, UNKNOWN) for name in coded.dictionary.to_pylist()]
        indices = coded.indices.to_numpy(zero_copy_only=False)
        if coded.null_count:  # fill_null would make every solve import pyarrow.compute
            indices = np.where(np.isnan(indices), len(lookup), indices).astype(np.int32)
        parts.append(np.array([*lookup, NULL], np.int32)[indices])
    return np.concatenate(parts)
