"""A network's MILP in the forms that the decomposition works on, and a question's costs there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from supplychain_cli.milp.matrix import Matrix, dense_rows, stacked
from supplychain_cli.milp.program import Program
from supplychain_cli.milp.question import Question
from supplychain_cli.milp.tradeoffs import RANGE
from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.plan import Plan
from supplychain_cli.solvers.decomposition.compact import Compact, compact_of
from supplychain_cli.solvers.decomposition.merging import with_customers_merged
from supplychain_cli.solvers.decomposition.options import Options, options_of
from supplychain_cli.solvers.decomposition.site_losses import Sites, sites_of
from supplychain_cli.solvers.decomposition.split import Split, split_of

_DETERRENT = 1e4  # times the middle cost
_MOST_SETTLED = 40_000  # flows, beyond which such an LP would outlast the search
_MOST_LANES = 300  # that the master may choose


class Costs(NamedTuple):
    """A weighted sum of the scores is at least `unit` × (`scaled` @ columns) + `offset`."""

    scaled: Floats  # by column of the program
    unit: float
    offset: float

    def value(self, scaled: float) -> float:
        return scaled * self.unit + self.offset


@dataclass(frozen=True, eq=False)
class Posed:
    compact: Compact
    split: Split

    @cached_property
    def options(self) -> Options:
        return options_of(self.compact)

    @cached_property
    def sites(self) -> Sites | None:
        return sites_of(self.compact, self.options)

    @cached_property
    def optional_lanes(self) -> int:
        columns = self.compact.program.columns
        lanes = (columns.designed & columns.of_lanes)[self.compact.column]
        return int((lanes & self.compact.whole).sum())

    @cached_property
    def with_lanes(self) -> Split | None:
        """A tighter split, if the optional lanes are few enough for the master."""
        fit = 0 < self.optional_lanes <= _MOST_LANES
        return split_of(self.compact, lanes=True) if fit else None

    def values_of(self, plan: Plan | None) -> Floats | None:
        return None if plan is None else self.compact.program.values(plan)[self.compact.column]

    def plan_of(self, values: Floats) -> Plan | None:
        """None if the case's figures lie so far apart that an LP must settle the plan first."""
        program, expanded = self.compact.program, self.compact.expanded(values)
        good = program.negligible is None or (takes_plans(program) and self._is_accurate(values))
        return program.plan(expanded) if good else None

    def _is_accurate(self, values: Floats) -> bool:
        compact = self.compact
        totals = compact.cells @ values
        missed = np.maximum(compact.row_lower - totals, totals - compact.row_upper)
        size = abs(compact.cells) @ np.abs(values)
        return bool((missed <= 1e-9 * size + 1e-9 / compact.program.scale.max()).all())

    def design_of(self, values: Floats, split: Split) -> Floats:
        return values[self.compact.column.searchsorted(split.compact.column[split.design])]

    def costs(self, weights: Floats) -> Costs:
        """Prohibitive rates are cut down, which keeps every bound true."""
        program = self.compact.program
        relaxation = self.split.compact
        network = program.columns.network
        costs = np.einsum("k,kj->j", weights, program.forms[: len(weights)])
        rates = np.abs(relaxation.costs(costs)) / relaxation.goods
        dearest = rates.max(initial=0.0)
        rates[self.split.design] = 0.0
        rates = rates[rates > 0]
        middle = float(np.median(rates[:: len(rates) // 50_000 + 1])) if len(rates) else dearest
        if network.far_apart:
            deterrent = _DETERRENT * (middle or 1.0)
            costs = np.where(program.columns.designed, costs, np.minimum(costs, deterrent))
        offset = weights @ network.constants[: len(weights)] + (costs * self.compact.constant).sum()
        unit = (middle or 1.0) / 10
        return Costs(costs / unit, unit, float(offset))


def takes_plans(program: Program) -> bool:
    """Whether the decomposition's own flows can serve, with no LP in extended precision."""
    return program.negligible is None or program.columns.network.flow_count > _MOST_SETTLED


def pose(program: Program, extra: Sequence[Matrix] = ()) -> Posed:
    """The program is `fixed`."""
    compact = with_customers_merged(compact_of(program, stacked(extra)))
    return Posed(compact, split_of(compact))


def ceilings_of(program: Program, question: Question) -> list[Matrix]:
    """The question's ceilings as rows, if it has any."""
    capped = np.flatnonzero(np.isfinite(question.ceiling))
    factor = RANGE / question.spread[capped]
    most = (question.ceiling[capped] - program.columns.network.constants[capped]) * factor
    rows = dense_rows(program.forms[capped] * factor[:, None])._replace(upper=most)
    return [rows] if len(capped) else []
