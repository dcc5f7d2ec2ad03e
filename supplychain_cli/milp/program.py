"""The program that HiGHS is given: whole, or with a design left to be fixed by bounds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from supplychain_cli.milp.columns import Columns
from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.milp.scaling import LARGEST, conditioned, unit_for
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Case
from supplychain_cli.model.extremes import SAFE_RATIO, quantity_extremes
from supplychain_cli.model.model import Rows, Use
from supplychain_cli.model.plan import Plan

Design = Ints  # the values of `Columns.whole`
# For a design that is fixed by bounds; for choosing one; and the same with a row for most lanes.
Kind = Literal["fixed", "plain", "tight"]
_USES: dict[Kind, tuple[Use, ...]] = {
    "fixed": ("always",),
    "plain": ("always", "choosing"),
    "tight": ("always", "choosing", "tightening"),
}


@dataclass(frozen=True, eq=False)
class Program:
    """All numbers are in scaled units: a column's real value is its value times `scale`."""

    columns: Columns
    matrix: Matrix
    families: tuple[tuple[Rows, Bools], ...]  # in order, each with the rows of it that are here
    scale: Floats
    integers: Ints

    @cached_property
    def lower(self) -> Floats:
        return self.columns.lower / self.scale

    @cached_property
    def upper(self) -> Floats:
        return self.columns.upper / self.scale

    @cached_property
    def forms(self) -> Floats:
        """The network's forms, a row each, over the columns."""
        return np.array([self.columns.form(f) for f in self.columns.network.forms.T]) * self.scale

    def plan(self, values: Floats) -> Plan:
        values = np.clip(values, self.lower, self.upper)
        amounts = np.where(values > self._noise, values * self.scale, 0.0)
        return self.columns.network.plan_of(self.columns.entries(amounts))

    def values(self, plan: Plan) -> Floats:
        """The columns' values for a plan. Twin states get the first one's."""
        return self.columns.network.entries_of(plan)[self.columns.entry] / self.scale

    def cuts(self, values: Floats) -> Matrix:
        """As `Columns.cuts`, in scaled units, with 1 for each row's largest coefficient."""
        cuts = self.columns.cuts(values * self.scale)
        value = cuts.value * self.scale[cuts.column]
        unit = np.zeros(len(cuts.lower))
        np.maximum.at(unit, cuts.row, np.abs(value))
        unit[unit == 0] = 1.0
        return Matrix(*cuts[:2], value / unit[cuts.row], cuts.lower / unit, cuts.upper / unit)

    def design_of(self, plan: Plan) -> Design:
        network = self.columns.network
        derived = [d for d in network.model.derived if d.measure == "whole"]
        values = network.entries_of(plan, derived)[self.columns.entry[self.columns.whole]]
        return np.round(values).astype(int)

    def bounds_for(self, design: Design, whole: Ints | None = None) -> tuple[Floats, Floats]:
        """The columns' bounds under a design, or under these values of some `whole` columns."""
        lower = self.lower.copy()
        upper = self.upper.copy()
        (tied, switch) = self.columns.ties
        whole = self.columns.whole if whole is None else whole
        lower[whole] = upper[whole] = design
        upper[tied[np.append(upper, 0.0)[switch] == 0]] = 0.0
        return lower, upper

    def allows(self, design: Design) -> bool:
        """False if the design is plainly infeasible."""
        lower = self.columns.lower.copy()
        upper = self.columns.upper.copy()
        lower[self.columns.whole] = upper[self.columns.whole] = design
        return self.columns.design_rows.allows(lower, upper)

    @cached_property
    def negligible(self) -> float | None:
        """The error that an LP may leave, in the unit of goods. None if HiGHS's will do."""
        network = self.columns.network
        unit = unit_of_goods(network.case)
        if not network.far_apart:
            return 1e-7 / unit if unit > 1024 else None
        return 1e-13 * min(quantity_extremes(network.case).smallest.value / unit, 1.0)

    @cached_property
    def delicate(self) -> bool:
        """Whether a row has terms so far apart that HiGHS's presolve may take one for nothing."""
        matrix = self.matrix
        term = np.abs(matrix.value) * self.upper[matrix.column]
        term = np.where(np.isfinite(term), term, 0.0)
        largest = np.zeros(len(matrix.lower))
        np.maximum.at(largest, matrix.row, term)
        return bool(((term > 0) & (SAFE_RATIO * term < largest[matrix.row])).any())

    @cached_property
    def _noise(self) -> Floats:
        """Below HiGHS's tolerance a value is rounding, unless a row multiplies it up."""
        largest = np.ones(len(self.scale))
        np.maximum.at(largest, self.matrix.column, np.abs(self.matrix.value))
        return (self.negligible or 1e-7) / largest


def program_of(columns: Columns, kind: Kind, *, scaled: bool = True, whole: bool = True) -> Program:
    """Unless it is `whole`, it is an LP."""
    model = columns.network.model
    families = model.families_for(_USES[kind])
    matrix, kept = columns.rows(families)
    scale = np.ones(len(columns))
    integers = columns.whole[: None if whole and kind != "fixed" else 0]
    if scaled:
        scale[columns.goods] = unit = unit_of_goods(model.case)
        scale[columns.money] = unit_for(columns.upper[columns.money], 2.0**24)
        sizes = [np.full(own.sum(), f.size) for f, own in zip(families, kept, strict=True)]
        matrix = _in_units(matrix, scale, _row_units(columns, matrix, np.concatenate(sizes), unit))
    if scaled and len(integers):
        matrix, finer = conditioned(matrix, columns.upper / scale, integers)
        scale = scale * finer
    return Program(columns, matrix, tuple(zip(families, kept, strict=True)), scale, integers)


def _row_units(columns: Columns, matrix: Matrix, size: Floats, unit: float) -> Floats:
    """A row that counts sites or lanes keeps its unit."""
    of_goods = np.ones(len(size), bool)
    if unit != 1:
        counts = columns.having([d for d in columns.network.model.entries if d.measure == "whole"])
        other = ~counts[matrix.column] | (np.abs(matrix.value) != 1)
        of_goods = np.bincount(matrix.row, other, len(size)) > 0
    return np.where(size > 0, unit_for(size / 1024, 1.0), np.where(of_goods, unit, 1.0))


def _in_units(matrix: Matrix, scale: Floats, row_unit: Floats) -> Matrix:
    if (scale == 1).all() and (row_unit == 1).all():
        return matrix
    value = matrix.value * scale[matrix.column]
    value /= np.repeat(row_unit, np.diff(matrix.start))
    return Matrix(*matrix[:2], value, matrix.lower / row_unit, matrix.upper / row_unit)


def unit_of_goods(case: Case) -> float:
    """HiGHS's tolerances are absolute, so very large or small quantities get another unit."""
    demand = case.customers.demand
    typical = float(np.median(demand[demand > 0])) if demand.any() else 1.0
    unit = max(typical / np.clip(typical, 1.0, 1000.0), demand.max(initial=0.0) / LARGEST)
    return float(2.0 ** np.round(np.log2(unit)))
