"""The price of a trade-off in plain units, such as money per tonne of CO2 saved.

A price is a unit cost, so the values that it is worked out from must not be discounted.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.case import Case
from supplychain_cli.model.declared import Objective
from supplychain_cli.runs.formats import number, unit_of, worded
from supplychain_cli.runs.front import varying


@dataclass(frozen=True)
class Price:
    """What is given up in one objective for each unit gained in another."""

    paid: str
    gained: str
    value: float
    unit: str  # such as "EUR per kg CO2 saved"
    # Objectives that move as well, so that the price is not that of `gained` alone.
    also_better: tuple[str, ...]
    also_worse: tuple[str, ...]

    @property
    def text(self) -> str:
        return f"{number(self.value)} {self.unit}"

    @property
    def caveat(self) -> str:
        return caveat(self.also_better, self.also_worse)


@dataclass(frozen=True)
class FrontPrice:
    """From the plan that pays least to the best in one other objective, whatever the rest do."""

    typical: Price  # over the whole way
    least: float  # of the first step, along the front's convex hull
    most: float  # of the last step
    rows: tuple[int, ...]  # of those plans, in order


def caveat(better: Sequence[str], worse: Sequence[str]) -> str:
    """Such as "service also gets better"; empty where nothing else moves."""
    return "; ".join(
        f"{', '.join(names)} also {'gets' if len(names) == 1 else 'get'} {way}"
        for names, way in ((better, "better"), (worse, "worse"))
        if names
    )


def paying_objective(case: Case, values: Floats) -> int:
    """The objective in which to pay: money if it varies among these plans, or else the first."""
    names = case.objectives
    moving = [name for name, moves in zip(names, varying(values), strict=True) if moves]
    money = [own for own in case.known_objectives.values() if own.kind == "money"]
    money.sort(key=lambda own: "operating" not in own.factors)  # running costs say the most
    preferred = (*(own.name for own in money), *moving)
    return names.index(next((name for name in preferred if name in moving), names[0]))


def prices_between(case: Case, before: Floats, after: Floats) -> list[Price]:
    """The prices of going from one plan's values to another's. Empty if nothing is traded.

    If the move saves money, `paid` is still money: it is the price of going back.
    """
    pair = np.array([before, after])
    paid = paying_objective(case, pair)
    losses = _losses(case, before, after)
    if losses[paid] < 0:
        before, after = after, before
        losses = -losses
    return [_price(case, before, after, paid, int(gained)) for gained in np.flatnonzero(losses < 0)]


def front_prices(case: Case, values: Floats) -> list[FrontPrice]:
    """A price for each objective that the front trades against the paying one."""
    paid = paying_objective(case, values)
    scores = values * case.signs
    found = []
    for gained in np.flatnonzero(varying(values)).tolist():
        rows = _lower_hull(scores[:, [paid, gained]]) if gained != paid else []
        if len(rows) > 1:
            whole, first, last = (
                _price(case, values[rows[start]], values[rows[end]], paid, gained)
                for start, end in ((0, -1), (0, 1), (-2, -1))
            )
            found.append(FrontPrice(whole, first.value, last.value, tuple(rows)))
    return found


def _lower_hull(scores: Floats) -> list[int]:
    """The rows on the lower convex hull of two scores, from the least in the first."""
    grid = np.round(scores / (1e-9 * np.abs(scores).max(axis=0)))
    hull: list[int] = []

    def slope(start: int, end: int) -> float:
        return float((scores[end, 0] - scores[start, 0]) / (scores[start, 1] - scores[end, 1]))

    for row in np.lexsort(grid.T[::-1]).tolist():
        if not hull or grid[row, 1] < grid[hull[-1], 1]:
            while len(hull) > 1 and slope(hull[-2], hull[-1]) >= slope(hull[-1], row):
                hull.pop()
            hull.append(row)
    return hull


def _losses(case: Case, before: Floats, after: Floats) -> Floats:
    return (after - before) * case.signs * varying(np.array([before, after]))


def _price(case: Case, before: Floats, after: Floats, paid: int, gained: int) -> Price:
    names = case.objectives
    losses = _losses(case, before, after)
    (paid_size, paid_unit) = _payment(case, names[paid])
    (gained_size, gained_unit) = _gain(case, names[gained])
    change = np.abs(after - before)
    value = float(change[paid] * paid_size / (change[gained] * gained_size))
    others = [(name, losses[k]) for k, name in enumerate(names) if k not in (paid, gained)]
    return Price(
        paid=names[paid],
        gained=names[gained],
        value=value,
        unit=f"{paid_unit} per {gained_unit}",
        also_better=tuple(name for name, loss in others if loss < 0),
        also_worse=tuple(name for name, loss in others if loss > 0),
    )


def _amount(case: Case, objective: Objective) -> float:
    """Turns a rate into an amount over the horizon, so that no price is off by its length."""
    if objective.over_time == "rate":
        return sum(period.duration for period in case.periods)
    return 100.0 if objective.kind in ("share", "index") else 1.0


def _payment(case: Case, name: str) -> tuple[float, str]:
    objective = case.objective(name)
    unit = "percentage points" if objective.is_share else unit_of(name, case)
    return _amount(case, objective), worded(objective.paid, case) or f"{unit} of {name}".strip()


def _one(unit: str) -> str:
    """A label may be a plural, which cannot follow "per"."""
    return f"unit ({unit})" if unit.endswith("s") else unit or "unit"


def _gain(case: Case, name: str) -> tuple[float, str]:
    objective = case.objective(name)
    one = _one(unit_of(name, case))
    plain = f"{one} of {name} {'saved' if objective.sense == 'min' else 'gained'}"
    if objective.is_share:
        plain = f"percentage point of {name}"
    own = worded(objective.gained, case, one=one, one_money=_one(case.units.get("money", "")))
    return _amount(case, objective), own or plain
