"""Giving way on the minima and rules that a design cannot meet, and on no more than it must."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from supplychain_cli.decide.defend.effort import Effort
from supplychain_cli.decide.designs import lane_label
from supplychain_cli.milp.cutting import solve_with_cuts
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.matrix import Matrix
from supplychain_cli.model.arrays import Bools, Floats, Ints, sum_by
from supplychain_cli.model.case import Rule
from supplychain_cli.model.declared import minimum_rows
from supplychain_cli.model.model import Rows
from supplychain_cli.model.network import Network
from supplychain_cli.solvers.programs import Programs

_RULES = ("rule", "rule_max_share", "rule_min_share")
# The rows that may give way, with their reluctance to.
_RELUCTANCE = dict.fromkeys((*minimum_rows(), *_RULES), 1.0) | {"balance": 1e3}
_BROKEN = 1e-6
_LEEWAY = 1e-9  # of a total, for rounding


@dataclass(frozen=True)
class Lifted:
    names: tuple[str, ...]
    proven: bool  # that no less would do


class _Side(NamedTuple):
    """Some of a family's lower bounds (a sign of 1), or of its upper ones (-1)."""

    family: Rows
    sign: float
    cells: Ints
    rows: Ints  # of the program


def rule_label(rule: Rule) -> str:
    return f"the rule '{rule.name}'"


def lift(
    network: Network, unmet: Floats, effort: Effort, *, demand_first: bool = False
) -> Lifted | None:
    """Ease the model's bounds until it has a routing. None if time ran out.

    Rules are kept in the case's order, at the price of `unmet` unless demand comes first. One that
    cannot be kept is missed by as little as it can be without more going unmet. Minima are dropped.
    """
    elastic = _Elastic(network, effort)
    if not elastic.solve(elastic.reluctance):
        return None
    elastic.keep(elastic.discards & ~elastic.broken)
    if demand_first:
        elastic.hold_least(unmet)
        elastic.solve(elastic.reluctance)
    for rule in range(len(network.case.rules)):
        elastic.try_to_keep(elastic.rule == rule)
    elastic.keep(~elastic.broken)
    if (elastic.broken & (elastic.rule >= 0)).any():
        elastic.hold_least(unmet)
        elastic.solve(1.0 * (elastic.rule >= 0))
    return Lifted(tuple(dict.fromkeys(elastic.ease_model())), elastic.proven)


class _Elastic:
    """The network's program, with a slack for each bound that may give way."""

    def __init__(self, network: Network, effort: Effort) -> None:
        programs = Programs(network)
        self.network = network
        self.effort = effort
        self.program = program = programs.whole if len(programs.columns.whole) else programs.fixed
        self.sides: list[_Side] = []
        first = 0
        for family, kept in program.families:
            own = np.flatnonzero(kept)
            for sign, may in _sides(network, family):
                rows = first + np.flatnonzero(may[own])
                self.sides.append(_Side(family, sign, own[may[own]], rows))
            first += len(own)
        self.sizes = [len(side.rows) for side in self.sides]
        names = [side.family.name for side in self.sides]
        self.reluctance = np.repeat([_RELUCTANCE[name] for name in names], self.sizes)
        self.discards = np.repeat([name == "balance" for name in names], self.sizes)
        self.rule = np.concatenate([_rule_numbers(side) for side in self.sides])
        row = np.concatenate([side.rows for side in self.sides])
        signs = np.repeat([side.sign for side in self.sides], self.sizes)
        self.most = np.full(len(row), np.inf)
        self.highs = Highs(program.matrix, program.lower, program.upper, program.integers)
        slacks = Matrix(np.arange(len(row) + 1), row, signs, 0.0 * row, self.most)
        self.highs.add_columns(slacks, self.reluctance)
        self.width = len(program.scale)
        self.values: Floats = np.zeros(0)  # of the last solution: the columns, then the slacks
        self.proven = True

    @property
    def broken(self) -> Bools:
        return self.values[self.width :] > _BROKEN

    def solve(self, slack_costs: Floats, costs: Floats | None = None) -> bool:
        """Whether there is a solution. If not, the last one stands."""
        self.highs.set_costs(np.r_[np.zeros(self.width) if costs is None else costs, slack_costs])
        # Only the first solution is indispensable, so later MILPs leave time for the routing.
        hurried = len(self.program.integers) and len(self.values)
        stop = self.effort.search.share(0.3) if hurried else self.effort.stop
        result = solve_with_cuts(self.highs, self.program, lambda: self.highs.solve(stop))
        self.proven &= result.status != "cut_short"
        if result.values is None or (result.status != "optimal" and not len(self.program.integers)):
            return False
        self.values = result.values
        return True

    def keep(self, which: Bools) -> None:
        self._allow(np.where(which, 0.0, self.most))

    def try_to_keep(self, which: Bools) -> None:
        before = self.most
        self.keep(which)
        if self.broken[which].any() and not self.solve(self.reluctance):
            self._allow(before)

    def hold_least(self, goal: Floats) -> None:
        costs = self.program.columns.form(goal) * self.program.scale
        if not costs.any():
            return
        costs /= costs.max()
        self.solve(0.0 * self.reluctance, costs)
        used = np.flatnonzero(costs)
        most = (costs @ self.values[: self.width]) * (1 + _LEEWAY)
        ends = np.array([-np.inf]), np.array([most])
        self.highs.add_rows(Matrix(np.array([0, len(used)]), used, costs[used], *ends))

    def ease_model(self) -> Iterator[str]:
        """Move a rule's bounds to the last solution, drop the others, and name what gives way."""
        amounts = self.values[: self.width] * self.program.scale
        entries = np.r_[self.program.columns.entries(amounts), 1.0, 0.0]
        parts = np.split(self.broken, np.cumsum(self.sizes)[:-1])
        for (family, sign, cells, _), broken in zip(self.sides, parts, strict=True):
            bounds = family.lower if sign > 0 else family.upper
            eased = cells[broken]
            if family.name in _RULES:
                total = _totals(family, entries)[eased]
                bounds[eased] = total - sign * _LEEWAY * np.abs(total)
            else:
                bounds[eased] = -sign * np.inf
            yield from _names(self.network, family, eased)

    def _allow(self, most: Floats) -> None:
        self.most = most
        self.highs.set_bounds(np.zeros(len(most)), most, self.width)


def _totals(family: Rows, entries: Floats) -> Floats:
    totals = np.zeros(len(family.index))
    for row, entry, factor in family.terms:
        totals += sum_by(row, factor * entries[entry], len(totals))
    return totals


def _rule_numbers(side: _Side) -> Ints:
    """-1 for a bound that is no rule's."""
    if side.family.name in _RULES:
        return side.family.at["rule"][side.cells]
    return np.full(len(side.cells), -1)


def _sides(network: Network, family: Rows) -> Iterator[tuple[float, Bools]]:
    """1 for the rows whose total may be too low, and -1 for those where it may be too high."""
    if family.name == "balance":  # opening stock with nowhere to go is thrown away
        stocked = network.read(network.case.sites.initial_stock, family.at, "site") > 0
        yield -1.0, stocked & (network.states.parent[family.at["state"]] < 0)
    elif family.name in _RELUCTANCE:
        yield from ((1.0, np.isfinite(family.lower)), (-1.0, np.isfinite(family.upper)))


def _names(network: Network, family: Rows, cells: Ints) -> list[str]:
    case = network.case
    at = {axis: places[cells].tolist() for axis, places in family.at.items()}
    if family.name in _RULES:
        return [rule_label(case.rules[rule]) for rule in at["rule"]]
    if "lane" in at:
        return [f"the {family.name} of {lane_label(case, lane)}" for lane in at["lane"]]
    if "customer" in at:
        return [f"the {family.name} of {case.customers.name[own]}" for own in at["customer"]]
    what = "keeping all the initial_stock" if family.name == "balance" else f"the {family.name}"
    return [f"{what} of {case.sites.name[site]}" for site in at["site"]]
