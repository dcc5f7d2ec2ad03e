"""The program's columns, and how the model's entries follow from them.

Twin calm states share their columns, and an entry that is defined as a sum of others has none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from supplychain_cli.milp.matrix import Matrix, matrix_of, stacked
from supplychain_cli.model.arrays import Bools, Floats, Ints, sum_by
from supplychain_cli.model.model import Decision, Model, Rows
from supplychain_cli.model.network import Network, with_rows
from supplychain_cli.model.sums import ONE, Index


@dataclass(frozen=True, eq=False)
class Columns:
    network: Network
    entry: Ints  # by column
    of_entry: Ints  # by entry, and for ONE and ZERO; -1 where it has no column
    sums: Matrix  # a row for each entry without a column: the columns that it is the sum of
    lower: Floats
    upper: Floats
    whole: Ints  # the columns that take whole values and are not fixed; their values are a design

    def __len__(self) -> int:
        return len(self.entry)

    def of(self, decision: Decision) -> Ints:
        return self.of_entry[self.network.model[decision].entry]

    def having(self, decisions: Sequence[Decision]) -> Bools:
        """Which columns belong to these decisions."""
        marked = np.zeros(len(self.of_entry), bool)
        for decision in decisions:
            marked[self.network.model.entries[decision].span] = True
        return marked[self.entry]

    @cached_property
    def designed(self) -> Bools:
        return self.having([d for d in self.network.model.entries if d.designed])

    @cached_property
    def money(self) -> Bools:
        return self.having([d for d in self.network.model.entries if d.measure == "money"])

    @cached_property
    def goods(self) -> Bools:
        return self.having([d for d in self.network.model.entries if d.measure == "goods"])

    @cached_property
    def of_lanes(self) -> Bools:
        return self.having([d for d in self.network.model.entries if "lane" in d.axes])

    @property
    def integer_operation(self) -> bool:
        """Whether some whole numbers go with the flows, as sources and trips do."""
        return not self.designed[self.whole].all()

    def entries(self, values: Floats) -> Floats:
        terms = self.sums.value * values[self.sums.column]
        own = np.append(values, 0.0)[self.of_entry[:ONE]]
        return own + sum_by(self._term_entry, terms, len(own))

    def form(self, by_entry: Floats) -> Floats:
        terms = self.sums.value * by_entry[self._term_entry]
        own = sum_by(self.of_entry[:ONE] + 1, by_entry[: len(self.of_entry) + ONE], len(self) + 1)
        return own[1:] + sum_by(self.sums.column, terms, len(self))

    def rows(self, families: Sequence[Rows]) -> tuple[Matrix, list[Bools]]:
        """These rows over the columns, and which of each family's are among them."""
        kept = [_is_own(self.network.model, family.index) for family in families]
        return stacked([*map(self._rows_of, families, kept)]), kept

    def _rows_of(self, family: Rows, own: Bools) -> Matrix:
        number = np.where(own, np.cumsum(own) - 1, -1)
        count = int(own.sum())
        constant = np.zeros(count)
        terms: list[tuple[Ints, Ints, Floats]] = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        for row, entry, factor in family.terms:
            row = number[row]
            column = self.of_entry[entry]
            plain = (row >= 0) & (column >= 0)
            if plain.all():
                terms.append((row, column, factor))
                continue
            terms.append((row[plain], column[plain], factor[plain]))
            fixed = (row >= 0) & (entry == ONE)
            constant += np.bincount(row[fixed], factor[fixed], count)
            summed = (row >= 0) & (entry >= 0) & (column < 0)
            terms.append(self._spelt_out(row[summed], entry[summed], factor[summed]))
        row, column, factor = map(np.concatenate, zip(*terms, strict=True))
        return matrix_of(
            row, column, factor, family.lower[own] - constant, family.upper[own] - constant
        )

    def _spelt_out(self, row: Ints, entry: Ints, factor: Floats) -> tuple[Ints, Ints, Floats]:
        """Terms of entries that are sums, as terms of their columns."""
        counts = self.sums.start[entry + 1] - self.sums.start[entry]
        term = np.repeat(self.sums.start[entry] - np.cumsum(counts) + counts, counts)
        term += np.arange(len(term))
        value = np.repeat(factor, counts) * self.sums.value[term]
        return np.repeat(row, counts), self.sums.column[term], value

    def cuts(self, values: Floats) -> Matrix:
        """Rows that hold for every plan, and that these values of the columns break."""
        model = self.network.model
        entries = np.r_[self.entries(values), 1.0, 0.0]
        return self.rows([rows for cuts in model.hooks("cuts") for rows in cuts(model, entries)])[0]

    @cached_property
    def ties(self) -> tuple[Ints, Ints]:
        """Pairs of a column and the whole one that must be 1 for it to be used; -1 if none can."""
        ties = self.network.model.ties
        column, switch = (self.of_entry[np.concatenate(part)] for part in zip(*ties, strict=True))
        return column[column >= 0], switch[column >= 0]

    @cached_property
    def design_rows(self) -> Matrix:
        """Those on the design alone, by which one can be ruled out at sight."""
        return self.rows(self.design_families(tying=True))[0]

    def design_families(self, *, tying: bool) -> list[Rows]:
        """Unless `tying`, without the row for each lane that only repeats one of the `ties`."""
        model = self.network.model
        by_state = np.zeros(len(self.of_entry), bool)
        for decision, part in model.entries.items():
            by_state[part.span] = "state" in decision.axes
        plain = (f for f in model.families if "state" not in f.index.axes)
        own = [f for f in plain if not any(by_state[t[1]].any() for t in f.terms)]
        return [f for f in own if tying or not f.ties_lanes]

    @cached_property
    def _term_entry(self) -> Ints:
        return self.sums.row


def columns_of(network: Network) -> Columns:
    model = with_rows(network.model)
    count = len(model.upper)
    twin = np.arange(count)
    whole = np.zeros(count, bool)
    for decision, part in model.entries.items():
        whole[part.span] = decision.measure == "whole"
        if not _is_own(model, part.cells).all():
            state = _first_twins(model)[part.cells.at["state"]]
            twin[part.span] = part.cells.find({**part.cells.at, "state": state}, part.first)
    plain = np.ones(count, bool)
    for defined, _ in model.definitions:
        plain[defined] = False
    entry = np.flatnonzero(plain & (twin == np.arange(count)))
    of_entry = np.full(count + 2, -1)
    of_entry[entry] = np.arange(len(entry))
    of_entry[:count] = of_entry[twin]

    terms: list[tuple[Ints, Ints, Floats]] = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    terms += [(defined, of_entry[of.entry], of.factor) for defined, of in model.definitions]
    row, column, factor = map(np.concatenate, zip(*terms, strict=True))
    sums = matrix_of(
        row[column >= 0],
        column[column >= 0],
        factor[column >= 0],
        *np.broadcast_to(0.0, (2, count)),
    )
    lower = model.lower[entry]
    upper = model.upper[entry]
    return Columns(
        network, entry, of_entry, sums, lower, upper, np.flatnonzero(whole[entry] & (lower < upper))
    )


def _first_twins(model: Model) -> Ints:
    """By state, the one whose columns it uses."""
    first = np.arange(len(model.frame.states))
    twins = model.frame.twins
    if not model.elastic:
        first[: len(twins)] = np.where(twins < 0, first[: len(twins)], twins)
    return first


def _is_own(model: Model, index: Index) -> Bools:
    first = _first_twins(model)
    if "state" not in index.axes:
        return np.ones(len(index), bool)
    return (first == np.arange(len(first)))[index.at["state"]]
