"""Where each column belongs: to a site, to a period, and to an option of some customer."""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, Ints, sum_by
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.solvers.decomposition.blocks import in_order
from supplychain_cli.solvers.decomposition.compact import Compact

NONE = -1


@dataclass(frozen=True, eq=False)
class Options:
    """An *option* is one site's deliveries to a *group*, with the whole numbers that go with them.

    A group is a customer, if it has such numbers, and otherwise each of its demands.
    """

    option: Ints  # by column, as are the next three
    site: Ints
    period: Ints
    designed: Bools  # the choices of sites
    group: Ints  # by option, as are the next two
    origin: Ints
    terms: Floats  # how much it adds to a MILP
    start: Ints  # of each group's options, and the end of the last
    open: Ints  # by site, the column that opens it, if that is a choice
    always: Bools  # by site, whether it is open without a choice

    def totals(self, by_column: Floats) -> Floats:
        return sum_by(self.option + 1, by_column, len(self.group) + 1)[1:]

    def used(self, values: Floats) -> Bools:
        used = np.zeros(len(self.group) + 1, bool)
        used[self.option[values > 1e-9]] = True
        return used[:-1]

    def opened(self, values: Floats) -> Bools:
        """By site; and last, true for the options that need none."""
        return np.append(np.where(self.open == NONE, self.always, values[self.open] > 0.5), True)

    def with_any(self, options: Bools) -> Bools:
        """All the options of the groups that have one of these."""
        return (np.bincount(self.group[options], minlength=len(self.start)) > 0)[self.group]


@dataclass(frozen=True, eq=False)
class Ranking:
    """Each group's options, by what some prices say that a unit would lose there."""

    options: Options
    regret: Floats
    order: Ints

    def ranks(self, allowed: Bools) -> tuple[Ints, Ints]:
        """The allowed options, and how many of them are better in each one's group."""
        listed = self.order[allowed[self.order]]
        group = self.options.group[listed]
        counts = np.bincount(group)
        return listed, np.arange(len(listed)) - (np.cumsum(counts) - counts)[group]

    def best(self, allowed: Bools, count: int) -> Bools:
        listed, rank = self.ranks(allowed)
        best = np.zeros(len(allowed), bool)
        best[listed[rank < count]] = True
        return best

    def contested(self, options: Bools, used: Bools, terms: float, noise: Floats | None) -> Bools:
        """These options, of the groups that would lose least by moving, up to so many terms."""
        listed = np.flatnonzero(options)
        group = self.options.group
        count = len(self.options.start) - 1
        lowest = np.full(count, np.inf)
        spare = listed[~used[listed]]
        paid = np.zeros(count)
        paid[group[listed[used[listed]]]] = self.regret[listed[used[listed]]]
        np.minimum.at(lowest, group[spare], np.abs(self.regret[spare] - paid[group[spare]]))
        lowest[np.bincount(group[listed[used[listed]]], minlength=count) > 1] = 0.0
        order = np.argsort(lowest if noise is None else lowest * noise, kind="stable")
        sizes = sum_by(group[listed], self.options.terms[listed], count)
        taken = np.zeros(count, bool)
        taken[order[np.cumsum(sizes[order]) <= terms]] = True
        return options & taken[group]


def ranking_of(compact: Compact, options: Options, reduced: Floats) -> Ranking:
    flows = compact.upper * (~compact.whole | (compact.goods > 1) | (reduced != 0))
    regret = options.totals(reduced * flows) / np.maximum(
        options.totals(flows * compact.goods), 1e-9
    )
    return Ranking(options, regret, in_order(regret, options.start))


def options_of(compact: Compact) -> Options:
    columns = compact.program.columns
    network = columns.network
    sites = columns.network.case.sites
    site, customer, period = (places[compact.column] for places in _places(compact))
    designed = (columns.designed & ~columns.of_lanes)[compact.column] & compact.whole

    customers = len(network.case.customers.name)
    whole = np.zeros(customers + 1, bool)
    whole[customer[compact.whole]] = True
    demands = compact.cells[compact.demand].tocoo()
    group = customer.astype(np.int64)
    apart = ~whole[customer[demands.col]] & (period[demands.col] != NONE)
    group[demands.col[apart]] = customers + demands.row[apart]

    count = len(sites.name) + 1
    delivers = np.flatnonzero(customer != NONE)
    codes, own = np.unique(group[delivers] * count + site[delivers] % count, return_inverse=True)
    option = np.full(len(compact), NONE, np.int32)
    option[delivers] = own
    _, start, group = np.unique(codes // count, return_index=True, return_inverse=True)

    position = np.full(len(columns) + 1, NONE)
    position[compact.column] = np.arange(len(compact))
    opening = network.model.entry(OPEN, {"site": np.arange(len(sites.name))})
    return Options(
        option=option,
        site=site,
        period=period,
        designed=designed,
        group=group.astype(np.int32),
        origin=(codes % count).astype(np.int32),
        terms=sum_by(own, 2 + np.sqrt(np.diff(compact.by_column.indptr)[delivers]), len(codes)),
        start=np.append(start, len(codes)),
        open=position[columns.of_entry[opening]],
        always=~sites.closed,
    )


def _places(compact: Compact) -> Ints:
    """Each column's site, customer and period. A lane between sites belongs to its end."""
    columns = compact.program.columns
    network = columns.network
    lanes = columns.network.case.lanes
    count = len(network.case.sites.name)
    places = np.full((3, len(columns) + 1), NONE, np.int32)
    site, customer, period = places
    for decision, part in network.model.entries.items():
        at = part.cells.at
        column = columns.of_entry[part.span]
        for axis, cells in at.items():
            if axis == "lane":
                inner = lanes.destination < count
                site[column] = np.where(inner, lanes.destination, lanes.origin)[cells]
                customer[column] = np.where(inner, NONE, lanes.destination - count)[cells]
            elif axis == "state":
                period[column] = network.period[cells]
            elif axis == "customer":
                customer[column] = cells if "state" in decision.axes else NONE
            elif "site" in (labels := network.labels(axis)):
                site[column] = labels["site"][1][cells]
    return places
