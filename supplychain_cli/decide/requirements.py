"""What a plan must meet, and by how much it misses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats
from supplychain_cli.runs.formats import number
from supplychain_cli.runs.front import scales_of


@dataclass(frozen=True)
class Bound:
    objective: str
    column: int
    relation: str  # <, <=, =, >= or >
    limit: float
    words: str = ""  # for a limit that was not given as a number

    def __str__(self) -> str:
        limit = f"{self.words} ({number(self.limit)})" if self.words else f"{self.limit:,.12g}"
        return f"{self.objective} {self.relation} {limit}"

    @property
    def strict(self) -> bool:
        return "=" not in self.relation

    @property
    def sides(self) -> tuple[int, ...]:
        """Factors f for which the bound says f × value ≤ f × limit."""
        return {"<": (1,), "=": (1, -1), ">": (-1,)}[self.relation[0]]

    @property
    def rounding(self) -> float:
        """A service of 0.9999999999 is 1."""
        return 1e-9 * max(abs(self.limit), 1.0)

    def excess(self, values: Floats) -> Floats:
        """By plan, how far it is on the wrong side; negative on the right one."""
        return np.max([side * (values[:, self.column] - self.limit) for side in self.sides], axis=0)

    def met(self, values: Floats, opened: Bools) -> Bools:
        return self.excess(values) <= (-self.rounding if self.strict else self.rounding)


@dataclass(frozen=True)
class SiteRule:
    name: str
    site: int
    opened: bool

    def __str__(self) -> str:
        return f"{self.name} {'open' if self.opened else 'closed'}"

    def met(self, values: Floats, opened: Bools) -> Bools:
        return np.equal(opened[:, self.site], self.opened)


Requirement = Bound | SiteRule


def meeting(requirements: Sequence[Requirement], values: Floats, opened: Bools) -> Bools:
    """By plan, whether it meets them all."""
    met = np.ones(len(values), bool)
    for requirement in requirements:
        met &= requirement.met(values, opened)
    return met


def closest(requirements: Sequence[Requirement], values: Floats, opened: Bools) -> Bools:
    """The plans that miss least: a bound by a share of its objective's range, a site by 1."""
    scales = scales_of(values)
    misses = np.zeros(len(values))
    for rule in requirements:
        miss = np.ones(len(values))
        if isinstance(rule, Bound):
            # Clip the limit to the front's range, or a distant one would hide the differences.
            column = values[:, rule.column]
            near = replace(rule, limit=float(np.clip(rule.limit, column.min(), column.max())))
            miss = near.excess(values) / scales[rule.column] + 1e-9
        misses += np.where(rule.met(values, opened), 0.0, miss)
    return misses <= misses.min() + 1e-12
