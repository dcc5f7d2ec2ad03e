"""The case formats: a column that one release leaves out must not spoil a case in the next."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from supplychain_cli.case.aliases import other_words
from supplychain_cli.case.changes import Change
from supplychain_cli.case.fields import CHANGEABLE
from supplychain_cli.case.units.first_release import has_only_its_keys
from supplychain_cli.errors import Fault, InputError
from supplychain_cli.tables.findings import Findings, NewColumn
from supplychain_cli.tables.headers.matching import field_named
from supplychain_cli.tables.source_settings import names_a_file
from supplychain_cli.tables.spec import FIRST_RELEASE, TableSpec
from supplychain_cli.tables.values.cells import Range, to_flag
from supplychain_cli.tables.values.numerals import read_numeral
from supplychain_cli.tables.yaml_tree import Block, Items, Tree

LAST_OF_FORMAT_1 = (0, 2)  # the last release whose fields that format takes from any column
ROW_TABLES = ("sites", "customers", "lanes")
Loaded = TypeVar("Loaded")
Columns = frozenset[NewColumn]


@dataclass
class Attempt:
    """One reading of a case, without some columns, and what it learns of the case."""

    left_out: Columns
    findings: Findings
    is_format_1: bool = False
    is_first_release: bool = False  # nothing but its files' columns is new since then

    def note_format(self, tree: Block) -> None:
        self.is_format_1 = tree.get("format", "") in ("", "1")

    def spec(self, spec: TableSpec) -> TableSpec:
        """The table as this reading takes it from files."""
        if not self.is_format_1:
            return spec
        later = frozenset(name for name in spec.columns if spec.release(name) > LAST_OF_FORMAT_1)
        unread = frozenset((c.place.file, c.header) for c in self.left_out if c.table == spec.name)
        return replace(spec, on_request=later, unread=unread) if later or unread else spec


@dataclass(frozen=True)
class _Outcome(Generic[Loaded]):
    attempt: Attempt
    loaded: Loaded | None
    faults: Sequence[Fault] = ()


def is_of_first_release(tree: Block, changes: Sequence[Change]) -> bool:
    """Whether the case and the changes to it name nothing that 0.1 lacked."""
    for change in changes:
        spec = CHANGEABLE.get(change.path[0])
        name = change.path[-1]
        if spec and name in spec.columns and spec.release(name) > FIRST_RELEASE:
            return False
    tables = {key: _by_own_names(tree[key], CHANGEABLE[key]) for key in ROW_TABLES if key in tree}
    return has_only_its_keys(Block(tree | tables, tree.place))


def _by_own_names(table: Tree, spec: TableSpec) -> Tree:
    if isinstance(table, Items):
        return Items([_by_own_names(row, spec) for row in table], table.place)
    if not isinstance(table, Block) or names_a_file(table):
        return table
    return Block({field_named(key, spec) or key: cell for key, cell in table.items()}, table.place)


def load_in_format(load: Callable[[Attempt], Loaded]) -> tuple[Loaded, list[Fault]]:
    """The case, with a warning for each column that had to be left out as 0.1 left it out."""

    def without(columns: Columns) -> _Outcome[Loaded]:
        attempt = Attempt(columns, Findings())
        try:
            return _Outcome(attempt, load(attempt))
        except InputError as error:
            return _Outcome(attempt, None, error.faults)

    whole = without(frozenset())
    if whole.loaded is not None:
        return whole.loaded, []
    faults = whole.faults
    for columns in _suspects(whole.attempt):
        outcome = without(columns)
        if outcome.loaded is not None:
            return _taking_back(outcome.loaded, columns, whole, without)
        if set(outcome.faults) <= set(faults):  # the others need no mending
            faults = outcome.faults
    raise InputError(faults)


def _suspects(attempt: Attempt) -> list[Columns]:
    """Those whose cells do not fit; and then all, if the first release may have solved the case."""
    if not attempt.is_format_1:
        return []
    new = attempt.findings.new_columns
    misfits = frozenset(column for column, cells in new.items() if not _fits(column, set(cells)))
    everything = frozenset(new if attempt.is_first_release else ())
    return [columns for columns in dict.fromkeys((misfits, everything)) if columns]


def _fits(column: NewColumn, cells: Collection[str]) -> bool:
    field = CHANGEABLE[column.table].fields.get(column.field)
    accepts = field.accepts if field else None
    filled = [cell for cell in cells if cell]
    if isinstance(accepts, Range):
        return all(_is_in_range(cell, accepts) for cell in filled)
    if isinstance(accepts, tuple):
        return {*map(str.lower, filled)} <= {*accepts, *other_words(column.field, accepts)}
    if accepts == "flag":
        return None not in map(to_flag, filled)
    return accepts != "names"  # only a reading of the whole case can tell


def _is_in_range(cell: str, accepts: Range) -> bool:
    numeral = read_numeral(cell)
    texts = [numeral.under(mark) for mark in ".,"] if numeral else [cell]
    return bool(accepts.holds(np.array([accepts.read(text) for text in texts if text])).any())


def _taking_back(
    loaded: Loaded,
    columns: Columns,
    whole: _Outcome[Loaded],
    without: Callable[[Columns], _Outcome[Loaded]],
) -> tuple[Loaded, list[Fault]]:
    """Reads each of the columns after all if it can. One may need another, so it goes round."""
    in_order = list(whole.attempt.findings.new_columns)
    while True:
        reasons = {}
        before = columns
        for column in filter(before.__contains__, in_order):
            outcome = without(columns - {column}) if len(columns) > 1 else whole
            if outcome.loaded is None:
                reasons[column] = outcome.faults
            else:
                loaded = outcome.loaded
                columns -= {column}
        if columns == before:
            return loaded, [_warning(column, faults) for column, faults in reasons.items()]


def _warning(column: NewColumn, faults: Sequence[Fault]) -> Fault:
    path = f"{column.table}.{column.field or column.header}"
    fault = next((fault for fault in faults if fault.field == path), faults[0])
    place = replace(column.place, line=fault.line) if fault.file == column.place.file else None
    message = f"the column '{column.header}' is left out"
    message += f", since it cannot be read as {column.field}" if column.field else ""
    fix = f"If it means something else, list it under 'ignore'. To have it read: {fault.fix}"
    return (place or column.place).fault(path, f"{message}: {fault.message}", fix)
