"""Resolves rows into arrays: for each field, the narrowest row that gives it wins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.case.fields import AXES
from supplychain_cli.case.input_limits import VALUES, require_room
from supplychain_cli.case.parts.axes import Axes
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.tables.findings import Place
from supplychain_cli.tables.spec import Field
from supplychain_cli.tables.table import UNKNOWN, Table


class Groups:
    """Numbered lists of members, such as each kind's sites."""

    def __init__(self, members: Sequence[Sequence[int] | Ints]) -> None:
        self.sizes = np.array([len(group) for group in members], dtype=np.int64)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.members = np.array([member for group in members for member in group], dtype=np.int64)

    def expand(self, groups: Ints) -> tuple[Ints, Ints]:
        """For each member of each group in turn: its position in `groups`, and the member."""
        sizes = self.sizes[groups]
        position = np.repeat(np.arange(len(groups)), sizes)
        shift = self.starts[groups] - (np.cumsum(sizes) - sizes)
        return position, self.members[np.arange(len(position)) + shift[position]]


@dataclass(frozen=True)
class Scope:
    """Where each row of a table applies. A product, period or scenario of -1 stands for each."""

    axes: Axes
    product: Ints
    period: Ints
    scenario: Ints
    stage_group: Ints
    stage_groups: Groups
    valid: Bools

    @property
    def timed(self) -> Bools:
        return (self.period >= 0) | (self.scenario >= 0)


def read_scope(table: Table, axes: Axes) -> Scope:
    product, period, scenario = (table.positions(axis, axes.names(axis), axis) for axis in AXES)
    valid = (product != UNKNOWN) & (period != UNKNOWN) & (scenario != UNKNOWN)
    width = len(axes.scenarios) + 1
    pairs, group = np.unique(valid * ((period + 1) * width + scenario + 1), return_inverse=True)
    stages = (axes.stages_of(pair // width - 1, pair % width - 1) for pair in pairs.tolist())
    groups = Groups([np.flatnonzero(mask) for mask in stages])
    shared = groups.sizes[group] == 0
    table.reject(shared, "period", lambda row: axes.shared_period(period[row], scenario[row]))
    return Scope(axes, product, period, scenario, group, groups, valid & ~shared)


@dataclass(frozen=True)
class Rows:
    """Which rows apply to which things: one entry per pair, since a row may name a whole kind."""

    table: Table
    scope: Scope
    count: int  # of things
    label: Callable[[int], str]
    row: Ints
    thing: Ints
    named_ends: Floats  # for each row of the table: 1 for each end that is a name, ½ for a group

    def place_of(self, thing: int, column: str = "") -> Place:
        """The most specific row of a thing that fills in the column, or else any of its rows."""
        rows = self.row[self.thing == thing].tolist()
        cells = self.table.columns.get(column)
        rows = [row for row in rows if cells and cells[row]] or rows
        if not rows:
            return self.table.place
        return self.table.place_of(max(rows, key=lambda row: self.named_ends[row]), column)

    def giving(self, column: str, chosen: Bools | bool = True) -> Bools:
        """The things for which one of the chosen rows fills in the column."""
        return (
            np.bincount(self.thing, (self.table.filled(column) & chosen)[self.row], self.count) > 0
        )

    def coverage(self, chosen: Bools | None = None) -> Bools:
        """Where at least one of the chosen rows applies, by stage, product and thing."""
        entries = np.arange(len(self.row)) if chosen is None else np.flatnonzero(chosen[self.row])
        shape, _, cell = self._cells(entries, AXES)
        covered = np.zeros(shape, dtype=np.bool_)
        covered.flat[cell] = True
        return covered

    def resolve(self, name: str, values: Floats, varies: tuple[str, ...]) -> Floats:
        """A column's winning values by stage, product and thing; NaN where no row gives one."""
        shape, row, cell = self._cells(np.flatnonzero(~np.isnan(values[self.row])), varies)
        rank = (2 * self.named_ends).astype(np.int8)
        for axis in varies:
            rank[getattr(self.scope, axis) >= 0] += 2
        best = np.zeros(np.prod(shape), dtype=np.int8)
        np.maximum.at(best, cell, rank[row])
        wins = rank[row] == best[cell]
        row = row[wins]
        cell = cell[wins]
        if "product" in varies and "size" in self.table.columns:
            # A size's general rate is no exception to what the site pays for one product.
            sized = self.table.filled("size")[row]
            for_one = self.scope.product[row] >= 0
            wins = ~(sized & ~for_one & np.isin(cell, cell[for_one & ~sized]))
            row = row[wins]
            cell = cell[wins]
        first = np.full(len(best), len(values))
        np.minimum.at(first, cell, row)
        rival = first[cell]
        tied = row != rival
        if tied.any():
            if varies != AXES:
                # Exports repeat such a field on each row, which is harmless while they agree.
                other_axis = self.scope.product if "period" in varies else self.scope.stage_group
                repeated = other_axis[row] != other_axis[rival]
                # A site's repeated capacity or fixed cost gets a warning instead.
                strict = bool(varies) and not self.table.spec.fields[name].by_size
                tied &= (values[row] != values[rival]) | (strict & ~repeated)
            self._report_ties(name, varies, row[tied], rival[tied], cell[tied])
        return np.append(values, np.nan)[first].reshape(shape)

    def _cells(
        self, entries: Ints, varies: tuple[str, ...]
    ) -> tuple[tuple[int, int, int], Ints, Ints]:
        """The least shape that tells the entries apart, and each row and flat cell it reaches."""
        scope = self.scope
        entries = entries[scope.valid[self.row[entries]]]
        row = self.row[entries]
        cell = self.thing[entries]
        stages = products = 1
        if "product" in varies and (scope.product[row] >= 0).any():
            products = len(scope.axes.products)
            groups = Groups([range(products), *([product] for product in range(products))])
            position, product = self._expand(groups, scope.product[row] + 1)
            row = row[position]
            cell = cell[position] + product * self.count
        if "period" in varies and scope.timed[row].any():
            stages = len(scope.axes.stages)
            position, stage = self._expand(scope.stage_groups, scope.stage_group[row])
            row = row[position]
            cell = cell[position] + stage * products * self.count
        return (stages, products, self.count), row, cell

    def _expand(self, groups: Groups, chosen: Ints) -> tuple[Ints, Ints]:
        count = int(groups.sizes[chosen].sum())
        table = self.table
        VALUES.require(count, "the rows expand to", table.place, table.spec.name)
        return groups.expand(chosen)

    def _report_ties(
        self, name: str, varies: tuple[str, ...], row: Ints, rival: Ints, cell: Ints
    ) -> None:
        rows, firsts = np.unique(row, return_index=True)
        cells = self.table.column(name)

        def why(loser: int) -> tuple[str, str]:
            tie = firsts[np.searchsorted(rows, loser)]
            other = int(rival[tie])
            label = self.label(int(cell[tie]) % self.count)
            message = (
                f"two equally narrow rows give it for {label}: {cells[loser]} here "
                f"and {cells[other]} at {self.table.place_of(other, name)}"
            )
            return message, self._tie_fix(name, varies, loser, other)

        self.table.reject(np.isin(np.arange(len(cells)), rows), name, why)

    def _tie_fix(self, name: str, varies: tuple[str, ...], row: int, other: int) -> str:
        """The fix for two rows that tie. Dropping one is seldom safe, since both may count."""
        spec = self.table.spec
        field = spec.fields.get(name, Field())
        columns = (*spec.keys, *spec.axes)
        differ = [c for c in columns if len({self.table.column(c)[r] for r in (row, other)}) > 1]
        each = " and ".join((spec.thing, *varies))
        if (differ and varies == AXES) or ("size" in differ and field.by_size):
            return "Add a narrower row for where they overlap, with the value that holds there."
        if name == "capacity" and "max_rate" in spec.fields and "product" in differ:
            return f"There is one for each {each}. For one product's limit, call it max_rate."
        adds_up = (
            field.measures in ("quantity", "money", "emissions") and "quantity" not in field.per
        )
        if adds_up and not {"period", "scenario"} & set(differ):
            fix = f"If both count, {self._how_to_sum(name, row, other)}; "
            fix += "drop one only if it repeats the other."
        elif name in ("cost", "handling_cost", "cost_per_km", "unit_cost"):
            fix = "Keep the rate that applies, or sum them if both are charged."
        else:
            fix = "Keep one value."
        if varies == AXES:
            return f"{fix} If they are for different products or periods, name those."
        return f"{fix} There is one for each {each}."

    def _how_to_sum(self, name: str, row: int, other: int) -> str:
        table = self.table
        within = (r for r in table.reports if r.start <= min(row, other))
        report = next((r for r in within if max(row, other) < r.start + r.rows), None)
        if report is None:
            return "sum them in one row"
        setting = f"'sum: {name}' beside this table's 'file'"
        apart = [
            c for c, cells in table.columns.items() if c != name and cells[row] != cells[other]
        ]
        if not apart:
            return f"set {setting}"
        return f"sum them in one row: they differ in {' and '.join(apart)}, so {setting} cannot"


def rows_by_name(table: Table, axes: Axes) -> Rows:
    """The rows of a table in which each row names one thing."""
    names = table.names()
    require_room(len(names), table.spec.name, len(axes.products), len(axes.stages), table.place)
    thing = table.positions("name", names, table.spec.thing)
    row = np.flatnonzero(thing >= 0)
    scope = read_scope(table, axes)
    return Rows(table, scope, len(names), names.__getitem__, row, thing[row], np.zeros(len(table)))
