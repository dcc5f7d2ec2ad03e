"""The least changes that make an infeasible case feasible, and the figures that conflict.

The components are declared again for this, with a column for each change that they offer.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from supplychain_cli.control import Stop
from supplychain_cli.milp.columns import columns_of
from supplychain_cli.milp.cutting import solve_with_cuts
from supplychain_cli.milp.highs import Highs
from supplychain_cli.milp.program import Program, program_of, unit_of_goods
from supplychain_cli.model.arrays import Floats, Ints
from supplychain_cli.model.components.sites import OPEN
from supplychain_cli.model.frame import Frame
from supplychain_cli.model.model import ElasticField
from supplychain_cli.model.network import Network, model_of
from supplychain_cli.model.states import States
from supplychain_cli.model.sums import Places

_NODES = 300
_NOISE = 1e-9
# Among equal fixes, the one that changes the largest things wins: it tends to change the fewest.
_TIE_BREAK = 1e-4
# In a fix of several kinds, a change to a count or a status weighs this many times all the goods.
_COUNT_WEIGHT = 2.0


@dataclass(frozen=True)
class Cell:
    """One figure of the case. A state or product is given only where it applies."""

    table: str
    field: str
    thing: int
    product: int | None = None
    state: int | None = None


@dataclass(frozen=True)
class Change:
    figure: ElasticField
    cell: Cell
    old: float
    new: float


@dataclass(frozen=True)
class Fix:
    """Changes that together make the case feasible."""

    changes: tuple[Change, ...]
    least: bool  # proven, among changes of its kinds
    binding: tuple[Cell, ...]  # the figures that keep it from being smaller

    @property
    def figures(self) -> list[ElasticField]:
        return list(dict.fromkeys(change.figure for change in self.changes))


def find_fixes(network: Network, stop: Stop) -> list[Fix]:
    """The least fix of each kind that works alone. Failing that, up to two of several kinds."""
    if stop.due():
        return []
    program, states = _eased(network)
    figures = sorted(program.columns.network.model.changes, key=lambda figure: figure.rank)
    fixes = [fix for figure in figures if (fix := _least_fix(program, states, [figure], stop))]
    if fixes:
        return fixes
    # Demand and min_service multiply each other, so only one of them may move at a time.
    service = "min_service" if network.case.disruptions else "demand"
    own = [f for f in figures if (f.field, f.sign) == (service, -1)]
    rest = [f for f in figures if f.field not in ("demand", "min_service")] + own
    while len(fixes) < 2 and (fix := _least_fix(program, states, rest, stop)):
        fixes.append(fix)
        rest = [figure for figure in rest if figure not in fix.figures]
    return fixes


def _eased(network: Network) -> tuple[Program, Ints]:
    """Standing still gets any plan through a disruption, unless initial stock must go somewhere."""
    sites = network.case.sites
    states = network.states
    overfull = (network.case.spread(sites.initial_stock).sum(axis=0) > sites.storage).any()
    at_risk = (states.parent < 0) & overfull | bool(network.case.additions)
    kept = np.flatnonzero(network.calm | at_risk)
    frame = Frame(network.case, States(*(values[kept] for values in vars(states).values())))
    model = model_of(frame, elastic=True)
    return program_of(
        columns_of(replace(network, states=frame.states, model=model)), "plain", whole=False
    ), kept


def _least_fix(
    program: Program, states: Ints, figures: Collection[ElasticField], stop: Stop
) -> Fix | None:
    """None where these figures cannot mend the case, or no way was found in the work allowed."""
    columns = program.columns
    model = program.columns.network.model
    lower = program.lower.copy()
    upper = program.upper.copy()
    costs = np.zeros(len(columns))
    for figure, (change, old, weight) in model.changes.items():
        upper[columns.of(change)] = upper[columns.of(change)] if figure in figures else 0.0
        costs[columns.of(change)] = _costs(program, figure, old, weight)
    if stop.due() or not (costs * (upper > 0)).any():
        return None
    search = Highs(program.matrix, lower, upper, columns.whole)
    search.set_costs(costs)
    search.set_options(mip_rel_gap=1e-3)
    # The rest of the time is for checking what is found, and for the other kinds.
    found = solve_with_cuts(search, program, partial(search.solve, stop.share(1 / 3), nodes=_NODES))
    if found.values is None:
        return None

    # With the design fixed nothing leaks through a big-M, and there are duals.
    noise = min(_NOISE, 10 * (program.negligible or 1.0))
    design = np.round(found.values)
    fixed = Highs(program.matrix, lower, upper, columns.whole[:0], program.negligible)
    fixed.set_costs(costs)
    settle = partial(solve_with_cuts, fixed, program, partial(fixed.solve, stop))
    for _ in range(2):
        lower[columns.whole] = upper[columns.whole] = design[columns.whole]
        fixed.set_bounds(lower, upper)
        if (settled := settle()).status == "optimal":
            break
        # The search may have closed a site that only a trickle needs.
        design[columns.of(OPEN)[model.case.sites.optional]] = 1.0
    if settled.status != "optimal" or settled.values is None:
        return None
    binding = tuple(_binding(program, states, fixed.duals()))
    least = found.status == "optimal" and settled.objective <= found.objective * 1.001 + noise

    # Rounding up can overshoot into another conflict, so each rounding is put to the test.
    for digits in (4, 7, 12):
        changes: list[Change] = []
        for figure in figures:
            change, old, _ = model.changes[figure]
            own = columns.of(change)
            amounts = _rounded_up(settled.values[own], program.scale[own], digits, noise)
            amounts = np.minimum(amounts, columns.upper[own])
            lower[own] = upper[own] = amounts / program.scale[own]
            for n in np.flatnonzero(amounts).tolist():
                new = float(f"{old[n] + figure.sign * amounts[n]:.14g}")
                changes.append(
                    Change(figure, _cell(figure, model[change].at, n, states), float(old[n]), new)
                )
        fixed.set_bounds(lower, upper)
        if changes and settle().status == "optimal":
            return Fix(tuple(changes), least and not model.frame.far_apart, binding)
    return None


def _costs(program: Program, figure: ElasticField, old: Floats, weight: Floats) -> Floats:
    model = program.columns.network.model
    unit = unit_of_goods(model.case)
    if figure.measure == "count":
        return weight * _COUNT_WEIGHT * max(model.frame.goods / unit, 1.0)
    thing = model[model.changes[figure][0]].at[figure.table[:-1]]
    sizes = np.bincount(thing, np.abs(old), model.frame.size(figure.table[:-1]))
    rank = np.argsort(np.argsort(-sizes, kind="stable")) / len(sizes)
    return weight * (1 + _TIE_BREAK * rank[thing]) / (unit if figure.measure == "share" else 1.0)


def _rounded_up(values: Floats, unit: Floats, digits: int, noise: float) -> Floats:
    amounts = np.maximum(values, noise) * unit
    step = 10.0 ** (np.floor(np.log10(amounts)) + 1 - digits)
    return np.where(values > noise, np.ceil(amounts / step - 1e-6) * step, 0.0)


def _cell(figure: ElasticField, at: Places, n: int, states: Ints) -> Cell:
    product = int(at["product"][n]) if "product" in at else None
    state = int(states[at["state"][n]]) if "state" in at else None
    return Cell(figure.table, figure.field, int(at[figure.table[:-1]][n]), product, state)


def _binding(program: Program, states: Ints, duals: Floats) -> Iterator[Cell]:
    # The tie-break between equal fixes leaves small duals that point at no conflict.
    priced = np.abs(duals) > 1e-3
    first = 0
    for family, _ in program.families:
        for figure, present in family.figures:
            if figure.measure != "count":
                rows = np.flatnonzero(present & priced[first : first + len(present)])
                yield from (_cell(figure, family.at, n, states) for n in rows.tolist())
        first += len(family.index)
